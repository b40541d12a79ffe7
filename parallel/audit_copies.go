package parallel

import (
	"slices"

	"doall/arraytests"
	"doall/depend"
	"doall/fortran"
	"doall/parallel/internal/omp"
)

// A copyCheck holds the uses of one variable against the clause that gives each thread a copy of it.
type copyCheck struct {
	*auditor
	sharing
	c        *construct
	symbol   *fortran.Symbol
	name     string
	accesses []*depend.Access // to the copy
	guessed  []*depend.Access // stores that a callee without source may make
}

func (a *auditor) checkCopies(c *construct) {
	checks := map[*fortran.Symbol]*copyCheck{}
	for _, s := range c.listed {
		if how := c.sharing[s]; how.copied {
			checks[s] = &copyCheck{auditor: a, sharing: how, c: c, symbol: s, name: c.scope.NameOf(s)}
		}
	}
	if len(checks) == 0 {
		return
	}
	var others []*depend.Access
	for _, n := range a.body(c) {
		for _, x := range n.Accesses {
			subject, owner := x.Subject(), a.owner(x, c)
			k := checks[c.variableOf(subject)]
			switch {
			case owner == c && !subject.Pointed && subject.Guessed && x.Write:
				k.guessed = append(k.guessed, x)
			case !x.Happens() || !a.holderOf(x).within(c) || a.mannerBelow(x).private:
			case owner == c && !subject.Pointed:
				k.accesses = append(k.accesses, x)
			case !owner.isInside(c) && (k == nil || !subject.Pointed):
				others = append(others, x)
			}
		}
	}
	variables := make([][]*depend.Variable, len(c.loops))
	for depth, l := range c.loops {
		if !l.Analysable() {
			return
		}
		l.Begin()
		variables[depth] = l.Variables()
	}
	for _, s := range c.listed {
		if k := checks[s]; k != nil {
			k.checkOriginal(slices.Concat(others, a.unlisted(c, k.accesses)))
			k.check(variables)
		}
	}
}

// unlisted returns what the calls in a construct do to the global data that some accesses
// touch, where their summaries keep no detail.
func (a *auditor) unlisted(c *construct, accesses []*depend.Access) (found []*depend.Access) {
	var seen []*depend.Access
	for _, x := range accesses {
		if !x.Subject().Outlives || slices.ContainsFunc(seen, x.SameStorage) {
			continue
		}
		seen = append(seen, x)
		for _, n := range a.body(c) {
			found = append(found, x.UnlistedBy(n)...)
		}
	}
	return found
}

func (k *copyCheck) fault(proven bool, rule, format string, args ...any) *Finding {
	return k.report(errorIf(proven), rule, k.c.pos, format, args...)
}

// checkOriginal finds accesses inside the construct that the clause does not redirect.
func (k *copyCheck) checkOriginal(others []*depend.Access) {
	at := slices.IndexFunc(k.accesses, isStore)
	for _, x := range others {
		subject := x.Subject()
		if subject.Shape || at < 0 && !x.Write || subject.Storage != k.symbol && !slices.ContainsFunc(k.accesses, x.Overlaps) {
			continue
		}
		var own *depend.Access
		if len(k.accesses) > 0 {
			own = k.accesses[max(at, 0)]
		}
		same := subject.Storage == k.symbol || own.SameStorage(x)
		if same && x.InCallee() && !x.IsArgument() && !subject.Pointed {
			k.fault(own != nil && (at >= 0 && !x.Write && x.Node.Index() >= own.Node.Index() || x.Write) && len(k.symbol.Dims) == 0, ruleOriginal,
				"each thread has its own %s here, but %s names the original", k.name, x.Place().Procedure.Name).about(k.name, own, x)
		} else {
			k.fault(false, ruleOriginal, "each thread has its own %s here, but %s may reach the original", k.name, mention(x)).about(k.name, own, x)
		}
	}
}

