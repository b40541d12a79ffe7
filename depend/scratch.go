package depend

import (
	"regexp"
	"slices"
	"strings"

	"doall/fortran"
)

// This file proves that a COMMON block is scratch space for some loops: that no read anywhere in
// the program sees what another of their iterations left in it. Each thread may then have its own.

// A Filling is a loop in which each iteration sets all that it reads of a COMMON block.
type Filling struct {
	loop  *Loop
	tests []string // under which that holds
}

// Fills reports whether each iteration sets all that it reads of the block, if need be under a run-time test.
func (l *Loop) Fills(block *fortran.Area) (Filling, bool) {
	storage, test := l.Procedure.analysis.areas[block], &RuntimeTest{}
	if l.Begin(); l.index.root.span.meets(storage) {
		return Filling{}, false
	}
	for _, n := range l.Nodes() {
		if n.hidesAccess(storage, false, nil) || n.hidesAccess(storage, true, nil) {
			return Filling{}, false
		}
		for _, a := range n.Accesses {
			if !a.reaches(storage) || !l.counts(a) {
				continue
			}
			boundOutside := a.ref != nil && l.namedIn(a) == nil // such an associate name is the first thread's copy
			if l.budget = max(l.budget, loopBudget); boundOutside || !a.Write && !l.coverRead(test, a) {
				return Filling{}, false
			}
		}
	}
	return Filling{l, l.conditionParts(test, true)}, true
}

// Touches reports whether the loop, its DO statement or a callee may read or write the block.
func (l *Loop) Touches(block *fortran.Area) bool {
	return l.Procedure.touches(l.Procedure.nodes[l.opening:l.latch.id+1], block)
}

// Touches reports whether the procedure or a callee may read or write the block.
func (p *Procedure) Touches(block *fortran.Area) bool { return p.touches(p.nodes, block) }

func (p *Procedure) touches(nodes []*Node, block *fortran.Area) bool {
	storage := p.analysis.areas[block]
	return slices.ContainsFunc(nodes, func(n *Node) bool { return n.mayAccess(storage, false) || n.mayAccess(storage, true) })
}

func (a *Access) reaches(storage span) bool { return a.cell.root.span.meets(storage) }

func (n *Node) mayAccess(storage span, write bool) bool {
	return n.hidesAccess(storage, write, nil) ||
		slices.ContainsFunc(n.Accesses, func(a *Access) bool { return a.Write == write && a.reaches(storage) })
}

// hidesAccess reports whether the node may reach the storage beside its accesses, other than through the callees given.
func (n *Node) hidesAccess(storage span, write bool, except map[*Procedure]bool) bool {
	return n.role == unreadable || n.isBlind() || slices.ContainsFunc(n.sites, func(s *site) bool {
		return !except[s.callee] && (write && s.summary.writes.meets(storage) || !write && s.summary.reads.meets(storage))
	})
}

// scratch is the proof for one block.
type scratch struct {
	storage span
	loops   []*Loop
	holders map[*Procedure]bool // those that hold one of the loops, or a call that leads to one
}

// Scratch reports whether nothing reads what an iteration of these loops, none of which may run
// within another, leaves in the block. One of them may run on threads only if all that come later
// fill the block, so each must pass the tests of all, which are returned.
func (a *Analysis) Scratch(block *fortran.Area, fillings []Filling) (tests []string, ok bool) {
	s := scratch{storage: a.areas[block], holders: map[*Procedure]bool{}}
	for _, f := range fillings {
		s.loops = append(s.loops, f.loop)
		s.addHolder(f.loop.Procedure)
	}
	if !a.complete || !slices.ContainsFunc(fillings, func(f Filling) bool { return f.loop.Procedure.context.reached }) {
		return nil, false
	}
	for _, p := range a.all {
		describedToUseIt := slices.ContainsFunc(p.sites, func(site *site) bool {
			return site.callee == nil && (site.summary.reads.meets(s.storage) || site.summary.writes.meets(s.storage))
		})
		if describedToUseIt || s.holders[p] && slices.ContainsFunc(p.nodes, s.mayReadLeftovers) {
			return nil, false
		}
	}
	for _, f := range fillings {
		for _, test := range f.tests {
			if slices.Contains(tests, test) {
				continue
			}
			if tests = append(tests, test); !s.meansTheSameThroughout(test, f.loop.Do.Scope) {
				return nil, false
			}
		}
	}
	return tests, true
}

