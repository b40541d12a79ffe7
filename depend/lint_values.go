package depend

import (
	"fmt"
	"slices"
	"strings"

	"doall/arraytests"
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file holds the rules that rest on the values of integers (Gillett, section 2.7).

func (l *linter) constantConditions() {
	for _, n := range l.nodes {
		s, ok := n.Stmt.(*fortran.If)
		if !ok || n.role != branching || !l.isLive(n) || l.configured {
			continue
		}
		// A test that is always true and has no ELSE costs nothing, and skips nothing.
		cond := n.condition(s.Cond)
		if l.alwaysHolds(n, cond.Not()) && !isSwitch(n, s.Cond) {
			l.report(fortran.Warning, n, "", "this condition is always false here, so what it guards never runs")
		} else if len(s.Else) > 0 && !l.isElseIf(s) && l.alwaysHolds(n, cond) && !isSwitch(n, s.Cond) {
			l.report(fortran.Warning, n, "", "this condition is always true here, so the ELSE part never runs")
		}
	}
}

// isSwitch reports whether a condition is constant by design. It tests a fixed logical, a
// variable that is set to a constant just once or just before, or the status that a callee gives.
func isSwitch(n *Node, cond fortran.Expr) bool {
	return !mentions(cond, isVariableName) || mentions(cond, func(e fortran.Expr) bool {
		if !isVariableName(e) || e.Info().Rank != 0 {
			return isUserCall(e) || isNamedConstant(e) && e.Info().Type.Base == fortran.Logical
		}
		d := e.(*fortran.Designator)
		stores := slices.DeleteFunc(slices.Clone(n.owner.cellOf(d, len(d.Parts)).accesses), func(a *Access) bool { return !a.Write })
		return slices.ContainsFunc(stores, func(a *Access) bool {
			isOutput := a.inner != nil && slices.ContainsFunc(a.site.summary.outputs, func(out output) bool { return out.cell == a.inner.cell })
			return isOutput || (d.Type.Base == fortran.Logical || len(stores) == 1 || a.Node.id == n.id-1) && n.value(d).IsConst()
		})
	})
}

func (l *linter) zeroTripLoops() {
	for _, loop := range l.Loops {
		if !loop.Analysable() || loop.counter == nil || !l.isLive(loop.start) || l.configured {
			continue
		}
		control, n := loop.control, loop.start
		bounds := []fortran.Expr{control.Lower, control.Upper, control.Step}
		if loop.trips().IsConst() && slices.ContainsFunc(bounds, func(e fortran.Expr) bool { return mentions(e, isNamedConstant) }) {
			continue // other values of the parameters would make it run
		}
		_, toLiteral := control.Upper.(*fortran.Literal)
		hint := ""
		if control.Step == nil && toLiteral {
			hint = "; is a step of -1 missing?"
		}
		switch {
		case l.alwaysHolds(n, l.table.AtLeast(poly{}, loop.trips())):
			l.report(fortran.Error, n, loop.Index(), "the loop from %s to %s never runs%s", control.Lower, control.Upper, hint)
		case hint != "" && loop.last.Is(1) && loop.first.Atom() != nil && loop.first.Atom().Kind == symbolic.Input:
			l.report(fortran.Warning, n, loop.Index(), "the loop from %s to 1 runs only if %[1]s is 1 or less%s", control.Lower, hint)
		}
	}
}

// atLoopEnd reports whether a condition holds in the first or last iteration of the loops around
// a node, with nothing in those loops that could keep the node from running then.
func (l *linter) atLoopEnd(n *Node, cond *formula) bool {
	if !isRegularWithin(n.cycle, l.body) {
		return false
	}
	for g := n.guard; g != nil; g = g.parent {
		if !g.isRange && g.cond.Depth > 0 && g.cond.Holds(symbolic.Opaque) {
			return false
		}
	}
	budget := smallBudget
	return l.ask(append(n.guard.facts(), cond), nil, &budget).Answer == arraytests.Yes
}

func (l *linter) outOfBounds() {
	reported := map[*cell]bool{}
	for _, n := range l.nodes {
		if !l.isLive(n) {
			continue
		}
		for _, a := range n.Accesses {
			if a.ref == nil || a.cell.rank == 0 || a.cell.data != nil || a.followed || reported[a.cell] || a.ref.Parts[0].Symbol.Kind != fortran.Variable {
				continue
			}
			if a.site == nil {
				reported[a.cell] = !isWhole(a.ref) && l.checkSubscripts(a)
			} else if a.must && a.inner != nil {
				reported[a.cell] = l.checkCalleeStore(a)
			}
		}
	}
}

func (l *linter) checkSubscripts(a *Access) (reported bool) {
	n, t := a.Node, &l.table
	at := n.locate(a.ref, int(a.parts), false)
	if at.cell != a.cell || len(at.subs) != a.cell.rank || slices.ContainsFunc(at.axes, func(x axis) bool { return x.scattered || !x.step.Is(1) }) {
		return false
	}
	last, filled := slices.Clone(at.subs), symbolic.True
	for _, x := range at.axes {
		last[x.at], filled = x.upper, symbolic.And(filled, t.AtLeast(x.upper, x.lower))
	}
	for k, d := range n.dims(a.cell, at.subs) {
		for side, excess := range []poly{d.lower.Sub(at.subs[k]), last[k].Sub(d.upper)} {
			if side == 1 && d.open {
				continue
			}
			severity, when, ok := l.judgeExcess(n, excess, filled)
			if !ok {
				continue
			}
			// A size of -1 asks how much is needed, and the answer goes to the first element.
			if side == 1 && l.isDummy(a.cell) && l.implies(n.guard.facts(), t.AtLeast(symbolic.Int(-1), d.extent())) {
				continue
			}
			bound := [...]string{"below its lower", "above its upper"}[side] + " bound"
			if limit := [...]poly{d.lower, d.upper}[side]; limit.IsConst() {
				bound += fmt.Sprint(" of ", limit.Const)
			}
			l.report(severity, n, a.Name(), "subscript %d of %s is %s%s", k+1, a.ref, bound, when).at(a)
			return true
		}
	}
	return false
}

// judgeExcess decides whether an amount by which a subscript passes its bound is positive.
func (l *linter) judgeExcess(n *Node, excess poly, filled *formula) (severity fortran.Severity, when string, ok bool) {
	if excess.IsConst() && excess.Const <= 0 {
		return 0, "", false
	}
	outside := symbolic.And(filled, l.truth(excess))
	if !excess.Holds(symbolic.Counter) {
		return fortran.Error, "", l.alwaysHolds(n, outside)
	}
	if most := l.reach(excess, true); !most.IsConst() || most.Const <= 0 {
		return 0, "", false
	}
	if l.alwaysHolds(n, outside) {
		return fortran.Error, "", true
	}
	return fortran.Warning, " at one end of the loop", l.atLoopEnd(n, outside)
}

// checkCalleeStore looks for a callee that surely stores past the end of an array of fixed size.
func (l *linter) checkCalleeStore(a *Access) (reported bool) {
	n, c := a.Node, a.cell
	bytes, fixed := byteSize(c.symbol)
	if !fixed || c != c.root || isOpenEnded(c.symbol) || c.symbol.Area != nil {
		return false
	}
	r, size := a.touched(), bytes/int64(c.symbol.Type.Size)
	if r.inexact || len(r.subs) != c.rank {
		return false
	}
	beyond := symbolic.And(r.when, l.table.AtLeast(l.offset(n.dims(c, r.subs), r.subs), symbolic.Int(size)))
	if beyond.Any(func(x *symbolic.Atom) bool {
		return x.Kind < symbolic.Counter || x.Kind == symbolic.Applied || x.Kind == symbolic.Counter && x.Depth <= n.cycle.depth
	}) {
		return false
	}
	budget := smallBudget
	if beyond == symbolic.False || l.ask([]*formula{beyond}, nil, &budget).Answer != arraytests.Yes || !l.mayHold(n, symbolic.True) {
		return false
	}
	l.report(fortran.Error, n, a.Name(), "%s stores past the end of %s, whose size is %d", n.call.Name, a.Name(), size).at(a)
	return true
}

// evaluated lists the expressions whose value is worked out at the node.
func (n *Node) evaluated() []fortran.Expr {
	switch s := n.Stmt.(type) {
	case *fortran.Do:
		if n.role == branching {
			return []fortran.Expr{s.While}
		}
	case *fortran.Action:
		if n.call == nil && n.owner.nodes[n.id-1].Stmt != n.Stmt && n.role != loopStart {
			return s.Reads
		}
	}
	switch {
	case n.call != nil:
		return n.call.Args
	case n.role == loopStart:
		if control := n.owner.nodes[n.id+1].loop.control; control != nil {
			return []fortran.Expr{control.Lower, control.Upper, control.Step}
		}
	case n.role == assigning || n.role == branching && n.own > 0:
		if _, isAction := n.Stmt.(*fortran.Action); !isAction {
			return expressionsOf(n.Stmt)
		}
	}
	return nil
}

func (l *linter) divisionsByZero() {
	for _, n := range l.nodes {
		if _, stored := n.assigned(); !l.isLive(n) || stored != nil && !stored.must {
			continue // WHERE may mask it
		}
		for _, e := range n.evaluated() {
			fortran.Inspect(e, func(e fortran.Expr) bool {
				switch e := e.(type) {
				case *fortran.Operation:
					if e.Op == fortran.Divide {
						l.checkDivisor(n, e.Y)
					}
					return e.Op != fortran.And && e.Op != fortran.Or // a compiler may skip either operand
				case *fortran.Call:
					if e.Intrinsic != nil && (e.Intrinsic.Name == "mod" || e.Intrinsic.Name == "modulo") && len(e.Args) == 2 && e.Args[1] != nil {
						l.checkDivisor(n, e.Args[1])
					}
					return e.Intrinsic != nil && e.Intrinsic.Name != "merge"
				case *fortran.ImpliedDo:
					return false
				}
				return true
			})
		}
	}
	l.eachHazard(func(callee *linter) []hazard { return callee.divisions }, func(s *site, h hazard) {
		if l.alwaysHolds(s.node, h.when) {
			l.report(fortran.Error, s.node, "", "this call makes %s divide by %s, which is then zero", h.place.Procedure.Name, h.place.Text).Reads = []Place{h.place}
		} else {
			l.handUp(&l.divisions, s.node, h)
		}
	})
}

func (l *linter) checkDivisor(n *Node, divisor fortran.Expr) {
	report := func(severity fortran.Severity, when string) {
		l.report(severity, n, "", "the divisor %s is zero%s", divisor, when).Reads = []Place{l.placeOf(divisor)}
	}
	e := unconverted(divisor)
	if !isInteger(e) {
		if isZero(e) || l.holdsZero(n, e) {
			report(fortran.Error, "")
		}
		return
	}
	value := n.value(e)
	zero := l.table.Compare(symbolic.Zero, value)
	switch {
	case zero == symbolic.False:
	case l.alwaysHolds(n, zero):
		report(fortran.Error, "")
	case value.Holds(symbolic.Counter) && (l.reach(value, false).Is(0) || l.reach(value, true).Is(0)) && l.atLoopEnd(n, zero):
		report(fortran.Warning, " at one end of the loop")
	default:
		l.handUp(&l.divisions, n, hazard{when: zero, place: l.placeOf(divisor)})
	}
}

// unconverted strips parentheses, signs and conversions to a real type, which keep a zero a zero.
func unconverted(e fortran.Expr) fortran.Expr {
	switch x := e.(type) {
	case *fortran.Operation:
		if x.Op == fortran.Parens || x.Op == fortran.Negate {
			return unconverted(x.X)
		}
	case *fortran.Call:
		if x.Intrinsic != nil && slices.Contains([]string{"real", "dble", "float"}, x.Intrinsic.Name) && len(x.Args) > 0 && x.Args[0] != nil {
			return unconverted(x.Args[0])
		}
	}
	return e
}

// isZero reports whether a constant is written as zero, or is named for one that is.
func isZero(e fortran.Expr) bool {
	switch x := unconverted(e).(type) {
	case *fortran.Literal:
		rest := strings.TrimLeft(x.Text, "0.") // an exponent or a kind may follow
		return rest != x.Text && x.Type.Base != fortran.Logical && (rest == "" || strings.ContainsRune("eEdDqQ_", rune(rest[0])))
	case *fortran.Designator:
		return isNamedConstant(x) && len(x.Parts) == 1 && x.Parts[0].Symbol.Value != nil && isZero(x.Parts[0].Symbol.Value)
	}
	return false
}

// holdsZero reports whether every definition of a real variable that reaches the node assigns zero.
func (l *linter) holdsZero(n *Node, e fortran.Expr) bool {
	d, ok := e.(*fortran.Designator)
	if !ok || !namesStorage(d) || d.Rank != 0 {
		return false
	}
	assignsZero := func(a *Access) bool {
		s, stored := a.Node.assigned()
		return stored == a && a.kills && isZero(s.Value)
	}
	c := l.cellOf(d, len(d.Parts))
	if !c.isPlain() || len(c.overlaps) > 0 || !slices.ContainsFunc(c.accesses, assignsZero) {
		return false
	}
	defs := l.definitions()
	facts := defs.solution.BeforeSet(int(n.id))
	zero := !defs.fromEntry(facts, c.id)
	defs.fromBody(facts, c.id, func(def reference) { zero = zero && def.access != nil && assignsZero(def.access) })
	return zero && l.mayHold(n, symbolic.True)
}
