package parallel

import (
	"slices"
	"strings"

	"doall/depend"
	"doall/fortran"
)

// A remedy gives each thread its own copy of a variable. With no field set, it is private.
type remedy struct {
	variable                 *depend.Variable
	first, last, conditional bool
	operator                 depend.Operator
	step                     string // of a linear variable
}

// clauses returns the text before and after the name for each clause that the remedy takes.
func (r remedy) clauses() (forms [][2]string) {
	switch {
	case r.operator != depend.NoOperator:
		return [][2]string{{"reduction(" + r.operator.String() + ":", ")"}}
	case r.step != "":
		return [][2]string{{"linear(", ":" + r.step + ")"}}
	case r.conditional:
		return [][2]string{{"lastprivate(conditional:", ")"}}
	case !r.first && !r.last:
		return [][2]string{{"private(", ")"}}
	}
	if r.first {
		forms = append(forms, [2]string{"firstprivate(", ")"})
	}
	if r.last {
		forms = append(forms, [2]string{"lastprivate(", ")"})
	}
	return forms
}

// A refusal says why no clause serves a variable.
type refusal struct {
	flow             *depend.Dependence // a value passes between iterations
	lastValue        bool               // a value is needed afterwards, and no clause delivers it
	obstacle, advice string             // why OpenMP cannot give the variable a copy
	wouldServe       string             // the clause that would do, but for the obstacle
	unsearched       bool               // the P-test was not run
}

func (j *judgement) addRemedy(r remedy, reason string) {
	v := r.variable
	clause := Clause{Variable: v.Name, Reason: reason, Pos: j.Do.Pos}
	if !v.Index {
		clause.Pos = firstWrite(v).Node.Pos()
	}
	for _, form := range r.clauses() {
		clause.Text = strings.TrimSpace(clause.Text + " " + form[0] + v.Name + form[1])
	}
	j.remedies, j.Clauses = append(j.remedies, r), append(j.Clauses, clause)
}

// findRemedy adds the clause that removes every dependence on the variable, or says why there is none.
func (j *judgement) findRemedy(v *depend.Variable) *refusal {
	refused := &refusal{}
	refused.obstacle, refused.advice = j.obstacleToClause(v)
	if v.Operator != depend.NoOperator && !isFlag(v) {
		return j.reduce(v, j.forCopying(v, refused))
	}
	if step, ok := j.loop.Step(v); ok && !isEquivalenced(v) && !v.InnerIndex && !v.InBounds && v.Symbol.Attrs&fortran.Allocatable == 0 {
		if refused.wouldServe = "linear"; refused.obstacle != "" {
			return refused
		}
		if j.needsAnIteration() {
			j.addRemedy(remedy{variable: v, step: step}, "every iteration changes it by "+step)
			return nil
		}
	}
	if refused.obstacle != "" && !isScalar(v) {
		refused.unsearched = true // a search could only change the advice
		return refused
	}
	r := remedy{variable: v}
	if refused.flow, r.first = pTest(j.loop, v); refused.flow != nil {
		return refused
	}
	if refused.wouldServe = "private"; refused.obstacle != "" {
		return refused
	}
	reason := "each iteration sets it before reading it"
	if r.first {
		reason = "no iteration reads what another has stored in it, but one may read its value from before the loop"
	} else if r.first = v.InBounds; r.first {
		reason += ", and the DO statement reads it"
	}
	return j.privatize(r, reason, refused)
}

// isFlag reports whether the loop only ever sets the variable, to one logical constant. A reduction
// is then the last resort, since the variable need not be defined before.
func isFlag(v *depend.Variable) bool {
	return v.Operator != depend.NoOperator && !slices.ContainsFunc(v.Accesses, func(a *depend.Access) bool { return !a.Write })
}

// privatizeUnderTest gives each thread a copy of a work array that is private only if a run-time
// test holds. If it fails, one thread runs the loop on a copy that goes in and out, as in order.
func (j *judgement) privatizeUnderTest(f *finding) bool {
	v := f.variable
	const reason = "each iteration sets it before reading it, if the run-time test holds"
	return f.refusal.obstacle == "" && f.refusal.flow != nil && !isScalar(v) && !v.InBounds && !v.ChangesAllocation() &&
		j.loop.CoverWith(&j.test, v) && j.privatize(remedy{variable: v, first: true}, reason, &refusal{}) == nil
}

