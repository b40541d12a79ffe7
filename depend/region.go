package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A region is a set of elements: the subscripts, for all values of the counters in them
// that meet the condition. With fewer subscripts than the cell has, the others are free.
// A substring is one more subscript.
type region struct {
	subs    []poly
	when    *formula
	inexact bool // it may take in more than is touched
	// spills says that a subscript may run past its bounds, into the next column.
	spills   bool
	overruns bool // the source shows that it does
	settled  bool // the attempt to rule that out has been made
}

var wholeRegion = region{when: symbolic.True}

// counter returns a new atom that ranges within one execution of the node.
func (n *Node) counter() poly {
	return n.owner.table.Leaf(symbolic.Counter, n.cycle.depth+1, -1).Poly()
}

// run returns a subscript that takes every value of the axis, and the condition on it.
func (n *Node) run(a axis) (poly, *formula) {
	t := &n.owner.table
	if a.scattered {
		return n.counter(), symbolic.True
	}
	if a.open {
		sub := n.counter()
		return sub, t.AtLeast(t.Mul(sub.Sub(a.lower), a.step), poly{})
	}
	it, inRange := n.owner.progression(a.lower, a.upper, a.step, n.cycle.depth+1, -1)
	return it.indexAt(t, it.done()), inRange
}

// sweep returns the region of all elements of a location.
func (n *Node) sweep(at location) *region {
	r := &region{subs: at.subs, when: symbolic.True}
	if len(at.axes) > 0 {
		r.subs = slices.Clone(at.subs)
	}
	for _, a := range at.axes {
		sub, inRange := n.run(a)
		r.subs[a.at], r.when, r.inexact = sub, symbolic.And(r.when, inRange), r.inexact || a.scattered || a.open
	}
	return r
}

// rest returns a region that takes in everything from a location to the end of its array.
func (n *Node) rest(at location) *region {
	r := n.sweep(at)
	if c := at.cell; len(at.axes) == 0 && c.rank > c.start {
		r.subs, r.inexact = slices.Clone(r.subs), true
		for k := c.start; k < c.rank; k++ {
			r.subs[k] = n.counter()
		}
		r.when = n.owner.table.AtLeast(r.subs[c.rank-1], at.subs[c.rank-1])
	}
	return r
}

// filled returns the region with a subscript for every dimension of the cell.
func (n *Node) filled(c *cell, r *region) *region {
	if len(r.subs) >= c.rank {
		return r
	}
	full := *r
	full.subs = slices.Clone(r.subs)
	for len(full.subs) < c.rank {
		d := n.dims(c, full.subs)[len(full.subs)]
		sub, inRange := n.run(axis{lower: d.lower, upper: d.upper, step: symbolic.Int(1), open: d.open})
		full.subs, full.when, full.inexact = append(full.subs, sub), symbolic.And(full.when, inRange), full.inexact || d.open
	}
	return &full
}

// touched returns the elements that the access may touch when its node runs.
func (a *Access) touched() *region {
	if a.region == nil {
		switch {
		case a.inner != nil && !a.vague:
			a.region = a.site.regionOf(a)
		case a.ref == nil:
			a.region = &region{when: symbolic.True, inexact: a.unlisted}
		default:
			a.region = a.Node.regionOf(a)
		}
		if a.vague {
			a.region.when, a.region.inexact = symbolic.And(a.site.translate().Formula(a.inner.when), a.region.when), true
		}
		if a.site != nil {
			a.region.when = symbolic.And(a.site.condition(), a.region.when)
		}
	}
	return a.region
}

