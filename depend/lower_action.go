package depend

import (
	"slices"

	"doall/fortran"
)

// This file lowers the statements that store: assignments, input and output, and allocation.

func (l *lowering) assignment(s *fortran.Assignment) {
	target := s.Target
	last := target.Parts[len(target.Parts)-1]
	if s.Pointer {
		l.pointerAssignment(s)
		return
	}
	l.read(s.Value)
	l.unresolved(s.Value)
	l.hiddenCalls(target)
	operator, operand := reductionIn(target, s.Value)
	reallocates := last.Symbol.Attrs&fortran.Allocatable != 0 && last.Symbol.Kind != fortran.Associate &&
		len(last.Subscripts) == 0 && target.Substring == nil && operand == nil && l.unsure == 0 &&
		(target.Rank == 0 || s.Value.Info().Rank != 0)
	if reallocates {
		l.addressUpTo(target, false)
		l.stored(l.descriptorAccess(target, len(target.Parts)), true)
		l.stored(l.dataAccess(target), true)
	} else {
		written := l.write(target, true)
		written.operator = flagOperator(target, s.Value)
		for _, a := range l.pending {
			if operand != nil && a.ref == operand && a.cell == written.cell {
				a.operator, written.operator = operator, operator
			}
		}
	}
	l.emit(assigning, 1)
}

func (l *lowering) pointerAssignment(s *fortran.Assignment) {
	if s.Value.Info().Rank != 0 {
		l.arrayAimings = append(l.arrayAimings, s)
	}
	if value, ok := s.Value.(*fortran.Designator); ok && value.Parts[len(value.Parts)-1].Symbol.Kind != fortran.ProcedureName {
		l.address(value)
		if l.takeAddress(value); len(s.Target.Parts) == 1 && namesStorage(value) && s.Target.Type.Derived != nil {
			if target := l.cellOf(value, len(value.Parts)); target.anchor == nil {
				l.aimings = append(l.aimings, aiming{l.cellOf(s.Target, 1), target})
			}
		}
	} else if returnsPointer(s.Value) {
		l.aside(func() { l.call(s.Value.(*fortran.Call)) })
	} else {
		l.read(s.Value)
	}
	if pointer := s.Target.Parts[len(s.Target.Parts)-1].Symbol; hasDescriptor(pointer) {
		l.addressUpTo(s.Target, false)
		l.stored(l.descriptorAccess(s.Target, len(s.Target.Parts)), true)
	} else {
		l.write(s.Target, true)
		l.bindings = append(l.bindings, procedureBinding{pointer, s.Value})
	}
	l.emit(assigning, 1)
}

func (l *lowering) action(s *fortran.Action) {
	switch s.Kind {
	case fortran.ExternalIO:
		l.effect(InputOutput, s.Keyword, s.Pos)
	case fortran.ImageControl:
		l.effect(ImageControl, s.Keyword, s.Pos)
	}
	var read, update func(fortran.Expr)
	read = func(e fortran.Expr) {
		if loop, ok := e.(*fortran.ImpliedDo); ok {
			l.impliedDo(loop, false, read)
		} else if e != nil {
			l.hiddenCalls(e)
			l.read(e)
		}
	}
	// Each input item is a node, since its value may be used by the next.
	update = func(e fortran.Expr) {
		if loop, ok := e.(*fortran.ImpliedDo); ok {
			l.impliedDo(loop, false, update)
		} else if l.isVariable(e) {
			l.hiddenCalls(e)
			l.write(e.(*fortran.Designator), s.Fills)
			l.emit(plain, 1)
		} else {
			l.read(e)
		}
	}
	for _, e := range s.Reads {
		read(e)
	}
	if len(s.Labels) > 0 { // it may jump before it has done all, or anything
		l.finalize(l.ofProcedure)
		l.emit(branching, len(s.Labels)+1)
		l.jumpTo(s.Labels)
	}
	for _, e := range s.Updates {
		update(e)
	}
	for _, e := range s.Writes {
		if l.isVariable(e) {
			l.write(e.(*fortran.Designator), e.Info().Rank == 0)
		}
	}
	role := plain
	for _, object := range s.Objects {
		l.object(s, object)
		if s.Kind == fortran.Allocate && len(s.Writes) == 0 {
			role = allocating
		}
	}
	if len(s.Labels) > 0 {
		role = branching
	}
	l.emit(role, len(s.Labels)+1)
	l.jumpTo(s.Labels)
}

func (l *lowering) object(s *fortran.Action, object *fortran.Designator) {
	symbol := object.Parts[len(object.Parts)-1].Symbol
	if !hasDescriptor(symbol) {
		l.write(object, s.Kind == fortran.Nullify)
		return
	}
	// With STAT=, even ALLOCATE may depend on what was there before.
	l.addressUpTo(object, s.Kind == fortran.Deallocate || len(s.Writes) > 0)
	l.stored(l.descriptorAccess(object, len(object.Parts)), true)
	if s.Kind == fortran.Deallocate {
		l.hiddenCalls(object)
	}
	if symbol.Attrs&fortran.Allocatable != 0 || s.Kind == fortran.Deallocate {
		bare := *object
		bare.Parts = slices.Clone(object.Parts)
		bare.Parts[len(bare.Parts)-1].Subscripts = nil
		l.stored(l.dataAccess(&bare), len(s.Writes) == 0)
	}
}

// freedIfAllocated returns the x of "IF (ALLOCATED(x)) DEALLOCATE(x)", or nil.
func freedIfAllocated(s *fortran.If) *fortran.Designator {
	test, isCall := s.Cond.(*fortran.Call)
	if !isCall || test.Intrinsic == nil || test.Intrinsic.Name != "allocated" || len(s.Then) != 1 || len(s.Else) > 0 {
		return nil
	}
	free, ok := s.Then[0].(*fortran.Action)
	if !ok || free.Kind != fortran.Deallocate || free.Label != 0 || len(free.Objects) != 1 || len(free.Writes)+len(free.Updates) > 0 {
		return nil
	}
	if object := free.Objects[0]; hasDescriptor(object.Parts[len(object.Parts)-1].Symbol) && sameValue(object, test.Args[0]) {
		return object
	}
	return nil
}

// discard leaves an allocatable unallocated, whatever it was before.
func (l *lowering) discard(object *fortran.Designator) {
	l.addressUpTo(object, false)
	l.hiddenCalls(object)
	l.stored(l.descriptorAccess(object, len(object.Parts)), true)
	l.stored(l.dataAccess(object), true)
	l.emit(plain, 1)
}
