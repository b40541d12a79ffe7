package parallel

import (
	"fmt"
	"slices"

	"doall/depend"
	"doall/fortran"
)

// A judgement is the verdict of one loop in the making.
type judgement struct {
	Loop
	loop      *depend.Loop
	inner     []*judgement
	strictFP  bool
	perThread []*fortran.Area // COMMON blocks that are taken to be threadprivate

	test     depend.RuntimeTest
	remedies []remedy
	carried  []*depend.Variable // those that inhibit by a dependence
	notEmpty string             // a test that the clauses need
	size
}

// judge tries the loop as its procedure stands, and only then with what the callers pass.
func judge(l *depend.Loop, options Options) *judgement {
	j := attempt(l, options)
	mayImprove := j.Verdict != Parallelizable && !slices.ContainsFunc(j.Inhibitors, Inhibitor.isOfForm)
	if !mayImprove || !l.Procedure.UseCallerFacts(true) {
		return j
	}
	defer l.Procedure.UseCallerFacts(false)
	if informed := attempt(l, options); informed.Verdict > j.Verdict {
		informed.Assumptions = append(informed.Assumptions, "the values that the callers in this scan pass to "+l.Procedure.Source.Name)
		return informed
	}
	return j
}

// isOfForm reports whether no value of any variable could remove the inhibitor.
func (i Inhibitor) isOfForm() bool {
	return i.Kind == Exit || i.Kind == JumpIn || i.Kind == Uncounted || i.Kind == RealIndex || i.Kind == NoPlace
}

func attempt(l *depend.Loop, options Options) *judgement {
	j := &judgement{loop: l, strictFP: options.StrictFP, perThread: options.perThread}
	j.Do, j.Procedure = l.Do, l.Procedure.Source
	j.Existing = l.Directive != nil || l.Do.Concurrent || l.Collapsed
	l.Begin()
	j.checkControl()
	for _, obstacle := range l.Obstacles(&j.test) {
		if obstacle.Kind != depend.Unportable || !j.Existing {
			j.Inhibitors = append(j.Inhibitors, j.ofObstacle(obstacle))
		}
	}
	if l.Analysable() {
		j.checkVariables()
	}
	j.checkPlace()
	j.checkFloatingState()
	if len(j.Inhibitors) > 0 {
		slices.SortStableFunc(j.Inhibitors, func(a, b Inhibitor) int { return a.rank() - b.rank() })
		j.inhibit()
		return j
	}
	j.Verdict = Parallelizable
	if j.Condition = l.Condition(&j.test); j.Condition != "" {
		j.Verdict = Conditional
	}
	j.Directive = j.directive("", "")
	j.Assumptions = slices.Clone(l.Assumptions())
	j.noteConfiguration()
	return j
}

// rank puts what is proven first.
func (i Inhibitor) rank() int {
	if i.Proven {
		return 0
	}
	return 1
}

func (j *judgement) noteConfiguration() {
	do := j.Do
	for _, off := range do.Pos.File.Inactive {
		if off.Last >= int(do.Pos.Line) && (off.First <= int(do.EndLine) || do.End.File != do.Pos.File) {
			j.Assumptions = append(j.Assumptions, fmt.Sprintf("proven for this configuration only: the preprocessor switches off line %d", off.First))
			return
		}
	}
}

// inhibitHere adds an inhibitor that lies in the DO statement itself.
func (j *judgement) inhibitHere(kind Kind, variable, blocker, message, advice string) {
	end := End{Pos: j.Do.Pos}
	j.Inhibitors = append(j.Inhibitors, Inhibitor{
		Kind: kind, Proven: true, Variable: variable, Source: end, Sink: end, Blocker: blocker, Message: message, Advice: advice,
	})
}

func (j *judgement) checkControl() {
	const advice = "if the number of iterations is known beforehand, write a DO with an integer index"
	switch do := j.Do; {
	case len(do.Controls) > 0:
		if index := do.Controls[0].Index; index.Type.Base != fortran.Integer && index.Parts[0].Symbol.Kind != fortran.Unresolved {
			j.inhibitHere(RealIndex, index.String(), "the DO variable is not an integer",
				"the DO variable "+index.String()+" is not an integer", "count with an integer and work "+index.String()+" out from it")
		}
	case do.While != nil:
		j.inhibitHere(Uncounted, "", "DO WHILE has no trip count", "DO WHILE has no trip count to share among threads", advice)
	default:
		j.inhibitHere(Uncounted, "", "the loop has no trip count", "the loop has no trip count to share among threads", advice)
	}
	if len(j.Inhibitors) == 0 && j.Do.Controls[0].Index.Type.Base != fortran.Integer {
		j.inhibitHere(Unreadable, "", "the type of the DO variable is not known", "the DO variable may come from a module that is missing",
			"add the source of the module to the scan")
	}
}

