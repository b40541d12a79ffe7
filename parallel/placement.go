package parallel

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"doall/depend"
	"doall/fortran"
)

// Placement assumes a modest team, and guesses at sizes that are known only at run time.
const (
	teamSize      = 8
	unknownExtent = 100
	// A thread's stack is commonly 2 MB to 8 MB.
	noteworthyStack = 1 << 20
	largestStack    = 4 << 20
)

// size is what placement needs to know of a loop. It is worked out beside the verdict.
type size struct {
	trips, copyWork float64
	starts          float64 // in one run of the program
	fixed, bounded  bool
	sizeTests       [2]string // for a loop that is started seldom, and often
	testable        bool
	sweep, swept    bool // it steps through an array serially; a loop around it, or around its call, does
	triangular      bool
	perfect         bool // it is the whole body of its parent
}

func (j *judgement) measure(options Options) {
	l := j.loop
	j.Work, j.trips = l.Work(), l.Trips()
	if j.Verdict == Inhibited {
		j.sweep = l.IsSweep()
		return
	}
	j.fixed, j.bounded, j.triangular, j.perfect = l.HasFixedSize(), l.IsBounded(), l.IsTriangular(), l.IsPerfectlyNested()
	var unsized []string
	for _, r := range j.remedies {
		s := r.variable.Symbol
		elements := float64(r.variable.Bytes) / float64(max(s.Type.Size, 1))
		if j.StackBytes += r.variable.Bytes; r.variable.Bytes == 0 && len(s.Dims) > 0 {
			if elements = math.Pow(unknownExtent, float64(len(s.Dims))); s.Attrs&(fortran.Allocatable|fortran.Pointer) == 0 {
				unsized = append(unsized, r.variable.Name)
			}
		}
		if r.first || r.last || r.operator != depend.NoOperator {
			j.copyWork += elements
		}
	}
	j.noteStack(unsized)
	if options.MinWork > 0 && !j.fixed {
		j.sizeTests[0], j.testable = l.SizeTest(j.threshold(options))
		if j.testable {
			j.sizeTests[1], j.testable = l.SizeTest(oftenFactor * j.threshold(options))
		}
	}
}

func (j *judgement) noteStack(unsized []string) {
	switch megabytes := j.StackBytes>>20 + 2; {
	case len(unsized) > 0:
		j.StackNote = fmt.Sprintf("each thread keeps its own %s on its stack, in a size known only at run time: set OMP_STACKSIZE to %dM more than that size", strings.Join(unsized, " and "), megabytes)
	case j.StackBytes >= noteworthyStack:
		j.StackNote = fmt.Sprintf("the private copies take %.1f MB of each thread's stack: set OMP_STACKSIZE=%dM and raise ulimit -s to match", float64(j.StackBytes)/(1<<20), megabytes)
	}
}

// threshold is the work at which the loop repays its threads and the copying of its variables.
func (j *judgement) threshold(options Options) float64 {
	return float64(options.MinWork) + 2*teamSize*j.copyWork
}

// A placer chooses one level of each nest, from the callers down.
type placer struct {
	judged  map[*depend.Loop]*judgement
	options Options
	calls   map[*depend.Procedure]float64 // estimated, for one run of the program
	// called and calledSerially tell whether a procedure runs only under other directives.
	called, calledSerially map[*depend.Procedure]bool
	aroundThreads          map[*depend.Loop]bool // it calls a procedure that has directives of its own
}

func place(analysis *depend.Analysis, judged map[*depend.Loop]*judgement, options Options) {
	pl := &placer{
		judged: judged, options: options, calls: map[*depend.Procedure]float64{},
		called: map[*depend.Procedure]bool{}, calledSerially: map[*depend.Procedure]bool{}, aroundThreads: map[*depend.Loop]bool{},
	}
	order := analysis.TopDown()
	pl.rank(order)
	if options.ThreadPrivate {
		pl.grantThreadPrivate(analysis)
	}
	pl.findExistingThreads(order)
	hasMain := slices.ContainsFunc(order, func(p *depend.Procedure) bool { return p.Source.Kind == fortran.MainProgram })
	for _, p := range order {
		var taken string
		if pl.called[p] && !pl.calledSerially[p] && (hasMain || p.AllCallersKnown()) {
			taken = p.Source.Name + " runs only under another directive"
		} else if len(p.Loops) > 0 && p.ExpectsTeam() {
			taken = p.Source.Name + " is written to run in a parallel region"
		}
		for _, l := range p.Loops {
			if l.Parent == nil && judged[l] != nil {
				pl.choose(judged[l], taken)
			}
		}
		for _, call := range p.Calls() {
			if call.Callee != p {
				pl.called[call.Callee] = true
				pl.calledSerially[call.Callee] = pl.calledSerially[call.Callee] || taken == "" && !call.InRegion && !pl.isUnderDirective(call.Loop)
			}
		}
	}
}

// findExistingThreads marks the loops whose directive would serialize the OpenMP in their callees.
func (pl *placer) findExistingThreads(topDown []*depend.Procedure) {
	threaded := map[*depend.Procedure]bool{}
	for _, p := range slices.Backward(topDown) {
		threaded[p] = holdsDirective(p.Source.Body)
		for _, call := range p.Calls() {
			threaded[p] = threaded[p] || threaded[call.Callee]
			for l := call.Loop; l != nil && threaded[call.Callee]; l = l.Parent {
				pl.aroundThreads[l] = true
			}
		}
	}
}