func (n *Node) regionOf(a *Access) *region {
	d := a.ref
	if a.cell.rank == 0 && d.Substring == nil && d.Parts[0].Symbol.Kind != fortran.Associate {
		return new(wholeRegion)
	}
	at := n.locate(d, int(a.parts), a.followed)
	switch {
	case at.cell != a.cell && at.cell != a.cell.data:
		return &region{when: symbolic.True, inexact: true}
	case a.cell.data != nil || isWholeArrayName(d) && d.Parts[len(d.Parts)-1].Symbol.Kind != fortran.Associate && !a.followed && d.Substring == nil:
		start := a.cell.start
		at.subs, at.axes = at.subs[:start], slices.DeleteFunc(at.axes, func(x axis) bool { return x.at >= start })
	case a.toEnd:
		return n.rest(at)
	}
	r := n.sweep(at)
	selector := n.owner.views[d.Parts[0].Symbol].ref
	r.inexact = r.inexact || selector != nil && (selector.Substring != nil || selector.Piece)
	if d.Substring != nil && a.cell.data == nil && !r.inexact {
		characters := axis{lower: n.valueOr(d.Substring.Lower, symbolic.Int(1)), step: symbolic.Int(1), open: d.Substring.Upper == nil}
		characters.upper = n.valueOr(d.Substring.Upper, poly{})
		sub, inRange := characters.lower, symbolic.True
		if characters.open || !characters.upper.Equal(sub) {
			sub, inRange = n.run(characters)
		}
		r.subs, r.when = append(slices.Clip(r.subs), sub), symbolic.And(r.when, inRange)
	}
	if len(r.subs) > 0 && n.showsOverrun(a.cell, r) {
		r.spills, r.overruns = true, true
	}
	return r
}

// showsOverrun reports whether the DO bounds alone take a subscript out of its declared range.
func (n *Node) showsOverrun(c *cell, r *region) bool {
	if c.parent != nil || c.symbol.Attrs&fortran.Pointer != 0 {
		return false
	}
	for k, d := range n.dims(c, r.subs) {
		if k >= len(r.subs) {
			break
		}
		low, high := n.owner.reach(r.subs[k], false), n.owner.reach(r.subs[k], true)
		if low.SameTerms(d.lower) && low.Const < d.lower.Const || !d.open && high.SameTerms(d.upper) && high.Const > d.upper.Const {
			return true
		}
	}
	return false
}

// reach replaces the counters of loops that stand in p as plain terms by their bounds.
func (p *Procedure) reach(value poly, greatest bool) poly {
	for _, term := range slices.Backward(value.Terms) {
		if a := term.Atom; a.Kind == symbolic.Counter && a.Ref >= 0 && p.loops[a.Ref].counter == a {
			bound := p.loops[a.Ref].first
			if greatest == (term.Coef > 0) {
				bound = p.loops[a.Ref].last
			}
			if len(value.Terms) == 1 {
				return p.reach(bound.Scale(term.Coef).Plus(value.Const), greatest)
			}
			return p.reach(value.AddScaled(bound.Sub(a.Poly()), term.Coef), greatest)
		}
	}
	return value
}

// inBounds returns the condition that the subscripts lie within the bounds; with leadingOnly,
// only those whose excess would land on another element of the array.
func (n *Node) inBounds(c *cell, subs []poly, leadingOnly bool) *formula {
	t := &n.owner.table
	var conds []*formula
	for k, d := range n.dims(c, subs) {
		if k >= len(subs) || leadingOnly && d.last {
			continue
		}
		if conds = append(conds, t.AtLeast(subs[k], d.lower)); !d.open {
			conds = append(conds, t.AtLeast(d.upper, subs[k]))
		}
	}
	return symbolic.And(conds...)
}

// settled returns the region of an access, after trying to prove that it does not spill.
func (a *Access) settled() *region {
	r := a.touched()
	if r.spills && !r.settled {
		r.settled = true
		inside := a.Node.inBounds(a.cell, r.subs, !r.overruns)
		budget := tinyBudget * 2
		if a.Node.owner.ask([]*formula{inside.Not()}, append(a.Node.guard.facts(), r.when), &budget).Impossible() {
			r.spills, r.overruns = false, false
		}
	}
	return r
}

// offset returns the position of an element in its array, counted in elements.
func (p *Procedure) offset(dims []dim, subs []poly) (offset poly) {
	stride := symbolic.Int(1)
	for k, d := range dims {
		offset, stride = offset.Add(p.table.Mul(stride, subs[k].Sub(d.lower))), p.table.Mul(stride, d.extent())
	}
	return offset
}

// pointer returns what identifies the target that an access through a pointer goes to.
func (a *Access) pointer() poly {
	n, anchor := a.aimedAt(), a.cell.anchor
	switch {
	case anchor.symbol.Attrs&fortran.Pointee != 0 && anchor.symbol.Value != nil && a.inner == nil:
		return n.value(anchor.symbol.Value)
	case anchor.descriptor == nil || len(a.touched().subs) < anchor.start:
		return n.owner.table.Unknown(symbolic.Deepest)
	}
	return n.element(anchor.descriptor, a.touched().subs)
}
