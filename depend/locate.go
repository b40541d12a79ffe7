package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A dim is the bounds of one dimension.
type dim struct {
	lower, upper poly
	open         bool // the upper bound is not known
	last         bool // of its array
}

func (d dim) extent() poly { return d.upper.Sub(d.lower).Plus(1) }

// size is the extent as SIZE gives it, which is never negative.
func (d dim) size(t *symbolic.Table) poly {
	return axis{lower: d.lower, upper: d.upper, step: symbolic.Int(1)}.extent(t)
}

// A location is what a designator denotes: an element or a section of a cell.
type location struct {
	cell *cell
	subs []poly // of the first element
	axes []axis
}

// An axis is a dimension along which a section runs.
type axis struct {
	at                 int // which subscript
	lower, upper, step poly
	first              poly // the subscript of its first element, for a name that is associated with the section
	full               bool // the whole dimension
	open               bool // upper is not known
	scattered          bool // by a vector subscript
}

func (a axis) extent(t *symbolic.Table) poly {
	count := t.Div(a.upper.Sub(a.lower).Add(a.step), a.step)
	if atom := count.Atom(); atom != nil && atom.Kind == symbolic.Applied && atom.Ref == fnExtent {
		return count
	}
	return t.Max(count, poly{})
}

// dims returns the bounds for all subscripts of a cell. Those of a pointer or allocatable
// component depend on the subscripts before it.
func (n *Node) dims(c *cell, subs []poly) []dim {
	if c.dims != nil || c.rank == 0 {
		return c.dims
	}
	var dims []dim
	if c.parent != nil {
		dims = slices.Clone(n.dims(c.parent, subs))
	}
	fixed := c.parent == nil || c.parent.rank == 0 || c.parent.dims != nil
	if c.data == nil {
		for k := range c.symbol.Dims {
			d, constant := n.dimension(c, k, subs)
			d.last = k == len(c.symbol.Dims)-1
			d.open = d.open || d.last && isOpenEnded(c.symbol)
			dims, fixed = append(dims, d), fixed && constant
		}
	}
	if fixed {
		c.dims = dims
	}
	return dims
}

func (n *Node) dimension(c *cell, k int, subs []poly) (d dim, fixed bool) {
	p, declared, one := n.owner, c.symbol.Dims[k], symbolic.Int(1)
	if lower, upper, ok := constantBounds(declared); ok {
		return dim{lower: symbolic.Int(lower), upper: symbolic.Int(upper)}, true
	}
	entry := p.nodes[c.root.born]
	visible := c.parent == nil && p.owns(c.symbol) && !hasDescriptor(c.symbol) && c.symbol.Kind == fortran.Variable &&
		c.symbol.Attrs&(fortran.Pointee|fortran.AssumedRank) == 0
	if visible && declared.AssumedSize {
		return dim{lower: entry.valueOr(declared.Lower, one), upper: entry.unknown(), open: true}, c.root.born == 0
	}
	if visible && declared.Upper != nil {
		return dim{lower: entry.valueOr(declared.Lower, one), upper: entry.value(declared.Upper)}, c.root.born == 0
	}
	version := n.valueOf(p.descriptorOf(c))
	if c.symbol.Attrs&fortran.Pointee != 0 || len(subs) < c.start {
		version = p.table.Unknown(symbolic.Deepest)
	}
	if allocated := p.allocations[version.Atom()]; allocated.ref != nil {
		if bounds := allocated.ref.Parts[len(allocated.ref.Parts)-1].Subscripts; k < len(bounds) {
			if r, ok := bounds[k].(*fortran.Range); ok {
				return dim{lower: allocated.at.valueOr(r.Lower, one), upper: allocated.at.valueOr(r.Upper, n.unknown())}, false
			}
			return dim{lower: one, upper: allocated.at.value(bounds[k])}, false
		}
	}
	args := append([]poly{version, symbolic.Int(int64(k))}, subs[:min(len(subs), c.start)]...)
	d.lower, d.open = p.table.Apply(fnLower, args...), declared.AssumedSize
	if visible {
		d.lower = entry.valueOr(declared.Lower, one)
	} else if declared.Lower == nil && !hasDescriptor(c.symbol) && c.symbol.Kind == fortran.Variable {
		d.lower = one
	}
	d.upper = d.lower.Add(p.table.Apply(fnExtent, args...)).Plus(-1)
	return d, visible
}

