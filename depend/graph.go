package depend

import (
	"iter"

	"doall/depend/internal/dataflow"
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

type (
	poly    = symbolic.Poly
	formula = symbolic.Formula
)

// A Procedure is the flow graph of one procedure, with all that is known about it.
// Queries cache what they find, so one procedure is for one goroutine at a time.
type Procedure struct {
	Source *fortran.Procedure
	Loops  []*Loop // its DO loops in source order

	analysis          *Analysis
	number, component int
	storage
	table symbolic.Table
	pair  affinePair // scratch space

	// Nodes are in source order; the first is the entry and the last the exit. Every
	// edge leads forward, except within a cycle.
	nodes     []*Node
	graph     dataflow.Graph
	loops     []*Loop // with the hidden ones
	body      *cycle
	sites     []*site
	unlisting []*Node            // those that may touch more than their accesses
	live      *dataflow.Solution // of cells, with all that outlives the procedure live at its exit
	defined   *dataflow.Solution // the cells that every path has set; made on demand

	entrySelector, returnCode *cell
	results                   map[*fortran.Call]*cell
	views                     map[*fortran.Symbol]view // of associate names
	aims                      map[*symbolic.Atom]view  // of descriptors set by pointer assignment
	allocations               map[*symbolic.Atom]view  // of descriptors set by ALLOCATE
	unfollowed                map[*Access]*cell        // the cells that followed accesses had before
	bindings                  []procedureBinding
	addressings               []addressing
	aimings                   []aiming
	arrayAimings              []*fortran.Assignment // pointer assignments of arrays
	jumpsTo                   map[int32]*Node       // one jump for each label that has any
	unread                    *fortran.BadStmt
	staticLocals              []*cell // locals that seem to count on keeping their value between calls

	floatingState *Effect // here or in a caller

	summary *summary
	callees []*Procedure
	callers []*site
	context context
}

// A Node is one step of a procedure: a statement, or a part of one such as a call.
type Node struct {
	Stmt     fortran.Stmt // nil for the entry and the exit
	Accesses []*Access

	id    int32
	own   int32 // how many of Accesses do not come from a callee
	role  role
	owner *Procedure
	loop  *Loop  // the innermost around it
	cycle *cycle // the same, or a knot of jumps within that
	*outreach
	state // before the node
}

// outreach is the part of a node that most do without.
type outreach struct {
	effects []*Effect
	call    *fortran.Call
	sites   []*site // the procedures that call may reach
}

// noOutreach is shared by the nodes with no effect and no call, and never changes.
var noOutreach = &outreach{}

// role says what a node does beside its accesses.
type role uint8

const (
	plain      role = iota
	assigning       // Stmt is an Assignment
	branching       // Stmt chooses among the successors
	entering        // chooses the ENTRY point
	loopStart       // works out the bounds
	loopHead        // tests for another iteration
	allocating      // Stmt is an ALLOCATE
	returning       // Stmt is a RETURN
	unreadable      // may do anything
)

// Pos is where the node's statement starts.
func (n *Node) Pos() fortran.Pos {
	if n.Stmt == nil {
		return n.owner.Source.Pos
	}
	return n.Stmt.Info().Pos
}

// Index numbers the nodes of a procedure from 0, in source order.
func (n *Node) Index() int { return int(n.id) }

// Successors yields the nodes that may run next.
func (n *Node) Successors() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for _, id := range n.owner.graph.Succs[n.id] {
			if !yield(n.owner.nodes[id]) {
				return
			}
		}
	}
}

// An Access reads or writes one piece of storage, perhaps somewhere below a call.
type Access struct {
	Node  *Node
	Write bool

	usage
	parts    int8 // how many parts of ref count
	toEnd    bool // ref is an element that stands for the rest of its array
	vague    bool // of what the callee touches, only the actual argument is known
	unlisted bool // made up for static storage that a summary holds without detail
	followed bool // ref starts with a pointer whose target is known, and cell is that target
	// The stores from any node below this one on are known to cover the read.
	coveredBelow int32

	cell *cell
	// named is the variable through which this procedure's own text reaches the storage,
	// and so the one that a clause would replace. It is nil if there is none.
	named *fortran.Symbol
	ref   *fortran.Designator // as written, or the actual argument
	site  *site
	inner *touch

	region *region
}

