// Package depend finds what the statements of a Fortran program read and write, through
// calls, and which of those accesses may meet in different iterations of a loop.
//
// Start with [Analyze], then ask a [Loop] for its [Loop.Obstacles] and [Loop.Variables]. For
//
//	do i = 2, n
//	  call add(a(i), a(i-1))
//	end do
//
// the variable a has a write of a(i) and a read of a(i-1), both taken from the summary of
// add, and [Loop.Dependences] gives a flow dependence of distance 1 between them.
//
// The package reports facts and knows no OpenMP clause. Where pointers point is followed
// only within a procedure, and the values of real numbers not at all.
package depend

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"doall/fortran"
)

// An Analysis holds the flow graphs and summaries of a whole program.
type Analysis struct {
	Procedures []*Procedure // in the order of Program.Procedures

	program      *fortran.Program
	workers      int
	descriptions map[string]*Description
	all          []*Procedure // with the models of library routines
	bySource     map[*fortran.Procedure]*Procedure
	areas        map[*fortran.Area]span
	statics      map[*fortran.Symbol]span
	commons      map[string]span
	capturing    map[*fortran.Procedure]bool // hosts whose variables unknown code may reach
	partPointers map[*fortran.Symbol]bool
	procedureValues
	forModels    workshop       // lowers the models as the call graph meets them
	retypes      atomic.Bool    // C_F_POINTER may aim a pointer at storage of another type
	restructures atomic.Bool    // and one of a derived type, whose components have other names
	components   [][]*Procedure // of the call graph, callees first
	complete     bool           // no code outside the scan can call into it
}

// A Description is the user's word on all that a procedure without source does.
type Description struct {
	Name                      string
	Reads, Writes             []int // positions of arguments, from 1
	ReadsCommon, WritesCommon []string
	IO, State                 bool
}

// Analyze builds the flow graphs, summarizes the procedures from the leaves of the call
// graph up, and hands the facts of callers back down. Each step runs on all cores.
func Analyze(program *fortran.Program, descriptions []Description) *Analysis {
	a := &Analysis{program: program, descriptions: map[string]*Description{}, bySource: map[*fortran.Procedure]*Procedure{}}
	for i, d := range descriptions {
		a.descriptions[d.Name] = &descriptions[i]
	}
	a.workers = workersFor(program)
	a.layOutStatics()
	for _, source := range program.Procedures {
		a.Procedures = append(a.Procedures, a.enrol(source))
	}
	eachWith(a, (*Procedure).lower)
	a.findPartPointers()
	a.buildCallGraph()
	a.findFloatingStates()
	a.inCallOrder(false, summarizeComponent)
	a.inCallOrder(true, informComponent)
	a.inCallOrder(false, reestimateComponent)
	return a
}

func (a *Analysis) enrol(source *fortran.Procedure) *Procedure {
	p := &Procedure{Source: source, analysis: a, number: len(a.all)}
	a.all, a.bySource[source] = append(a.all, p), p
	return p
}

// Each calls visit for every procedure, on all cores.
func (a *Analysis) Each(visit func(*Procedure)) {
	eachWith(a, func(p *Procedure, _ *struct{}) { visit(p) })
}

// eachWith visits the procedures on all cores, with one state for each goroutine.
func eachWith[State any](a *Analysis, visit func(*Procedure, *State)) {
	var next atomic.Int64
	a.onAllCores(func() {
		var state State
		for i := next.Add(1) - 1; i < int64(len(a.Procedures)); i = next.Add(1) - 1 {
			visit(a.Procedures[i], &state)
		}
	})
}