func (s *scratch) addHolder(p *Procedure) {
	if !s.holders[p] {
		s.holders[p] = true
		for _, call := range p.callers {
			s.addHolder(call.node.owner)
		}
	}
}

// leadsToLoop reports whether one of the loops may start at the node, or below it.
func (s *scratch) leadsToLoop(n *Node) bool {
	return slices.ContainsFunc(s.loops, func(l *Loop) bool { return l.start == n }) ||
		slices.ContainsFunc(n.sites, func(call *site) bool { return s.holders[call.callee] })
}

// mayReadLeftovers judges one node of a holder. What a summary calls covered may have been stored by
// one of the loops, so the calls of holders are left to their own nodes.
func (s *scratch) mayReadLeftovers(n *Node) bool {
	if slices.ContainsFunc(s.loops, func(l *Loop) bool { return l.Procedure == n.owner && l.holds(n) }) {
		return false
	}
	return n.hidesAccess(s.storage, false, s.holders) || slices.ContainsFunc(n.Accesses, func(a *Access) bool {
		switch {
		case !a.reaches(s.storage):
			return false
		case a.site != nil && s.holders[a.site.callee]:
			return a.IsArgument() // all threads would reach the first one's copy through it
		}
		return !a.Write && !a.covered && !s.isSetNearby(a)
	})
}

// isSetNearby reports whether the read sees only the stores of a serial loop around it, which leads to none of ours.
func (s *scratch) isSetNearby(read *Access) bool {
	for l := read.Node.loop; l != nil && l.Analysable() && l.holds(read.Node) && !slices.ContainsFunc(l.Nodes(), s.leadsToLoop); l = l.outer {
		if budget := queryBudget; l.Procedure.isCovered(read, l.head.id, &budget) {
			return true
		}
	}
	return false
}

// meansTheSameThroughout reports whether a test that was written for one scope has one value at all
// the loops, from the first on.
func (s *scratch) meansTheSameThroughout(test string, scope *fortran.Scope) bool {
	analysis := s.loops[0].Procedure.analysis
	for _, name := range regexp.MustCompile(`\.[a-z]+\.|[a-z][a-z0-9_$]*`).FindAllString(test, -1) {
		if name[0] == '.' {
			continue
		}
		if !scope.Shadows(name) {
			if slices.ContainsFunc(s.loops, func(l *Loop) bool { return !l.MayName(name) }) {
				return false
			}
			continue
		}
		symbol := scope.Lookup(name)
		storage := analysis.spanOf(symbol)
		differs := func(l *Loop) bool { return symbol.Name != name || !l.sees(symbol) }
		if storage.empty() || mayBePointedAt(symbol) || slices.ContainsFunc(s.loops, differs) || s.mayChangeLater(storage) {
			return false
		}
	}
	return !strings.Contains(test, "%")
}

func mayBePointedAt(s *fortran.Symbol) bool {
	isTarget := func(s *fortran.Symbol) bool { return s.Attrs&(fortran.Target|fortran.Pointer) != 0 }
	return isTarget(s) || s.Area != nil && slices.ContainsFunc(s.Area.CommonBlock().Members, isTarget)
}

// mayChangeLater reports whether the storage may be written once one of the loops has started.
func (s *scratch) mayChangeLater(storage span) bool {
	for p := range s.holders {
		queue := slices.DeleteFunc(slices.Clone(p.nodes), func(n *Node) bool { return !s.leadsToLoop(n) })
		// A holder that is passed the storage changes it under another name.
		if slices.ContainsFunc(queue, func(n *Node) bool {
			return slices.ContainsFunc(n.Accesses, func(a *Access) bool { return a.Write && a.IsArgument() && a.reaches(storage) })
		}) {
			return true
		}
		seen := make([]bool, len(p.nodes))
		for i := 0; i < len(queue); i++ {
			for next := range queue[i].Successors() {
				if seen[next.id] {
					continue
				}
				steps := next.loop != nil && next == next.loop.latch && next.loop.index != nil && next.loop.index.root.span.meets(storage)
				if seen[next.id], queue = true, append(queue, next); steps || next.mayAccess(storage, true) {
					return true
				}
			}
		}
	}
	return false
}
