package parallel

import (
	"fmt"
	"slices"
	"strings"

	"doall/depend"
	"doall/fortran"
	"doall/parallel/internal/omp"
)

// A loopCheck holds one loop against the construct that shares it out.
type loopCheck struct {
	*auditor
	c, team *construct
	loop    *depend.Loop
	league  bool // the iterations go to several teams

	temporaries []string // scalars that SIMD lanes share, though each sets them before use
}

func (a *auditor) checkLoops(c *construct) {
	if at := slices.IndexFunc(c.loops, func(l *depend.Loop) bool { return !l.Analysable() }); at >= 0 {
		a.report(fortran.Warning, ruleUnchecked, c.pos, "the loop at line %d cannot be analysed", c.loops[at].Do.Pos.Line)
		return
	}
	team := c.team()
	teams := c.nearest(omp.Teams)
	league := c.Is(omp.Distribute|omp.Teams) && (teams == nil || teams.count("num_teams") != 1)
	if c.isDoacross() || a.isSerial(team) && !league {
		return
	}
	window := int64(0)
	if c.isOnlySimd() {
		window = c.count("safelen")
	}
	for depth, l := range c.loops {
		k := &loopCheck{auditor: a, c: c, team: team, loop: l, league: league}
		l.Begin()
		if depth < len(c.loops)-1 {
			l.Given(a.premises(team), 0)
		} else {
			l.Given(a.premises(team), window)
		}
		for _, v := range l.Variables() {
			k.checkVariable(v)
		}
		if names := strings.Join(k.temporaries, ", "); names != "" && depth == 0 {
			a.report(fortran.Note, ruleShared, c.pos, "the SIMD lanes share %s; compilers give each lane its own local scalars, but OpenMP does not promise it", names).
				Fix = c.corrected("", "private("+names+")")
		}
		if depth == 0 {
			a.checkEffects(c, l)
			a.checkStatements(c)
		}
		l.Given(nil, 0)
	}
}

// premises returns the conditions under which a team has more than one thread.
func (a *auditor) premises(team *construct) (premises []depend.Premise) {
	if team == nil {
		return nil
	}
	for i, clause := range team.Clauses {
		concerns := clause.Modifier == "parallel" || clause.Modifier == "" && !team.Is(omp.Distribute) || clause.Modifier == "simd" && team.isOnlySimd()
		if e := team.operand(&team.Clauses[i]); clause.Name == "if" && concerns && e != nil && !team.Is(omp.Taskloop) {
			premises = append(premises, depend.Premise{Condition: e, At: a.nodes[team.first]})
		}
	}
	return premises
}

func (a *auditor) isSerial(team *construct) bool {
	return team != nil && (team.count("num_threads") == 1 || team.count("num_teams") == 1 && !team.Is(omp.Parallel) ||
		slices.ContainsFunc(a.premises(team), depend.Premise.IsFalse))
}

// hasUnknownTest reports whether an IF clause may rule out a race in a way that is not understood.
func (a *auditor) hasUnknownTest(team *construct) (unknown bool) {
	if team == nil || team.Clause("if") == nil {
		return false
	}
	e := team.operand(team.Clause("if"))
	fortran.Inspect(e, func(e fortran.Expr) bool {
		call, isCall := e.(*fortran.Call)
		unknown = unknown || isCall && call.Intrinsic == nil
		return true
	})
	return unknown || e == nil
}

// A class holds accesses that are alike in all but what they touch.
type class struct {
	manner
	reach    reach
	varies   bool
	accesses []*depend.Access
}

func (k *loopCheck) checkVariable(v *depend.Variable) {
	var classes []*class
	var own []*depend.Access // to a copy that a thread keeps from one iteration to the next
	spreads, all := k.spreadsIn(k.team), slices.Concat(v.Accesses, v.Others())
	for i, x := range all {
		r := k.reachOf(x, k.team, k.c)
		if k.around(x.Node).nearest(omp.Task).isInside(k.c) {
			continue
		}
		if r == perThread {
			if owner := k.owner(x, k.c); i < len(v.Accesses) && (owner == nil || !owner.within(k.c)) && !k.mannerBelow(x).private && !isLockCall(x.Node) {
				own = append(own, x)
			}
			continue
		}
		m, varies := k.mannerOf(x, k.team), spreads[x].worst() != uniform && !k.c.isOnlySimd()
		at := slices.IndexFunc(classes, func(c *class) bool { return c.reach == r && c.varies == varies && slices.Equal(c.locks, m.locks) })
		if at < 0 {
			at, classes = len(classes), append(classes, &class{manner: manner{locks: m.locks}, reach: r, varies: varies})
		}
		classes[at].accesses = append(classes[at].accesses, x)
	}
	if len(own) > 0 && !v.Index {
		k.checkKeptCopy(v, own)
	}
	if len(classes) == 0 || !slices.ContainsFunc(classes, func(c *class) bool { return slices.ContainsFunc(c.accesses, isStore) }) {
		return
	}
	if d := k.dependence(v, classes, len(all)); d != nil {
		k.reportCarried(v, *d)
	} else if v.MovesBounds && !v.Index && !k.c.isOnlySimd() {
		k.report(fortran.Warning, ruleCarried, k.c.pos, "the DO statement reads %s, which the loop writes, and a thread may work out the bounds late", v.Name).about(v.Name, firstWrite(v))
	}
}