// check takes the variables that each loop of the construct writes.
func (k *copyCheck) check(variables [][]*depend.Variable) {
	store := slices.IndexFunc(k.accesses, isStore)
	var levels []*depend.Variable // the copy, as each of the loops sees it
	for _, all := range variables {
		if at := slices.IndexFunc(all, func(v *depend.Variable) bool {
			return store >= 0 && (slices.Contains(v.Accesses, k.accesses[store]) || v.Index && v.Symbol == k.symbol)
		}); at >= 0 {
			v := *all[at]
			v.Accesses = slices.DeleteFunc(slices.Clone(v.Accesses), func(x *depend.Access) bool { return k.owner(x, k.c) != k.c })
			levels = append(levels, &v)
		}
	}
	if len(levels) > 0 && !k.index && !k.implicit && !k.c.isConcurrent() {
		k.checkPortable(*levels[0])
	}
	switch {
	case k.index:
		k.checkIndex(levels)
	case k.operator != "":
		k.checkReduction()
	case k.step != nil:
		k.checkStep(levels)
	case k.c.isConcurrent() && k.first:
	case k.checkReads(levels) && store >= 0 && !k.c.isConcurrent():
		if k.last && len(levels) > 0 {
			k.checkLastValue(levels)
		} else if !k.last {
			k.checkLostValue(levels, k.accesses[store])
		}
	}
}

// checkPortable warns of a clause that scan would not write, because compilers get the copy wrong.
func (k *copyCheck) checkPortable(v depend.Variable) {
	j := k.judgementOf(k.c.loops[0])
	v.Unnamed = nil // which has a rule of its own
	refused := &refusal{}
	if refused.obstacle, _ = j.obstacleToClause(&v); k.first || k.exports() {
		refused = j.forCopying(&v, refused)
	}
	if refused.obstacle == "" && k.operator != "" {
		refused.obstacle, _ = j.obstacleToReduction(&v)
	}
	if refused.obstacle == "" && k.conditional && !j.seesConditionalStores(k.symbol) {
		refused.obstacle = "gfortran may miss the stores to it"
	}
	if refused.obstacle != "" && (k.symbol.Attrs&fortran.Optional == 0 || k.first || k.exports()) {
		k.fault(false, ruleBadClause, "%s should not be in this clause: %s", k.name, refused.obstacle).about(k.name)
	}
}

func (k *copyCheck) checkIndex(levels []*depend.Variable) {
	for _, x := range k.accesses {
		if _, isDo := x.Node.Stmt.(*fortran.Do); x.Write && !isDo {
			k.fault(!x.InCallee(), ruleBadDirective, "the loop may change its DO variable %s", k.name).about(k.name, x)
			return
		}
	}
	if at := slices.IndexFunc(k.accesses, isStore); at >= 0 && !k.exports() && !k.c.Is(omp.Simd|omp.Loop) {
		k.checkLostValue(levels, k.accesses[at])
	}
}

func (k *copyCheck) checkReduction() {
	if !isOperator(k.operator) {
		k.report(fortran.Note, ruleUnchecked, k.c.pos, "the declared reduction %s is not checked", k.operator).about(k.name)
		return
	}
	uses := slices.DeleteFunc(slices.Clone(k.accesses), func(x *depend.Access) bool { return x.Subject().Shape && !x.Write })
	operatorOf := func(x *depend.Access) string { return x.Subject().Operator.String() }
	if at := slices.IndexFunc(uses, func(x *depend.Access) bool { return x.Write && operatorOf(x) != "" && operatorOf(x) != k.operator }); at >= 0 {
		actual := operatorOf(uses[at])
		alone := !slices.ContainsFunc(uses, func(x *depend.Access) bool { return operatorOf(x) != actual })
		mixed := slices.ContainsFunc(uses, func(x *depend.Access) bool { return operatorOf(x) == k.operator }) && len(k.symbol.Dims) == 0
		f := k.fault(len(k.c.loops) > 0 && (alone || mixed), ruleReduction, "%s is combined with %s, but reduced with %s", k.name, actual, k.operator).about(k.name, uses[at])
		if alone {
			f.Fix = k.c.corrected(k.name, "reduction("+actual+":"+k.name+")")
		}
		return
	}
	for _, x := range uses {
		// Outside a loop, each thread may work out its part in any way.
		if operatorOf(x) != "" || !k.around(x.Node).nearest(omp.Loops).within(k.c) || k.around(x.Node).nearest(omp.Loops) == nil {
			continue
		}
		if x.Write {
			k.fault(k.isReset(x), ruleReduction, "%s is set to something other than itself combined with %s, which concerns only one thread's part", mention(x), k.operator).about(k.name, x)
		} else {
			k.fault(k.isKept(x), ruleReduction, "%s is read outside its reduction, where it holds only one thread's part", mention(x)).about(k.name, x)
		}
	}
}

