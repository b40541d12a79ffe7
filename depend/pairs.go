package depend

import (
	"slices"

	"doall/arraytests"
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A Dependence is a pair of accesses that may touch the same storage in different
// iterations, the Source in the earlier one. At least one writes.
type Dependence struct {
	Source, Sink *Access
	Test         Test // the last that was tried
	Proven       bool
	Distance     int64 // in iterations; 0 if it is not constant
	// Directions holds, for the loop and each inner one around both ends, how their iterations may relate.
	Directions []arraytests.Direction
	Collision  *Collision
	// MayAlias says that the two names may or may not be the same storage; AliasedAt is
	// the call that shows that they are.
	MayAlias  bool
	AliasedAt fortran.Pos
	Statement string // what the user could state to rule it out: "distinct(ix)"
}

// Test names a way of telling accesses apart, cheapest first.
type Test uint8

// The tests. Storage compares no subscripts, and Budget stands for giving up.
const (
	Storage Test = iota
	Separability
	GCD
	Banerjee
	Exact
	Range
	Budget
)

// String names the test for a report.
func (t Test) String() string {
	return [...]string{"storage", "separability", "GCD", "Banerjee", "exact", "range", "work budget"}[t]
}

// A meeting says when two pieces are the same storage.
type meeting struct {
	same     *formula
	gaps     []poly    // that same needs to be zero, or nearly
	places   [][2]poly // the two sides of each gap, both in the terms of one execution
	unproven bool      // same holds whenever they meet, but perhaps more often
	mayAlias bool
}

// meeting compares a with b as it is in another execution.
func (p *Procedure) meeting(a, b *piece, other *symbolic.Rewriter) meeting {
	x, y, t := a.origin.cell, b.origin.cell, &p.table
	m := meeting{same: symbolic.True}
	gap := func(here, there poly) poly {
		m.places, m.gaps = append(m.places, [2]poly{here, there}), append(m.gaps, here.Sub(other.Poly(there)))
		return m.gaps[len(m.gaps)-1]
	}
	if congruent := p.areCongruent(a, b); congruent || x.contains(y) || y.contains(x) {
		if x.anchor != nil && !a.origin.pointer().Equal(other.Poly(b.origin.pointer())) {
			return meeting{same: symbolic.True, unproven: true, mayAlias: true}
		}
		shared := min(len(a.subs), len(b.subs))
		if x != y {
			shared = min(shared, x.rank, y.rank)
		}
		for k := 0; k < shared; k++ {
			here, there := a.subs[k], b.subs[k]
			if (a.spills || b.spills) && k < x.rank {
				dims := a.origin.Node.dims(x, a.subs)[k:]
				dims = dims[:slices.IndexFunc(dims, func(d dim) bool { return d.last })+1]
				if k+len(dims) > shared || slices.ContainsFunc(dims[:len(dims)-1], func(d dim) bool { return !other.Poly(d.extent()).Equal(d.extent()) }) {
					m.unproven = true
					break
				}
				here, there = p.offset(dims, a.subs[k:]), p.offset(dims, b.subs[k:])
				k += len(dims) - 1
			}
			m.same = symbolic.And(m.same, t.Compare(symbolic.Zero, gap(here, there)))
		}
		if a.spills || b.spills {
			m.same = symbolic.And(m.same, a.leadingInBounds(), other.Formula(b.leadingInBounds()))
		}
		return m
	}
	if a.origin.isAllocatedApartFrom(b.origin) || b.origin.isAllocatedApartFrom(a.origin) {
		return meeting{same: symbolic.False}
	}
	displacements, known := p.displacements(x, y)
	if !known {
		return meeting{same: symbolic.True, unproven: true, mayAlias: true}
	}
	here, there := a.origin.Node.filled(x, &a.region), b.origin.Node.filled(y, &b.region)
	apart := gap(a.origin.Node.byteOffset(x, here.subs), b.origin.Node.byteOffset(y, there.subs))
	var cases []*formula
	for _, displacement := range displacements {
		cases = append(cases, t.Between(symbolic.Int(1-int64(x.symbol.Type.Size)), apart.Plus(-displacement), symbolic.Int(int64(y.symbol.Type.Size)-1)))
	}
	m.same = symbolic.And(symbolic.Or(cases...), here.when, other.Formula(there.when), a.leadingInBounds(), other.Formula(b.leadingInBounds()))
	m.unproven = len(a.subs) > x.rank || len(b.subs) > y.rank
	return m
}

// areCongruent reports whether two pieces are of different names for one array, subscripted alike.
func (p *Procedure) areCongruent(a, b *piece) bool {
	x, y := a.cell(), b.cell()
	if x.root == y.root || x.rank != y.rank || x.symbol.Type.Size != y.symbol.Type.Size {
		return false
	}
	if displacements, known := p.displacements(x, y); !known || len(displacements) > 1 || displacements[0] != 0 {
		return false
	}
	return slices.EqualFunc(a.origin.Node.dims(x, nil), b.origin.Node.dims(y, nil), func(c, d dim) bool {
		return c.lower.Equal(d.lower) && (c.last || c.upper.Equal(d.upper))
	})
}

// allocation returns what identifies the ALLOCATE that made the target of a pointer variable, or nil.
func (a *Access) allocation() *symbolic.Atom {
	if a.cell.anchor != a.cell.root || a.Node.owner.allocations == nil {
		return nil
	}
	if version := a.pointer().Atom(); a.Node.owner.allocations[version].ref != nil {
		return version
	}
	return nil
}

// isAllocatedApartFrom reports whether a goes to storage that ALLOCATE made, and b to a variable or to other such storage.
func (a *Access) isAllocatedApartFrom(b *Access) bool {
	return a.allocation() != nil && (b.cell.anchor == nil || b.allocation() != nil && b.allocation() != a.allocation())
}

func (p *piece) leadingInBounds() *formula {
	if p.spills {
		return symbolic.True
	}
	return p.origin.Node.inBounds(p.origin.cell, p.subs, true)
}

// within returns the condition, from the top of the loop, under which the piece is touched.
func (l *Loop) within(p *piece) *formula {
	conds, _ := p.guard.since(l.entry.guard)
	if l.head.guard.dead {
		conds = slices.DeleteFunc(conds, func(f *formula) bool { return f == symbolic.False })
	}
	return l.Procedure.table.And(append(conds, p.when)...)
}

// laterIteration rewrites values to those of an iteration that is l.distance further on.
func (l *Loop) laterIteration() *symbolic.Rewriter {
	if l.later == nil {
		l.distance = l.Procedure.table.Leaf(symbolic.Counter, l.cycle.depth, -1).Poly()
		l.later = l.Procedure.afresh(l.cycle.depth)
		l.later.Set(l.counter, l.counter.Poly().Add(l.distance))
	}
	return l.later
}

// A search looks for the dependences that a loop carries on one variable.
type search struct {
	*Loop
	test      *RuntimeTest
	accept    func(Dependence) bool // passes over those that are of no interest
	apart     map[[2]*Access]Test
	passed    int // pairs since the first dependence that gave no proven one
	found     []Dependence
	hardest   Test
	fruitless int // steps spent on pairs that could not be told apart
}

// Dependences returns one or two of the carried dependences on a variable, a proven one first, and
// none only if there is none. It then names the hardest test that was needed. With a run-time
// test, those that it can be extended to rule out are left out.
func (l *Loop) Dependences(v *Variable, test *RuntimeTest) ([]Dependence, Test) {
	if l.ownsItsElements(v) {
		return nil, Separability
	}
	if test == nil || v.apart == nil {
		v.apart = map[[2]*Access]Test{}
	}
	s := &search{Loop: l, test: test, apart: v.apart}
	s.run(v)
	if last := len(s.found) - 1; last > 0 && s.found[last].Proven {
		s.found[0], s.found[last] = s.found[last], s.found[0]
	}
	return s.found, s.hardest
}

// EveryDependence reports whether all carried dependences on the variable pass the test.
func (l *Loop) EveryDependence(v *Variable, accept func(Dependence) bool) bool {
	s := &search{Loop: l, accept: accept}
	s.run(v)
	return len(s.found) == 0
}

func (s *search) run(v *Variable) {
	l := s.Loop
	writes, reads := l.groups(v.Accesses, true), l.groups(slices.Concat(v.Accesses, v.others), false)
	foreign := l.groups(v.others, true)
	for _, pairing := range [][2][][]*piece{{writes, reads}, {reads, writes}, {writes, writes}, {writes, foreign}, {foreign, writes}} {
		s.compareAll(pairing[0], pairing[1])
	}
}

func (s *search) compareAll(sourceGroups, sinkGroups [][]*piece) {
	for _, sources := range sourceGroups {
		for _, sinks := range sinkGroups {
			if s.isDone() {
				return
			}
			if sources[0].origin.Overlaps(sinks[0].origin) {
				s.compare(settle(sources), settle(sinks))
			}
		}
	}
}

// maxPassed bounds the search for a proven dependence. A pair that went to the prover counts for half of it.
const maxPassed = 16

// isDone stops the search at a proven dependence, or after a few that could not be ruled out.
func (s *search) isDone() bool {
	return len(s.found) > 0 && (s.found[len(s.found)-1].Proven || s.test != nil || s.accept != nil || s.passed >= maxPassed ||
		s.budget <= smallBudget || s.fruitless > smallBudget)
}

// ownsItsElements reports whether one subscript, the same in every access, tells the iterations apart.
func (l *Loop) ownsItsElements(v *Variable) bool {
	if len(v.others) > 0 {
		return false
	}
	var candidates []poly
	var first *Access
	for _, a := range v.Accesses {
		if a.cell.data != nil && a.cell.rank == 0 && !slices.ContainsFunc(l.accessesTo(a.cell), func(w *Access) bool { return w.Write }) {
			continue
		}
		r := a.touched()
		if first == nil {
			first, candidates = a, slices.Clone(r.subs)
		}
		if a.cell != first.cell || a.cell.anchor != nil && a.pointer().Depth() >= l.cycle.depth ||
			a.cell.anchor != nil && !a.pointer().Equal(first.pointer()) {
			return false
		}
		for k := range candidates {
			if k >= len(r.subs) || !candidates[k].Equal(r.subs[k]) {
				candidates[k] = poly{}
			}
		}
	}
	return first == nil || slices.ContainsFunc(candidates, func(sub poly) bool {
		coef := sub.Coef(l.counter)
		return coef != 0 && sub.AddScaled(l.counter.Poly(), -coef).Depth() < l.cycle.depth
	}) && !slices.ContainsFunc(v.Accesses, func(a *Access) bool { return a.settled().spills })
}

// groups sorts the reads or the writes into groups whose subscripts differ by constants, without repeats.
// They are not settled yet, since a search may end before it comes to them.
func (l *Loop) groups(accesses []*Access, writes bool) [][]*piece {
	var pieces []*piece
	for _, a := range accesses {
		if a.Write == writes && !a.subsumed {
			pieces = append(pieces, a.piece(a.touched()))
		}
	}
	if len(pieces) == 0 {
		return nil
	}
	groups := alike(pieces, false)
	for i, group := range groups {
		bySubscripts := func(a, b *piece) int {
			return slices.CompareFunc(a.subs, b.subs, func(x, y poly) int { return int(max(-1, min(1, x.Const-y.Const))) })
		}
		slices.SortStableFunc(group, bySubscripts)
		groups[i] = slices.CompactFunc(group, func(a, b *piece) bool { return a.guard == b.guard && bySubscripts(a, b) == 0 && a.cell().anchor == nil })
	}
	return groups
}

func settle(group []*piece) []*piece {
	for _, p := range group {
		p.region = *p.origin.settled()
	}
	return group
}

func (p *piece) cell() *cell { return p.origin.cell }

// compare tests the hulls of two groups, and halves the larger only if they may meet.
func (s *search) compare(sources, sinks []*piece) {
	if s.isDone() {
		return
	}
	if len(sources) == 1 && len(sinks) == 1 {
		s.comparePair(sources[0], sinks[0])
		return
	}
	if len(sources)*len(sinks) > 2 && len(sources[0].subs) > 0 && s.budget > 0 && s.sharePointer(sources) && s.sharePointer(sinks) {
		if q := s.query(hullOf(sources), hullOf(sinks), symbolic.True, s.test); q.Impossible() {
			s.hardest = max(s.hardest, q.test)
			return
		}
	}
	if half := len(sources) / 2; len(sources) >= len(sinks) {
		s.compare(sources[:half], sinks)
		s.compare(sources[half:], sinks)
	} else {
		s.compare(sources, sinks[:len(sinks)/2])
		s.compare(sources, sinks[len(sinks)/2:])
	}
}

func (s *search) sharePointer(group []*piece) bool {
	return group[0].cell().anchor == nil ||
		!slices.ContainsFunc(group, func(p *piece) bool { return !p.origin.pointer().Equal(group[0].origin.pointer()) })
}

func (s *search) comparePair(a, b *piece) {
	pair, before := [2]*Access{a.origin, b.origin}, s.budget
	if test, known := s.apart[pair]; known {
		s.hardest = max(s.hardest, test)
		return
	}
	if len(s.found) > 0 && !(a.isDefinite() && b.isDefinite()) { // only a proven one is still of interest
		s.passed++
		return
	}
	q := s.query(a, b, symbolic.True, s.test)
	if q.Impossible() && q.test >= Exact && s.test == nil && s.apart != nil {
		s.apart[pair] = q.test
	}
	if q.Impossible() || s.test != nil && s.separate(s.test, q) {
		s.hardest = max(s.hardest, q.test)
	} else if s.accept == nil && !b.origin.Write && len(b.subs) > 0 && s.isPlainlyCovered(b.origin) {
		return // no value passes; the store that provides for the read will show an output dependence
	} else if len(s.found) > 0 && !s.isProven(q) {
		s.passed, s.fruitless = s.passed+maxPassed/2, s.fruitless+before-s.budget
	} else if d := s.dependence(q); s.accept == nil || s.budget <= 0 || !s.accept(d) {
		s.found, s.fruitless = append(s.found, d), s.fruitless+before-s.budget
	}
}

// A query asks whether a, in one iteration, and b, in a later one, can touch the same storage.
type query struct {
	a, b *piece
	meeting
	goal []*formula
	symbolic.Outcome
	test Test
}

// query runs the tests, cheapest first. The condition on b is in the terms of b's own iteration.
func (l *Loop) query(a, b *piece, onB *formula, test *RuntimeTest) *query {
	p, q := l.Procedure, &query{a: a, b: b}
	var disproved bool
	if q.test, disproved = l.classicTests(a, b); disproved {
		q.Answer = arraytests.No
		return q
	}
	later := l.laterIteration()
	q.meeting = p.meeting(a, b, later)
	q.goal = []*formula{q.same, p.truth(l.distance), l.within(a), later.Formula(p.table.And(l.within(b), onB))}
	q.Outcome = p.ask(q.goal, append(l.facts(), test.formulas()...), &l.budget)
	if q.Impossible() {
		test.noteUse(q.goal)
	} else if l.isRuledOutByUser(q.goal) {
		q.Answer = arraytests.No
	}
	switch {
	case l.budget <= 0 && !q.Impossible():
		q.test = Budget
	case q.Nonlinear:
		q.test = Range
	case len(q.gaps) > 0 || q.Impossible():
		q.test = Exact
	}
	return q
}

// FlowInto returns a dependence by which a read may see what another iteration has written,
// its own not having written the element first. The source is one of the given writes.
func (l *Loop) FlowInto(read *Access, writes []*Access) *Dependence {
	p, need := l.Procedure, read.need(l.head.id)
	exposed := symbolic.And(need.holds(), p.exposure(need))
	sink := read.piece(&need.region)
	if len(need.subs) == 0 {
		sink = read.piece(read.settled())
	}
	var related []*Access
	for _, w := range writes {
		if w.cell == read.cell || slices.Contains(read.cell.overlaps, w.cell) {
			related = append(related, w)
		}
	}
	groups := l.groups(related, true)
	for _, group := range groups {
		for _, w := range settle(group) {
			if q := l.query(w, sink, exposed, nil); !q.Impossible() {
				q.unproven = q.unproven || l.mayBeStoredFirst(read)
				dependence := l.dependence(q)
				return &dependence
			}
		}
	}
	// A thread may run its iterations in any order, so a later store counts too.
	sink.when = symbolic.And(sink.when, exposed)
	for _, group := range groups {
		for _, w := range settle(group) {
			if q := l.query(sink, w, symbolic.True, nil); !q.Impossible() {
				dependence := l.dependence(q)
				return &dependence
			}
		}
	}
	return nil
}
