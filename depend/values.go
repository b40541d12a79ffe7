package depend

import (
	"slices"

	"doall/depend/internal/dataflow"
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A valuation gives every node its state, in one sweep in source order. A cycle is
// entered with unknown values for all that it changes, so no fixed point is needed.
type valuation struct {
	*Procedure
	arrivals [][]state
	spare    []state // the list of a node that has been passed
	cycle    *cycle
	leaving  []int32 // where the edges that leave the present cycle lead
	atLatch  state
	edit     int32
	indices  []*cell // of the loops around, which no unknown callee may change
	changes  map[*cycle][]*cell
	// A draft only looks for the induction variables of some outer loop. If it finds
	// those of an inner loop, it is unsettled and will be redone.
	draft, unsettled bool
}

func (p *Procedure) findValues() {
	p.aims, p.allocations = nil, nil
	v := &valuation{Procedure: p, arrivals: make([][]state, len(p.nodes)), changes: map[*cycle][]*cell{}}
	root := &guard{cond: symbolic.True}
	v.arrivals[0] = []state{{v.bind(v.open(nil), p.returnCode, symbolic.Int(0)), root}}
	v.sweep(p.body, state{nil, root.and(symbolic.False)})
}

// open starts a new update of an environment.
func (v *valuation) open(e *env) *env {
	v.edit++
	return e
}

func (v *valuation) bind(e *env, c *cell, value poly) *env {
	if value.Size() > maxValueSize {
		return v.forget(e, c, value.Depth())
	}
	return v.with(e, &binding{cell: c, value: value})
}

func (v *valuation) forget(e *env, c *cell, depth symbolic.Depth) *env {
	return v.with(e, &binding{cell: c, unnamed: true, depth: depth})
}

// with gives slots only to the cells that are ever bound, which keeps the tries shallow.
func (v *valuation) with(e *env, b *binding) *env {
	if b.cell.slot == 0 {
		v.slots++
		b.cell.slot = v.slots
	}
	return e.with(b.cell.slot-1, b, v.edit)
}

func (v *valuation) forgetAll(e *env, cells []*cell, depth symbolic.Depth) *env {
	v.open(e)
	for _, c := range cells {
		if !slices.Contains(v.indices, c) {
			e = v.forget(e, c, depth)
		}
	}
	return e
}

// sweep steps through the nodes of a cycle. One that nothing leads to gets the state unreached.
func (v *valuation) sweep(c *cycle, unreached state) (leaving []int32) {
	outer, outerLeaving := v.cycle, v.leaving
	v.cycle, v.leaving = c, nil
	inner := c.children
	for id := c.first; id <= c.last; id++ {
		if len(inner) > 0 && inner[0].first == id {
			if inner[0].loop != nil {
				v.loop(inner[0].loop, v.arrive(id, unreached))
			} else {
				v.knot(inner[0], unreached)
			}
			id, inner = inner[0].last, inner[1:]
			continue
		}
		v.step(v.nodes[id], v.arrive(id, unreached))
	}
	leaving, v.cycle, v.leaving = v.leaving, outer, outerLeaving
	return leaving
}

func (v *valuation) arrive(id int32, unreached state) state {
	states := v.arrivals[id]
	v.arrivals[id] = nil
	if len(states) == 0 {
		return unreached
	}
	merged := v.merge(states, id)
	v.spare = states[:0]
	return merged
}

func (v *valuation) send(to int32, s state) {
	switch {
	case !v.cycle.holds(to):
		v.leaving = append(v.leaving, to)
	case v.arrivals[to] == nil:
		v.arrivals[to], v.spare = append(v.spare, s), nil
	default:
		v.arrivals[to] = append(v.arrivals[to], s)
	}
}

// merge joins the states that arrive at a node. A negative id keeps no value that differs.
func (v *valuation) merge(states []state, id int32) state {
	if len(states) == 1 {
		return states[0]
	}
	depth := v.cycle.depth
	guards := make([]*guard, len(states))
	for i, s := range states {
		guards[i] = s.guard
	}
	merged := state{guard: v.mergeGuards(guards, depth)}
	if !merged.guard.dead {
		states = slices.DeleteFunc(states, func(s state) bool { return s.guard.dead })
		guards = slices.DeleteFunc(guards, func(g *guard) bool { return g.dead })
	}
	var differing []*cell
	for i, s := range states[1:] {
		differences(states[i].env, s.env, func(c *cell) { differing = append(differing, c) })
	}
	slices.SortFunc(differing, func(a, b *cell) int { return int(a.id - b.id) })
	merged.env = v.open(states[0].env)
	var conds []*formula
	var live dataflow.Set
	for _, c := range slices.Compact(differing) {
		wanted := id >= 0 && len(states) <= maxMergeParts && isWorthChoosing(c, states)
		if wanted && live == nil {
			live = v.live.BeforeSet(int(id))
		}
		wanted = wanted && (c == v.returnCode || live.Has(int(c.id)))
		if wanted && conds == nil {
			conds = v.choosers(guards)
		}
		if !wanted || conds == nil {
			merged.env = v.forget(merged.env, c, depth)
			continue
		}
		values := make([]poly, len(states))
		for i, s := range states {
			values[i] = v.valueIn(s.env, c, depth)
		}
		merged.env = v.bind(merged.env, c, v.table.Choose(conds, values))
	}
	return merged
}

// choosers tells the ways into a merge apart. Long conditions give way to opaque ones,
// which still keep the set of values, unless there are many, as when arguments are checked.
func (v *valuation) choosers(guards []*guard) []*formula {
	const maxChooser = 16
	_, conds := alternatives(guards)
	if len(guards) == 2 && (conds == nil || conds[0].Size() > maxChooser) {
		either := v.unknownCondition(v.cycle.depth)
		return []*formula{either, either.Not()}
	}
	return conds
}

// isWorthChoosing reports whether the cell holds a number or flag of which something is known on some way in.
func isWorthChoosing(c *cell, states []state) bool {
	base := c.symbol.Type.Base
	return c.rank == 0 && c.data == nil && base != fortran.Real && base != fortran.Complex && base != fortran.Character &&
		slices.ContainsFunc(states, func(s state) bool {
			b := s.env.lookup(c)
			return b == nil || !b.unnamed && (b.value.Atom() == nil || b.value.Atom().Kind != symbolic.Opaque)
		})
}

// spoil visits the tracked cells that a write to c may change, and that this pass has not seen.
func (p *Procedure) spoil(c *cell, visit func(*cell)) {
	for _, spoiled := range c.spoils {
		if spoiled.seen != p.visit {
			spoiled.seen = p.visit
			visit(spoiled)
		}
	}
}

// changedBy visits, once each, the tracked cells whose value the nodes may change.
func (p *Procedure) changedBy(nodes []*Node, visit func(*cell)) {
	p.visit++
	blind := &cell{spoils: p.blindSpoils}
	for _, n := range nodes {
		for _, a := range n.Accesses {
			if a.Write {
				p.spoil(a.cell, visit)
			}
		}
		if n.role == loopHead && n.loop.index != nil && (!n.loop.localIndex || n.loop.cycle == nil) {
			p.spoil(n.loop.index, visit)
		}
		if n.role != unreadable && n.isBlind() {
			p.spoil(blind, visit)
			blind.spoils = nil
		} else if n.role == unreadable || len(n.sites) > 0 {
			p.unlisted(n, true, func(c *cell) { p.spoil(c, visit) })
		}
	}
}

func (v *valuation) changedIn(c *cycle) []*cell {
	cells, known := v.changes[c]
	if !known {
		v.changedBy(v.nodes[c.first:c.last+1], func(c *cell) { cells = append(cells, c) })
		v.changes[c] = cells
	}
	return cells
}

func (v *valuation) step(n *Node, s state) {
	n.state = s
	for _, site := range n.sites {
		site.rewriter, site.chosen = nil, nil
	}
	v.followPointers(n)
	after := v.open(s.env)
	v.changedBy(v.nodes[n.id:n.id+1], func(c *cell) {
		if !slices.Contains(v.indices, c) {
			after = v.forget(after, c, n.cycle.depth)
		}
	})
	after = v.define(n, after)
	succs := v.graph.Succs[n.id]
	if l := n.cycle.loop; l != nil && (n == l.head || n == l.latch) {
		if n == l.head {
			v.send(succs[0], s)
		} else {
			v.atLatch = s
		}
		return
	}
	rest := s.guard
	for way, to := range succs {
		taken := rest
		if way < len(succs)-1 {
			taken, rest = rest.split(v.takes(n, way))
		}
		if to > n.id || !v.cycle.holds(to) {
			v.send(to, state{after, taken})
		}
	}
}

// define binds the values that the node is known to give.
func (v *valuation) define(n *Node, e *env) *env {
	switch n.role {
	case assigning:
		s := n.Stmt.(*fortran.Assignment)
		written := n.Accesses[len(n.Accesses)-1]
		c := written.cell
		switch {
		case !written.must || c.rank > 0 || !c.tracked:
		case c.data != nil:
			return v.aim(n, e, c, s)
		case c.symbol.Kind == fortran.ProcedureName || s.Target.Type.Base == fortran.Integer && isInteger(s.Value):
			return v.bind(e, c, n.value(s.Value))
		case s.Target.Type.Base == fortran.Logical:
			return v.bind(e, c, v.table.Truth(n.condition(s.Value)))
		}
	case allocating:
		for _, a := range n.Accesses {
			if a.Write && a.must && a.cell.data != nil && a.cell.rank == 0 {
				version := v.table.Unknown(n.cycle.depth)
				e, v.allocations = v.bind(e, a.cell, version), remember(v.allocations, version, view{a.ref, n})
			}
		}
	case returning:
		if code := n.Stmt.(*fortran.Jump).Value; code != nil {
			return v.bind(e, v.returnCode, n.value(code))
		}
	}
	if n.call != nil {
		return v.defineByCall(n, e)
	}
	return e
}

func remember(views map[*symbolic.Atom]view, version poly, v view) map[*symbolic.Atom]view {
	if views == nil {
		views = map[*symbolic.Atom]view{}
	}
	views[version.Atom()] = v
	return views
}

// aim notes what a pointer variable now points at, if that is a plain piece of a target.
func (v *valuation) aim(n *Node, e *env, descriptor *cell, s *fortran.Assignment) *env {
	target, ok := s.Value.(*fortran.Designator)
	if !ok || len(s.Target.Parts) > 1 || len(s.Target.Parts[0].Subscripts) > 0 || !namesStorage(target) ||
		target.Substring != nil || target.Piece || v.cellOf(target, len(target.Parts)).anchor != nil {
		return e
	}
	version := v.table.Unknown(n.cycle.depth)
	v.aims = remember(v.aims, version, view{target, n})
	return v.bind(e, descriptor, version)
}

// knot sweeps a range of backward jumps. Each node that control can enter, or come back to,
// starts afresh: it knows only what holds at every entry and is not changed in the knot.
func (v *valuation) knot(c *cycle, unreached state) {
	var entries []state
	var starts []int32
	for id := c.first; id <= c.last; id++ {
		jumpedBackTo := slices.ContainsFunc(v.graph.Preds[id], func(from int32) bool { return from >= id })
		if n := v.nodes[id]; len(v.arrivals[id]) > 0 || jumpedBackTo && n.cycle == c {
			entries, starts, v.arrivals[id] = append(entries, v.arrivals[id]...), append(starts, id), nil
		}
	}
	base := unreached
	if len(entries) > 0 {
		base = v.merge(entries, -1)
	}
	afresh := v.forgetAll(base.env, v.changedIn(c), c.depth) // the values at whichever start came last
	for _, id := range starts {
		v.arrivals[id] = []state{{afresh, base.guard.and(v.unknownCondition(c.depth))}}
	}
	v.leave(c, base, v.sweep(c, state{afresh, base.guard.and(symbolic.False)}))
}

// leave sends on the edges out of a cycle. Which one is taken, and when, is not known.
func (v *valuation) leave(c *cycle, base state, targets []int32) {
	slices.Sort(targets)
	targets = slices.Compact(targets)
	after, rest := v.forgetAll(base.env, v.changedIn(c), v.cycle.depth), base.guard
	for i, to := range targets {
		taken := rest
		if i < len(targets)-1 {
			taken, rest = rest.split(v.unknownCondition(v.cycle.depth))
		}
		if to > c.last || !v.cycle.holds(to) {
			v.send(to, state{after, taken})
		}
	}
}
