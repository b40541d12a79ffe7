package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
)

// A sectioner turns the accesses of a procedure into a few sections in terms of its inputs.
type sectioner struct {
	*Procedure
	summary *summary
	coarse  bool
}

// A summary keeps this many sections of one kind for a cell, and this many conditions on each.
const (
	maxSections       = 12
	maxVariants       = 3
	maxConditions     = 12
	maxSummaryFormula = 48
)

func isInInputs(f *formula) bool { return !f.Holds(symbolic.Opaque) && f.Size() <= maxSummaryFormula }

func isNamed(a *symbolic.Atom) bool { return a.Kind == symbolic.Applied && a.Ref == fnNamed }

// inInputs returns a condition on the inputs that holds whenever the node runs and cond holds.
func (w *sectioner) inInputs(n *Node, cond *formula) *formula {
	if cond == symbolic.False || w.coarse {
		return symbolic.Bool(cond != symbolic.False)
	}
	conds, _ := n.guard.since(nil)
	kept := symbolic.And(append(conds, cond)...).Approximate(symbolic.True, func(f *formula) bool {
		return isInInputs(f) && !f.Holds(symbolic.Counter)
	}).Conjuncts()
	return symbolic.And(kept[max(0, len(kept)-maxConditions):]...)
}

func (w *sectioner) addTouches(group cellGroup) {
	c, calls := group.cell, 0
	accesses := slices.DeleteFunc(group.accesses, func(a *Access) bool { return a.Node.guard.dead })
	for _, a := range accesses {
		if a.site != nil {
			calls++
		}
	}
	// Detail is worth less where something else will most likely hold every calling loop back.
	mostCalls := maxCallsPerCell
	if len(w.summary.effects) > 0 {
		mostCalls /= 4
	}
	whole := w.coarse || group.folded || calls > mostCalls || calls > 0 && w.summary.isHopeless() || c.symbol == anyTarget
	var writes, exposed, covered []*Access
	budget := smallBudget
	inherits := false // a component is set with the structure around it
	for above := c.parent; above != nil && !inherits; above = above.parent {
		inherits = above.isWritten()
	}
	for _, a := range accesses {
		switch {
		case a.Write:
			writes = append(writes, a)
		case w.coarse:
			exposed = append(exposed, a)
		case a.covered || (inherits || len(writes) > 0) && (c.rank == 0 || len(exposed) == 0) && w.isDefined(a.cell, a.Node) ||
			len(writes) > 0 && !whole && w.isCovered(a, 0, &budget):
			covered = append(covered, a)
		default:
			exposed, budget = append(exposed, a), budget-smallBudget/2
		}
	}
	killed := !w.coarse && !group.folded && len(writes) > 0 && w.isDefined(c, w.exit())
	for kind, class := range [][]*Access{exposed, covered, writes} {
		if len(class) == 0 {
			continue
		}
		var touches []*touch
		if whole || killed && kind == 2 {
			touches = []*touch{w.wholeTouch(c, class, killed && kind == 2)}
		} else {
			touches = w.sections(c, class)
		}
		for _, t := range touches {
			t.covered = kind == 1
			if w.coarse {
				t.operator = NoOperator
			}
		}
		w.summary.touches = append(w.summary.touches, touches...)
	}
}

func (u usage) joined(other usage) usage {
	if u.operator != other.operator {
		u.operator = NoOperator
	}
	return usage{operator: u.operator, guessed: u.guessed && other.guessed}
}

func (w *sectioner) wholeTouch(c *cell, accesses []*Access, killed bool) *touch {
	t := &touch{cell: c, write: accesses[0].Write, usage: accesses[0].usage, when: symbolic.True, inexact: !killed, origin: accesses[0]}
	for _, a := range accesses {
		if t.usage = t.joined(a.usage); t.origin.guessed {
			t.origin = a
		}
		if a.cell != c {
			t.operator = NoOperator
		}
	}
	if killed && w.isDummy(c) && c.rank > 0 && !hasDescriptor(c.root.symbol) {
		// The actual may be larger than the dummy, so say how far it goes.
		r := w.nodes[0].filled(c, &wholeRegion)
		t = w.canonical(&piece{origin: t.origin, usage: t.usage, region: *r, guard: w.nodes[0].guard})
		killed = !t.inexact
	}
	t.must, t.kills = killed, killed
	return t
}

func (w *sectioner) sections(c *cell, accesses []*Access) []*touch {
	var pieces []*piece
	for _, a := range accesses {
		if a.subsumed && len(accesses) > maxSections/2 {
			continue
		}
		r := a.touched()
		if r.when == symbolic.False {
			continue
		}
		if w.isDummy(c) && !hasDescriptor(c.root.symbol) && len(r.subs) < c.root.rank {
			r = a.Node.filled(c, r)
		}
		p := a.piece(r)
		p.kills, p.covered = false, false
		p.must = p.must && isRegularWithin(a.Node.cycle, w.body)
		pieces = append(pieces, p)
	}
	var touches []*touch
	for _, p := range coalesce(pieces, true) {
		if t := w.canonical(p); t.when != symbolic.False {
			touches = w.include(touches, t)
		}
	}
	if touches = w.generalize(touches); len(touches) <= maxSections {
		return touches
	}
	hull := w.hull(touches)
	sure := slices.DeleteFunc(touches, func(t *touch) bool { return !t.must })
	for _, t := range sure {
		t.subsumed = true
	}
	return append(sure[:min(len(sure), maxVariants)], hull)
}

