package depend

import (
	"slices"

	"doall/depend/internal/dataflow"
	"doall/fortran"
)

// An influenceGraph holds the data and control dependences of one procedure, with its edges in
// the direction of the search. Its vertices are the ports, the nodes, and then the parts of calls.
type influenceGraph struct {
	procedure *Procedure
	*locations
	vertices []vertex
	next     adjacency
	calls    map[*site]*callPorts
	// across holds the edges that stand for paths through callees, over vertices of their own.
	across   adjacency
	passages []portPassage
	starts   []int32
}

type vertex struct {
	node   int32 // 0, the entry, if it belongs to no statement
	callee int32 // the number of a procedure plus 1, if it stands for one of its ports
	port   int32
}

// callPorts lists the vertices that stand for the callee's ports at one call, sorted by port.
type callPorts struct{ ports, vertices []int32 }

func (c *callPorts) vertexFor(port int32) (int32, bool) {
	if at, found := slices.BinarySearch(c.ports, port); found {
		return c.vertices[at], true
	}
	return 0, false
}

// A graphBuilder gathers the references of a procedure, and then joins them.
type graphBuilder struct {
	*influenceGraph
	*workspace
	tracer  *tracer
	results map[*fortran.Call]int32
	earlier []int32 // what the present statement has worked out so far
	effort  int     // multiplies the limits
}

// Beyond these numbers of pairs, a location's reads see all its definitions, wherever they stand.
const (
	maxOwnPairs     = 4096
	maxOverlapPairs = 64
	pairBudget      = 2_000
	nearEffort      = 200 // for the procedure in which the search starts
)

func (g *influenceGraph) vertexOf(n *Node) int32 { return 2*g.count() + n.id }

func (b *graphBuilder) add(v vertex) int32 {
	b.added = append(b.added, v)
	return int32(len(b.added) - 1)
}

func (b *graphBuilder) affects(cause, effect int32) {
	if !b.tracer.forward {
		cause, effect = effect, cause
	}
	if e := (arc{cause, effect}); len(b.arcs) == 0 || b.arcs[len(b.arcs)-1] != e {
		b.arcs = append(b.arcs, e)
	}
}

func (b *graphBuilder) refer(n *Node, write bool, location, vertex int32, a *Access) {
	if r := (reference{location, n.id, vertex, a}); write {
		b.writes = append(b.writes, r)
	} else {
		b.reads = append(b.reads, r)
	}
}

func (t *tracer) buildGraph(g *influenceGraph) {
	p := g.procedure
	b := &graphBuilder{influenceGraph: g, workspace: newWorkspace(), tracer: t, results: map[*fortran.Call]int32{}, effort: 1}
	g.calls = map[*site]*callPorts{}
	defer workspaces.Put(b.workspace)
	b.added = append(b.added, make([]vertex, 2*g.count())...)
	for _, n := range p.nodes {
		b.add(vertex{node: n.id})
	}
	for i, n := range p.nodes {
		if i > 0 && n.Stmt != p.nodes[i-1].Stmt {
			b.earlier = b.earlier[:0]
		}
		if n.call != nil {
			b.addCall(n)
		} else {
			b.addStep(n)
		}
	}
	controllers := p.controllers()
	b.addControl(controllers)
	if len(t.criterion[p]) > 0 {
		b.effort = nearEffort
		b.addStarts(controllers)
	}
	b.addData()
	g.vertices, g.next = slices.Clone(b.added), newAdjacency(len(b.added), b.arcs)
}

func (b *graphBuilder) addStep(n *Node) {
	p, v := b.procedure, b.vertexOf(n)
	for _, earlier := range b.earlier {
		b.affects(earlier, v)
	}
	b.earlier = append(b.earlier[:0], v)
	for _, a := range n.Accesses {
		b.refer(n, a.Write, a.cell.id, v, a)
	}
	if n.role == loopHead && n.loop.index != nil && !n.loop.localIndex {
		b.refer(n, true, n.loop.index.id, v, nil)
	}
	if n.role == returning && slices.Contains(p.Source.Dummies, nil) {
		b.affects(v, outPort(b.invocation))
	}
	for _, e := range expressionsOf(n.Stmt) {
		b.addAddressing(e, v)
	}
	b.addUnknownEffects(n, v)
}

func (b *graphBuilder) addUnknownEffects(n *Node, v int32) {
	for _, write := range []bool{false, true} {
		if n.role == unreadable {
			for _, c := range b.cells {
				b.refer(n, write, c.id, v, nil)
			}
		}
		if slices.ContainsFunc(n.effects, func(e *Effect) bool { return e.inner == nil && e.Kind.isBlind() }) {
			b.refer(n, write, b.elsewhere, v, nil)
		}
	}
}

