package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
)

// A guard is the exact condition under which a node runs: the conjunction of the
// conditions from here up to the root. What is not understood is an opaque condition.
type guard struct {
	parent  *guard
	cond    *formula
	twin    *guard   // the other outcome of the same test
	parts   []*guard // of a merge that did not restore a common parent
	length  int32
	dead    bool // some condition is False
	isRange bool // the bounds of a loop
}

// Larger merges and longer chains are approximated.
const (
	maxMergeParts    = 16
	maxConditionSize = 120
	maxConjuncts     = 32
)

func (g *guard) and(cond *formula) *guard {
	return &guard{parent: g, cond: cond, length: g.length + 1, dead: g.dead || cond == symbolic.False}
}

func (g *guard) split(cond *formula) (yes, no *guard) {
	yes, no = g.and(cond), g.and(cond.Not())
	yes.twin, no.twin = no, yes
	return yes, no
}

func commonGuard(a, b *guard) *guard {
	for a != b {
		if a.length < b.length {
			a, b = b, a
		}
		a = a.parent
	}
	return a
}

// since returns the conditions that g adds to its ancestor, outermost first. If there
// are too many it keeps the loop bounds and the nearest tests, and is not complete.
func (g *guard) since(ancestor *guard) (conds []*formula, complete bool) {
	return g.sinceIn(make([]*formula, 0, 16), ancestor) // inlined, so that most callers have the list on their stack
}

func (g *guard) sinceIn(room []*formula, ancestor *guard) (conds []*formula, complete bool) {
	const maxSteps = 400
	conds, complete = room, true
	for steps := 0; g != ancestor && g.parent != nil; g, steps = g.parent, steps+1 {
		if steps == maxSteps {
			complete = false
			break
		}
		if len(conds) < maxConjuncts || g.isRange {
			conds = append(conds, g.cond)
		} else {
			complete = false
		}
	}
	slices.Reverse(conds)
	return conds, complete
}

// facts returns what is known where g holds. Dead code is taken as if it could run.
func (g *guard) facts() []*formula {
	const spare = 2 // most callers add a condition or two
	conds, _ := g.sinceIn(make([]*formula, 0, min(g.length, maxConjuncts)+spare), nil)
	return slices.DeleteFunc(conds, func(f *formula) bool { return f == symbolic.False })
}

// reunite replaces both outcomes of a test by the guard before it, as often as it can.
func reunite(guards []*guard, expand bool) []*guard {
	var kept []*guard
	var insert func(g *guard)
	insert = func(g *guard) {
		if expand && g.parts != nil {
			for _, part := range g.parts {
				insert(part)
			}
			return
		}
		for at, other := range slices.Backward(kept) {
			if other == g.twin {
				kept = slices.Delete(kept, at, at+1)
				insert(g.parent)
				return
			}
		}
		kept = append(kept, g)
	}
	for _, g := range guards {
		insert(g)
	}
	return kept
}

// mergeGuards returns the guard of a node that each of the guards leads to.
func (p *Procedure) mergeGuards(guards []*guard, depth symbolic.Depth) *guard {
	guards = reunite(guards, false)
	if len(guards) > 1 {
		if expanded := reunite(guards, true); len(expanded) <= maxMergeParts {
			guards = expanded
		}
	}
	if len(guards) == 1 {
		return guards[0]
	}
	ancestor, conds := alternatives(guards)
	cond := symbolic.Or(conds...)
	if conds == nil || cond.Size() > maxConditionSize {
		cond = p.unknownCondition(depth)
	}
	merged := ancestor.and(cond)
	merged.dead = !slices.ContainsFunc(guards, func(g *guard) bool { return !g.dead })
	if len(guards) <= maxMergeParts {
		merged.parts = guards
	}
	return merged
}

// alternatives returns the common ancestor of the guards and what each adds to it, unless that is too much.
func alternatives(guards []*guard) (ancestor *guard, conds []*formula) {
	ancestor = guards[0]
	for _, g := range guards[1:] {
		ancestor = commonGuard(ancestor, g)
	}
	if len(guards) > maxMergeParts {
		return ancestor, nil
	}
	for _, g := range guards {
		added, complete := g.since(ancestor)
		if !complete {
			return ancestor, nil
		}
		conds = append(conds, symbolic.And(added...))
	}
	return ancestor, conds
}

func (p *Procedure) unknownCondition(depth symbolic.Depth) *formula {
	return p.truth(p.table.Unknown(depth))
}

// truth reads a logical value, which is kept as an integer that is positive for true.
func (p *Procedure) truth(value poly) *formula { return p.table.AtLeast(value, symbolic.Int(1)) }
