package depend

import (
	"slices"
	"strings"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file answers what happens at the two ends of a loop: whether it runs at all,
// and which values must be there when it is over.

// Step returns by how much every iteration changes the variable, as Fortran, if that is always the same.
func (l *Loop) Step(v *Variable) (step string, ok bool) {
	for _, in := range l.inductions {
		if in.cell == v.root && in.growth == 0 {
			return l.text(in.step)
		}
	}
	return "", false
}

// NotEmpty returns a Fortran condition for the loop to run at all, or "" if it always does.
// It is false if no such condition can be written.
func (l *Loop) NotEmpty() (condition string, ok bool) {
	if l.alwaysRuns() {
		return "", true
	}
	if runs := l.runs(); runs.Relation < symbolic.All {
		if text, ok := l.conditionText(runs, false); ok {
			return text, true
		}
	}
	lower, upper, step, ok := l.boundsText()
	switch {
	case l.step.IsConst() && l.step.Const > 0:
		return upper + " >= " + lower, ok
	case l.step.IsConst():
		return upper + " <= " + lower, ok
	}
	return "(" + upper + " - " + lower + " + " + step + ")/" + step + " > 0", ok
}

func (l *Loop) alwaysRuns() bool { return l.Procedure.implies(l.entry.guard.facts(), l.runs()) }

func (l *Loop) runs() *formula {
	first := symbolic.Rewriter{Table: &l.Procedure.table, From: l.cycle.depth}
	first.Set(l.counter, l.first)
	return first.Formula(l.head.guard.cond)
}

// boundsText returns the bounds as written, each fit to be an operand, if it does no harm to work them out again.
func (l *Loop) boundsText() (lower, upper, step string, ok bool) {
	ok = l.opening == l.start.id
	operand := func(e fortran.Expr) string {
		if e == nil {
			return "1"
		}
		ok = ok && isInteger(e) && !strings.ContainsAny(e.String(), `'"`) // a long constant might fit no line
		if _, compound := e.(*fortran.Operation); compound {
			return "(" + e.String() + ")"
		}
		return e.String()
	}
	lower, upper, step = operand(l.control.Lower), operand(l.control.Upper), operand(l.control.Step)
	return lower, upper, step, ok
}

// FinalIndex returns the value that the index has after the loop, as Fortran that is right
// as long as the loop changes nothing that its bounds read.
func (l *Loop) FinalIndex() (string, bool) {
	lower, upper, step, ok := l.boundsText()
	ok = ok && l.MayName("max")
	if l.step.Is(1) {
		return "max(" + lower + ", " + upper + " + 1)", ok
	}
	return lower + " + max(0, (" + upper + " - " + lower + " + " + step + ")/" + step + ")*" + step, ok
}

// LiveAfter reports whether a value that the loop leaves in the variable may be read.
// With trustCallers, it also looks at what follows the calls of the procedure, and
// notes the assumption if that settles it.
func (l *Loop) LiveAfter(v *Variable, trustCallers bool) bool {
	p := l.Procedure
	var cells []*cell
	for _, c := range v.cells {
		written := v.Index || slices.ContainsFunc(v.Accesses, func(a *Access) bool { return a.Write && a.cell == c })
		for _, o := range append([]*cell{c}, c.overlaps...) {
			if written && !slices.Contains(cells, o) {
				cells = append(cells, o)
			}
		}
	}
	isStatic := func(c *cell) bool { return p.mayBeReadLater(c) || slices.Contains(p.staticLocals, c) }
	if !trustCallers {
		return slices.ContainsFunc(cells, func(c *cell) bool { return l.isRead(c, isStatic(c)) })
	}
	if slices.ContainsFunc(cells, func(c *cell) bool { return l.isRead(c, p.isReadLater(c)) }) {
		return true
	}
	if slices.ContainsFunc(cells, func(c *cell) bool { return isStatic(c) && l.isRead(c, true) }) {
		l.assume("no caller of " + p.Source.Name + " reads " + v.Name + " afterwards")
	}
	return false
}

// isRead follows the value of a cell from the end of the loop. Liveness settles most cases;
// the rest are searched for a read that the stores on the way do not cover.
func (l *Loop) isRead(c *cell, atExit bool) bool {
	const maxVisits = 5000
	p := l.Procedure
	if !p.live.Before(int(l.after.id), int(c.id)) && (!atExit || p.mayBeReadLater(c)) {
		return false
	}
	if atExit && !slices.ContainsFunc(c.accesses, func(a *Access) bool { return a.kills && a.Node.id > l.after.id }) {
		return true
	}
	if !atExit && !l.anyNodeSeesOldValue(c) {
		return false
	}
	seen, stack := map[int32]bool{l.after.id: true}, []*Node{l.after}
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if n == p.exit() && atExit || len(seen) > maxVisits || l.seesOldValue(n, c) {
			return true
		}
		if slices.ContainsFunc(n.Accesses, func(a *Access) bool { return a.kills && a.cell.contains(c) }) {
			continue
		}
		for next := range n.Successors() {
			if !seen[next.id] {
				seen[next.id], stack = true, append(stack, next)
			}
		}
	}
	return false
}

