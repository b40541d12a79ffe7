package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file answers what a loop does to the allocation of a variable.

// ChangesAllocation reports whether the loop allocates, frees or re-aims the variable other than by assignment.
func (v *Variable) ChangesAllocation() bool {
	return slices.ContainsFunc(v.Accesses, func(a *Access) bool {
		s, isAssignment := a.Node.Stmt.(*fortran.Assignment)
		return a.Write && a.cell.data != nil && (!isAssignment || s.Pointer || a.site != nil)
	})
}

// RestoresAllocation reports whether every iteration frees what it allocates of the variable.
// Provided that none uses an allocation from before, the variable then ends as it began.
func (l *Loop) RestoresAllocation(v *Variable) bool {
	var changes []*Access
	for _, a := range v.Accesses {
		if a.Write && a.cell == v.root.descriptor {
			changes = append(changes, a)
		}
	}
	isNot := func(kinds ...fortran.ActionKind) func(*Access) bool {
		return func(a *Access) bool {
			s, ok := a.Node.Stmt.(*fortran.Action)
			return !ok || a.site != nil || !slices.Contains(kinds, s.Kind)
		}
	}
	return len(changes) > 0 && v.root.anchor == nil && !slices.ContainsFunc(changes, isNot(fortran.Allocate, fortran.Deallocate)) &&
		!slices.ContainsFunc(l.Reaching(changes), isNot(fortran.Deallocate))
}

// MayKeepBounds reports whether the loop assigns to all of an allocatable array whose lower bounds
// need not be 1. It keeps them only while its shape stays, so they depend on earlier iterations.
func (l *Loop) MayKeepBounds(v *Variable) bool {
	descriptor := v.root.descriptor
	reallocates := func(a *Access) bool { return a.Write && a.Node.role == assigning }
	if descriptor == nil || v.root.rank == 0 || v.root.anchor != nil || !slices.ContainsFunc(l.accessesTo(descriptor), reallocates) {
		return false
	}
	return l.Procedure.outlives(v.root) || slices.ContainsFunc(descriptor.accesses, func(a *Access) bool { return a.Write && !a.startsAtOne() })
}

// startsAtOne reports whether a change of allocation leaves lower bounds of 1, or none.
func (a *Access) startsAtOne() bool {
	switch s := a.Node.Stmt.(type) {
	case *fortran.Block:
		return true
	case *fortran.Assignment:
		source, isName := s.Value.(*fortran.Designator)
		if a.site != nil || !isName || !isWholeArrayName(source) {
			return a.site == nil
		}
		symbol := source.Parts[len(source.Parts)-1].Symbol
		return symbol.Kind != fortran.Associate && !hasDescriptor(symbol) &&
			!slices.ContainsFunc(symbol.Dims, func(d fortran.Dim) bool { return d.Lower != nil })
	case *fortran.Action:
		if a.site != nil || a.ref == nil {
			return false
		}
		bounds := a.ref.Parts[len(a.ref.Parts)-1].Subscripts
		return s.Kind == fortran.Deallocate || len(bounds) > 0 &&
			!slices.ContainsFunc(bounds, func(e fortran.Expr) bool { _, isRange := e.(*fortran.Range); return isRange })
	}
	return false
}

// MayShrinkToNothing reports whether an assignment in the loop may reallocate the array with no
// elements. gfortran's copy of such a last value leaves the original unallocated.
func (l *Loop) MayShrinkToNothing(v *Variable) bool {
	p, t := l.Procedure, &l.Procedure.table
	return v.root.rank > 0 && slices.ContainsFunc(v.Accesses, func(a *Access) bool {
		s, isAssignment := a.Node.Stmt.(*fortran.Assignment)
		if !a.Write || a.cell != v.root.descriptor || !isAssignment {
			return false
		}
		extents, before := a.Node.extentsOf(s.Value), l.start.dims(v.root, nil)
		if len(extents) != len(before) {
			return true
		}
		for k, extent := range extents {
			was := before[k].size(t)
			if !p.implies(p.factsAt(a.Node.guard), symbolic.Or(p.truth(extent), t.Same(extent, was))) {
				return true
			}
		}
		return false
	})
}

// extentsOf returns the shape of an array expression, with no more than 1 for a constructor; nil if it is not known.
func (n *Node) extentsOf(e fortran.Expr) (extents []poly) {
	var operands []fortran.Expr
	switch e := e.(type) {
	case *fortran.Designator:
		if namesStorage(e) && !hasVectorSubscript(e) {
			for _, a := range n.locate(e, len(e.Parts), false).axes {
				extents = append(extents, a.extent(&n.owner.table))
			}
		}
	case *fortran.Constructor:
		if slices.ContainsFunc(e.Values, isScalarValue) {
			return []poly{symbolic.Int(1)}
		}
	case *fortran.Operation:
		operands = []fortran.Expr{e.X, e.Y}
	case *fortran.Call:
		if e.Intrinsic != nil && e.Intrinsic.Elemental {
			operands = e.Args
		}
	}
	for _, operand := range operands {
		if extents == nil && operand != nil && operand.Info().Rank != 0 {
			extents = n.extentsOf(operand)
		}
	}
	return extents
}

func isScalarValue(e fortran.Expr) bool {
	_, isLoop := e.(*fortran.ImpliedDo)
	return !isLoop && e.Info().Rank == 0
}

// MayBeUnallocated reports whether the variable is an allocatable that the loop can do without: it
// asks whether it is allocated, or uses it only under conditions that no iteration changes.
// If the variable is merely not seen to be allocated, it notes that assumption.
func (l *Loop) MayBeUnallocated(v *Variable) bool {
	descriptor := v.root.descriptor
	if v.Symbol.Attrs&fortran.Allocatable == 0 || descriptor == nil {
		return false
	}
	version := l.start.valueOf(descriptor)
	if l.Procedure.allocations[version.Atom()].ref != nil || slices.ContainsFunc(v.root.accesses, func(a *Access) bool {
		n := a.Node
		return a.site == nil && n.id < l.opening && commonGuard(n.guard, l.entry.guard) == n.guard && n.valueOf(descriptor).Equal(version)
	}) {
		return false
	}
	asks := slices.ContainsFunc(l.accessesTo(descriptor), func(a *Access) bool {
		return !slices.ContainsFunc(a.Node.Accesses, func(other *Access) bool { return other.cell == v.root })
	})
	isOptional := func(a *Access) bool {
		conds, _ := a.Node.guard.since(l.head.guard)
		for g := a.Node.guard; g != l.head.guard && g != nil; g = g.parent {
			if g.isRange {
				conds = slices.DeleteFunc(conds, g.cond.Equal)
			}
		}
		return slices.ContainsFunc(append(conds, a.touched().when), func(cond *formula) bool {
			return slices.ContainsFunc(cond.Conjuncts(), func(f *formula) bool { return f.Depth < l.cycle.depth })
		})
	}
	if asks || !slices.ContainsFunc(v.Accesses, func(a *Access) bool { return !isOptional(a) }) {
		return true
	}
	l.assume(v.Name + " is allocated whenever the loop is reached")
	return false
}
