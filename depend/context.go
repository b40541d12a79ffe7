package depend

import (
	"math"
	"slices"

	"doall/depend/internal/dataflow"
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// context is what the callers of a procedure tell about it.
type context struct {
	reached bool // from a main program
	closed  bool // every caller is in view; the rest holds only then
	facts   *formula
	inUse   bool // queries may lean on facts
	ranges  map[*cell]interval
	// What some caller may read after the call.
	liveDummies []bool
	liveStatics spans
	live        *dataflow.Solution
}

// A handover is what one call tells its callee.
type handover struct {
	aliases     []passedAlias
	args        []argument // by dummy
	liveStatics spans
}

type argument struct {
	interval
	sameAs int // an earlier argument with the same value, or -1
	live   bool
}

// informComponent hands facts down to procedures whose callers have been informed. In a
// recursive cycle only aliases go round, since they are what must not be missed.
func informComponent(component []*Procedure) {
	reached := slices.ContainsFunc(component, func(p *Procedure) bool {
		return p.Source.Kind == fortran.MainProgram ||
			slices.ContainsFunc(p.callers, func(s *site) bool { return s.node.owner.context.reached })
	})
	recursive := isRecursive(component)
	for round := 0; ; round++ {
		changed := false
		for _, p := range component {
			if p.context.reached = reached; !p.takeAliases() && round > 0 {
				continue
			}
			if !recursive {
				p.takeFacts()
			}
			p.handDown()
			p.trim((*Node).isOutsideLoops)
			changed = true
		}
		if !changed || !recursive {
			return
		}
	}
}

func (p *Procedure) mayBeClosed() bool {
	traits := p.Source.Traits
	if traits&(fortran.Escapes|fortran.BindC|fortran.Model) != 0 || len(p.Source.Entries) > 0 {
		return false
	}
	return p.analysis.complete || traits&fortran.Hidden != 0 && p.Source.Pos.File.Status == fortran.Analysed
}

func (p *Procedure) takeFacts() {
	c := &p.context
	if p.Source.Kind == fortran.MainProgram {
		c.closed, c.facts = true, symbolic.True
		return
	}
	c.closed = p.mayBeClosed() && len(p.callers) > 0 && (c.reached || p.Source.Traits&fortran.Hidden != 0) &&
		!slices.ContainsFunc(p.callers, func(s *site) bool { return s.passed.args == nil })
	if !c.closed {
		return
	}
	const maxCases = 4
	var cases []*formula
	joined := slices.Clone(p.callers[0].passed.args)
	for _, s := range p.callers {
		c.liveStatics = c.liveStatics.union(s.passed.liveStatics)
		for i, arg := range s.passed.args {
			j := &joined[i]
			if j.interval, j.live = j.hull(arg.interval), j.live || arg.live; j.sameAs != arg.sameAs {
				j.sameAs = -1
			}
		}
		if len(cases) <= maxCases {
			if f := p.factsOf(s.passed.args); !slices.ContainsFunc(cases, f.Equal) {
				cases = append(cases, f)
			}
		}
	}
	if c.facts = p.factsOf(joined); len(cases) > 1 && len(cases) <= maxCases {
		c.facts = symbolic.And(c.facts, symbolic.Or(cases...))
	}
	c.ranges = map[*cell]interval{}
	for i, arg := range joined {
		if c.liveDummies = append(c.liveDummies, arg.live); p.roots[p.Source.Dummies[i]] != nil {
			c.ranges[p.roots[p.Source.Dummies[i]]] = arg.interval
		}
	}
}

func (p *Procedure) factsOf(args []argument) *formula {
	var facts []*formula
	t, dummies := &p.table, p.Source.Dummies
	for i, arg := range args {
		c := p.roots[dummies[i]]
		if c == nil {
			continue
		}
		if !math.IsInf(arg.low, 0) {
			facts = append(facts, t.AtLeast(p.inputOf(c), symbolic.Int(int64(arg.low))))
		}
		if !math.IsInf(arg.high, 0) {
			facts = append(facts, t.AtLeast(symbolic.Int(int64(arg.high)), p.inputOf(c)))
		}
		if arg.sameAs >= 0 && p.roots[dummies[arg.sameAs]] != nil {
			facts = append(facts, t.Same(p.inputOf(c), p.inputOf(p.roots[dummies[arg.sameAs]])))
		}
	}
	return symbolic.And(facts...)
}

func (p *Procedure) handDown() {
	var alwaysLive spans
	prepared := false
	for _, s := range p.sites {
		if s.callee == nil || s.callee.Source.Traits&fortran.Model != 0 {
			continue
		}
		s.passed = handover{aliases: s.findAliases()}
		if !s.callee.mayBeClosed() || !p.context.reached && s.callee.Source.Traits&fortran.Hidden == 0 || s.node.call.Unusual {
			continue
		}
		if !prepared {
			alwaysLive, prepared = p.staticsReadUnseen(), true
		}
		s.describe(alwaysLive)
	}
}

// staticsReadUnseen returns the static storage that may be read later without a cell to show it.
func (p *Procedure) staticsReadUnseen() spans {
	if !p.context.closed || slices.ContainsFunc(p.nodes, (*Node).isBlind) {
		return allSpans
	}
	live := p.context.liveStatics
	for _, s := range p.sites {
		live = live.union(s.summary.reads)
	}
	return live
}

func (s *site) describe(alwaysLive spans) {
	n, p := s.node, s.node.owner
	after := p.liveInContext().AfterSet(int(n.id))
	isLive := func(c *cell) bool { return after.Has(int(c.id)) }
	var statics []span
	for _, c := range p.static {
		if isLive(c) || slices.ContainsFunc(c.overlaps, isLive) {
			statics = append(statics, c.root.span)
		}
	}
	s.passed.liveStatics = alwaysLive.union(spansOf(statics))
	s.passed.args = make([]argument, len(s.target.Dummies))
	values := make([]poly, len(s.target.Dummies))
	for i, dummy := range s.target.Dummies {
		arg := argument{interval: unbounded, sameAs: -1}
		if dummy != nil && i < len(s.args) && s.args[i] != nil {
			actual := s.args[i]
			if d := s.variable(actual); d != nil {
				c := p.cellOf(d, len(d.Parts))
				arg.live = c.anchor != nil || c.symbol.Type.Derived != nil || hasDescriptor(dummy) || s.isElemental() ||
					isLive(c) || slices.ContainsFunc(c.overlaps, isLive) || c.isStatic() && alwaysLive.meets(c.root.span) || s.passesTwice(i, c)
			}
			base := dummy.Type.Base
			if len(dummy.Dims) == 0 && (dummy.Kind == fortran.ProcedureName || actual.Info().Type == dummy.Type && (base == fortran.Integer || base == fortran.Logical)) {
				values[i] = n.value(actual)
				if arg.interval = p.interval(values[i]); !values[i].IsConst() {
					arg.sameAs = slices.IndexFunc(values[:i], values[i].Equal)
				}
			}
		}
		s.passed.args[i] = arg
	}
}

// passesTwice reports whether the callee may also reach the cell other than by that argument.
func (s *site) passesTwice(position int, c *cell) bool {
	return slices.ContainsFunc(s.node.Accesses, func(a *Access) bool {
		return a.inner != nil && a.inner.cell.root.symbol != s.target.Dummies[position] && (a.cell == c || slices.Contains(c.overlaps, a.cell))
	})
}

// isReadLater reports whether the cell's value at the exit may be read, as far as the callers show.
func (p *Procedure) isReadLater(c *cell) bool {
	ctx, s := &p.context, c.root.symbol
	switch {
	case p.Source.Kind == fortran.MainProgram:
		return false
	case p.isResult(c) || slices.Contains(p.staticLocals, c):
		return true
	case !p.outlives(c):
		return false
	case !ctx.closed || c.isTarget() || s.Attrs&(fortran.Interoperable|fortran.Volatile) != 0:
		return true
	case p.isDummy(c):
		at := slices.Index(p.Source.Dummies, s)
		return at < 0 || ctx.liveDummies[at]
	}
	return !c.isStatic() || ctx.liveStatics.meets(c.root.span)
}

func (p *Procedure) liveInContext() *dataflow.Solution {
	if !p.context.closed && len(p.staticLocals) == 0 || p.Source.Kind == fortran.MainProgram {
		return p.live
	}
	if p.context.live == nil {
		p.context.live = p.liveness(p.isReadLater)
	}
	return p.context.live
}

func (p *Procedure) factsAt(g *guard) []*formula {
	if p.context.inUse {
		return append(g.facts(), p.context.facts)
	}
	return g.facts()
}

// UseCallerFacts lets later queries lean on the values that the callers pass, or stops them.
// It reports whether there are any such facts.
func (p *Procedure) UseCallerFacts(use bool) bool {
	known := p.context.closed && p.context.facts != symbolic.True
	p.context.inUse = use && known
	return known
}

// AllCallersKnown reports whether no code outside the scan can call the procedure.
func (p *Procedure) AllCallersKnown() bool { return p.context.closed }