// isReset reports whether a store to a scalar of a loop's reduction runs in every iteration and takes nothing from it.
func (k *copyCheck) isReset(x *depend.Access) bool {
	return x.IsPlainAssignment() && k.isUnconditional(x.Node) && !slices.ContainsFunc(x.Node.Accesses, func(y *depend.Access) bool { return !y.Write && y.Overlaps(x) })
}

// isKept reports whether the partial result of a scalar goes into a shared variable in every iteration.
func (k *copyCheck) isKept(x *depend.Access) bool {
	return len(k.symbol.Dims) == 0 && !x.InCallee() && k.isUnconditional(x.Node) &&
		slices.ContainsFunc(k.accesses, func(w *depend.Access) bool { return w.Write && w.Subject().Operator != depend.NoOperator }) &&
		slices.ContainsFunc(x.Node.Accesses, func(w *depend.Access) bool { return w.Write && !w.Overlaps(x) && k.owner(w, k.c) == nil })
}

// isUnconditional reports whether no statement but loops lies around a node within the construct, and no jump before it.
func (k *copyCheck) isUnconditional(n *depend.Node) bool {
	for _, before := range k.nodes[k.c.first:n.Index()] {
		_, isDo := before.Stmt.(*fortran.Do)
		for next := range before.Successors() {
			if next.Index() > n.Index() && !isDo {
				return false
			}
		}
	}
	return true
}

func (k *copyCheck) checkStep(levels []*depend.Variable) {
	step := k.c.operand(k.step)
	switch {
	case len(k.accesses) == 0:
	case len(k.c.loops) != 1 || step == nil && k.step.Operand != "1":
		k.report(fortran.Note, ruleUnchecked, k.c.pos, "the step of %s is not checked", k.name).about(k.name)
	case len(levels) == 0:
		k.fault(false, ruleLinear, "the loop does not change %s, but the clause steps it by %s", k.name, k.step.Operand).about(k.name, k.accesses[0])
	default:
		l, v := k.c.loops[0], levels[0]
		answer := l.HasStep(v, step)
		if answer == arraytests.Yes {
			return
		}
		if actual, ok := l.Step(v); ok {
			k.fault(answer == arraytests.No, ruleLinear, "every iteration changes %s by %s, not by %s", k.name, actual, k.step.Operand).
				about(k.name, firstWrite(v)).Fix = k.c.corrected(k.name, "linear("+k.name+":"+actual+")")
		} else {
			k.fault(answer == arraytests.No, ruleLinear, "not every iteration is known to change %s by %s", k.name, k.step.Operand).about(k.name, firstWrite(v))
		}
	}
}

// checkReads makes sure that no read sees an unset copy, or what another iteration left. It reports whether none does.
func (k *copyCheck) checkReads(levels []*depend.Variable) bool {
	read := k.exposedRead()
	if read != nil && !k.first {
		flow, fix := k.flow(levels), ""
		if flow == nil {
			fix = k.c.corrected(k.name, append([]string{"firstprivate(" + k.name + ")"}, k.lastClause()...)...)
		} else if operator := levels[0].Operator; operator != depend.NoOperator {
			fix = k.c.corrected(k.name, "reduction("+operator.String()+":"+k.name+")")
		}
		proven := k.hasValueBefore(read) && k.symbol.Type.Derived == nil && k.symbol.Attrs&fortran.Target == 0 &&
			(k.nothingSets(read) || flow != nil && flow.Proven && flow.Sink == read && len(k.guessed) == 0)
		k.fault(proven, ruleUnset, "%s %s the private %s before it is set", mention(read), doing(read, proven), k.name).about(k.name, read).Fix = fix
		return false
	}
	if read, store := k.readOfAnotherThreadsStore(); read != nil {
		f := k.fault(false, ruleUnset, "only one thread sets its private %s, in %s, but others may read theirs", k.name, narrowedBy(k.around(store.Node))).about(k.name, store, read)
		if narrowedBy(k.around(store.Node)).Is(omp.Single) {
			f.Fix = "end single copyprivate(" + k.name + ")"
		}
		return false
	}
	if flow := k.flow(levels); flow != nil && len(k.guessed) == 0 {
		k.fault(flow.Proven, ruleCarriedCopy, "each thread has its own %s, but %s", k.name, describeCarried(*flow)).about(k.name, flow.Source, flow.Sink)
		return false
	}
	return true
}

