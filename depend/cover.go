package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file decides whether the elements that a read sees have all been written before it.
// For each write it picks the one execution that could have stored the element, by solving
// the subscripts for the write's counters; any pick is sound. That leaves a formula without
// quantifiers, which holds where the read is exposed.

// Budgets count steps of the prover.
const (
	tinyBudget  = 400
	smallBudget = 2_000
	queryBudget = 12_000
	// A loop has a start budget, and more for each of its nodes.
	loopBudget = 40_000
	nodeBudget = 200
)

// maxCoverers bounds the writes that are combined to cover one read.
const maxCoverers = 32

// sureStores returns the regions of a cell that are surely written, in source order. Stores
// side by side with no read between them are joined, so that a block read meets one block.
func (c *cell) sureStores() []*piece {
	if c.stores != nil {
		return c.stores
	}
	c.stores = []*piece{}
	var run []*piece
	flush := func() {
		if len(run) > 3 {
			run = coalesce(run, false)
			slices.SortStableFunc(run, func(a, b *piece) int { return int(a.origin.Node.id - b.origin.Node.id) })
		}
		c.stores, run = append(c.stores, run...), nil
	}
	for _, a := range c.accesses {
		const tooShortForALoop = 4
		if !a.Write || len(run) > 0 && (run[0].guard != a.Node.guard || a.Node.id-run[len(run)-1].origin.Node.id > tooShortForALoop) {
			flush()
		}
		if !a.must || a.Node.guard.dead {
			continue
		}
		if p := a.piece(a.touched()); p.must && p.when != symbolic.False {
			run = append(run, p)
		}
	}
	flush()
	return c.stores
}

func (c *cell) hasSureStores() bool {
	return c.parent != nil || len(c.children) > 0 || slices.ContainsFunc(c.accesses, func(a *Access) bool { return a.must })
}

// A need is a set of elements that should have been written.
type need struct {
	cell *cell
	region
	node    *Node
	guard   *guard // nil if it is not compared with that of a store
	pointer poly   // if the cell is a pointer's target
	from    int32  // the first node whose stores count
	// With a loop, the stores are those of one whole iteration of it.
	loop *Loop
}

func (a *Access) need(from int32) need {
	n := need{cell: a.cell, region: *a.Node.filled(a.cell, a.settled()), node: a.Node, guard: a.Node.guard, from: from}
	if a.cell.anchor != nil {
		n.pointer = a.pointer()
	}
	n.spellOut()
	return n
}

// spellOut tells the characters of a string of known length apart, if it is written piece by piece.
func (n *need) spellOut() {
	c := n.cell
	if c.symbol.Type.Base != fortran.Character || c.symbol.Type.Size == 0 || c.data != nil || n.spills {
		return
	}
	if len(n.subs) == c.rank && slices.ContainsFunc(c.sureStores(), func(store *piece) bool { return len(store.subs) > c.rank }) {
		n.subs = append(slices.Clip(n.subs), n.node.counter())
	}
	if len(n.subs) > c.rank {
		n.when = symbolic.And(n.when, n.node.owner.table.Between(symbolic.Int(1), n.subs[c.rank], symbolic.Int(int64(c.symbol.Type.Size))))
	}
}

// holds returns what is known of the elements of the need, beside its guard.
func (n need) holds() *formula {
	if n.spills {
		return n.when
	}
	return symbolic.And(n.when, n.node.inBounds(n.cell, n.subs, false))
}

// isCovered reports whether all that the read sees is written on the way from a node to it.
func (p *Procedure) isCovered(read *Access, from int32, budget *int) bool {
	if read.covered || read.touched().when == symbolic.False {
		return true
	}
	if !read.cell.hasSureStores() {
		return false
	}
	n := read.need(from)
	if *budget <= 0 {
		return slices.ContainsFunc(n.cell.sureStores(), n.plainlyMetBy)
	}
	exposed := p.exposure(n)
	if exposed == symbolic.True || exposed == symbolic.False {
		return exposed == symbolic.False
	}
	return p.ask([]*formula{n.holds(), exposed}, p.factsAt(n.guard), budget).Impossible()
}

