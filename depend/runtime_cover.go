package depend

import (
	"cmp"
	"slices"

	"doall/depend/internal/symbolic"
)

// CoverWith extends a run-time test so that each iteration sets all that it reads of a work
// array, as when it is filled up to one bound and read up to another. It reports whether it could.
func (l *Loop) CoverWith(test *RuntimeTest, v *Variable) bool {
	movesOn := func(a *Access) bool {
		return slices.ContainsFunc(a.touched().subs, func(sub poly) bool { return sub.Mentions(l.counter) })
	}
	if len(v.Accesses) == 0 || !v.Accesses[0].Write || slices.ContainsFunc(v.Accesses, movesOn) {
		return false
	}
	l.budget += loopBudget
	return !slices.ContainsFunc(v.Accesses, func(a *Access) bool { return !a.Write && !l.coverRead(test, a) })
}

func (l *Loop) coverRead(test *RuntimeTest, read *Access) bool {
	if read.covered {
		return true
	}
	p, need := l.Procedure, read.need(l.head.id)
	exposed := p.exposure(need)
	if exposed == symbolic.False {
		return true
	}
	runs := l.within(read.piece(&need.region))
	goal := []*formula{need.holds(), runs, exposed}
	if p.ask(goal, append(l.facts(), test.parts...), &l.budget).Impossible() {
		test.noteUse(goal)
		return true
	}
	return slices.ContainsFunc(l.coverCandidates(need, runs), func(f *formula) bool { return l.extend(test, f, goal, runs) })
}

// coverCandidates guesses that the stores before a read reach as far as it does, the weakest guess first.
func (l *Loop) coverCandidates(n need, runs *formula) (candidates []*formula) {
	const maxCandidates = 8
	t := &l.Procedure.table
	var slacks []poly
	for _, store := range n.cell.sureStores() {
		if id := store.origin.Node.id; id < l.head.id || id >= n.node.id {
			continue
		}
		for k := range min(len(store.subs), len(n.subs)) {
			for _, sign := range []int64{1, -1} {
				stored, ok := t.Extreme(store.subs[k].Scale(sign), l.cycle.depth, l.within(store).Conjuncts(), true)
				read, known := t.Extreme(n.subs[k].Scale(sign), l.cycle.depth, runs.Conjuncts(), true)
				slack := stored.Sub(read)
				// A guess that only keeps some size small is of no use.
				allowsGrowth := slices.ContainsFunc(slack.Terms, func(term symbolic.Term) bool { return term.Coef > 0 })
				if ok && known && allowsGrowth && !slices.ContainsFunc(slacks, slack.Equal) {
					slacks = append(slacks, slack)
				}
			}
		}
	}
	slices.SortStableFunc(slacks, func(a, b poly) int { return cmp.Or(len(a.Terms)-len(b.Terms), cmp.Compare(b.Const, a.Const)) })
	slacks = slacks[:min(len(slacks), maxCandidates)]
	for _, slack := range slacks {
		candidates = append(candidates, t.Compare(symbolic.NonNegative, slack))
	}
	for _, slack := range slacks { // a store to the last element alone must hit it
		if len(slack.Terms) > 1 {
			candidates = append(candidates, t.Compare(symbolic.Zero, slack))
		}
	}
	return candidates
}
