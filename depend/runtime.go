package depend

import (
	"slices"
	"strings"

	"doall/arraytests"
	"doall/depend/internal/symbolic"
)

// A RuntimeTest is a condition, checked before a loop, under which it carries no dependence.
// Parts of it are guessed from the subscripts and kept only if the prover confirms them.
// The zero value is always true.
type RuntimeTest struct {
	parts []*formula
	// ruledOut holds the goals that were disproved with its help, so that it can be pruned.
	ruledOut [][]*formula
}

const maxTestParts = 6

func (r *RuntimeTest) formulas() []*formula {
	if r == nil {
		return nil
	}
	return r.parts
}

func (r *RuntimeTest) noteUse(goal []*formula) {
	if len(r.formulas()) > 0 {
		r.ruledOut = append(r.ruledOut, goal)
	}
}

// Condition returns the test as Fortran, without the parts that the others make needless; "" if it is empty.
func (l *Loop) Condition(r *RuntimeTest) string {
	return strings.Join(l.conditionParts(r, false), " .and. ")
}

// conditionParts prunes the test and writes its parts; with joined, even a single one can be an operand of .and.
func (l *Loop) conditionParts(r *RuntimeTest, joined bool) []string {
	for i := 0; i < len(r.parts) && len(r.parts) > 1; i++ {
		rest := slices.Delete(slices.Clone(r.parts), i, i+1)
		facts := append(l.facts(), rest...)
		if !slices.ContainsFunc(r.ruledOut, func(goal []*formula) bool { return !l.Procedure.ask(goal, facts, &l.budget).Impossible() }) {
			r.parts, i = rest, i-1
		}
	}
	var texts []string
	for _, part := range r.parts {
		text, _ := l.conditionText(part, joined || len(r.parts) > 1)
		texts = append(texts, text)
	}
	return texts
}

// extend adds a candidate to the test if it rules out the goal and still lets the loop do work.
func (l *Loop) extend(r *RuntimeTest, candidate *formula, goal []*formula, work *formula) bool {
	p, facts := l.Procedure, append(l.facts(), r.parts...)
	parts := candidate.Conjuncts()
	if candidate == symbolic.True || candidate == symbolic.False || candidate.Depth >= l.cycle.depth || len(r.parts)+len(parts) > maxTestParts {
		return false
	}
	if _, ok := l.conditionText(candidate, false); !ok || !p.ask(append(slices.Clip(goal), candidate), facts, &l.budget).Impossible() {
		return false
	}
	if p.ask(append([]*formula{candidate, work, l.isLong()}, r.parts...), l.facts(), &l.budget).Answer != arraytests.Yes {
		return false
	}
	// This goal is the likeliest to show that the new parts are needed, so pruning tries it first.
	r.parts, r.ruledOut = append(r.parts, parts...), slices.Insert(r.ruledOut, 0, goal)
	return true
}

// isLong says that the loop runs many times, or as many as it can.
func (l *Loop) isLong() *formula {
	const many = 32
	t := &l.Procedure.table
	long := t.AtLeast(l.trips(), symbolic.Int(many))
	if l.Procedure.implies(l.facts(), long.Not()) {
		return t.AtLeast(l.trips(), symbolic.Int(2))
	}
	return long
}

// avoid extends the test so that something which depends on a flag does not happen.
func (l *Loop) avoid(r *RuntimeTest, happens *formula) bool {
	const maxTries = 3
	var flags []*formula
	for _, f := range happens.Conjuncts() {
		if _, ok := l.conditionText(f, false); ok && f.Depth < l.cycle.depth && len(flags) < maxTries {
			flags = append(flags, f)
		}
	}
	if len(flags) == 0 {
		return false
	}
	work := l.someArrayIsWritten()
	return slices.ContainsFunc(flags, func(flag *formula) bool { return l.extend(r, flag.Not(), []*formula{happens}, work) })
}

func (l *Loop) someArrayIsWritten() *formula {
	const enough = 8
	var cases []*formula
	for _, n := range l.Nodes() {
		for _, a := range n.Accesses {
			if a.Write && (a.cell.rank > 0 || a.operator != NoOperator) && len(cases) < enough && l.counts(a) {
				cases = append(cases, l.within(a.piece(a.touched())))
			}
		}
	}
	return symbolic.Or(cases...)
}

