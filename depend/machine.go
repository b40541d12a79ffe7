package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file holds where the machine's arithmetic, not the data, sets a loop on threads apart from a serial one.

// TripsMayOverflow reports whether the trip count, which compilers work out in the kind of the
// index, may not fit it. Unknown bounds of a default integer are trusted to be far from its limits.
func (l *Loop) TripsMayOverflow() bool {
	if !l.Analysable() {
		return false
	}
	size := l.control.Index.Type.Size
	if size == 0 || size > 4 || !l.step.IsConst() && size == 4 {
		return false
	}
	p, t, limit := l.Procedure, &l.Procedure.table, int64(1)<<(8*size-1)-1
	upper := l.start.subscript(l.control.Upper)
	span := upper.Sub(l.lower).Add(l.step)
	if size == 4 {
		known := p.interval(span)
		return known.low > float64(limit) || known.high < -float64(limit) ||
			upper.IsConst() && max(upper.Const+l.step.Const, -upper.Const-l.step.Const) > limit
	}
	fits := func(value poly) *formula { return t.Between(symbolic.Int(-limit), value, symbolic.Int(limit)) }
	safe := symbolic.And(fits(span), fits(upper.Add(l.step)))
	if l.step.Is(1) { // the serial index reaches upper + 1 too
		safe = symbolic.Or(safe, t.AtLeast(l.lower, poly{}))
	} else if l.step.Is(-1) {
		safe = symbolic.Or(safe, t.AtLeast(upper, symbolic.Int(1)))
	}
	return !p.implies(l.facts(), safe)
}

// findFloatingStates notes the procedures that run under a call which sets a floating-point mode or
// asks for the exception flags. Modes pass down to callees, and flags come up from them.
func (a *Analysis) findFloatingStates() {
	names := []string{"ieee_get_flag", "ieee_get_status", "ieee_set_rounding_mode", "ieee_set_underflow_mode"}
	var mark func(p *Procedure, e *Effect)
	mark = func(p *Procedure, e *Effect) {
		if p.floatingState == nil {
			p.floatingState = e
			for _, callee := range p.callees {
				mark(callee, e)
			}
		}
	}
	for _, p := range a.Procedures {
		for _, n := range p.nodes {
			for _, e := range n.effects {
				if e.Kind == HiddenState && e.site == nil && slices.Contains(names, e.Name) {
					mark(p, e)
				}
			}
		}
	}
}

// FloatingState returns a call by which the program counts on the floating-point state, which is
// each thread's own, of the thread that runs the loop. It is nil if there is none, or the loop has no real numbers.
func (l *Loop) FloatingState() *Effect {
	e := l.Procedure.floatingState
	if e == nil || !slices.ContainsFunc(l.Nodes(), (*Node).mayComputeReals) {
		return nil
	}
	return e
}

func (n *Node) mayComputeReals() bool {
	computes := n.call != nil
	if n.Stmt != nil {
		for _, e := range expressionsOf(n.Stmt) {
			fortran.Inspect(e, func(e fortran.Expr) bool {
				base := e.Info().Type.Base
				computes = computes || base == fortran.Real || base == fortran.Complex
				return !computes
			})
		}
	}
	return computes
}