// isInside reports whether c is a construct, and lies strictly within outer.
func (c *construct) isInside(outer *construct) bool { return c != nil && c != outer && c.within(outer) }

// dependence returns the surest dependence that the loop carries between accesses that nothing keeps apart.
func (k *loopCheck) dependence(v *depend.Variable, classes []*class, accesses int) (found *depend.Dependence) {
	for _, from := range classes {
		for _, to := range classes {
			if from.excludes(to.manner, k.league) {
				continue
			}
			var d *depend.Dependence
			switch {
			case from.varies || to.varies:
				d = k.acrossThreads(from.accesses, to.accesses)
			case len(from.accesses) == accesses:
				if all, _ := k.loop.Dependences(v, nil); len(all) > 0 {
					d = &all[0]
				}
			default:
				d = k.loop.Between(from.accesses, to.accesses)
			}
			if d != nil && k.c.isOnlySimd() && !k.c.isConcurrent() && k.keepsOrder(*d) {
				d = k.acrossLanes(v)
			}
			if d == nil {
				continue
			}
			// An ordered region also orders what comes before it with what comes after it.
			ordered := k.c.Clause("ordered") != nil && slices.Contains(from.locks, orderedLock) != slices.Contains(to.locks, orderedLock) &&
				d.Source.Node.Index() < d.Sink.Node.Index()
			d.Proven = d.Proven && min(from.reach, to.reach) == allShare && !ordered && !k.hasUnknownTest(k.team) && !k.holdsHandshake(k.c)
			if found == nil || d.Proven && !found.Proven {
				found = d
			}
		}
	}
	return found
}

// keepsOrder reports whether a dependence runs forward in the text, which SIMD lanes respect.
func (k *loopCheck) keepsOrder(d depend.Dependence) bool {
	from, to, inner := d.Source.Node, d.Sink.Node, k.c.loops[len(k.c.loops)-1]
	return from.Loop() == inner && to.Loop() == inner && !d.Source.InCallee() && !d.Sink.InCallee() &&
		(from.Index() < to.Index() || from == to && !d.Source.Write)
}

// acrossLanes returns a dependence that SIMD lanes would break.
func (k *loopCheck) acrossLanes(v *depend.Variable) (found *depend.Dependence) {
	k.loop.EveryDependence(v, func(d depend.Dependence) bool {
		if !k.keepsOrder(d) && (found == nil || d.Proven) {
			found = &d
		}
		return found == nil || !found.Proven
	})
	return found
}

// acrossThreads compares accesses whose subscripts or conditions depend on the thread.
func (k *loopCheck) acrossThreads(sources, sinks []*depend.Access) (found *depend.Dependence) {
	const maxPairs = 2000
	pairing, pairs := depend.Pairing{Start: k.body(k.team)[0], Premises: k.premises(k.team), Apart: k.loop}, 0
	for _, x := range sources {
		for _, y := range sinks {
			if !x.Write && !y.Write || !x.Overlaps(y) {
				continue
			}
			if pairs++; pairs > maxPairs {
				return &depend.Dependence{Source: x, Sink: y, Test: depend.Budget}
			}
			if found = k.meet(pairing, k.team, x, y); found != nil {
				return found
			}
		}
	}
	return nil
}

// judgementOf lets the audit ask which clauses scan would give a loop.
func (a *auditor) judgementOf(l *depend.Loop) *judgement {
	j := &judgement{loop: l}
	j.Do, j.Procedure, j.Existing = l.Do, a.Source, true
	return j
}

