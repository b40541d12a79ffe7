package parallel

import (
	"slices"

	"doall/depend"
	"doall/fortran"
)

// This file is Johmann's P-test. A flow dependence is carried only if a path leads from a
// definition to the end of the iteration, through the loop's first node, and on to a use,
// with the value alive all the way. Reaching definitions give the first part; the second is
// searched here, once for all the uses of a variable.

// A trail holds the nodes that a search reached, each with the node that it came from.
type trail struct {
	loop *depend.Loop
	from []int32 // by position in the loop, a position plus one; 0 if it was not reached
}

// search walks the loop's body from a node, and goes on from no node that stops it.
func search(l *depend.Loop, start *depend.Node, stops func(*depend.Node) bool) trail {
	nodes, first := l.Nodes(), l.Head().Index()
	from, queue := make([]int32, len(nodes)), make([]int32, 1, 512) // the queue stays on the stack
	origin := int32(start.Index() - first)
	from[origin], queue[0] = origin+1, origin
	for done := 0; done < len(queue); done++ {
		n := nodes[queue[done]]
		if n != start && stops(n) || n == l.Latch() {
			continue
		}
		for next := range n.Successors() {
			if at := next.Index() - first; at >= 0 && at < len(from) && from[at] == 0 {
				from[at], queue = queue[done]+1, append(queue, int32(at))
			}
		}
	}
	return trail{l, from}
}

func (t trail) previous(n *depend.Node) *depend.Node {
	if at := t.from[n.Index()-t.loop.Head().Index()]; at > 0 {
		return t.loop.Nodes()[at-1]
	}
	return nil
}

func (t trail) reaches(n *depend.Node) bool { return t.previous(n) != nil }

// pathTo returns the statements on the way to a node that the search reached.
func (t trail) pathTo(n *depend.Node) (path []fortran.Pos) {
	for ; t.reaches(n); n = t.previous(n) {
		if path = append(path, n.Pos()); t.previous(n) == n {
			break
		}
	}
	slices.Reverse(path)
	return path
}

// overwrites returns a test for the nodes that surely overwrite what an access touches.
func overwrites(a *depend.Access) func(*depend.Node) bool {
	return func(n *depend.Node) bool {
		return slices.ContainsFunc(n.Accesses, func(w *depend.Access) bool { return w.Kills(a) })
	}
}

// pTest looks for a use of the variable that may see a value from another iteration. If there
// is none, it reports whether some use may see the value from before the loop.
func pTest(l *depend.Loop, v *depend.Variable) (flow *depend.Dependence, usesInitial bool) {
	var writes, reaching []*depend.Access
	for _, a := range v.Accesses {
		if a.Write {
			writes = append(writes, a)
		}
	}
	var alive trail
	var searchedFor *depend.Access
	for _, use := range v.Accesses {
		if use.Write {
			continue
		}
		if searchedFor == nil || !use.SameStorage(searchedFor) { // another component
			alive, searchedFor = search(l, l.Head(), overwrites(use)), use
		}
		if !alive.reaches(use.Node) {
			continue
		}
		// The path exists in the graph; subscripts and conditions may still rule it out.
		if l.Covered(use) {
			continue
		}
		if reaching == nil {
			reaching = l.Reaching(writes)
		}
		if flow = l.FlowInto(use, reaching); flow != nil {
			return flow, true
		}
		usesInitial = true
	}
	return nil, usesInitial
}

// carriedPath returns the P-test's path for a flow dependence, cut short in the middle if it is long.
func carriedPath(l *depend.Loop, d depend.Dependence) []fortran.Pos {
	const keptAtEachEnd = 6
	stops := overwrites(d.Sink)
	path := slices.Concat(search(l, d.Source.Node, stops).pathTo(l.Latch()), search(l, l.Head(), stops).pathTo(d.Sink.Node))
	path = slices.Compact(path)
	top := max(0, slices.Index(path, l.Do.Pos))
	shorten := func(part []fortran.Pos) []fortran.Pos {
		if len(part) <= 2*keptAtEachEnd {
			return part
		}
		return slices.Concat(part[:keptAtEachEnd], part[len(part)-keptAtEachEnd:])
	}
	return slices.Concat(shorten(path[:top]), shorten(path[top:]))
}

// isSetByEveryIteration reports whether no path through the body misses a store to all of the variable.
func isSetByEveryIteration(l *depend.Loop, v *depend.Variable) bool {
	return !search(l, l.Head(), func(n *depend.Node) bool { return slices.ContainsFunc(n.Accesses, v.IsKilledBy) }).reaches(l.Latch())
}
