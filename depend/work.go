package depend

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// Work is estimated in operations: about one for each reference. It guides placement and
// ranking, and no verdict.
const (
	unknownTrips    = 100
	uncountedTrips  = 10
	raggedTrips     = 30
	unknownCallWork = 20
	maxWork         = 1e15
)

// work estimates one pass through a cycle. A node under a condition counts half.
func (p *Procedure) work(c *cycle) (work float64) {
	top, inner := p.nodes[c.first].guard, c.children
	for id := c.first; id <= c.last; id++ {
		n := p.nodes[id]
		own, g := 0.0, n.guard
		if len(inner) > 0 && inner[0].first == id {
			if own = p.work(inner[0]); inner[0].loop != nil {
				own, g = own*inner[0].loop.Trips(), inner[0].loop.entry.guard
			}
			id, inner = inner[0].last, inner[1:]
		} else {
			for _, s := range n.sites {
				own = max(own, 5+s.summary.work)
			}
			own += float64(n.own) / 2 // many are subscripts, which cost little
		}
		if g.dead && !top.dead {
			continue
		}
		if g != top && c != p.body {
			own /= 2
		}
		work += own
	}
	return min(work+1, maxWork)
}

// Work estimates the operations of one execution of the whole loop.
func (l *Loop) Work() float64 {
	if l.cycle == nil {
		return uncountedTrips * float64(len(l.Nodes()))
	}
	return min(l.Trips()*l.Procedure.work(l.cycle), maxWork)
}

// Trips estimates how often the loop runs, from its bounds, the callers and the arrays that it indexes.
func (l *Loop) Trips() float64 {
	if !l.Analysable() || l.counter == nil {
		return uncountedTrips
	}
	p := l.Procedure
	if known := p.interval(l.trips()); !math.IsInf(known.high, 0) {
		if l.trips().Holds(symbolic.Counter) {
			return max(1, (max(known.low, 0)+known.high)/2)
		}
		return max(0, known.high)
	}
	if l.followsData() {
		return min(raggedTrips, l.declaredTrips())
	}
	return l.declaredTrips()
}

// followsData reports whether the trip count is read from data in each iteration of a loop around, as in a sparse row.
func (l *Loop) followsData() bool {
	return l.trips().Any(func(a *symbolic.Atom) bool { return a.Kind == symbolic.Applied && a.Ref == fnElement && a.Depth > 0 })
}

func (l *Loop) declaredTrips() float64 {
	const enoughNodes = 40
	if l.extent > 0 {
		return l.extent
	}
	fewest := math.Inf(1)
	for _, n := range l.Nodes()[:min(enoughNodes, len(l.Nodes()))] {
		for _, a := range n.Accesses[:n.own] {
			if _, fixed := byteSize(a.cell.symbol); !fixed || a.ref == nil || a.cell.rank == 0 || a.cell.parent != nil {
				continue
			}
			subs := a.touched().subs
			for k, d := range n.dims(a.cell, subs) {
				if k < len(subs) && subs[k].Coef(l.counter) != 0 && !d.open && d.extent().IsConst() {
					fewest = min(fewest, float64(d.extent().Const))
				}
			}
		}
	}
	if l.extent = max(fewest, 1); math.IsInf(fewest, 0) {
		l.extent = unknownTrips
	}
	return l.extent
}

// HasFixedSize reports whether the trip counts of the loop and of all within it are known before the program runs.
func (l *Loop) HasFixedSize() bool {
	return l.Analysable() && !math.IsInf(l.Procedure.interval(l.trips()).high, 0) &&
		!slices.ContainsFunc(l.Children, func(inner *Loop) bool { return !inner.HasFixedSize() })
}

// IsBounded reports whether Work is an upper limit, since the arrays that the nest indexes have a fixed size.
func (l *Loop) IsBounded() bool {
	return l.Analysable() && (l.Trips() != unknownTrips || l.trips().IsConst()) && !l.followsData() &&
		!slices.ContainsFunc(l.Children, func(inner *Loop) bool { return !inner.IsBounded() })
}

// Work estimates the operations of one call.
func (p *Procedure) Work() float64 { return p.work(p.body) }

// IsSweep reports whether the loop steps through the planes of an array that it writes, as a
// loop over space does and a loop over time does not.
func (l *Loop) IsSweep() bool {
	return l.Analysable() && slices.ContainsFunc(l.Nodes(), func(n *Node) bool {
		return slices.ContainsFunc(n.Accesses, func(a *Access) bool {
			return a.Write && a.cell.rank > 1 && (a.site == nil || a.region != nil) &&
				slices.ContainsFunc(a.touched().subs, func(sub poly) bool { return sub.Coef(l.counter) != 0 })
		})
	})
}