// ask puts one question to the prover, taking no more than one question's share of the budget.
func (p *Procedure) ask(goal, context []*formula, budget *int) symbolic.Outcome {
	granted := min(*budget, queryBudget)
	left := granted
	outcome := p.table.Satisfiable(goal, context, &left)
	// Proofs pay their way, up to a point; it is the fruitless searches that a budget is for.
	if spent := granted - left; outcome.Impossible() {
		*budget -= spent / 4
	} else {
		*budget -= spent
	}
	return outcome
}

func (n need) plainlyMetBy(store *piece) bool {
	at := store.origin.Node
	return n.loop == nil && n.from <= at.id && at.id < n.node.id && store.when == symbolic.True && len(store.subs) <= len(n.subs) &&
		slices.EqualFunc(store.subs, n.subs[:len(store.subs)], poly.Equal) && at.cycle.holds(n.node.id) &&
		commonGuard(store.guard, n.guard) == store.guard && n.samePointer(store)
}

func (n need) samePointer(store *piece) bool {
	return n.cell.anchor == nil || store.origin.pointer().Equal(n.pointer)
}

// exposure returns a condition that holds for every element of the need that no store meets.
func (p *Procedure) exposure(n need) *formula {
	var stores []*piece
	for c := n.cell; c != nil && c.contains(n.cell); c = c.parent {
		all := c.sureStores()
		first, _ := slices.BinarySearchFunc(all, n.from, func(s *piece, id int32) int { return int(s.origin.Node.id - id) })
		last, _ := slices.BinarySearchFunc(all, n.horizon()+1, func(s *piece, id int32) int { return int(s.origin.Node.id - id) })
		before, _ := slices.BinarySearchFunc(all, n.node.id, func(s *piece, id int32) int { return int(s.origin.Node.id - id) })
		for _, store := range slices.Backward(all[min(first, before):before]) {
			if n.plainlyMetBy(store) {
				return symbolic.False
			}
		}
		stores = append(stores, all[min(first, last):last]...)
	}
	var misses []*formula
	for _, store := range stores {
		if len(store.subs) > len(n.subs) || !n.samePointer(store) || n.plainlyMisses(store) {
			continue
		}
		met := p.meets(store, n)
		if met == symbolic.True {
			return symbolic.False
		}
		if met != symbolic.False {
			if misses = append(misses, met.Not()); len(misses) == maxCoverers {
				break
			}
		}
	}
	return symbolic.And(append(misses, p.exposureOfComponents(n))...)
}

// horizon is the last node whose stores can come before the need.
func (n need) horizon() int32 {
	if n.loop != nil {
		return n.loop.latch.id
	}
	last := n.node.id - 1
	for c := n.node.cycle; c != nil && c.first > n.from; c = c.parent {
		last = c.last
	}
	return last
}

func (n need) plainlyMisses(store *piece) bool {
	for k, sub := range store.subs {
		if !store.spills && !n.spills && sub.Depth() == 0 && sub.SameTerms(n.subs[k]) && sub.Const != n.subs[k].Const {
			return true
		}
	}
	return false
}

// exposureOfComponents allows for a structure that is written one component at a time.
func (p *Procedure) exposureOfComponents(n need) *formula {
	c := n.cell
	if t := c.symbol.Type; c.data != nil || t.Derived == nil || t.Polymorphic || len(c.children) < len(t.Derived.Components) ||
		len(c.children) == 0 || len(n.subs) != c.rank {
		return symbolic.True
	}
	var parts []*formula
	for _, child := range c.children {
		if hasDescriptor(child.symbol) {
			return symbolic.True
		}
		part := n
		part.cell, part.region = child, *n.node.filled(child, &region{subs: n.subs, when: symbolic.True})
		parts = append(parts, symbolic.And(part.when, p.exposure(part)))
	}
	return symbolic.Or(parts...)
}

// meets returns a condition under which some execution of the store comes before the
// need and writes its element.
func (p *Procedure) meets(store *piece, n need) *formula {
	at := store.origin.Node
	if n.loop != nil {
		return p.meetsWithin(store, n, n.loop.cycle, false)
	}
	shared, met := commonCycle(at, n.node), symbolic.False
	if at.id < n.node.id {
		met = p.meetsWithin(store, n, shared, false)
	}
	// It may also have run in an earlier iteration of a loop around both.
	for c := shared; c != nil && c.first > n.from && met != symbolic.True; c = c.parent {
		if l := c.loop; l != nil && l.isCounted() && !l.localIndex {
			met = symbolic.Or(met, p.meetsWithin(store, n, c, true))
		}
	}
	return met
}

