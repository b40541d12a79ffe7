package depend

import (
	"slices"

	"doall/fortran"
)

// A lowering turns the statements of a procedure into its flow graph. With its
// siblings lower_*.go, this is the only place that knows what each statement touches.
type lowering struct {
	*Procedure
	stmt        fortran.Stmt
	open        []edge    // edges that lead to the next node
	pending     []*Access // gathered for the next node
	effects     []*Effect
	loop        *Loop
	labels      map[int32]int32
	jumps       []labelJump
	returns     []edge
	exits       map[fortran.Stmt][]edge
	cycles      map[fortran.Stmt][]edge
	bound       []*fortran.Symbol // indices that are local to a statement around this one
	unsure      int               // above 0, what is lowered may be skipped or masked
	indexing    int               // above 0, it is a subscript or a bound
	testing     bool              // lowering the condition of a branch
	regions     openRegions
	finalized   []*fortran.Symbol // of the procedure, then of the blocks around the statement
	ofProcedure int               // how many of those are the procedure's
	*workshop
}

// A workshop is the memory that one goroutine carries from lowering one procedure to the next.
type workshop struct {
	spareNodes    []Node
	spareAccesses []Access
	// The lists of a procedure grow here, and are copied when their length is known.
	nodeList []*Node
	succList [][]int32
}

// Nodes and accesses are allocated in blocks of about 8 KB.
const nodesInBlock, accessesInBlock = 78, 113

// An edge is a successor slot that still has to be filled.
type edge struct{ from, slot int32 }

type labelJump struct {
	edge
	label int32
}

func (p *Procedure) lower(w *workshop) {
	p.nodes, p.graph.Succs = w.nodeList[:0], w.succList[:0]
	p.roots, p.common = map[*fortran.Symbol]*cell{}, map[commonKey]*cell{}
	p.results, p.views = map[*fortran.Call]*cell{}, map[*fortran.Symbol]view{}
	l := &lowering{
		Procedure: p, workshop: w, labels: map[int32]int32{},
		exits: map[fortran.Stmt][]edge{}, cycles: map[fortran.Stmt][]edge{},
	}
	l.lowerEntry()
	l.ofProcedure = len(l.finalized)
	if p.unread = p.Source.Scope.Unread; p.unread != nil {
		l.statement(p.unread)
	}
	l.statements(p.Source.Body)
	l.stmt, l.open = nil, append(l.open, l.returns...)
	l.finalize(0)
	l.emit(plain, 0)
	w.nodeList, w.succList = p.nodes, p.graph.Succs
	p.nodes, p.graph.Succs = slices.Clone(p.nodes), slices.Clone(p.graph.Succs)
	l.connectJumps()
	p.findCycles()
	p.findExtremes()
}

// emit makes a node of the gathered accesses and effects, and leaves all its successors open.
func (l *lowering) emit(role role, successors int) *Node {
	if len(l.spareNodes) == 0 {
		l.spareNodes = make([]Node, nodesInBlock)
	}
	n := &l.spareNodes[0]
	l.spareNodes = l.spareNodes[1:]
	*n = Node{
		Stmt: l.stmt, id: int32(len(l.nodes)), role: role, owner: l.Procedure, loop: l.loop,
		Accesses: slices.Clip(slices.Clone(l.pending)), own: int32(len(l.pending)), outreach: noOutreach,
	}
	if len(l.effects) > 0 {
		n.outreach = &outreach{effects: l.effects}
	}
	for _, a := range n.Accesses {
		a.Node = n
	}
	for _, e := range n.effects {
		e.node = n
	}
	l.pending, l.effects = l.pending[:0], nil
	l.nodes = append(l.nodes, n)
	l.graph.Succs = append(l.graph.Succs, make([]int32, successors))
	l.connect(l.open, n.id)
	l.open = make([]edge, successors)
	for slot := range l.open {
		l.open[slot] = edge{n.id, int32(slot)}
	}
	return n
}

func (l *lowering) connect(edges []edge, to int32) {
	for _, e := range edges {
		l.graph.Succs[e.from][e.slot] = to
	}
}

// take hands the open edges to the caller; what follows is reached only by a jump.
func (l *lowering) take() []edge {
	open := l.open
	l.open = nil
	return open
}

// jumpTo sends the first open edges to the labels.
func (l *lowering) jumpTo(labels []int32) {
	for i, label := range labels {
		l.jumps = append(l.jumps, labelJump{l.open[i], label})
	}
	l.open = l.open[len(labels):]
}

func (l *lowering) effect(kind EffectKind, name string, pos fortran.Pos) {
	l.effects = append(l.effects, &Effect{Kind: kind, Name: name, pos: pos})
}

func (l *lowering) connectJumps() {
	exit := int32(len(l.nodes) - 1)
	l.jumpsTo = make(map[int32]*Node, len(l.labels))
	for _, jump := range l.jumps {
		to, defined := l.labels[jump.label]
		if !defined {
			to = exit
			l.unread = &fortran.BadStmt{StmtInfo: *l.nodes[jump.from].Stmt.Info(), Reason: "a jump to a label that is not defined"}
			l.nodes[jump.from].role = unreadable
		}
		l.connect([]edge{jump.edge}, to)
		l.jumpsTo[jump.label] = l.nodes[jump.from]
	}
	l.connectUnreadable(exit)
	l.graph.Preds = make([][]int32, len(l.nodes))
	room := make([]int32, len(l.nodes)) // most nodes have one predecessor
	for id := range l.nodes {
		l.graph.Preds[id] = room[id : id : id+1]
	}
	for from, succs := range l.graph.Succs {
		for _, to := range succs {
			l.graph.Preds[to] = append(l.graph.Preds[to], int32(from))
		}
	}
}