// usage is the manner of an access, which stays the same from callee to caller.
type usage struct {
	operator Operator // of the reduction that it is part of
	must     bool     // a write of its whole region, whenever the node runs
	kills    bool     // a write of its whole cell, whenever the node runs
	covered  bool     // a read of what the same call has written
	subsumed bool     // a sure write that another, wider access of the same call takes in
	guessed  bool     // stands in for what an unknown procedure may do
}

// Kills reports whether the access surely overwrites all that read could see.
func (a *Access) Kills(read *Access) bool { return a.kills && a.cell.contains(read.cell) }

// SameStorage reports whether two accesses are to the same variable or component.
func (a *Access) SameStorage(b *Access) bool { return a.cell == b.cell }

// A Place is a reference in the source, with the calls that lead from a loop down to it.
type Place struct {
	Pos       fortran.Pos
	Width     int
	Text      string
	Variable  *fortran.Symbol // of an access, as it is known there
	Procedure *fortran.Procedure
	Calls     []*fortran.Call
}

// Place locates the access.
func (a *Access) Place() Place {
	if a.unlisted {
		if place, ok := a.site.placeOfUnlisted(spans{a.cell.root.span}, a.Write); ok {
			return place
		}
	}
	var calls []*fortran.Call
	// A model's text is not the user's, so the trail ends at the call.
	for a.inner != nil && a.site.callee.Source.Traits&fortran.Model == 0 {
		calls, a = append(calls, a.Node.call), a.inner.origin
	}
	place := Place{Pos: a.Node.Pos(), Text: a.cell.name(), Variable: a.cell.root.symbol, Procedure: a.Node.owner.Source, Calls: calls}
	if a.ref != nil {
		place.Pos, place.Width, place.Text = a.ref.Pos, int(a.ref.Width), a.ref.String()
		place.Variable = a.ref.Parts[0].Symbol
	}
	return place
}

// An Effect is something other than an access that ties iterations to their order.
type Effect struct {
	Kind EffectKind
	Name string // of the statement, procedure or variable

	node  *Node
	pos   fortran.Pos
	site  *site
	inner *Effect  // in the summary of site
	when  *formula // in a summary: a condition on the callee's inputs that holds if it occurs
}

// EffectKind classifies effects.
type EffectKind uint8

// The kinds of effect.
const (
	InputOutput  EffectKind = iota
	Termination             // STOP
	HiddenState             // an intrinsic or library routine with state
	StaticLocal             // a local that is read before it is set
	UnknownCall             // of a procedure without source
	HiddenCall              // of a finalizer or its like
	ThreadQuery             // an OpenMP routine
	ThreadData              // a threadprivate variable
	Construct               // an OpenMP construct that binds to the team around it
	VolatileData            // or a coarray
	ImageControl
	Messaging  // MPI, which may fill the buffer of an earlier call
	Unread     // a statement or declaration that was not read, or a name from a missing module
	StaticData // a callee writes static storage of which no detail is kept
	Leaving    // a jump out of the loop
	Entering   // a jump into its body, or to its DO statement
	Unportable // a statement that compilers cannot move into a parallel region
)

// isBlind reports whether an effect may read and write all that it can reach.
func (k EffectKind) isBlind() bool {
	return k == UnknownCall || k == HiddenCall || k == Unread || k == Messaging || k == ImageControl
}

// Place locates the effect.
func (e *Effect) Place() Place {
	if e.Kind == StaticData {
		if place, ok := e.site.placeOfUnlisted(e.site.summary.writes, true); ok {
			return place
		}
	}
	var calls []*fortran.Call
	for e.inner != nil {
		if e.site != nil {
			calls = append(calls, e.node.call)
		}
		e = e.inner
	}
	return Place{Pos: e.pos, Text: e.Name, Procedure: e.node.owner.Source, Calls: calls}
}

// A view is a designator as it stood at some node.
type view struct {
	ref *fortran.Designator
	at  *Node
}