// meetsWithin looks for the store in the need's own iteration of a cycle, or in an earlier one.
func (p *Procedure) meetsWithin(store *piece, n need, c *cycle, earlier bool) *formula {
	if !isRegularWithin(store.origin.Node.cycle, c) {
		return symbolic.False
	}
	free := c.depth + 1
	var known *guard
	switch {
	case earlier:
		free, known = c.depth, c.loop.entry.guard
	case n.loop != nil:
		known = n.loop.head.guard
	default:
		known = commonGuard(store.guard, n.guard)
	}
	conds, complete := store.guard.since(known)
	if !complete {
		return symbolic.False
	}
	var before *symbolic.Atom
	if earlier {
		before = c.loop.counter
	}
	subs, wanted := store.subs, n.subs
	if array := store.cell(); (store.spills || n.spills) && array.parent == nil && !hasDescriptor(array.symbol) && len(subs) == array.rank {
		// A run that goes on from one column into the next is told by its position in the array.
		dims := n.node.dims(array, nil)
		subs, wanted = []poly{p.offset(dims, subs)}, []poly{p.offset(dims, wanted)}
	}
	return p.matching(subs, p.table.And(append(conds, store.when)...), free, wanted, before)
}

// Covered reports whether the read sees only what its own iteration has written.
func (l *Loop) Covered(read *Access) bool { return l.Procedure.isCovered(read, l.head.id, &l.budget) }

// LastIterationWritesAll reports whether the last iteration writes every element of the
// variable that any iteration writes.
func (l *Loop) LastIterationWritesAll(v *Variable) bool {
	p, t := l.Procedure, &l.Procedure.table
	other := p.afresh(l.cycle.depth)
	next := symbolic.Rewriter{Table: t, From: l.cycle.depth}
	next.Set(l.counter, l.counter.Poly().Plus(1))
	inRange := l.head.guard.cond
	isLast := symbolic.And(inRange, next.Formula(inRange).Not(), t.AtLeast(l.counter.Poly(), other.Poly(l.counter.Poly())))
	var pieces []*piece
	for _, w := range v.Accesses {
		if w.Write && !w.subsumed {
			pieces = append(pieces, w.piece(w.Node.filled(w.cell, w.settled())))
		}
	}
	for _, w := range coalesce(pieces, false) {
		n := need{cell: w.origin.cell, region: w.region, node: w.origin.Node, from: l.head.id, loop: l}
		conds, _ := w.guard.since(l.entry.guard)
		written := other.Formula(symbolic.And(append(conds, n.holds())...))
		n.subs = other.Polys(n.subs)
		if !p.ask([]*formula{written, isLast, p.exposure(n)}, l.facts(), &l.budget).Impossible() {
			return false
		}
	}
	return true
}

// LooksLikeScratch reports whether a little effort shows that each iteration sets what it reads of the variable.
func (l *Loop) LooksLikeScratch(v *Variable) bool {
	budget, reads := smallBudget, false
	for _, a := range v.Accesses {
		if reads = reads || !a.Write; !a.Write && !l.Procedure.isCovered(a, l.head.id, &budget) {
			return false
		}
	}
	return reads
}

// mayBeStoredFirst reports whether the iteration has a store before the read that exposure cannot fully allow for.
func (l *Loop) mayBeStoredFirst(read *Access) bool {
	for _, c := range append([]*cell{read.cell}, read.cell.overlaps...) {
		for _, w := range l.accessesTo(c) {
			if !w.Write || w.Node.id >= read.Node.id {
				continue
			}
			if r := w.touched(); c != read.cell || !w.must || r.inexact || r.spills || !isRegularWithin(w.Node.cycle, commonCycle(w.Node, read.Node)) {
				return true
			}
		}
	}
	return false
}

func (l *Loop) isPlainlyCovered(read *Access) bool {
	budget := min(l.budget, tinyBudget)
	stored := slices.ContainsFunc(l.accessesTo(read.cell), func(w *Access) bool { return w.must && w.Node.id < read.Node.id })
	return stored && l.Procedure.isCovered(read, l.head.id, &budget)
}