// IsTriangular reports whether the bounds of an inner loop move with this one's index.
func (l *Loop) IsTriangular() bool {
	return slices.ContainsFunc(l.Children, func(inner *Loop) bool {
		return inner.Analysable() && (inner.trips().Coef(l.counter) != 0 ||
			slices.ContainsFunc(inner.Children, func(deeper *Loop) bool { return deeper.Analysable() && deeper.trips().Coef(l.counter) != 0 }))
	})
}

// SizeTest returns a Fortran condition for the loop to hold about that much work, from the
// trip counts of its heaviest nest. It is "" if any size will do, and false if the size
// varies but cannot be told before the loop.
func (l *Loop) SizeTest(minWork float64) (condition string, ok bool) {
	t, perUnit := &l.Procedure.table, l.Work()
	var factors []poly
	for inner := l; inner != nil && inner.Analysable(); inner = inner.heaviestChild() {
		conds, _ := inner.entry.guard.since(l.entry.guard)
		trips, known := t.Extreme(inner.trips(), l.cycle.depth, conds, true)
		if _, writable := l.text(trips); known && writable && !trips.IsConst() && inner.Trips() > 0 {
			factors, perUnit = append(factors, trips), perUnit/inner.Trips()
		} else if inner == l && !l.trips().IsConst() {
			return "", false
		} else if !inner.HasFixedSize() && inner.Trips() > raggedTrips {
			perUnit *= raggedTrips / inner.Trips() // a guess must not be what passes the test
		}
	}
	units := math.Ceil(minWork / max(perUnit, 1))
	if len(factors) == 0 || units <= 2 {
		return "", true
	}
	if len(factors) == 1 {
		return l.conditionText(t.AtLeast(factors[0], symbolic.Int(int64(units))), false)
	}
	texts := []string{"1.0"} // a product of integers might overflow
	for _, factor := range factors {
		text, _ := l.factorText(factor)
		texts = append(texts, text)
	}
	return fmt.Sprintf("%s >= %.0f", strings.Join(texts, "*"), min(units, 1<<30)), true
}

// heaviestChild returns the inner loop that holds most of the work, if one holds much.
func (l *Loop) heaviestChild() (heaviest *Loop) {
	most := l.Procedure.work(l.cycle) / 16
	for _, inner := range l.Children {
		if work := inner.Work(); work > most {
			heaviest, most = inner, work
		}
	}
	return heaviest
}

// IsPerfectlyNested reports whether the loop is the whole body of its parent, with bounds that could be worked out before the parent.
func (l *Loop) IsPerfectlyNested() bool {
	outer := l.Parent
	return outer != nil && outer == l.outer && l.Analysable() && outer.Analysable() && l.start.id == outer.head.id+1 &&
		l.after.id+1 == outer.latch.id && l.first.Depth() < outer.cycle.depth && l.last.Depth() < outer.cycle.depth &&
		l.lower.Depth() < outer.cycle.depth && !slices.ContainsFunc(l.start.Accesses, func(a *Access) bool {
		return !a.Write && (a.cell == outer.index || slices.ContainsFunc(outer.accessesTo(a.cell), func(w *Access) bool { return w.Write }))
	}) && (l.hasHarmlessBounds() || outer.alwaysRuns())
}

// hasHarmlessBounds reports whether the bounds can be worked out even where the program would not.
func (l *Loop) hasHarmlessBounds() bool {
	const mayBeMissing = fortran.Optional | fortran.Pointer | fortran.Allocatable | fortran.Pointee
	harmless := true
	for _, bound := range []fortran.Expr{l.control.Lower, l.control.Upper, l.control.Step} {
		fortran.Inspect(bound, func(e fortran.Expr) bool {
			switch e := e.(type) {
			case *fortran.Designator:
				harmless = harmless && !slices.ContainsFunc(e.Parts, func(part fortran.Part) bool {
					return part.Symbol.Attrs&mayBeMissing != 0 || !part.Symbol.IsInEveryEntry() ||
						slices.ContainsFunc(part.Subscripts, func(e fortran.Expr) bool { _, constant := fortran.IntValue(e); return !constant })
				})
			case *fortran.Operation:
				divisor, _ := fortran.IntValue(e.Y)
				harmless = harmless && (e.Op != fortran.Divide && e.Op != fortran.Power || divisor > 0)
			case *fortran.Call:
				harmless = harmless && e.Intrinsic != nil && (e.Intrinsic.Inquires != 0 || e.Intrinsic.Name == "min" || e.Intrinsic.Name == "max")
			}
			return harmless
		})
	}
	return harmless && l.step.IsConst() // a step of zero would divide too
}

// reestimateComponent brings the work of procedures up to date with the sizes that their callers pass.
func reestimateComponent(component []*Procedure) {
	for _, p := range component {
		if p.context.closed && len(p.callers) > 0 {
			p.summary.work = p.work(p.body)
		}
	}
}