// checkPlace finds what keeps a directive from standing above the loop.
func (j *judgement) checkPlace() {
	if j.Existing {
		return
	}
	noPlace := func(why, advice string) {
		j.inhibitHere(NoPlace, "", why, "no directive may stand here: "+why, advice)
	}
	if pure := j.Procedure.PureScope(); pure != nil {
		noPlace(pure.Name+" is PURE", "drop PURE, or make it IMPURE ELEMENTAL; or use DO CONCURRENT")
	}
	switch {
	case j.Do.FromMacro:
		noPlace("a macro makes the DO statement", "write the DO statement out")
	case j.Do.NotFirst:
		noPlace("the DO statement is not first on its line", "put it on a line of its own")
	case j.loop.Forbidden != "":
		noPlace("the loop is inside "+j.loop.Forbidden, "leave it to the construct around it")
	case j.loop.TripsMayOverflow():
		noPlace("the trip count may overflow the kind of the DO variable", "give "+j.loop.Index()+" a wider kind")
		j.Inhibitors[len(j.Inhibitors)-1].Proven = false
	}
}

func (j *judgement) checkFloatingState() {
	if e := j.loop.FloatingState(); e != nil && !j.Existing {
		end, blocker := endAt(e.Place(), false), e.Name+" concerns only the thread that calls it"
		j.Inhibitors = append(j.Inhibitors, Inhibitor{
			Kind: Threading, Variable: e.Name, Source: end, Sink: end, Blocker: blocker,
			Message: blocker + ", and other threads would run this loop with floating-point modes and flags of their own",
			Advice:  "write the parallel region by hand, with the call of " + e.Name + " in it",
		})
	}
}

// checkVariables finds a remedy for each variable that the loop writes. A run-time test is
// the last resort, and is not looked for once the loop is lost.
func (j *judgement) checkVariables() {
	var undecided []*finding
	variables := j.loop.Variables()
	hopeless := len(j.Inhibitors) > 0
	for _, v := range variables[1:] {
		if j.isPerThread(v) {
			continue
		}
		if hopeless {
			j.loop.Hurry()
		}
		if f := j.examine(v); f != nil {
			undecided, hopeless = append(undecided, f), hopeless || !f.mayYieldToTest()
		}
	}
	if !j.Do.Concurrent {
		j.checkIndex(variables[0], slices.ContainsFunc(variables, func(v *depend.Variable) bool { return v.MovesBounds }))
	}
	hopeless = hopeless || len(j.Inhibitors) > 0
	for _, f := range undecided {
		if !hopeless {
			if j.privatizeUnderTest(f) {
				continue
			}
			if found, test := j.loop.Dependences(f.variable, &j.test); len(found) == 0 && !f.variable.InnerIndex {
				j.share(f.variable, test)
				continue
			}
			hopeless = true
		}
		j.Inhibitors, j.carried = append(j.Inhibitors, j.ofFinding(f)), append(j.carried, f.variable)
	}
}

// A finding is a variable that can be neither shared nor named in a clause.
type finding struct {
	variable   *depend.Variable
	dependence depend.Dependence
	refusal    *refusal
}

func (f *finding) mayYieldToTest() bool {
	if isScalar(f.variable) && f.variable.Unnamed == nil && f.variable.Symbol.Type.Base != fortran.Character {
		return false
	}
	return !f.dependence.MayAlias && f.dependence.Test != depend.Budget && (!f.dependence.Proven || f.dependence.Distance == 0 || f.dependence.Distance > 16)
}

func isScalar(v *depend.Variable) bool {
	return len(v.Symbol.Dims) == 0 && v.Symbol.Type.Derived == nil
}

