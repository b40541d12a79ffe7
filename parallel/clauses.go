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

// gfortran makes a variable of a local EQUIVALENCE group private, but loses or damages
// any value that a clause carries to or from the original.
func isEquivalenced(v *depend.Variable) bool { return v.Symbol.Area != nil && !v.Symbol.Area.Common }

// forCopying adds the obstacle, if there is one, to a clause that carries a value in or out.
func (j *judgement) forCopying(v *depend.Variable, r *refusal) *refusal {
	switch {
	case r.obstacle != "":
	case isEquivalenced(v):
		r.obstacle, r.advice = "compilers do not reliably copy "+v.Name+", which is in an EQUIVALENCE", "use a local variable for it in the loop"
	case isProcedurePointer(v.Symbol):
		r.obstacle, r.advice = "compilers do not reliably copy the procedure pointer "+v.Name, "use a local variable for it in the loop"
	case j.loop.IsOverlaid(v):
		r.obstacle, r.advice = "a call makes "+v.Name+" share storage with another variable", "pass separate storage for "+v.Name
	}
	return r
}

func (j *judgement) reduce(v *depend.Variable, refused *refusal) *refusal {
	s, operator := v.Symbol, v.Operator.String()
	refused.wouldServe = "a reduction"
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
	if v.ChangesAllocation() || v.InBounds || holdsDescriptors(v.Symbol.Type.Derived) {
		return false
	}
	always := isSetByEveryIteration(j.loop, v)
	if (always || j.loop.LastIterationWritesAll(v)) && j.needsAnIteration() {
		r.last, r.first = true, r.first || !always || j.notEmpty != ""
		return true
	}
	// gfortran sees only plain assignments to a local or dummy, and those only in the loop's own text.
	base := v.Symbol.Type.Base
	r.conditional = !r.first && v.Symbol.Kind == fortran.Variable && isScalar(v) && v.Symbol.Area == nil && v.Symbol.Attrs&(fortran.Allocatable|fortran.Result) == 0 &&
		(v.Symbol.Attrs&fortran.Dummy == 0 || !j.isOfHost(v.Symbol)) &&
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

// obstacleToClause says why OpenMP cannot give each thread a copy of the variable, if it cannot.
func (j *judgement) obstacleToClause(v *depend.Variable) (obstacle, advice string) {
	s, name := v.Symbol, v.Name
	const useALocal = "use a local variable for it in the loop"
	if a := v.Unnamed; a != nil {
		place := a.Place()
		switch {
		case a.InCallee() && place.Procedure != j.Procedure && !a.IsArgument():
			return unnamedInCallee(place)
		case s.Attrs&(fortran.Pointer|fortran.Pointee) != 0 || s.Type.Derived != nil && a.Name() != name:
			return "what a pointer points to cannot be private", useALocal
		}
		return name + " may share storage with " + place.Text, "use one name for it in the loop"
	}
	switch {
	case !v.Sized:
		return "the size of " + name + " is not declared", "declare " + name + " with its true extent, or use a local array"
	case j.loop.TakesAddress(v):
		return "the loop takes the address of " + name, useALocal
	case s.Kind == fortran.Associate:
		return name + " is an associate name", useALocal
	case s.Attrs&fortran.Optional != 0 || s.Attrs&fortran.Dummy != 0 && !j.isAlwaysPassed(s):
		return name + " may be absent", useALocal
	case s.Attrs&fortran.InNamelist != 0:
		return name + " is in a NAMELIST group", useALocal
	case s.Attrs&fortran.InStatementFunction != 0:
		return "a statement function reads " + name, "pass " + name + " to the statement function as an argument"
	case s.Attrs&(fortran.Volatile|fortran.Coarray|fortran.ThreadPrivate|fortran.Pointee|fortran.Protected) != 0 || s.Kind != fortran.Variable && !isProcedurePointer(s),
		s.Attrs&fortran.Result != 0 && s.Area != nil, s.Attrs&fortran.Pointer != 0 && v.Index:
		return "OpenMP allows no clause for " + name, useALocal
	case j.hasUncopiableType(v):
		return "compilers do not reliably copy a variable of the type of " + name, useALocal
	case s.Attrs&(fortran.Dummy|fortran.Allocatable) == fortran.Dummy|fortran.Allocatable && len(s.Dims) == 0:
		return "compilers do not reliably copy an allocatable scalar argument such as " + name, useALocal
	case j.isOfHost(s) && (v.AssumedShape() || s.Attrs&fortran.Result != 0 && len(s.Dims) > 0):
		return "gfortran does not copy " + name + ", an assumed-shape argument or array result of the host", "pass " + name + " as an argument"
	case j.loop.MayKeepBounds(v):
		return "the lower bounds of " + name + " may depend on earlier iterations", "assign to a local array that starts at 1"
	case s.Attrs&(fortran.Result|fortran.Allocatable) == fortran.Result && len(s.Dims) > 0 && v.Bytes == 0:
		return "gfortran may crash in copying " + name + ", an array result whose size varies", "use a local array in the loop, and assign it to " + name + " afterwards"
	case v.IsStoredInParts():
		return "gfortran may crash on a copy of " + name + " that is set through %re or %im", "assign all of " + name + " at once, with CMPLX"
	case j.loop.MayBeStrided(v):
		return name + " may be a section with a negative stride, which gfortran cannot copy", "declare " + name + " CONTIGUOUS"
	case j.Do.Scope.NameOf(s) == "":
		return name + " has no name at the DO statement", "declare it outside the loop, or drop its initial value or SAVE"
	}
	v.Name = j.Do.Scope.NameOf(s)
	return "", ""
}

func unnamedInCallee(place depend.Place) (obstacle, advice string) {
	s, callee := place.Variable, place.Procedure.Name
	switch {
	case s.Area != nil && s.Area.Common:
		return callee + " reaches " + s.Name + " through COMMON /" + s.Area.Name + "/", "pass " + s.Name + " to " + callee + " as an argument"
	case s.Scope == nil:
		return callee + " reaches it through a pointer", "pass the data to " + callee + " as an argument"
	case s.Scope.Procedure == nil:
		return callee + " reaches " + s.Name + " in module " + s.Scope.Name, "pass " + s.Name + " to " + callee + " as an argument"
	case s.Scope.Procedure == place.Procedure:
		return callee + " saves " + s.Name + " between calls", "make " + s.Name + " an ordinary local or an argument of " + callee
	}
	return callee + " reaches " + s.Name + " of its host", "pass " + s.Name + " to " + callee + " as an argument"
}

func (j *judgement) isOfHost(s *fortran.Symbol) bool {
	return s.Scope != nil && s.Scope.Procedure != nil && s.Scope.Procedure != j.Procedure
}

func (j *judgement) isAlwaysPassed(dummy *fortran.Symbol) bool {
	owner := dummy.Scope.Procedure
	return owner == nil || slices.Contains(owner.Dummies, dummy) &&
		!slices.ContainsFunc(owner.Entries, func(entry *fortran.Procedure) bool { return !slices.Contains(entry.Dummies, dummy) })
}

func isProcedurePointer(s *fortran.Symbol) bool {
	return s.Kind == fortran.ProcedureName && s.Attrs&(fortran.Pointer|fortran.Dummy) == fortran.Pointer
}

// hasUncopiableType reports whether gfortran cannot be trusted to make even an unset copy of the variable.
func (j *judgement) hasUncopiableType(v *depend.Variable) bool {
	s, t := v.Symbol, v.Symbol.Type
	isPlain := s.Attrs&(fortran.Pointer|fortran.Allocatable|fortran.Result|fortran.ByValue) == 0 && !v.AssumedShape() && !j.isOfHost(s)
	switch {
	case t.Polymorphic || t.Derived != nil && t.Derived.HiddenCalls:
		return true
	case t.Base == fortran.Character && t.Size == 0:
		return !isPlain || s.Attrs&fortran.Dummy != 0 && len(s.Dims) > 0
	case holdsDescriptors(t.Derived):
		return s.Attrs&fortran.Pointer == 0 && (!isPlain || len(s.Dims) > 0 || !holdsOnlyFlatArrays(t.Derived))
	}
	return false
}

// holdsOnlyFlatArrays reports whether every allocatable component is of an intrinsic type and a fixed length.
func holdsOnlyFlatArrays(t *fortran.DerivedType) bool {
	return t == nil || !slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		if c.Attrs&fortran.Allocatable != 0 {
			return c.Type.Derived != nil || c.Type.Size == 0
		}
		return c.Attrs&fortran.Pointer == 0 && !holdsOnlyFlatArrays(c.Type.Derived)
	})
}

