package depend

import (
	"slices"

	"doall/fortran"
)

// An alias says that some call makes a dummy share storage with another variable.
type alias struct {
	dummy, other *cell // roots
	distance     int64 // in bytes, from the start of dummy to that of other
	known        bool  // the distance is
	call         fortran.Pos
}

// findOverlaps works out which cells may share storage, and so whose values a write spoils.
func (p *Procedure) findOverlaps() {
	byRoot := make([][]*cell, len(p.cells))
	var inAreas, loose []*cell
	for _, c := range p.cells {
		c.overlaps, c.spoils = nil, nil
		byRoot[c.root.id] = append(byRoot[c.root.id], c)
		if c == c.root && c.symbol.Area != nil {
			inAreas = append(inAreas, c)
		}
		if p.isLoose(c) {
			loose = append(loose, c)
		}
	}
	overlap := func(a, b *cell) { a.overlaps, b.overlaps = append(a.overlaps, b), append(b.overlaps, a) }
	overlapRoots := func(a, b *cell) {
		for _, x := range byRoot[a.id] {
			for _, y := range byRoot[b.id] {
				if x != y && (x.anchor == nil && y.anchor == nil || a != b) {
					overlap(x, y)
				}
			}
		}
	}
	for _, c := range p.cells {
		for above := c.parent; above != nil && above.anchor == c.anchor; above = above.parent {
			overlap(above, c)
		}
		if c.symbol.Attrs&fortran.Union != 0 {
			overlapRoots(c.root, c.root)
		}
	}
	forEachSharedArea(inAreas, overlapRoots)
	for _, a := range p.aliases {
		overlapRoots(a.dummy, a.other)
	}
	for _, a := range loose {
		for _, b := range p.cells {
			if a != b && (a.id < b.id || !p.isLoose(b)) && (p.mayPointAt(a, b) || p.mayPointAt(b, a)) {
				overlap(a, b)
			}
		}
	}
	for _, c := range p.cells {
		slices.SortFunc(c.overlaps, func(a, b *cell) int { return int(a.id - b.id) })
		c.overlaps = slices.Compact(c.overlaps)
	}
	p.findSpoiled()
}

func forEachSharedArea(cells []*cell, visit func(a, b *cell)) {
	type member struct {
		*cell
		extent span
	}
	var order []*fortran.Area
	areas := map[*fortran.Area][]member{}
	for _, c := range cells {
		area := c.symbol.Area
		if areas[area] == nil {
			order = append(order, area)
		}
		areas[area] = append(areas[area], member{c, extentInArea(c.symbol)})
	}
	for _, area := range order {
		members := areas[area]
		slices.SortStableFunc(members, func(a, b member) int { return compareSpans(a.extent, b.extent) })
		for i, a := range members {
			for _, b := range members[i+1:] {
				if b.extent.from >= a.extent.to {
					break
				}
				visit(a.cell, b.cell)
			}
		}
	}
}

// findSpoiled adds to the overlaps what changes its meaning with a descriptor: all below it.
func (p *Procedure) findSpoiled() {
	var below func(list []*cell, c *cell) []*cell
	below = func(list []*cell, c *cell) []*cell {
		if c.tracked {
			list = append(list, c)
		}
		if c.data != nil {
			return below(list, c.data)
		}
		for _, child := range c.children {
			if list = below(list, child); child.descriptor != nil {
				list = append(list, child.descriptor)
			}
		}
		return list
	}
	for _, c := range p.cells {
		c.spoils = below(nil, c)
		for _, o := range c.overlaps {
			if o.data != nil {
				c.spoils = below(c.spoils, o)
			} else if o.tracked {
				c.spoils = append(c.spoils, o)
			}
		}
	}
	for _, c := range p.cells {
		if c.symbol.Attrs&fortran.Pointee == 0 {
			continue
		}
		if address, ok := c.symbol.Value.(*fortran.Designator); ok && p.roots[address.Parts[0].Symbol] != nil {
			holder := p.roots[address.Parts[0].Symbol]
			for _, written := range append([]*cell{holder}, holder.overlaps...) {
				written.spoils = below(written.spoils, c)
			}
		}
	}
}

// isLoose reports whether the standard lets the cell be another name for a target.
func (p *Procedure) isLoose(c *cell) bool {
	const targetDummy = fortran.Dummy | fortran.Target
	return c.anchor != nil || c.root.symbol.Attrs&targetDummy == targetDummy
}

func (p *Procedure) mayPointAt(a, b *cell) bool {
	switch {
	case !p.isLoose(a) || a.root == b.root && a.anchor == b.anchor:
		return false
	case b.data != nil && b.parent == nil:
		return false // a pointer variable is not itself a target
	case a.root.symbol.Attrs&fortran.Pointee != 0:
		return b.isTarget() || p.outlives(b)
	case a.root.symbol.Kind == fortran.Unresolved && b.isStatic() && b.root.symbol.Area != nil:
		return true // the missing module may declare the same COMMON block
	}
	return b.isTarget() && (a.anchor != nil || p.outlives(b)) && p.compatible(a, b)
}

// compatible reports whether the types of two cells let them share storage.
func (p *Procedure) compatible(a, b *cell) bool {
	s, t := a.symbol.Type, b.symbol.Type
	mayHoldAnything := func(c *cell) bool {
		return c.data == nil && (c.symbol.Type.Base == fortran.Derived || c.symbol.Type.Base == fortran.Untyped)
	}
	isField := func(c *cell) bool { return c.parent != nil && c != c.anchor }
	isFloating := func(t fortran.Type) bool { return t.Base == fortran.Real || t.Base == fortran.Complex }
	switch {
	case mayHoldAnything(a) || mayHoldAnything(b):
		return true
	case (a.data == nil) != (b.data == nil):
		return false
	case isField(a) && isField(b):
		return a.symbol.Name == b.symbol.Name || p.analysis.restructures.Load()
	}
	return s.Base == t.Base || isFloating(s) && isFloating(t) || p.analysis.retypes.Load()
}

// displacements lists the distances in bytes from the start of a to that of b, two
// overlapping variables, if all are known.
func (p *Procedure) displacements(a, b *cell) (distances []int64, known bool) {
	s, t := a.symbol, b.symbol
	if !a.isLaidOut() || !b.isLaidOut() || p.mayPointAt(a, b) || p.mayPointAt(b, a) {
		return nil, false
	}
	if s.Area != nil && s.Area == t.Area {
		return []int64{t.Offset - s.Offset}, s.Offset >= 0 && t.Offset >= 0
	}
	for _, alias := range p.aliases {
		switch {
		case alias.dummy == a && alias.other == b && alias.known:
			distances = append(distances, alias.distance)
		case alias.dummy == b && alias.other == a && alias.known:
			distances = append(distances, -alias.distance)
		case alias.dummy == a && alias.other == b || alias.dummy == b && alias.other == a:
			return nil, false
		}
	}
	return distances, len(distances) > 0
}

// isLaidOut reports whether the cell is a whole variable whose elements follow each other in memory.
func (c *cell) isLaidOut() bool {
	return c == c.root && c.anchor == nil && c.symbol.Type.Size > 0 && !isAssumedShape(c.symbol)
}

func isAssumedShape(s *fortran.Symbol) bool {
	return len(s.Dims) > 0 && s.Dims[0].Upper == nil && !s.Dims[0].AssumedSize && !hasDescriptor(s)
}

// reachable reports whether code outside the procedure could touch the cell without being given it.
func (p *Procedure) reachable(c *cell) bool {
	return c.isStatic() || c.isTarget() || !p.owns(c.root.symbol) || p.analysis.capturing[p.Source]
}
