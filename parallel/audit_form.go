package parallel

import (
	"slices"

	"doall/depend"
	"doall/fortran"
	"doall/parallel/internal/omp"
)

// This file holds what OpenMP forbids whatever the program computes.

func (a *auditor) checkForm(c *construct) {
	if c.broken {
		return
	}
	if !c.isConcurrent() {
		a.checkPlace(c)
		for _, l := range c.loops {
			a.checkControl(c, l)
		}
	}
	if !c.broken {
		a.checkJumps(c)
		a.checkOrphans(c)
	}
	for _, s := range c.listed {
		if how := c.sharing[s]; how.copied && !how.implicit {
			a.checkCopyable(c, s, how)
		}
	}
}

// needsWholeTeam are the constructs that every thread of a team must reach, and narrowing
// are those within which only some threads run.
const (
	needsWholeTeam = omp.Worksharing&^omp.Loop | omp.Barrier
	narrowing      = omp.Worksharing&^omp.Scope | omp.Section | omp.Masked | omp.Critical | omp.Ordered | omp.Task | omp.Taskloop
)

// narrowedBy returns the construct, from c outwards, that keeps some threads of the team away.
func narrowedBy(c *construct) *construct {
	if c = c.nearest(narrowing | omp.Parallel | omp.Teams | omp.Target); c != nil && c.Is(narrowing) {
		return c
	}
	return nil
}

func (a *auditor) checkPlace(c *construct) {
	if pure := a.Source.PureScope(); pure != nil && !c.isOnlySimd() && !c.Is(omp.Other) {
		a.invalid(c, "no %s directive may stand in %s, which is PURE", c.Name, pure.Name)
		return
	}
	outer, starts := narrowedBy(c.parent), c.Is(omp.Parallel|omp.Teams|omp.Target)
	lanes := c.parent.nearest(omp.Simd)
	switch {
	case lanes != nil && !lanes.isConcurrent() && !c.isOnlySimd() && !c.Is(omp.Atomic|omp.Ordered|omp.Loop|omp.Other):
		a.invalid(c, "no %s directive may stand inside %s", c.Name, lanes)
	case outer != nil && !starts && (c.Is(needsWholeTeam) || c.Is(omp.Masked) && outer.Is(omp.Worksharing|omp.Section|omp.Task|omp.Taskloop)):
		a.invalid(c, "no %s directive may stand inside %s, which not all threads run alike", c.Name, outer)
	case c.Is(omp.Section) && (c.parent == nil || !c.parent.Is(omp.Sections)):
		a.invalid(c, "this section is not directly inside a sections construct")
	case c.Is(omp.Ordered) && c.Clause("simd") == nil && outer != nil && outer.Is(omp.Do) && outer.Clause("ordered") == nil:
		a.invalid(c, "an ordered construct needs the ordered clause on %s", outer)
		a.findings[len(a.findings)-1].Fix = outer.With("", "ordered")
	case c.Is(omp.Critical):
		for outer := c.parent.nearest(omp.Critical); outer != nil; outer = outer.parent.nearest(omp.Critical) {
			if outer.Argument == c.Argument {
				a.invalid(c, "this waits for ever, since the thread is inside %s already", outer)
			}
		}
	}
}

func (a *auditor) checkControl(c *construct, l *depend.Loop) {
	switch do := l.Do; {
	case len(do.Controls) == 0:
		a.invalid(c, "the loop at line %d has no trip count to share out", do.Pos.Line)
	case do.Controls[0].Index.Type.Base == fortran.Real:
		a.invalid(c, "the DO variable %s is not an integer", l.Index())
	}
}

// checkJumps looks for edges of the flow graph that cross the border of the construct.
func (a *auditor) checkJumps(c *construct) {
	first, last := c.first, c.last
	if len(c.loops) > 0 { // EXIT from the loop itself leaves the construct too
		inner := c.loops[len(c.loops)-1]
		first, last = inner.Head().Index(), inner.Latch().Index()
	}
	for _, n := range a.nodes[first:last] {
		for next := range n.Successors() {
			if at := next.Index(); (at < first || at > last) && isJump(n) && !(c.Is(omp.Section) && at == last+1) {
				a.jump(c, n, "this jumps out of %s")
			}
		}
	}
	if c.Is(standalone) {
		return
	}
	for _, n := range a.jumps() {
		for next := range n.Successors() {
			if at := next.Index(); (n.Index() < c.first || n.Index() > c.last) && c.first < at && at <= last {
				a.jump(c, n, "this jumps into %s")
			}
		}
	}
}