// locate evaluates the first parts of a designator. With follow, a pointer at its root is
// replaced by the target that it is known to have.
func (n *Node) locate(d *fortran.Designator, parts int, follow bool) location {
	p, root := n.owner, d.Parts[0]
	var at location
	var seen view
	if follow {
		seen = n.aimOf(p.rootCell(root.Symbol))
	} else if root.Symbol.Kind == fortran.Associate {
		seen = p.views[root.Symbol]
	}
	if seen.ref != nil {
		at = seen.at.locate(seen.ref, len(seen.ref.Parts), false)
		if !isWholeArrayName(seen.ref) {
			for i := range at.axes {
				at.axes[i].first = symbolic.Int(1)
			}
		}
		n.narrow(&at, 0, root.Subscripts)
	} else {
		n.descend(&at, p.rootCell(root.Symbol), root.Subscripts)
	}
	for _, part := range d.Parts[1:parts] {
		n.descend(&at, p.child(at.cell, part.Symbol), part.Subscripts)
	}
	return at
}

func isWholeArrayName(d *fortran.Designator) bool {
	last := d.Parts[len(d.Parts)-1]
	return len(last.Subscripts) == 0 && len(last.Symbol.Dims) > 0 && !d.Piece
}

// descend moves a location on to a variable or component, and applies its subscripts.
func (n *Node) descend(at *location, c *cell, subscripts []fortran.Expr) {
	at.cell = c
	if len(subscripts) == c.rank-c.start && !slices.ContainsFunc(subscripts, isSection) {
		at.subs = slices.Grow(at.subs, len(subscripts))
		for _, e := range subscripts {
			at.subs = append(at.subs, n.subscript(e))
		}
		return
	}
	from := len(at.axes)
	for _, d := range n.dims(c, at.subs)[c.start:] {
		at.axes = append(at.axes, axis{
			at: len(at.subs), lower: d.lower, upper: d.upper, step: symbolic.Int(1), first: d.lower, full: true, open: d.open,
		})
		at.subs = append(at.subs, d.lower)
	}
	n.narrow(at, from, subscripts)
}

// narrow applies subscripts to the axes from a given one on.
func (n *Node) narrow(at *location, from int, subscripts []fortran.Expr) {
	if len(subscripts) == 0 {
		return
	}
	t, axes := &n.owner.table, slices.Clone(at.axes[from:])
	at.axes = at.axes[:from]
	for i, a := range axes {
		position := func(e fortran.Expr) poly { return a.lower.Add(t.Mul(n.subscript(e).Sub(a.first), a.step)) }
		if len(subscripts) != len(axes) || a.scattered {
			a.scattered, a.full = true, false
		} else if r, isRange := subscripts[i].(*fortran.Range); isRange {
			narrowed := a
			if r.Lower != nil {
				narrowed.lower = position(r.Lower)
			}
			if r.Upper != nil {
				narrowed.upper, narrowed.open = position(r.Upper), false
			} else if !a.step.Is(1) && r.Step != nil {
				narrowed.upper = a.lower.Add(t.Mul(a.extent(t).Plus(-1), a.step))
			}
			narrowed.step, narrowed.full = t.Mul(a.step, n.valueOr(r.Step, symbolic.Int(1))), a.full && isColon(r)
			a = narrowed
			a.first = symbolic.Int(1)
		} else if subscripts[i].Info().Rank == 0 {
			at.subs[a.at] = position(subscripts[i])
			continue
		} else {
			a.scattered, a.full = true, false
		}
		if a.scattered {
			a.lower, a.upper = t.Unknown(n.cycle.depth+1), t.Unknown(n.cycle.depth+1)
		}
		at.subs[a.at], at.axes = a.lower, append(at.axes, a)
	}
}
