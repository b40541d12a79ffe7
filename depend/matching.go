package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
)

// This file solves the subscripts of a store for the execution that writes a wanted element.

// matching returns a condition under which subs equal wanted, for some values of the counters of
// depth free or more that meet cond. If a counter is given, that value must be less than its own.
func (p *Procedure) matching(subs []poly, cond *formula, free symbolic.Depth, wanted []poly, before *symbolic.Atom) *formula {
	// The counters become unknowns to solve for; other values of that execution are lost.
	t, renamer := &p.table, p.afresh(free)
	var unknowns []*symbolic.Atom
	for _, counter := range countersIn(subs, []*formula{cond}) {
		if counter.Depth >= free {
			unknowns = append(unknowns, t.Leaf(symbolic.Counter, symbolic.Deepest, -1))
			renamer.Set(counter, unknowns[len(unknowns)-1].Poly())
		}
	}
	when := renamer.Formula(cond)
	if before != nil {
		when = symbolic.And(when, t.AtLeast(before.Poly(), renamer.Poly(before.Poly()).Plus(1)))
	}
	gaps := renamer.Polys(subs)
	for k := range gaps {
		gaps[k] = gaps[k].Sub(wanted[k])
	}
	for len(unknowns) > 0 && when != symbolic.False {
		which, value := p.pick(unknowns, gaps, when)
		substitution := symbolic.Rewriter{Table: t, From: symbolic.Deepest}
		substitution.Set(unknowns[which], value)
		gaps, when, unknowns = substitution.Polys(gaps), substitution.Formula(when), slices.Delete(unknowns, which, which+1)
	}
	for _, gap := range gaps {
		when = symbolic.And(when, t.Compare(symbolic.Zero, gap))
	}
	return when
}

// pick chooses one of the unknowns and a value for it, which should close the gaps between the subscripts.
func (p *Procedure) pick(unknowns []*symbolic.Atom, gaps []poly, when *formula) (which int, value poly) {
	t := &p.table
	isUnknown := func(a *symbolic.Atom) bool { return slices.Contains(unknowns, a) }
	for _, gap := range gaps { // a subscript with just one unknown fixes it
		for which, x := range unknowns {
			if factor, rest := t.Split(gap, x); !factor.Is(0) && !rest.Any(isUnknown) && !factor.Any(isUnknown) {
				if value, exact := t.ExactQuotient(rest.Scale(-1), factor); exact {
					return which, value
				}
				return which, t.Div(rest.Scale(-1), factor)
			}
		}
	}
	for _, gap := range gaps { // in a linearized subscript, pair the counters that have one stride
		for which, x := range unknowns {
			factor, rest := t.Split(gap, x)
			if factor.Is(0) || factor.Is(1) || factor.Is(-1) || factor.Any(isUnknown) {
				continue
			}
			for _, y := range countersIn([]poly{rest}, nil) {
				if theirs, _ := t.Split(rest, y); !isUnknown(y) && theirs.Add(factor).Is(0) {
					return which, y.Poly()
				}
			}
			if value, ok := p.coarsePart(gap, x, unknowns, when); ok {
				return which, value
			}
		}
	}
	// Any execution will do, so take the first, starting with the outermost loop.
	if limits := t.Limits(unknowns[0], when.Conjuncts(), false); len(limits) > 0 && !limits[0].Any(isUnknown) {
		return 0, limits[0]
	}
	return 0, poly{}
}

// coarsePart solves stride*x + y + rest = 0 for x, by division, with y starting at its lower limit.
func (p *Procedure) coarsePart(gap poly, x *symbolic.Atom, unknowns []*symbolic.Atom, when *formula) (poly, bool) {
	t := &p.table
	stride, rest := t.Split(gap, x)
	for _, y := range unknowns {
		if limits := t.Limits(y, when.Conjuncts(), false); y != x && len(limits) > 0 {
			rest = t.Substitute(rest, y, limits[0])
		}
	}
	first := poly{}
	if limits := t.Limits(x, when.Conjuncts(), false); len(limits) > 0 {
		first = limits[0]
	}
	value := first.Add(t.Div(rest.Add(t.Mul(stride, first)).Scale(-1), stride))
	return value, !value.Any(func(a *symbolic.Atom) bool { return slices.Contains(unknowns, a) })
}