func (k *loopCheck) reportCarried(v *depend.Variable, d depend.Dependence) {
	j := k.judgementOf(k.loop)
	name := d.Source.Name()
	if s := d.Source.Place().Variable; s != nil && d.Source.InCallee() && !d.Source.IsArgument() {
		name = s.Name
	}
	rule, severity, message, fix := ruleCarried, errorIf(d.Proven), describeCarried(d), ""
	if k.c.isConcurrent() && !slices.Contains(k.c.listed, v.Symbol) {
		// With no locality, a variable may be a temporary of each iteration.
		if flow, _ := pTest(k.loop, v); flow != nil {
			d = *flow
			severity, message = errorIf(d.Proven), describeCarried(d)
		} else if k.loop.LiveAfter(v, true) && isScalar(v) {
			rule, severity, message = ruleLastValue, fortran.Warning, name+" is set by several iterations, so it is undefined after the loop, where it may be read"
		} else if isScalar(v) || !k.loop.LiveAfter(v, true) {
			return
		}
	}
	if keeper := keeperOf(d.Source); keeper != "" {
		rule, message = ruleSavedState, keeper+" keeps "+name+" between calls, and all threads share it: "+message
	} else if rule == ruleCarried && !d.MayAlias && j.findRemedy(v) == nil && len(j.remedies) == 1 && (isScalar(v) || !j.remedies[0].last) {
		var clauses []string
		for _, form := range j.remedies[0].clauses() {
			clauses = append(clauses, form[0]+v.Name+form[1])
		}
		rule, fix = ruleShared, k.c.corrected(v.Name, clauses...)
		message = fmt.Sprintf("%s is shared, but %s %s: %s", name, either(d.Proven, "needs", "may need"), strings.Join(clauses, " "), message)
		if k.c.isOnlySimd() && !k.c.isConcurrent() && k.isKeptInRegister(v) {
			if len(clauses) == 1 && strings.HasPrefix(clauses[0], "private") {
				k.temporaries = append(k.temporaries, v.Name)
				return
			}
			severity = fortran.Warning
			message = fmt.Sprintf("the SIMD lanes share %s, which needs %s; it is right only as long as the compiler finds that out itself", name, strings.Join(clauses, " "))
		}
	}
	if d.Statement != "" && !d.Proven {
		message += "; if it is true, state above the loop: !doall: assume " + d.Statement
	}
	k.report(severity, rule, k.c.pos, "%s", message).about(name, d.Source, d.Sink).Fix = fix
}

// isKeptInRegister reports whether a variable is a scalar whose uses a vectorizer follows without being told.
func (k *loopCheck) isKeptInRegister(v *depend.Variable) bool {
	return isScalar(v) && !slices.ContainsFunc(v.Accesses, func(x *depend.Access) bool {
		return x.InCallee() || x.Subject().Outlives && k.owner(x, nil) == nil
	})
}

// keeperOf names the callee whose saved local an access touches, or returns "".
func keeperOf(x *depend.Access) string {
	place := x.Place()
	if s := x.Subject().Storage; len(place.Calls) > 0 && x.Subject().Named == nil && s.Scope != nil && s.Scope.Procedure != nil &&
		s.Area == nil && s.Attrs&(fortran.Saved|fortran.Initialized) != 0 && s.Scope.Procedure.Kind != fortran.MainProgram {
		return s.Scope.Procedure.Name
	}
	return ""
}

// corrected returns the directive with other clauses for a variable, if it can take them.
func (c *construct) corrected(variable string, clauses ...string) string {
	for _, clause := range clauses {
		if name, _, _ := strings.Cut(clause, "("); c.isConcurrent() || !c.Allows(name) {
			return ""
		}
	}
	return c.With(variable, clauses...)
}

func describeCarried(d depend.Dependence) string {
	source, sink := mention(d.Source), mention(d.Sink)
	if d.MayAlias {
		return source + " and " + sink + " may be the same storage in different iterations"
	}
	other := iterationBefore(d.Distance, "another iteration")
	text := fmt.Sprintf("%s %s what %s %s %s", sink, doing(d.Sink, d.Proven), other, done(d.Source), source)
	if c := d.Collision; c != nil && strings.Contains(c.Element, "(") {
		text += fmt.Sprintf(" (%s, in the iterations %d and %d)", c.Element, c.Source, c.Sink)
	}
	return text
}

// checkKeptCopy looks at a variable that is private to the thread, not to the iteration. Partial
// results are what such a variable is for; any other value that it carries depends on the schedule.
func (k *loopCheck) checkKeptCopy(v *depend.Variable, accesses []*depend.Access) {
	if v.Operator != depend.NoOperator || !slices.ContainsFunc(accesses, isStore) {
		return
	}
	kept := *v
	kept.Accesses = accesses
	if flow, _ := pTest(k.loop, &kept); flow != nil {
		k.report(fortran.Warning, ruleCarriedCopy, k.c.pos, "each thread has its own %s, and %s may read what an earlier iteration of that thread left in it",
			v.Name, mention(flow.Sink)).about(v.Name, flow.Source, flow.Sink)
	} else if store := firstWrite(&kept); isScalar(v) && k.c.loops[0] == k.loop {
		if read, _ := k.nextRead(k.c, k.team, store); read != nil && store.IsLiveAt(k.nodes[k.c.last]) {
			k.report(fortran.Warning, ruleLastValue, k.c.pos, "after the loop, each thread may read the %s of the last iteration that it ran, if any", v.Name).about(v.Name, store, read)
		}
	}
}