func (pl *placer) isUnderDirective(l *depend.Loop) bool {
	for ; l != nil; l = l.Parent {
		if j := pl.judged[l]; j != nil && j.Selected {
			return true
		}
	}
	return false
}

// choose selects the loop or goes on to those within it. If the nest is taken, it says by what.
func (pl *placer) choose(j *judgement, taken string) {
	switch {
	case j.Existing:
		j.Placement, taken = "it is parallel already", fmt.Sprintf("the loop at line %d is parallel already", j.Do.Pos.Line)
	case j.Verdict == Inhibited:
	case taken != "":
		j.Placement = taken
	case j.loop.InRegion:
		j.Placement = "it stands in a parallel region"
	case holdsDirective(j.Do.Body) || pl.aroundThreads[j.loop]:
		j.Placement = "it or a callee holds OpenMP directives already"
	default:
		if j.Placement = pl.objection(j); j.Placement == "" {
			pl.selectLoop(j)
			taken = fmt.Sprintf("the loop at line %d takes the directive", j.Do.Pos.Line)
		}
	}
	for _, inner := range j.inner {
		pl.choose(inner, taken)
	}
}

func holdsDirective(body []fortran.Stmt) (holds bool) {
	fortran.Walk(body, func(stmt fortran.Stmt) bool {
		_, isDirective := stmt.(*fortran.Directive)
		holds = holds || isDirective
		return !holds
	})
	return holds
}

// objection says why a parallel loop is not worth a directive, or returns "".
func (pl *placer) objection(j *judgement) string {
	const negligibleShare = 0.001
	if pl.options.MinWork == 0 {
		return ""
	}
	tooSmall := j.Work < j.threshold(pl.options) || j.isStartedOften() && j.Work < oftenFactor*j.threshold(pl.options)
	switch {
	case j.Measured && j.Cost < negligibleShare:
		return "the profile shows next to no time in it"
	case tooSmall && (j.bounded || j.fixed || !j.testable):
		return "too small to repay the threads"
	case j.Work < 2*teamSize*j.copyWork:
		return "copying its arrays for each thread would cost more than it saves"
	case !j.fixed && !j.Measured && (j.starts > veryOften || j.isStartedOften() && (tooSmall || j.swept)):
		return "probably small, and started too often to test its size each time"
	case j.StackBytes > largestStack:
		return "its private copies would overflow a default stack"
	case j.trips < teamSize/2 && j.collapsible() == nil && pl.innerWork(j) > j.Work/2:
		return "too few iterations; the loops within it share the work better"
	case j.trips < 2 && j.collapsible() == nil:
		return "too few iterations"
	}
	return ""
}

// A loop that is started often lies among serial code, which moves its data back to one
// core's cache every time; it takes much more work to repay that. If it is started very
// often, even a size test that fails costs too much.
const (
	often       = 5000
	veryOften   = 1e6
	oftenFactor = 50
)

func (j *judgement) isStartedOften() bool { return j.starts > often || j.swept && j.starts > often/10 }

// innerWork is how much of the loop's work the loops directly within it could share out.
func (pl *placer) innerWork(j *judgement) (work float64) {
	for _, inner := range j.inner {
		if inner.Verdict != Inhibited && inner.Work >= inner.threshold(pl.options) && inner.trips > j.trips {
			work += inner.Work * j.trips
		}
	}
	return work
}

// collapsible returns the inner loop that a short outer one may be collapsed with.
func (j *judgement) collapsible() *judgement {
	if len(j.inner) != 1 || j.trips >= 2*teamSize {
		return nil
	}
	inner := j.inner[0]
	if j.Verdict != Parallelizable || inner.Verdict != Parallelizable || !inner.perfect || inner.Existing ||
		!j.hasOnlySimpleClauses() || !inner.hasOnlySimpleClauses() || len(inner.inner) == 0 && inner.Work < 64*inner.trips && j.trips >= teamSize/2 {
		return nil
	}
	// Every pair of iterations is independent only if both loops copy the same variables.
	own := slices.DeleteFunc(slices.Clone(j.remedies), func(r remedy) bool { return r.variable.Name == inner.loop.Index() })
	if !slices.EqualFunc(own, inner.remedies, func(a, b remedy) bool { return a.variable.Symbol == b.variable.Symbol && a.operator == b.operator }) {
		return nil
	}
	return inner
}

func (pl *placer) selectLoop(j *judgement) {
	j.Selected, j.Placement = true, "the outermost parallel loop of its nest"
	extra := ""
	switch inner := j.collapsible(); {
	case inner != nil && !inner.triangular && !j.triangular:
		extra, j.Placement = "collapse(2)", j.Placement+"; it is short, so the next one is shared out too"
		for _, text := range inner.Assumptions {
			if !slices.Contains(j.Assumptions, text) {
				j.Assumptions = append(j.Assumptions, text)
			}
		}
	case j.triangular && j.hasOnlySimpleClauses():
		extra, j.Placement = "schedule(static,1)", j.Placement+"; its iterations differ in size, so they are dealt out in turn"
	}
	sizeTest := j.sizeTests[0]
	if j.isStartedOften() {
		sizeTest = j.sizeTests[1]
	}
	j.Placed = j.directive(extra, sizeTest)
}