func (k *copyCheck) lastClause() []string {
	if k.last {
		return []string{"lastprivate(" + k.name + ")"}
	}
	return nil
}

// flow runs the P-test on each loop of the construct.
func (k *copyCheck) flow(levels []*depend.Variable) *depend.Dependence {
	for depth, v := range levels {
		l := k.c.loops[depth]
		if k.first { // where the IF clause is false, one thread has the value that it would have in order
			l.Begin()
			l.Given(k.premises(k.c.team()), 0)
		}
		flow, _ := pTest(l, v)
		if l.Given(nil, 0); flow != nil {
			return flow
		}
	}
	return nil
}

// exposedRead returns a read that may see the copy as it was at the start of the iteration or construct.
func (k *copyCheck) exposedRead() *depend.Access {
	start, last := k.nodes[k.c.first], k.c.last
	if len(k.c.loops) > 0 {
		inner := k.c.loops[len(k.c.loops)-1]
		start, last = inner.Head(), inner.Latch().Index()
	}
	var reached map[*depend.Node]bool
	var searchedFor *depend.Access
	for _, x := range k.accesses {
		if x.Write || x.Subject().Shape && k.symbol.Attrs&fortran.Pointer == 0 {
			continue
		}
		if searchedFor == nil || !x.SameStorage(searchedFor) {
			searchedFor, reached = x, walk(start, func(n *depend.Node) bool {
				return n.Index() >= last || n.Index() < start.Index() || slices.ContainsFunc(n.Accesses, func(w *depend.Access) bool {
					return w.Kills(x) && k.owner(w, k.c) == k.c || slices.Contains(k.guessed, w)
				})
			})
		}
		if x.Node.Index() < start.Index() && !x.InCallee() && x.Node.Index() < k.c.loops[0].Head().Index() || reached[x.Node] && !x.IsSetSince(start) {
			return x
		}
	}
	return nil
}

// readOfAnotherThreadsStore returns a read of a copy that is set only where a single thread runs, and a store there.
func (k *copyCheck) readOfAnotherThreadsStore() (read, store *depend.Access) {
	if k.first || len(k.guessed) > 0 {
		return nil, nil
	}
	for _, x := range k.accesses {
		if x.Write || x.Subject().Shape {
			continue
		}
		reader := k.around(x.Node)
		store = nil
		if !slices.ContainsFunc(k.accesses, func(w *depend.Access) bool {
			if !w.Write || w.Node.Index() > x.Node.Index() || !w.Overlaps(x) {
				return false
			}
			store = w
			one := k.around(w.Node).nearest(omp.Single | omp.Masked | omp.Section | omp.Sections)
			return one == nil || !one.within(k.c) || one.broadcasts(k.symbol) ||
				one == reader.nearest(one.Leaves|omp.Section) || one.Is(omp.Masked) && (reader.nearest(omp.Masked) != nil || k.spreadsIn(k.c.team())[x].control != uniform)
		}) && store != nil && narrowedBy(k.around(store.Node)) != nil {
			return x, store
		}
	}
	return nil, nil
}

// walk returns the nodes that can be reached from one, going on from none that stops it.
func walk(start *depend.Node, stops func(*depend.Node) bool) map[*depend.Node]bool {
	reached := map[*depend.Node]bool{start: true}
	for queue := []*depend.Node{start}; len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; n == start || !stops(n) {
			for next := range n.Successors() {
				if !reached[next] {
					reached[next], queue = true, append(queue, next)
				}
			}
		}
	}
	return reached
}

// nothingSets reports whether a read surely comes before any store to the copy.
func (k *copyCheck) nothingSets(read *depend.Access) bool {
	return len(k.guessed) == 0 && k.isUnconditional(read.Node) && !read.InCallee() &&
		!slices.ContainsFunc(k.accesses, func(w *depend.Access) bool { return w.Write && w.Node.Index() < read.Node.Index() })
}

// hasValueBefore reports whether the original may be set. If not, the read is wrong without the directive too.
func (k *copyCheck) hasValueBefore(read *depend.Access) bool {
	return read.Subject().Outlives || slices.ContainsFunc(k.nodes[:k.c.first], func(n *depend.Node) bool {
		return slices.ContainsFunc(n.Accesses, func(w *depend.Access) bool { return w.Write && w.Overlaps(read) })
	})
}