// separate extends the test so that it rules out the dependence of a query.
func (l *Loop) separate(r *RuntimeTest, q *query) bool {
	if l.budget <= 0 || q.mayAlias {
		return false
	}
	a, b := l.within(q.a), l.within(q.b)
	work := symbolic.And(a, l.laterIteration().Formula(b), l.repeats(q.a))
	for _, candidate := range l.candidates(q, a.Conjuncts(), b.Conjuncts()) {
		if l.extend(r, candidate, q.goal, work) {
			return true
		}
	}
	// Such as the saved state of a timer that is called only if timing is on.
	return q.a.origin.named == nil && (q.a.origin.Write && l.avoid(r, a) || q.b.origin.Write && l.avoid(r, b))
}

// repeats says that the inner loops of a piece, in callees too, run more than once, where their bounds leave that open.
func (l *Loop) repeats(p *piece) *formula {
	t, cond, facts := &l.Procedure.table, symbolic.True, l.within(p).Conjuncts()
	for _, counter := range countersIn(p.subs, nil) {
		lower, upper := t.Limits(counter, facts, false), t.Limits(counter, facts, true)
		if counter.Depth > l.cycle.depth && len(lower) > 0 && len(upper) > 0 && !upper[0].SameTerms(lower[0]) {
			cond = symbolic.And(cond, t.AtLeast(upper[0], lower[0].Plus(1)))
		}
	}
	return cond
}

func (l *Loop) candidates(q *query, onA, onB []*formula) (candidates []*formula) {
	t, depth := &l.Procedure.table, l.cycle.depth
	if fits := symbolic.And(l.fits(q.a, onA), l.fits(q.b, onB)); fits != symbolic.True {
		candidates = append(candidates, fits)
	}
	// gap is by how much the least x exceeds the greatest y.
	gap := func(x poly, onX []*formula, y poly, onY []*formula) (poly, bool) {
		least, ok := t.Extreme(x, depth, onX, false)
		greatest, known := t.Extreme(y, depth, onY, true)
		return least.Sub(greatest), ok && known
	}
	for _, place := range q.places {
		x, y := place[0], place[1]
		stride, restX := t.Split(x, l.counter)
		if other, restY := t.Split(y, l.counter); !stride.IsConst() && stride.Equal(other) {
			// Each iteration has a block of its own, if the stride is at least as wide.
			candidates = append(candidates, t.Compare(symbolic.NonZero, stride))
			above, ok := gap(restX, onA, restY, onB)
			below, known := gap(restY, onB, restX, onA)
			if width := t.Max(above.Scale(-1), below.Scale(-1)).Plus(1); ok && known && width.IsConst() {
				candidates = append(candidates, symbolic.Or(t.AtLeast(stride, width), t.AtLeast(stride.Scale(-1), width)))
			} else if ok && known {
				candidates = append(candidates, t.AtLeast(stride, width), t.AtLeast(stride.Scale(-1), width))
			}
		}
		for _, inner := range countersIn([]poly{x}, nil) { // or the iterations interleave within an inner stride
			if outerStride, _ := t.Split(x, inner); inner.Depth > depth && !outerStride.IsConst() && stride.IsConst() && !stride.Is(0) {
				candidates = append(candidates, t.AtLeast(outerStride, l.trips().Scale(max(stride.Const, -stride.Const))))
			}
		}
		var apart []*formula
		if offset := x.Sub(y); offset.Depth() < depth && !stride.Is(0) {
			apart = append(apart, t.Compare(symbolic.Zero, offset))
		}
		if above, ok := gap(x, onA, y, onB); ok {
			apart = append(apart, l.Procedure.truth(above))
		}
		if below, ok := gap(y, onB, x, onA); ok {
			apart = append(apart, l.Procedure.truth(below))
		}
		apart = slices.DeleteFunc(apart, func(f *formula) bool {
			_, ok := l.conditionText(f, false)
			return !ok || l.Procedure.implies(append(l.facts(), l.Procedure.truth(l.trips().Plus(-1))), f.Not())
		})
		if candidates = append(candidates, symbolic.Or(apart...)); len(apart) > 1 {
			candidates = append(candidates, symbolic.Or(apart[1:]...))
		}
	}
	return candidates
}

// fits guesses a condition under which the piece stays within its columns.
func (l *Loop) fits(p *piece, conds []*formula) *formula {
	if !p.spills {
		return symbolic.True
	}
	t := &l.Procedure.table
	var needs []*formula
	for _, bound := range p.origin.Node.inBounds(p.cell(), p.subs, true).Conjuncts() {
		if bound.Relation != symbolic.NonNegative || l.Procedure.implies(slices.Concat(l.facts(), conds), bound) {
			continue
		}
		slack, ok := t.Extreme(bound.Poly, l.cycle.depth, conds, false)
		if !ok {
			return symbolic.True
		}
		needs = append(needs, t.Compare(symbolic.NonNegative, slack))
	}
	return symbolic.And(needs...)
}
