// Package parallel gives each loop its verdict: the OpenMP directive that is proven right,
// or what stands in the way.
//
// Start with [Analyze]. In
//
//	do i = 1, n
//	  t = a(i)
//	  b(i) = t*t
//	end do
//
// every iteration stores t, but the P-test finds no path from the top of the loop to the
// read of t that misses the store, so the verdict is "parallel do private(t)".
//
// Only worksharing loops are proposed: no tasks, atomics, SIMD or changes to the code.
package parallel

import (
	"cmp"
	"slices"
	"sync"

	"doall/depend"
	"doall/fortran"
)

// Analyze gives every loop of the program its verdict, and chooses where directives should go.
func Analyze(program *fortran.Program, options Options) *Result {
	return judgeProgram(program, depend.Analyze(program, options.Procedures), options, !options.ThreadPrivate)
}

// judgeProgram can release each procedure once its loops are judged, if nothing will be asked of it later.
func judgeProgram(program *fortran.Program, analysis *depend.Analysis, options Options, release bool) *Result {
	judged, done := map[*depend.Loop]*judgement{}, 0
	var mutex sync.Mutex
	analysis.Each(func(p *depend.Procedure) {
		judgements := judgeProcedure(p, options)
		if release {
			p.Release()
		}
		mutex.Lock()
		defer mutex.Unlock()
		for _, j := range judgements {
			judged[j.loop] = j
		}
		if done++; options.Progress != nil {
			options.Progress(done, len(analysis.Procedures))
		}
	})
	place(analysis, judged, options)
	return &Result{Program: program, Loops: bySourceLine(analysis, judged)}
}

func judgeProcedure(p *depend.Procedure, options Options) []*judgement {
	judgements := make([]*judgement, len(p.Loops))
	byLoop := make(map[*depend.Loop]*judgement, len(p.Loops))
	for i, l := range slices.Backward(p.Loops) { // inner loops first, since advice speaks of them
		j := judge(l, options)
		for _, inner := range l.Children {
			j.inner = append(j.inner, byLoop[inner])
		}
		j.adviseRestructuring()
		j.measure(options)
		judgements[i], byLoop[l] = j, j
	}
	return judgements
}

// bySourceLine gives one Loop for each DO statement that the user wrote. It stands for several
// if its file is included more than once, or if it is a DO CONCURRENT with several indices.
func bySourceLine(analysis *depend.Analysis, judged map[*depend.Loop]*judgement) (loops []*Loop) {
	at := map[fortran.Pos]*Loop{}
	for _, p := range analysis.Procedures {
		for _, l := range p.Loops {
			loop := new(judged[l].Loop) // a copy, so that the result does not keep the analysis alive
			if first := at[l.Do.Pos]; first != nil {
				first.reconcile(loop)
				continue
			}
			if l.Parent != nil {
				loop.Parent = at[l.Parent.Do.Pos]
			}
			at[l.Do.Pos], loops = loop, append(loops, loop)
		}
	}
	for _, loop := range loops {
		loop.spell()
	}
	slices.SortStableFunc(loops, func(a, b *Loop) int {
		x, y := a.Do.Pos, b.Do.Pos
		return cmp.Or(cmp.Compare(x.File.Path, y.File.Path), cmp.Compare(x.Line, y.Line), cmp.Compare(x.Column, y.Column))
	})
	return loops
}

// reconcile makes the verdict right for another instance of the same DO statement as well.
func (l *Loop) reconcile(other *Loop) {
	if l.Do != other.Do {
		l.Cost += other.Cost
	}
	switch {
	case l.Verdict == Inhibited:
	case other.Verdict == Inhibited:
		l.inhibit(other.Inhibitors...)
	case l.Do == other.Do:
		l.Verdict = min(l.Verdict, other.Verdict)
	case l.Directive != other.Directive || !slices.Equal(l.After, other.After) ||
		!slices.EqualFunc(l.ThreadPrivate, other.ThreadPrivate, func(a, b Declaration) bool { return a.Block == b.Block }):
		end := End{Pos: l.Do.Pos}
		l.inhibit(Inhibitor{
			Kind: NoPlace, Proven: true, Source: end, Sink: end, Blocker: "an included loop needs different directives",
			Message: "this file is included in " + l.Procedure.Name + " and in " + other.Procedure.Name + ", and no one directive is right for both",
			Advice:  "make the included code a subroutine",
		})
	default:
		for _, text := range other.Assumptions {
			if !slices.Contains(l.Assumptions, text) {
				l.Assumptions = append(l.Assumptions, text)
			}
		}
		if l.Selected && !other.Selected {
			l.Selected, l.Placed, l.Placement = false, "", other.Placement+", where "+other.Procedure.Name+" includes it"
		} else if l.Selected && l.Placed != other.Placed {
			l.Placed = l.Directive
		}
	}
}

// spell keeps the preprocessor away from the words of the loop's directive.
func (l *Loop) spell() {
	file := l.Do.Pos.File
	l.Directive, l.Placed = file.Spell(l.Directive), file.Spell(l.Placed)
	for i, statement := range l.After {
		l.After[i] = file.Spell(statement)
	}
}

func (l *Loop) inhibit(inhibitors ...Inhibitor) {
	*l = Loop{
		Do: l.Do, Procedure: l.Procedure, Parent: l.Parent, Existing: l.Existing, Disproved: l.Disproved,
		Inhibitors: append(l.Inhibitors, inhibitors...), Work: l.Work, Cost: l.Cost, Measured: l.Measured,
	}
}
