package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A Loop is a DO loop. A DO CONCURRENT has one for each of its indices.
type Loop struct {
	Do        *fortran.Do
	Procedure *Procedure
	Parent    *Loop
	Children  []*Loop
	Directive *fortran.Directive // the OpenMP loop directive above it
	InRegion  bool               // it stands inside an OpenMP construct
	Collapsed bool               // the directive of a loop around it takes it in
	Forbidden string             // the construct that allows no directive here

	// Implied DOs and FORALL are hidden loops, with no Do.
	outer      *Loop
	number     int32
	control    *fortran.Control // nil if it runs until it is left
	index      *cell
	localIndex bool

	opening                   int32 // the first node of the DO statement
	start, head, latch, after *Node
	whileExits                []edge
	exits                     []*Node // that jump out
	entered                   *Node   // that jumps in; such a loop is part of a knot and has no cycle
	cycle                     *cycle

	entry state
	iterations

	extent      float64 // the trips that the declared arrays allow; 0 until asked
	budget      int
	later       *symbolic.Rewriter // to an iteration that is distance further on
	distance    poly
	assumptions []string
	premises    []*formula // of the queries since Given
}

func (l *Loop) visible() *Loop {
	for l != nil && l.Do == nil {
		l = l.outer
	}
	return l
}

// Head is the first node of each iteration.
func (l *Loop) Head() *Node { return l.head }

// Latch is the last node of each iteration, and the only one that leads back to Head.
func (l *Loop) Latch() *Node { return l.latch }

// Analysable reports whether the loop has an integer index and is entered only at its top.
// Only then may it be asked about variables.
func (l *Loop) Analysable() bool { return l.isCounted() && l.cycle != nil }

// Begin starts a series of queries with a full work budget and no assumptions.
func (l *Loop) Begin() {
	l.budget, l.assumptions = loopBudget+nodeBudget*len(l.Nodes()), nil
	for _, n := range l.Nodes() {
		for _, s := range n.sites {
			l.assumptions = s.addAssumptions(l.assumptions)
		}
	}
}

// Hurry cuts the work budget down, for a loop whose verdict is settled and whose further
// obstacles are only to be listed.
func (l *Loop) Hurry() { l.budget = min(l.budget, smallBudget) }

// Assumptions lists what the answers since Begin rest on, beside the source.
func (l *Loop) Assumptions() []string { return l.assumptions }

func (l *Loop) assume(text string) {
	if !slices.Contains(l.assumptions, text) {
		l.assumptions = append(l.assumptions, text)
	}
}

// Nodes returns the nodes from Head to Latch, in source order.
func (l *Loop) Nodes() []*Node { return l.Procedure.nodes[l.head.id : l.latch.id+1] }

func (l *Loop) facts() []*formula { return append(l.Procedure.factsAt(l.entry.guard), l.premises...) }

func (l *Loop) accessesTo(c *cell) []*Access {
	byNode := func(a *Access, id int32) int { return int(a.Node.id - id) }
	first, _ := slices.BinarySearchFunc(c.accesses, l.head.id, byNode)
	last, _ := slices.BinarySearchFunc(c.accesses, l.latch.id, byNode)
	return c.accesses[first:last:last]
}

// counts reports whether an access can happen and is not merely the stand-in for an obstacle.
func (l *Loop) counts(a *Access) bool {
	return !a.guessed && (!a.Node.guard.dead || l.head.guard.dead) && (a.site == nil || a.touched().when != symbolic.False) &&
		!a.isAllocatedAfter(l.head.id)
}

// namedIn returns the variable through which the loop makes the access, seeing through its own ASSOCIATE constructs.
func (l *Loop) namedIn(a *Access) *fortran.Symbol {
	if a.named != nil || a.ref == nil || a.followed {
		return a.named
	}
	for d := a.ref; ; {
		seen := l.Procedure.views[d.Parts[0].Symbol]
		if seen.ref == nil {
			return d.Parts[0].Symbol
		}
		if d = seen.ref; !l.holds(seen.at) {
			return nil
		}
	}
}

// Name returns the variable or component that is accessed, as the procedure of the node knows it.
func (a *Access) Name() string {
	if a.named != nil && a.cell.parent == nil {
		return a.named.Name
	}
	return a.cell.name()
}

// InCallee reports whether the access is made by a procedure that the node calls.
func (a *Access) InCallee() bool { return a.site != nil }

// IsArgument reports whether a callee makes the access through one of its dummies.
func (a *Access) IsArgument() bool { return a.site != nil && a.ref != nil }

// Index returns the name of the DO variable.
func (l *Loop) Index() string { return l.control.Index.String() }