// connectUnreadable lets an unread statement return, or jump to any label that it legally could.
func (l *lowering) connectUnreadable(exit int32) {
	const maxEdges = 100_000
	var targets []int32
	for _, to := range l.labels {
		targets = append(targets, to)
	}
	slices.Sort(targets)
	edges := 0
	for _, n := range l.nodes {
		bad, ok := n.Stmt.(*fortran.BadStmt)
		if !ok || l.unread != nil {
			continue
		}
		if edges += len(targets); edges > maxEdges {
			l.unread = bad
		}
		l.graph.Succs[n.id] = append(l.graph.Succs[n.id], exit)
		for _, to := range targets {
			if around := l.nodes[to].loop; around == nil || around.holds(n) {
				l.graph.Succs[n.id] = append(l.graph.Succs[n.id], to)
			}
		}
	}
}

func (l *lowering) statements(body []fortran.Stmt) {
	for _, stmt := range body {
		l.statement(stmt)
	}
}

func (l *lowering) statement(stmt fortran.Stmt) {
	l.stmt = stmt
	if label := stmt.Info().Label; label != 0 {
		l.labels[label] = int32(len(l.nodes))
	}
	directive := l.regions.next(stmt)
	switch s := stmt.(type) {
	case *fortran.Assignment:
		l.assignment(s)
	case *fortran.CallStmt:
		l.call(s.Call)
		if len(s.Returns) > 0 {
			l.finalize(l.ofProcedure)
			l.emit(branching, len(s.Returns)+1)
			l.jumpTo(s.Returns)
		}
	case *fortran.If:
		if object := freedIfAllocated(s); object != nil {
			l.discard(object)
			break
		}
		l.branch(s.Cond, 2)
		l.arms([][]fortran.Stmt{s.Then, s.Else})
	case *fortran.Select:
		l.selection(s)
	case *fortran.Do:
		l.do(s, directive)
	case *fortran.Where:
		l.where(s)
	case *fortran.Forall:
		l.forall(s)
	case *fortran.Block:
		l.block(s)
	case *fortran.Jump:
		l.jump(s)
	case *fortran.Action:
		l.action(s)
	case *fortran.Entry:
		l.open = append(l.open, edge{0, int32(1 + slices.Index(l.Source.Entries, s.Procedure))})
		l.emit(plain, 1)
	case *fortran.Directive:
		if name, binds := l.regions.bindsOutside(s); binds {
			l.effect(Construct, name, s.Pos)
		}
		l.emit(plain, 1)
	case *fortran.Continue:
		l.emit(plain, 1)
	case *fortran.BadStmt:
		l.unreadStatement(s.Reason)
	default:
		l.unreadStatement("a kind of statement that is not modelled")
	}
	if len(l.exits) > 0 {
		l.open = append(l.open, l.exits[stmt]...)
		delete(l.exits, stmt)
	}
}

func (l *lowering) unreadStatement(reason string) {
	l.effect(Unread, reason, l.stmt.Info().Pos)
	for _, symbol := range l.Source.Scope.Symbols {
		if symbol.Attrs&fortran.Dummy == 0 || symbol.Kind != fortran.Variable {
			continue
		}
		for _, write := range []bool{false, true} {
			l.add(Access{cell: l.rootCell(symbol), Write: write, usage: usage{guessed: true}})
			if hasDescriptor(symbol) {
				l.add(Access{cell: l.descriptorOf(l.rootCell(symbol)), Write: write, usage: usage{guessed: true}})
			}
		}
	}
	l.emit(unreadable, 1)
}

func (l *lowering) branch(on fortran.Expr, ways int) {
	l.testing = true
	l.read(on)
	l.testing = false
	l.emit(branching, ways)
}

// arms lowers one body for each open edge, and joins them.
func (l *lowering) arms(bodies [][]fortran.Stmt) {
	starts := l.take()
	var ends []edge
	for i, body := range bodies {
		l.open = starts[i : i+1 : i+1]
		l.statements(body)
		ends = append(ends, l.open...)
	}
	l.open = ends
}

// selection gives the successors in the order of the cases, with the default last.
func (l *lowering) selection(s *fortran.Select) {
	l.branch(s.Selector, 1+len(s.Cases))
	starts := l.take()
	var ends []edge
	otherwise := starts[len(s.Cases):]
	for i, arm := range s.Cases {
		l.open = starts[i : i+1 : i+1]
		if arm.Default {
			l.open, otherwise = append(l.open, otherwise...), nil
		}
		l.statements(arm.Body)
		ends = append(ends, l.open...)
	}
	l.open = append(ends, otherwise...)
}

func (l *lowering) jump(s *fortran.Jump) {
	l.finalize(l.ofProcedure) // it may leave a block
	switch s.Kind {
	case fortran.Stop:
		l.read(s.Value)
		l.effect(Termination, "STOP", s.Pos)
		l.emit(plain, 0)
	case fortran.Return:
		l.read(s.Value)
		l.emit(returning, 1)
		l.returns = append(l.returns, l.take()...)
	case fortran.Exit:
		l.emit(plain, 1)
		l.exits[s.Construct] = append(l.exits[s.Construct], l.take()...)
	case fortran.Cycle:
		l.emit(plain, 1)
		l.cycles[s.Construct] = append(l.cycles[s.Construct], l.take()...)
	case fortran.ComputedGoto:
		l.branch(s.Value, len(s.Labels)+1)
		l.jumpTo(s.Labels)
	default:
		if len(s.Labels) == 0 {
			l.unreadStatement("an assigned GOTO with no label to go to")
			return
		}
		l.branch(s.Value, len(s.Labels))
		l.jumpTo(s.Labels)
	}
}
