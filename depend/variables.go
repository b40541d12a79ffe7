package depend

import (
	"slices"

	"doall/fortran"
)

// A Variable is storage that a loop writes, with all the loop's accesses to it.
type Variable struct {
	Name     string
	Symbol   *fortran.Symbol // as the loop names it, or else as it is declared
	Accesses []*Access       // in source order
	// Unnamed is an access that a clause would not redirect: by a callee that names the variable
	// itself, through a pointer, or under another name. It is nil if there is none.
	Unnamed  *Access
	Operator Operator // if every access is part of one kind of reduction
	// Index marks the loop's own DO variable, and InnerIndex that of a loop within it.
	Index, InnerIndex bool
	// InBounds says that the DO statement reads it, and MovesBounds that the loop may write that very part.
	InBounds, MovesBounds bool
	Sized                 bool // a copy would hold all that the loop touches
	Bytes                 int64

	root   *cell
	cells  []*cell
	others []*Access           // to other variables that may overlap it
	apart  map[[2]*Access]Test // pairs that need not be tried again under a run-time test
}

// Variables returns the loop's index and all else that it writes, in order of first store.
func (l *Loop) Variables() (variables []*Variable) {
	type key struct {
		root     *cell
		anchored bool
	}
	found := map[key]*Variable{}
	of := func(c *cell) *Variable {
		k := key{c.root, c.anchor != nil}
		if found[k] == nil {
			found[k] = &Variable{root: c.root, Symbol: c.root.symbol, Sized: true}
			variables = append(variables, found[k])
			found[k].collect(l, c.root, k.anchored)
		}
		return found[k]
	}
	index := of(l.index)
	if index.Index = true; !l.localIndex {
		index.Symbol = l.control.Index.Parts[0].Symbol
	}
	for _, n := range l.Nodes() {
		for _, a := range n.Accesses {
			isOwn := a.cell.anchor == nil && a.cell.root.born > l.head.id
			if a.Write && !isOwn && (n.role == loopStart || l.counts(a)) {
				v := of(a.cell)
				v.InnerIndex = v.InnerIndex || n.role == loopStart
			}
		}
	}
	for _, v := range variables {
		v.describe(l)
	}
	return variables
}

func (v *Variable) collect(l *Loop, c *cell, anchored bool) {
	for _, own := range []*cell{c, c.descriptor} {
		if own != nil && (own.anchor != nil) == anchored {
			v.cells = append(v.cells, own)
		}
	}
	for _, child := range c.children {
		v.collect(l, child, anchored)
	}
}

func (v *Variable) describe(l *Loop) {
	var overlapping []*cell
	for _, c := range v.cells {
		own := l.accessesTo(c)
		if c.data == c.root && !slices.ContainsFunc(own, func(a *Access) bool { return a.Write }) {
			continue // a private copy of an allocatable has the shape of the original
		}
		v.Accesses = slices.Grow(v.Accesses, len(own))
		for _, a := range own {
			// The index of an inner loop is private even if that loop never runs.
			if l.counts(a) || a.Write && a.Node.role == loopStart {
				v.Accesses = append(v.Accesses, a)
			}
		}
	}
	p := l.Procedure
	p.visit++
	for _, c := range v.cells {
		c.seen = p.visit
	}
	for _, c := range v.cells {
		for _, o := range c.overlaps {
			if o.seen != p.visit {
				o.seen, overlapping = p.visit, append(overlapping, o)
			}
		}
	}
	if len(v.cells) > 1 {
		slices.SortStableFunc(v.Accesses, func(a, b *Access) int { return int(a.Node.id - b.Node.id) })
	}
	for _, c := range overlapping {
		for _, a := range l.accessesTo(c) {
			if l.counts(a) && (c.anchor != nil || c.root.born <= l.head.id) {
				v.others = append(v.others, a)
			}
		}
	}
	all := slices.Concat(v.cells, overlapping)
	v.others = append(v.others, l.unlistedAccesses(all)...)
	v.findName(l)
	v.findOperator()
	for _, n := range l.Procedure.nodes[l.opening:l.head.id] {
		for _, a := range n.Accesses {
			if !a.Write && slices.Contains(all, a.cell) {
				v.MovesBounds = v.MovesBounds || l.mayOverwrite(v, a)
				v.InBounds = v.InBounds || v.MovesBounds || a.cell.data != v.root && slices.Contains(v.cells, a.cell)
			}
		}
	}
	v.Bytes, _ = byteSize(v.Symbol)
}