// anyNodeSeesOldValue leaves the paths aside, which spares a work array that many loops
// use a walk through the whole procedure for each.
func (l *Loop) anyNodeSeesOldValue(c *cell) bool {
	p, earliest := l.Procedure, l.after.id
	for around := l.after.cycle; around != p.body; around = around.parent {
		earliest = around.first
	}
	first, _ := slices.BinarySearchFunc(c.accesses, earliest, func(a *Access, id int32) int { return int(a.Node.id - id) })
	return slices.ContainsFunc(c.accesses[first:], l.readsOldValue) ||
		slices.ContainsFunc(p.unlisting, func(n *Node) bool { return n.id >= earliest && p.readsUnlisted(n, c) })
}

func (l *Loop) seesOldValue(n *Node, c *cell) bool {
	return l.Procedure.readsUnlisted(n, c) || slices.ContainsFunc(n.Accesses, func(a *Access) bool { return a.cell == c && l.readsOldValue(a) })
}

func (p *Procedure) readsUnlisted(n *Node, c *cell) (reads bool) {
	p.unlisted(n, false, func(read *cell) { reads = reads || read == c })
	return reads
}

func (l *Loop) readsOldValue(a *Access) bool {
	if a.Write {
		return false
	}
	// A node before the end of the loop is reached by way of a cycle around both.
	from := l.after.id
	if a.Node.id < from {
		from = commonCycle(l.after, a.Node).first
	}
	if from < a.coveredBelow {
		return false
	}
	covered := l.Procedure.isCovered(a, from, &l.budget)
	if covered && !l.Procedure.context.inUse {
		a.coveredBelow = from + 1
	}
	return !covered
}

// AssumedShape reports whether the variable is a dummy array that takes its shape from the caller.
func (v *Variable) AssumedShape() bool {
	return isAssumedShape(v.Symbol) && v.Symbol.Attrs&fortran.Dummy != 0
}

// IsStoredInParts reports whether the loop assigns to the real or imaginary part of a complex scalar.
func (v *Variable) IsStoredInParts() bool {
	return v.root.rank == 0 && v.Symbol.Type.Base == fortran.Complex &&
		slices.ContainsFunc(v.Accesses, func(a *Access) bool { return a.Write && a.ref != nil && a.ref.Piece })
}

// MayBeStrided reports whether a caller may pass the variable as a section with gaps or in
// reverse. It notes the assumption if only the callers in view rule that out.
func (l *Loop) MayBeStrided(v *Variable) bool {
	p := l.Procedure
	if !v.AssumedShape() || v.Symbol.Attrs&fortran.Contiguous != 0 {
		return false
	}
	if !p.context.closed || slices.ContainsFunc(p.callers, func(s *site) bool {
		arg, _ := s.actual(v.Symbol)
		d := s.variable(arg)
		return d == nil || !isContiguous(d)
	}) {
		return true
	}
	l.assume("every caller of " + p.Source.Name + " passes a contiguous " + v.Name)
	return false
}

// IsPlainAssignment reports whether the access is the left side of an assignment to a whole variable.
func (a *Access) IsPlainAssignment() bool {
	return a.kills && a.site == nil && a.Node.role == assigning
}