// addAddressing adds what an expression depends on without reading it: the bounds with which
// its arrays were declared or passed, and the selectors of its associate names.
func (b *graphBuilder) addAddressing(e fortran.Expr, v int32) {
	p := b.procedure
	onBound := func(e fortran.Expr) bool {
		if d, ok := e.(*fortran.Designator); ok {
			if c := p.roots[d.Parts[0].Symbol]; c != nil && c.id < b.invocation {
				b.affects(inPort(c.id), v)
			}
		}
		return true
	}
	fortran.Inspect(e, func(e fortran.Expr) bool {
		d, ok := e.(*fortran.Designator)
		if !ok {
			call, isCall := e.(*fortran.Call)
			return !isCall || call.Intrinsic != nil
		}
		root := d.Parts[0].Symbol
		if seen := p.views[root]; seen.at != nil {
			b.affects(b.vertexOf(seen.at), v)
		}
		if root.Attrs&fortran.Dummy != 0 && (isAssumedShape(root) || root.Type.Base == fortran.Character) {
			if shape, ok := b.shapeOf(p, root); ok {
				b.affects(inPort(shape), v)
			}
		}
		for k, dim := range root.Dims {
			fortran.Inspect(dim.Lower, onBound)
			if k < len(root.Dims)-1 || isWhole(d) {
				fortran.Inspect(dim.Upper, onBound)
			}
		}
		return true
	})
}

func (b *graphBuilder) controlVertex(id int32) int32 {
	if id < 0 {
		return inPort(b.invocation)
	}
	return b.vertexOf(b.procedure.nodes[id])
}

func (b *graphBuilder) addControl(controllers [][]int32) {
	masks := map[fortran.Stmt]int32{} // the WHERE around a statement
	for _, n := range b.procedure.nodes {
		v := b.vertexOf(n)
		_, isJump := n.Stmt.(*fortran.Jump)
		for _, id := range controllers[n.id] {
			b.affects(b.controlVertex(id), v)
			// A jump is how its branch takes effect, so neither is shown without the other.
			if isJump && n.call == nil && n.role != branching && id > 0 && len(controllers[n.id]) == 1 {
				b.affects(v, b.controlVertex(id))
			}
		}
		if mask, masked := masks[n.Stmt]; masked {
			b.affects(mask, v)
		}
		if where, ok := n.Stmt.(*fortran.Where); ok {
			for _, stmt := range slices.Concat(where.Then, where.Else) {
				masks[stmt] = v
			}
		}
	}
}

// addData joins each read to the definitions that reach it, and those at the exit to the ports.
func (b *graphBuilder) addData() {
	p := b.procedure
	slices.SortStableFunc(b.reads, func(x, y reference) int { return int(x.node - y.node) })
	defs := p.solveDefinitions(int(b.count()), b.writes)
	own, others := b.poolCrowded(defs)
	reads, budget := b.reads, pairBudget*b.effort
	defs.sweep(func(node int32, facts dataflow.Set) {
		for ; len(reads) > 0 && reads[0].node == node; reads = reads[1:] {
			read := reads[0]
			join := func(def reference) {
				if def.access == nil || read.access == nil || p.mayFlow(def.access, read.access, &budget) {
					b.affects(def.vertex, read.vertex)
				}
			}
			if defs.fromEntry(facts, read.location) {
				b.affects(inPort(read.location), read.vertex)
			}
			if pool := own[read.location]; pool != 0 {
				b.affects(pool, read.vertex)
			} else {
				defs.fromBody(facts, read.location, join)
			}
			if pool := others[read.location]; pool != 0 {
				b.affects(pool, read.vertex)
			} else {
				b.eachOverlap(read.location, func(other int32) { defs.fromBody(facts, other, join) })
			}
		}
		if node == p.exit().id {
			b.addExit(defs, facts)
		}
	})
}

func (b *graphBuilder) addExit(defs *definitions, facts dataflow.Set) {
	for location := range b.count() {
		port := outPort(location)
		if location < b.invocation && b.procedure.isResult(b.cells[location]) {
			b.affects(port, outPort(b.invocation))
		}
		defs.fromBody(facts, location, func(def reference) { b.affects(def.vertex, port) })
	}
}

// poolCrowded keeps the graph linear in size where very many references may meet. For such a
// location it makes a vertex that all its definitions affect, or all those of its overlaps.
func (b *graphBuilder) poolCrowded(defs *definitions) (own, others []int32) {
	own, others = make([]int32, b.count()), make([]int32, b.count())
	pools, reads := make([]int32, b.count()), make([]int, b.count())
	pool := func(location int32) int32 {
		if pools[location] == 0 {
			pools[location] = b.add(vertex{})
			for _, def := range defs.body(location) {
				b.affects(def.vertex, pools[location])
			}
		}
		return pools[location]
	}
	for _, read := range b.reads {
		reads[read.location]++
	}
	for location := range b.count() {
		if reads[location] == 0 {
			continue
		}
		lasting, foreign := 0, 0
		for _, def := range defs.body(location) {
			if def.access == nil && location >= b.invocation || def.access != nil && !def.access.kills {
				lasting++
			}
		}
		if lasting*reads[location] > maxOwnPairs*b.effort {
			own[location] = pool(location)
		}
		b.eachOverlap(location, func(other int32) { foreign += len(defs.body(other)) })
		if foreign*reads[location] > maxOverlapPairs*b.effort {
			others[location] = b.add(vertex{})
			b.eachOverlap(location, func(other int32) {
				if len(defs.body(other)) > 0 {
					b.affects(pool(other), others[location])
				}
			})
		}
	}
	return own, others
}