// mayOverwrite reports whether the loop's stores to a variable may reach what its DO statement reads.
func (l *Loop) mayOverwrite(v *Variable, read *Access) bool {
	if v.Index {
		return true
	}
	p := l.Procedure
	return slices.ContainsFunc(v.Accesses, func(w *Access) bool {
		if !w.Write || w.cell != read.cell && !slices.Contains(w.cell.overlaps, read.cell) {
			return false
		}
		other, a, b := p.afresh(l.cycle.depth), read.piece(read.touched()), w.piece(w.touched())
		return !p.ask([]*formula{p.meeting(a, b, other).same, other.Formula(l.within(b))}, l.facts(), &l.budget).Impossible()
	})
}

func (v *Variable) findName(l *Loop) {
	var named *fortran.Symbol
	if v.Index {
		named = v.Symbol
	}
	for _, a := range v.Accesses {
		own := l.namedIn(a)
		if named == nil && a.cell.anchor == nil {
			named = own
		}
		if v.Unnamed == nil && (own == nil || own != named || a.cell.anchor != nil) {
			v.Unnamed = a
		}
		if a.cell.rank > 0 && a.touched().spills && a.touched().overruns && a.settled().overruns {
			v.Sized = false
		}
	}
	if named != nil {
		v.Symbol = named
	}
	if v.Unnamed == nil && len(v.others) > 0 {
		v.Unnamed = v.others[0]
	}
	v.Name, v.Sized = v.Symbol.Name, v.Sized && !isOpenEnded(v.Symbol)
}

func (v *Variable) findOperator() {
	first := true
	for _, a := range v.Accesses {
		if a.cell.data != nil && !a.Write {
			continue
		}
		if first {
			v.Operator, first = a.operator, false
		}
		if a.operator != v.Operator {
			v.Operator = NoOperator
		}
	}
}

// unlistedAccesses makes accesses to the cells for the callees whose summaries hold them without detail.
func (l *Loop) unlistedAccesses(cells []*cell) (accesses []*Access) {
	p := l.Procedure
	if !slices.ContainsFunc(cells, p.reachable) {
		return nil
	}
	first, _ := slices.BinarySearchFunc(p.sites, l.head.id, func(s *site, id int32) int { return int(s.node.id - id) })
	for _, s := range p.sites[first:] {
		if !l.holds(s.node) {
			break
		}
		for _, write := range []bool{false, true} {
			at := slices.IndexFunc(cells, func(c *cell) bool { return p.reachable(c) && s.summary.reaches(c, write) })
			if at >= 0 {
				accesses = append(accesses, &Access{Node: s.node, Write: write, cell: cells[at], site: s, unlisted: true})
			}
		}
	}
	return accesses
}

// trail looks below a call for the access that put some static storage into its summary.
func (s *site) trail(storage spans, write bool) (calls []*fortran.Call, found *Access) {
	seen := map[*Procedure]bool{}
	var search func(s *site) bool
	search = func(s *site) bool {
		set := s.summary.reads
		if write {
			set = s.summary.writes
		}
		if s.callee == nil || seen[s.callee] || !slices.ContainsFunc(storage, set.meets) {
			return false
		}
		seen[s.callee], calls = true, append(calls, s.node.call)
		for _, n := range s.callee.nodes {
			for _, a := range n.Accesses {
				if a.Write == write && a.cell.isStatic() && storage.meets(a.cell.root.span) {
					found = a
					return true
				}
			}
		}
		if slices.ContainsFunc(s.callee.sites, search) {
			return true
		}
		calls = calls[:len(calls)-1]
		return false
	}
	search(s)
	return calls, found
}

// placeOfUnlisted locates an access to static storage that a summary holds without detail.
func (s *site) placeOfUnlisted(storage spans, write bool) (place Place, ok bool) {
	calls, found := s.trail(storage, write)
	if found == nil {
		return place, false
	}
	place = found.Place()
	place.Calls = append(calls, place.Calls...)
	return place, true
}

// IsKilledBy reports whether the access surely overwrites all of the variable.
func (v *Variable) IsKilledBy(a *Access) bool { return a.kills && a.cell == v.root }