// onAllCores runs work once for each worker, and waits for all. The caller is one of them.
func (a *Analysis) onAllCores(work func()) {
	var others sync.WaitGroup
	for range a.workers - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// workersFor gives a small program one goroutine, since waking a core would take longer than the work.
func workersFor(program *fortran.Program) int {
	const bytesPerWorker = 8 << 10
	size := 0
	for _, file := range program.Files {
		size += len(file.Raw)
	}
	return min(1+size/bytesPerWorker, runtime.GOMAXPROCS(0))
}

// TopDown returns the procedures with callers before their callees, as far as recursion allows.
func (a *Analysis) TopDown() (order []*Procedure) {
	for _, component := range slices.Backward(a.components) {
		order = append(order, component...)
	}
	return order
}

// inCallOrder visits each component of the call graph after all that it calls, or with
// downward after all that call it.
func (a *Analysis) inCallOrder(downward bool, visit func([]*Procedure)) {
	if len(a.components) == 0 {
		return
	}
	waiting := make([]atomic.Int32, len(a.components))
	unblocks := make([][]int, len(a.components))
	for _, p := range a.all {
		for _, callee := range p.callees {
			first, second := callee.component, p.component
			if downward {
				first, second = second, first
			}
			if first != second {
				unblocks[first] = append(unblocks[first], second)
				waiting[second].Add(1)
			}
		}
	}
	ready := make(chan int, len(a.components))
	for i := range waiting {
		if waiting[i].Load() == 0 {
			ready <- i
		}
	}
	var finished atomic.Int64
	a.onAllCores(func() {
		for i := range ready {
			visit(a.components[i])
			for _, next := range unblocks[i] {
				if waiting[next].Add(-1) == 0 {
					ready <- next
				}
			}
			if finished.Add(1) == int64(len(a.components)) {
				close(ready)
			}
		}
	})
}

// layOutStatics gives each COMMON block, module variable and saved local a place of its
// own in one address space, so that sets of them are ranges.
func (a *Analysis) layOutStatics() {
	a.areas, a.statics = map[*fortran.Area]span{}, map[*fortran.Symbol]span{}
	a.commons, a.capturing = map[string]span{}, map[*fortran.Procedure]bool{}
	blocks := 0
	place := func(scope *fortran.Scope) {
		var lastArea *fortran.Area
		for _, s := range scope.Symbols {
			isData := s.Kind == fortran.Variable || s.Kind == fortran.ProcedureName && s.Attrs&fortran.Pointer != 0
			isSaved := s.Attrs&(fortran.Saved|fortran.Initialized) != 0 && s.Attrs&(fortran.Dummy|fortran.Result) == 0
			if !isData || !isSaved && scope.Procedure != nil && (s.Area == nil || !s.Area.Common) {
				continue
			}
			if s.Area == nil {
				a.statics[s], blocks = blockSpan(blocks), blocks+1
			} else if s.Area != lastArea && a.areas[s.Area].empty() {
				a.areas[s.Area], blocks = blockSpan(blocks), blocks+1
				if s.Area.Common {
					a.commons[s.Area.Name] = a.areas[s.Area]
				}
			}
			lastArea = s.Area
		}
	}
	for _, module := range a.program.Modules {
		place(module)
	}
	for _, p := range a.program.Procedures {
		place(p.Scope)
		fortran.Walk(p.Body, func(stmt fortran.Stmt) bool {
			if block, ok := stmt.(*fortran.Block); ok {
				place(block.Scope)
			}
			return true
		})
		if p.Host != nil && p.Traits&fortran.Escapes != 0 {
			a.capturing[p.Host] = true
		}
	}
}

func (a *Analysis) spanOf(s *fortran.Symbol) span {
	if s.Area == nil {
		return a.statics[s]
	}
	if area := a.areas[s.Area]; !area.empty() {
		return extentInArea(s).shifted(area)
	}
	return span{}
}

// prepare takes in the summaries of the callees and solves for liveness and values.
func (p *Procedure) prepare() {
	p.sealed, p.linking = false, true
	for _, n := range p.nodes {
		if n.call != nil {
			n.link()
		}
	}
	p.mirrorAimings()
	p.seal()
	p.live, p.context.live = p.liveness(p.mayBeReadLater), nil
	p.findValues()
	p.indexAccesses() // again, now that pointers have been followed
	if p.aims != nil {
		p.live = p.liveness(p.mayBeReadLater)
	}
}

func (p *Procedure) seal() {
	p.static, p.exposed, p.defined = nil, nil, nil
	for i := 0; i < len(p.cells); i++ {
		c := p.cells[i]
		if c.dims = nil; c.data == nil && hasDescriptor(c.symbol) {
			p.descriptorOf(c)
		}
		if c.isStatic() {
			p.static = append(p.static, c)
		}
		if p.reachable(c) {
			p.exposed = append(p.exposed, c)
		}
	}
	p.sealed, p.linking, p.blindSpoils = true, false, nil
	p.findOverlaps()
	p.visit++
	for _, c := range p.exposed {
		p.spoil(c, func(c *cell) { p.blindSpoils = append(p.blindSpoils, c) })
	}
	p.indexAccesses()
}

func (p *Procedure) indexAccesses() {
	counts := make([]int, len(p.cells))
	for _, n := range p.nodes {
		for _, a := range n.Accesses {
			counts[a.cell.id]++
		}
	}
	for i, c := range p.cells {
		c.accesses, c.stores = slices.Grow(c.accesses[:0], counts[i]), nil
	}
	p.unlisting = nil
	for _, n := range p.nodes {
		if len(n.effects)+len(n.sites) > 0 || n.role == unreadable {
			p.unlisting = append(p.unlisting, n)
		}
		for _, a := range n.Accesses {
			a.cell.accesses = append(a.cell.accesses, a)
		}
	}
}

// trim frees the regions of the nodes that pass the test. They are worked out again on demand.
func (p *Procedure) trim(unwanted func(*Node) bool) {
	for _, n := range p.nodes {
		if !unwanted(n) {
			continue
		}
		for _, a := range n.Accesses {
			a.region = nil
		}
		for _, s := range n.sites {
			s.rewriter = nil
		}
	}
	for _, c := range p.cells {
		c.stores = nil
	}
	p.table.Trim()
}

func (n *Node) isOutsideLoops() bool { return n.loop == nil }

// Release frees the values and regions of the procedure. Its places, calls and estimates of
// work stay valid, but nothing else may be asked of it or of its loops.
func (p *Procedure) Release() {
	p.trim(func(*Node) bool { return true })
	for _, n := range p.nodes {
		n.env = nil
	}
	for _, l := range p.loops {
		l.entry.env, l.later = nil, nil
	}
	p.table.Close()
	p.live, p.defined, p.context.live, p.pair = nil, nil, nil, affinePair{}
}

// String names the procedure and says where it is.
func (p *Procedure) String() string { return fmt.Sprintf("%s at %s", p.Source.Name, p.Source.Pos) }