func (a *auditor) jumps() []*depend.Node {
	if a.jumping == nil {
		a.jumping = slices.DeleteFunc(slices.Clone(a.nodes), func(n *depend.Node) bool { return !isJump(n) })
	}
	return a.jumping
}

func isJump(n *depend.Node) bool {
	switch s := n.Stmt.(type) {
	case *fortran.Jump:
		return true
	case *fortran.CallStmt:
		return len(s.Returns) > 0
	case *fortran.Action:
		return len(s.Labels) > 0
	}
	return false
}

func (a *auditor) jump(c *construct, n *depend.Node, format string) {
	s, ok := n.Stmt.(*fortran.Jump)
	a.report(errorIf(!ok || s.Kind != fortran.AssignedGoto), ruleJump, n.Pos(), format, c).Ends = []End{{Pos: c.pos}, {Pos: n.Pos()}}
}

// checkOrphans finds calls that lead to a construct for the whole team from where only some threads run.
func (a *auditor) checkOrphans(c *construct) {
	if !c.Is(narrowing) {
		return
	}
	for _, n := range a.body(c) {
		for _, callee := range n.Callees() {
			if a.all[callee].binds && narrowedBy(a.around(n)) == c {
				a.report(errorIf(a.all[callee].synchronizes), ruleBadDirective, n.Pos(),
					"%s holds a barrier or a worksharing construct, which may not be reached from inside %s", callee.Source.Name, c)
			}
		}
	}
}

// checkCopyable holds a variable in a clause against what OpenMP can make a copy of.
func (a *auditor) checkCopyable(c *construct, s *fortran.Symbol, how sharing) {
	why, proven := "", true
	switch {
	case s.Kind == fortran.Unresolved:
	case s.Kind == fortran.Associate:
		why = "it is an associate name"
	case s.Kind == fortran.Constant || s.Kind == fortran.ProcedureName && s.Attrs&fortran.Pointer == 0:
		why = "it is not a variable"
	case isAssumedSize(s):
		why = "it is an array of assumed size"
	case s.Attrs&fortran.Pointee != 0:
		why = "it is a Cray pointee"
	case c.isConcurrent():
	case s.Attrs&fortran.ThreadPrivate != 0:
		why = "it is threadprivate"
	case s.Attrs&fortran.InNamelist != 0:
		why = "it is in a NAMELIST group"
	case s.Attrs&(fortran.IntentIn|fortran.IntentOut) == fortran.IntentIn && (how.exports() || s.Attrs&fortran.Pointer != 0 && !how.first):
		why = "it is INTENT(IN)"
	case how.step != nil && s.Type.Base != fortran.Integer:
		why = "a linear variable must be an integer"
	case how.conditional && len(s.Dims) > 0:
		why = "the conditional modifier takes only scalars"
	case how.operator != "" && s.Type.Derived != nil:
		why, proven = "it needs a declared reduction for its type, which is not checked", false
	case how.operator != "" && isOperator(how.operator) && how.operator[0] >= 'a' && isRedefined(c.scope, how.operator):
		why, proven = how.operator+" is not the intrinsic here", false
	case how.operator != "" && isOperator(how.operator) && (how.operator[0] == '.') != (s.Type.Base == fortran.Logical):
		why = "its type has no operator " + how.operator
	case s.Attrs&fortran.InStatementFunction != 0:
		why, proven = "a statement function reads it", false
	case s.Attrs&fortran.Optional != 0 && (how.first || how.exports()):
		why, proven = "it may be absent", false
	}
	if why != "" {
		verb := either(proven, "cannot", "should not")
		a.report(errorIf(proven), ruleBadClause, c.pos, "%s %s be in this clause: %s", s.Name, verb, why).about(s.Name)
	}
}

func isAssumedSize(s *fortran.Symbol) bool {
	return len(s.Dims) > 0 && s.Dims[len(s.Dims)-1].AssumedSize
}

func isOperator(name string) bool {
	return slices.Contains([]string{"+", "*", "max", "min", ".and.", ".or.", ".eqv.", ".neqv.", "iand", "ior", "ieor"}, name)
}

func isRedefined(scope *fortran.Scope, intrinsic string) bool {
	s := scope.Lookup(intrinsic)
	return s != nil && (len(s.Procedures) > 0 || len(s.Dims) > 0 || s.Attrs&fortran.Dummy != 0)
}