// generalize looks for one section that takes in all the others once its conditions on the
// inputs are dropped, as a strided loop does its unrolled special cases.
func (w *sectioner) generalize(touches []*touch) []*touch {
	at := slices.IndexFunc(touches, func(t *touch) bool { return len(t.subs) == 1 && t.subs[0].Holds(symbolic.Product) })
	if at < 0 || len(touches) < 2 || len(touches) > maxVariants+1 {
		return touches
	}
	general := *touches[at]
	onCounters := general.when.Approximate(symbolic.True, func(f *formula) bool { return f.Holds(symbolic.Counter) })
	general.inexact = true
	for _, t := range touches {
		general.usage, general.when = general.joined(t.usage), inBoth(general.when, t.when)
	}
	general.when = symbolic.And(general.when, onCounters)
	for _, t := range touches {
		if t == touches[at] {
			continue
		}
		budget := smallBudget
		if len(t.subs) != 1 || !w.ask([]*formula{t.when, w.matching(general.subs, general.when, 1, t.subs, nil).Not()}, nil, &budget).Impossible() {
			return touches
		}
	}
	kept := []*touch{&general}
	for _, t := range touches {
		if t.must {
			t.subsumed, kept = true, append(kept, t)
		}
	}
	return kept
}

// include adds a touch, or merges it with one for the same elements under another condition.
func (w *sectioner) include(touches []*touch, t *touch) []*touch {
	if len(touches) > 4*maxSections {
		return append(touches, t) // they will all end in one hull
	}
	onCounters := func(t *touch) []*formula {
		return slices.DeleteFunc(slices.Clone(t.when.Conjuncts()), func(f *formula) bool { return !f.Holds(symbolic.Counter) })
	}
	variants := 0
	for _, old := range touches {
		if old.spills != t.spills || old.guessed != t.guessed || !slices.EqualFunc(old.subs, t.subs, poly.Equal) {
			continue
		}
		if old.when.Equal(t.when) || old.when == symbolic.True && (old.must || !t.must) {
			must := old.must || t.must
			old.usage, old.inexact = old.joined(t.usage), old.inexact && (t.inexact || !old.when.Equal(t.when))
			old.must = must
			return touches
		}
		if !slices.EqualFunc(onCounters(old), onCounters(t), (*formula).Equal) {
			continue
		}
		if variants++; variants > maxVariants || !old.must && !t.must && (variants > 1 || len(t.subs) > 0) {
			old.usage, old.inexact = old.joined(t.usage), true
			if len(t.subs) == 0 {
				old.when = either(old.when, t.when)
			} else {
				old.when = inBoth(old.when, t.when)
			}
			return touches
		}
	}
	return append(touches, t)
}

// counter returns the summary's nth counter. All touches use the same ones, so equal sections look equal.
func (w *sectioner) counter(n int) poly {
	s := w.summary
	for len(s.counters) <= n {
		s.counters = append(s.counters, w.table.Leaf(symbolic.Counter, 1, -1))
	}
	return s.counters[n].Poly()
}

// canonical rids a piece of all that a caller cannot know. Dropping anything makes it inexact.
func (w *sectioner) canonical(p *piece) *touch {
	a := p.origin
	t := &touch{cell: a.cell, write: a.Write, usage: p.usage, inexact: p.inexact, spills: p.spills, origin: a}
	conds, complete := p.guard.since(nil)
	when := w.table.And(append(conds, p.when)...)
	subs, unbounded := slices.Clone(p.subs), !complete
	for k, sub := range subs {
		if sub.Holds(symbolic.Opaque) || sub.Size() > maxSummaryFormula {
			subs[k], unbounded = a.Node.counter(), true
		}
	}
	if unbounded && p.spills {
		subs, t.spills = nil, false
	}
	known := when.Approximate(symbolic.True, func(f *formula) bool {
		// A test of real data hardly ever helps to rule out an access that is not sure anyway.
		return isInInputs(f) && (t.must || !f.Any(isNamed))
	})
	t.inexact = t.inexact || unbounded || known != when && !known.Equal(when)
	if unbounded = unbounded || t.inexact && slices.ContainsFunc(when.Conjuncts(), func(f *formula) bool {
		return f.Holds(symbolic.Counter) && !isInInputs(f)
	}); unbounded && !p.spills {
		known = symbolic.And(known, a.Node.inBounds(a.cell, subs, false).Approximate(symbolic.True, isInInputs))
	}
	conds = w.project(known.Conjuncts(), subs)
	for excess := len(conds) - maxConditions; excess > 0; excess-- {
		drop := max(0, slices.IndexFunc(conds, func(f *formula) bool { return !f.Holds(symbolic.Counter) }))
		conds, t.inexact = slices.Delete(conds, drop, drop+1), true
	}
	renamer := symbolic.Rewriter{Table: &w.table, From: 1}
	for n, counter := range countersIn(subs, conds) {
		renamer.Set(counter, w.counter(n))
	}
	t.subs, t.when, t.must = renamer.Polys(subs), renamer.Formula(w.table.And(conds...)), t.must && !t.inexact
	return t
}

