package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file knows when a compiler passes a packed copy of an array, which reads and writes all
// of it whatever the callee touches.

// findPartPointers notes the pointers that are ever aimed at parts of elements, as by p => a%x.
// gfortran packs them wherever it would pack a%x.
func (a *Analysis) findPartPointers() {
	var aimings []*fortran.Assignment
	for _, p := range a.Procedures {
		aimings = append(aimings, p.arrayAimings...)
	}
	a.partPointers = map[*fortran.Symbol]bool{}
	for changed := true; changed; {
		changed = false
		for _, s := range aimings {
			target, ok := s.Value.(*fortran.Designator)
			if pointer := s.Target.Parts[0].Symbol; ok && !a.partPointers[pointer] && a.takesParts(target) {
				a.partPointers[pointer], changed = true, true
			}
		}
	}
}

// takesParts reports whether an array is made of a part of each element of another.
func (a *Analysis) takesParts(d *fortran.Designator) bool {
	root, last := d.Parts[0].Symbol, d.Parts[len(d.Parts)-1]
	if selector, ok := root.Value.(*fortran.Designator); ok && root.Kind == fortran.Associate && a.takesParts(selector) {
		return d.Rank != 0
	}
	lastHasRank := len(last.Symbol.Dims) > 0 && (len(last.Subscripts) == 0 || slices.ContainsFunc(last.Subscripts, isSection))
	return d.Rank != 0 && (!lastHasRank || d.Piece || d.Substring != nil || a.partPointers[root])
}

func isSection(subscript fortran.Expr) bool {
	_, isRange := subscript.(*fortran.Range)
	return isRange || subscript.Info().Rank != 0
}

func isVector(subscript fortran.Expr) bool {
	_, isRange := subscript.(*fortran.Range)
	return !isRange && subscript.Info().Rank != 0
}

// isCopied reports whether the compiler may pass a packed copy of the actual.
func (a *Analysis) isCopied(dummy *fortran.Symbol, actual *fortran.Designator) bool {
	switch {
	case len(dummy.Dims) == 0 || actual.Rank == 0 || hasDescriptor(dummy):
		return false
	case a.takesParts(actual) || actual.Type.Polymorphic && !dummy.Type.Polymorphic:
		return true
	}
	return (!isAssumedShape(dummy) || dummy.Attrs&fortran.Contiguous != 0) && !isContiguous(actual)
}

func isContiguous(d *fortran.Designator) bool {
	last := d.Parts[len(d.Parts)-1]
	s := last.Symbol
	if s.Kind == fortran.Associate {
		if selector, ok := s.Value.(*fortran.Designator); ok && !isContiguous(selector) {
			return false
		}
	} else if (isAssumedShape(s) || isPointer(s)) && s.Attrs&fortran.Contiguous == 0 {
		return false
	}
	rank, ended := len(s.Dims), false
	for _, e := range last.Subscripts {
		r, isRange := e.(*fortran.Range)
		if !isRange {
			rank--
		}
		if isRange && (ended || r.Step != nil) || isVector(e) {
			return false
		}
		ended = ended || !isColon(e)
	}
	return rank == int(d.Rank) && d.Substring == nil && !d.Piece
}

// copies returns the accesses of copying the whole actual in, and out again if it is written.
func (s *site) copies(a Access) []Access {
	a.cell = s.node.owner.cellOf(a.ref, len(a.ref.Parts))
	a.usage, a.vague, a.toEnd = usage{covered: true, guessed: a.guessed}, true, false
	a.inner = &touch{cell: a.inner.cell, origin: a.inner.origin, when: symbolic.True}
	in := a
	in.Write = false
	if a.Write {
		return []Access{in, a}
	}
	return []Access{in}
}

// linkIdleCopies adds the copying of a section that the callee does not ask for: in, though it
// touches none of it, and out again, though it stores nothing, unless the dummy is INTENT(IN).
func (s *site) linkIdleCopies() {
	n, p := s.node, s.node.owner
	for i, dummy := range s.target.Dummies[:min(len(s.target.Dummies), len(s.args))] {
		d := s.variable(s.args[i])
		if d == nil || dummy == nil || !p.analysis.isCopied(dummy, d) {
			continue
		}
		for _, write := range []bool{false, true} {
			done := slices.ContainsFunc(n.Accesses, func(a *Access) bool { return a.site == s && a.ref == d && (a.Write || !write) })
			if !done && (!write || !isIntentIn(dummy) && (p.analysis.takesParts(d) || showsGaps(d))) {
				copying := s.readOf(d)
				copying.Write, copying.covered = write, true
				n.Accesses = append(n.Accesses, &copying)
			}
		}
	}
}

// showsGaps reports whether a section is a row or has a stride.
func showsGaps(d *fortran.Designator) bool {
	last := d.Parts[len(d.Parts)-1]
	if len(last.Subscripts) == 0 {
		return false
	}
	first, isRange := last.Subscripts[0].(*fortran.Range)
	return (!isRange || first.Step != nil) && !slices.ContainsFunc(last.Subscripts, isVector)
}