// privatize adds a remedy for a variable that carries no value from one iteration to the next,
// unless its last value is needed and cannot be delivered.
func (j *judgement) privatize(r remedy, reason string, refused *refusal) *refusal {
	v := r.variable
	// Copying an array in and out costs enough to be worth a look at the callers.
	if (r.first || !j.loop.RestoresAllocation(v)) && j.loop.LiveAfter(v, !isScalar(v)) {
		if j.keepLastValue(&r) {
			reason += "; its last value may be read after the loop"
		} else if refused.lastValue = j.loop.LiveAfter(v, true); refused.lastValue {
			if isFlag(v) && j.reduce(v, j.forCopying(v, &refusal{})) == nil {
				return nil
			}
			return refused
		}
	}
	if r.first || r.last {
		if refused.wouldServe = "copied in or out"; j.forCopying(v, refused).obstacle != "" {
			return refused
		}
	}
	j.addRemedy(r, reason)
	return nil
}

func (j *judgement) reduce(v *depend.Variable, refused *refusal) *refusal {
	s, operator := v.Symbol, v.Operator.String()
	if refused.wouldServe = "a reduction"; refused.obstacle == "" {
		refused.obstacle, refused.advice = j.obstacleToReduction(v)
	}
	switch {
	case refused.obstacle != "":
	case s.Type.Derived != nil:
		refused.obstacle, refused.advice = "a component cannot be a reduction variable", "accumulate in a local variable, and store it after the loop"
	case v.InBounds:
		refused.obstacle, refused.advice = "the DO statement reads "+v.Name, "copy the bound to a variable of its own before the loop"
	case j.loop.MayBeUnallocated(v):
		refused.obstacle, refused.advice = v.Name+" may not be allocated, which a reduction needs", "allocate "+v.Name+" before the loop, if only with size zero"
	case operator[0] >= 'a' && !j.loop.MayName(operator):
		refused.obstacle, refused.advice = "the name "+operator+" has another meaning here", "rename "+operator
	}
	if refused.obstacle != "" {
		return refused
	}
	reason := "it is only ever combined with " + operator
	if v.Operator.Rounds() && s.Type.Base != fortran.Integer {
		j.Rounding, reason = true, reason+"; the order changes, so the result may round differently"
		if j.strictFP {
			end := endOf(firstWrite(v))
			j.Inhibitors = append(j.Inhibitors, Inhibitor{
				Kind: Rounding, Proven: true, Variable: v.Name, Source: end, Sink: end, Blocker: "floating-point reductions are ruled out",
				Message: "a reduction of " + v.Name + " would change the rounding", Advice: "drop --strict-fp if the last digits may differ",
			})
		}
	}
	j.addRemedy(remedy{variable: v, operator: v.Operator}, reason)
	return nil
}

// keepLastValue extends a remedy so that the variable ends as it would have in order.
func (j *judgement) keepLastValue(r *remedy) bool {
	v := r.variable
	if v.ChangesAllocation() || j.loop.MayShrinkToNothing(v) || v.InBounds || holdsDescriptors(v.Symbol.Type.Derived) {
		return false
	}
	always := isSetByEveryIteration(j.loop, v)
	if (always || j.loop.LastIterationWritesAll(v)) && j.needsAnIteration() {
		r.last, r.first = true, r.first || !always || j.notEmpty != ""
		return true
	}
	// gfortran sees only plain assignments to a local or dummy, and those only in the loop's own text.
	base := v.Symbol.Type.Base
	r.conditional = !r.first && v.Symbol.Kind == fortran.Variable && isScalar(v) && v.Symbol.Attrs&(fortran.Allocatable|fortran.Result) == 0 &&
		j.seesConditionalStores(v.Symbol) &&
		(base == fortran.Integer || base == fortran.Real || base == fortran.Logical) &&
		!slices.ContainsFunc(v.Accesses, func(a *depend.Access) bool { return a.Write && !a.IsPlainAssignment() })
	return r.conditional
}

// needsAnIteration sees to it that threads start only if the loop runs, since lastprivate and
// linear misbehave otherwise. It reports whether that can be done.
func (j *judgement) needsAnIteration() bool {
	condition, ok := j.loop.NotEmpty()
	if ok {
		j.notEmpty = condition
	}
	return ok
}