// countersIn lists the counters in order of age, which is from the outermost loop inwards.
func countersIn(polys []poly, conds []*formula) (counters []*symbolic.Atom) {
	note := func(a *symbolic.Atom) bool {
		if a.Kind == symbolic.Counter && !slices.Contains(counters, a) {
			counters = append(counters, a)
		}
		return false
	}
	for _, p := range polys {
		if p.Holds(symbolic.Counter) {
			p.Any(note)
		}
	}
	for _, f := range conds {
		if f.Holds(symbolic.Counter) {
			f.Any(note)
		}
	}
	slices.SortFunc(counters, (*symbolic.Atom).Compare)
	return counters
}

// project removes the counters that the subscripts do not use, where that loses nothing:
// one that only lies between bounds exists exactly when each lower is at most each upper.
func (w *sectioner) project(conds []*formula, subs []poly) []*formula {
	conds = slices.Clone(conds)
	used := countersIn(subs, nil)
	for _, counter := range slices.Backward(countersIn(nil, conds)) {
		if slices.Contains(used, counter) {
			continue
		}
		var lower, upper, others []*formula
		for _, f := range conds {
			coef := f.Poly.Coef(counter)
			isBound := f.Relation == symbolic.NonNegative && coef*coef == 1 && !f.Poly.AddScaled(counter.Poly(), -coef).Mentions(counter)
			switch {
			case isBound && coef > 0:
				lower = append(lower, f)
			case isBound:
				upper = append(upper, f)
			default:
				others = append(others, f)
			}
		}
		if len(lower)*len(upper) > 4 || slices.ContainsFunc(others, func(f *formula) bool { return f.Mentions(counter) }) {
			continue
		}
		for _, l := range lower {
			for _, u := range upper {
				others = append(others, w.table.Compare(symbolic.NonNegative, l.Poly.Add(u.Poly)))
			}
		}
		conds = slices.Clone(w.table.And(others...).Conjuncts())
	}
	return conds
}

// hull returns one touch that takes in all the others: a subscript on which they agree stays,
// and any other runs between the limits that they have in common, or those of the array.
func (w *sectioner) hull(touches []*touch) *touch {
	first := touches[0]
	t := &touch{cell: first.cell, write: first.write, usage: first.joined(first.usage), when: first.when, inexact: true, origin: first.origin}
	rank := len(first.subs)
	for _, other := range touches {
		t.usage, t.when, rank = t.joined(other.usage), inBoth(t.when, other.when), min(rank, len(other.subs))
		if other.spills {
			rank = 0
		}
	}
	t.when = t.when.Approximate(symbolic.True, func(f *formula) bool { return !f.Holds(symbolic.Counter) })
	for k := range rank {
		sub := first.subs[k]
		if sub.Holds(symbolic.Counter) || slices.ContainsFunc(touches, func(o *touch) bool { return !o.subs[k].Equal(sub) }) {
			sub = w.counter(k)
			if low, ok := w.commonLimit(touches, k, false); ok {
				t.when = symbolic.And(t.when, w.table.AtLeast(sub, low))
			}
			if high, ok := w.commonLimit(touches, k, true); ok {
				t.when = symbolic.And(t.when, w.table.AtLeast(high, sub))
			}
		}
		t.subs = append(t.subs, sub)
	}
	if !hasDescriptor(t.cell.symbol) && t.cell.parent == nil {
		t.when = symbolic.And(t.when, w.nodes[0].inBounds(t.cell, t.subs, false).Approximate(symbolic.True, isInInputs))
	}
	return t
}

// commonLimit bounds subscript k of all the touches, if their own bounds differ by constants only.
func (w *sectioner) commonLimit(touches []*touch, k int, upper bool) (limit poly, ok bool) {
	for i, t := range touches {
		own := t.subs[k]
		if counters := countersIn(t.subs[k:k+1], nil); len(counters) == 1 && own.Coef(counters[0]) == 1 {
			limits := w.table.Limits(counters[0], t.when.Conjuncts(), upper)
			if len(limits) == 0 {
				return limit, false
			}
			own = own.Sub(counters[0].Poly()).Add(limits[0])
		}
		if own.Holds(symbolic.Counter) || i > 0 && !own.SameTerms(limit) {
			return limit, false
		}
		if i == 0 || (own.Const > limit.Const) == upper {
			limit = own
		}
	}
	return limit, true
}
