package depend

import (
	"math"

	"doall/depend/internal/symbolic"
)

// An interval bounds an integer; an end may be infinite.
type interval struct{ low, high float64 }

var unbounded = interval{math.Inf(-1), math.Inf(1)}

func (i interval) hull(o interval) interval { return interval{min(i.low, o.low), max(i.high, o.high)} }

func (p *Procedure) interval(value poly) interval {
	const exact = 1 << 48 // well within what a float64 holds without rounding
	sum := interval{float64(value.Const), float64(value.Const)}
	for _, term := range value.Terms {
		part, coef := p.atomInterval(term.Atom), float64(term.Coef)
		sum.low += min(part.low*coef, part.high*coef)
		sum.high += max(part.low*coef, part.high*coef)
		if !math.IsInf(sum.low, 0) && math.Abs(sum.low) > exact || !math.IsInf(sum.high, 0) && math.Abs(sum.high) > exact {
			return unbounded
		}
	}
	if value.IsConst() && math.Abs(sum.low) > exact {
		return unbounded
	}
	return sum
}

func (p *Procedure) atomInterval(a *symbolic.Atom) interval {
	switch a.Kind {
	case symbolic.Input:
		if known, ok := p.context.ranges[p.cells[a.Ref]]; ok {
			return known
		}
	case symbolic.Counter:
		if a.Ref >= 0 && p.loops[a.Ref].counter == a && a.Depth <= 4 {
			l := p.loops[a.Ref]
			if within := (interval{p.interval(l.first).low, p.interval(l.last).high}); within.low <= within.high {
				return within
			}
		}
	case symbolic.Maximum:
		x, y := p.interval(a.Args[0]), p.interval(a.Args[1])
		return interval{max(x.low, y.low), max(x.high, y.high)}
	case symbolic.Quotient:
		if x, divisor := p.interval(a.Args[0]), a.Args[1]; divisor.IsConst() && divisor.Const > 0 {
			return interval{math.Trunc(x.low / float64(divisor.Const)), math.Trunc(x.high / float64(divisor.Const))}
		}
	case symbolic.Choice:
		hull := p.interval(a.Args[0])
		for _, arg := range a.Args[1:] {
			hull = hull.hull(p.interval(arg))
		}
		return hull
	}
	return unbounded
}