func holdsDescriptors(t *fortran.DerivedType) bool {
	return t != nil && slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		return c.Attrs&(fortran.Pointer|fortran.Allocatable) != 0 || holdsDescriptors(c.Type.Derived)
	})
}

// sharing gives each thread a copy of all that the loop does not name. Only so does it get its own
// hidden variable for the code of an alternate return, which gfortran would share.
func (j *judgement) sharing() string {
	names, _ := j.loop.Names()
	names = slices.DeleteFunc(names, func(name string) bool {
		return name == j.loop.Index() || slices.ContainsFunc(j.remedies, func(r remedy) bool { return r.variable.Name == name })
	})
	if len(names) == 0 {
		return "default(firstprivate)"
	}
	return "default(firstprivate) shared(" + strings.Join(names, ", ") + ")"
}

// directive writes the directive, with any further clauses and test that placement adds.
func (j *judgement) directive(extra, sizeTest string) string {
	var forms [][2]string
	names := map[[2]string][]string{}
	for _, r := range j.remedies {
		for _, form := range r.clauses() {
			if names[form] == nil {
				forms = append(forms, form)
			}
			names[form] = append(names[form], r.variable.Name)
		}
	}
	order := func(form [2]string) int {
		return slices.IndexFunc([]string{"priv", "firs", "last", "line", "redu"}, func(start string) bool { return strings.HasPrefix(form[0], start) })
	}
	slices.SortStableFunc(forms, func(a, b [2]string) int { return order(a) - order(b) })
	words := []string{"parallel do"}
	for _, form := range forms {
		words = append(words, form[0]+strings.Join(names[form], ", ")+form[1])
	}
	if j.loop.HasAlternateReturns() {
		words = append(words, j.sharing())
	}
	if extra != "" {
		words = append(words, extra)
	}
	tests := slices.Compact(slices.DeleteFunc([]string{j.notEmpty, sizeTest, j.Condition}, func(s string) bool { return s == "" }))
	if len(tests) > 1 && !strings.Contains(j.Condition, ".or.") && slices.Contains(strings.Split(j.Condition, " .and. "), tests[0]) {
		tests = tests[1:]
	}
	if last := len(tests) - 1; last > 0 && strings.Contains(j.Condition, ".or.") {
		tests[last] = "(" + tests[last] + ")"
	}
	if len(tests) > 0 {
		words = append(words, "if("+strings.Join(tests, " .and. ")+")")
	}
	return strings.Join(words, " ")
}