// examine shares the variable if it carries no dependence, or else looks for a clause. For a
// scalar the clause is tried first, since it is nearly always needed.
func (j *judgement) examine(v *depend.Variable) *finding {
	var refused *refusal
	clauseFirst := v.InnerIndex || isScalar(v) && v.Symbol.Type.Base != fortran.Character
	if clauseFirst {
		if refused = j.findRemedy(v); refused == nil {
			return nil
		}
	}
	var found []depend.Dependence
	if refused == nil || refused.flow == nil || refused.obstacle != "" {
		var test depend.Test
		if found, test = j.loop.Dependences(v, nil); len(found) == 0 && !v.InnerIndex {
			j.share(v, test)
			return nil
		}
	}
	if !clauseFirst {
		if refused = j.findRemedy(v); refused == nil {
			return nil
		}
	}
	f := &finding{variable: v, refusal: refused}
	switch {
	// A read that its own iteration provides for is no flow, though the storage is the same.
	case refused.flow != nil && (len(found) == 0 || !found[0].Proven || found[0].Distance == 0):
		f.dependence = *refused.flow
	case len(found) > 0:
		f.dependence = found[0]
	default: // the index of an inner loop is private whether it need be or not
		f.dependence = depend.Dependence{Source: firstWrite(v), Sink: firstWrite(v)}
	}
	return f
}

func (j *judgement) share(v *depend.Variable, test depend.Test) {
	j.Disproved = append(j.Disproved, Disproof{Variable: v.Name, Test: test.String()})
	if v.MovesBounds && !j.Existing && len(j.Inhibitors) == 0 {
		j.inhibitHere(NoPlace, v.Name, "the DO statement reads what the loop writes",
			"the loop may write what its DO statement reads of "+v.Name+", and a thread may work out the bounds late",
			"copy the bound to a variable of its own before the loop")
		j.Inhibitors[0].Proven = false
	}
}

func firstWrite(v *depend.Variable) *depend.Access {
	return v.Accesses[slices.IndexFunc(v.Accesses, isStore)]
}

// checkIndex handles the loop's own index, which is private without a clause.
func (j *judgement) checkIndex(v *depend.Variable, boundsChange bool) {
	if at := slices.IndexFunc(v.Accesses, isStore); at >= 0 {
		end := endOf(v.Accesses[at])
		j.Inhibitors = append(j.Inhibitors, Inhibitor{
			Kind: Output, Variable: v.Name, Source: end, Sink: end, Blocker: "the DO variable is changed in the loop",
			Message: "the DO variable " + v.Name + " may be changed in the loop", Advice: "work on a copy of " + v.Name,
		})
		return
	}
	if obstacle, advice := j.obstacleToClause(v); obstacle != "" {
		end := End{Pos: j.Do.Pos, Write: true}
		inhibitor := Inhibitor{
			Kind: NoClause, Proven: v.Unnamed == nil || v.Unnamed.InCallee(), Variable: v.Name, Source: end, Sink: end, Blocker: obstacle,
			Message: "each thread has its own copy of the DO variable " + v.Name + ", but " + obstacle, Advice: advice,
		}
		if v.Unnamed != nil {
			inhibitor.Sink = endOf(v.Unnamed)
		}
		j.Inhibitors = append(j.Inhibitors, inhibitor)
		return
	}
	if v.InBounds && !j.Existing {
		j.inhibitHere(NoPlace, v.Name, "the DO statement reads its own index",
			"the bounds read "+v.Name+", which becomes private", "copy it to another variable before the loop")
		return
	}
	if len(j.Inhibitors) == 0 && j.loop.LiveAfter(v, false) {
		j.keepIndex(v, boundsChange)
	}
}

// keepIndex gives the index its final value. If the loop may be empty, that takes a serial step after it.
func (j *judgement) keepIndex(v *depend.Variable, boundsChange bool) {
	const reason = "its final value is read after the loop"
	if condition, ok := j.loop.NotEmpty(); ok && condition == "" && v.Symbol.Attrs&fortran.Optional == 0 && !isEquivalenced(v) {
		j.addRemedy(remedy{variable: v, last: true}, reason)
		return
	}
	if !j.loop.LiveAfter(v, true) {
		return
	}
	if value, ok := j.loop.FinalIndex(); ok && !boundsChange && !j.Do.NotLast && j.Do.End.File == j.Do.Pos.File {
		j.After = []string{v.Name + " = " + value}
		j.Clauses = append(j.Clauses, Clause{Text: "!$ " + j.After[0], Variable: v.Name, Reason: reason + ", and the loop may be empty", Pos: j.Do.Pos})
		return
	}
	j.inhibitHere(LastValue, v.Name, "the DO variable is read after the loop",
		"the final value of "+v.Name+" may be read after the loop, which may be empty, and no line after it can set that value",
		"end the loop on a statement and a line of its own, or set "+v.Name+" after it")
	j.Inhibitors[len(j.Inhibitors)-1].Proven = false
}

func isStore(x *depend.Access) bool { return x.Write }
