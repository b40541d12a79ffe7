package depend

import (
	"slices"

	"doall/fortran"
)

func (l *lowering) add(a Access) *Access {
	if len(l.spareAccesses) == 0 {
		l.spareAccesses = make([]Access, accessesInBlock)
	}
	added := &l.spareAccesses[0]
	l.spareAccesses, *added = l.spareAccesses[1:], a
	l.pending = append(l.pending, added)
	return added
}

// isVariable reports whether e names storage, rather than a value or a procedure.
func (l *lowering) isVariable(e fortran.Expr) bool {
	d, ok := e.(*fortran.Designator)
	return ok && namesStorage(d) && !slices.Contains(l.bound, d.Parts[0].Symbol)
}

func namesStorage(d *fortran.Designator) bool {
	root := d.Parts[0].Symbol
	return root.Kind != fortran.Constant && (root.Kind != fortran.ProcedureName || root.Attrs&(fortran.Dummy|fortran.Pointer) != 0)
}

// isWhole reports whether d selects no elements or characters.
func isWhole(d *fortran.Designator) bool {
	for _, part := range d.Parts {
		if slices.ContainsFunc(part.Subscripts, func(e fortran.Expr) bool { return !isColon(e) }) {
			return false
		}
	}
	return d.Substring == nil && !d.Piece
}

func isColon(e fortran.Expr) bool {
	r, ok := e.(*fortran.Range)
	return ok && r.Lower == nil && r.Upper == nil && r.Step == nil
}

// cellOf returns the data that the first parts of d name.
func (p *Procedure) cellOf(d *fortran.Designator, parts int) *cell {
	var c *cell
	if root := d.Parts[0].Symbol; root.Kind == fortran.Associate && p.views[root].ref != nil {
		selector := p.views[root].ref
		c = p.cellOf(selector, len(selector.Parts))
	} else {
		c = p.rootCell(root)
	}
	for _, part := range d.Parts[1:parts] {
		c = p.child(c, part.Symbol)
	}
	return c
}

// namedBy returns the variable that a clause would have to name to replace d, if any would.
func (p *Procedure) namedBy(d *fortran.Designator, at *Loop) *fortran.Symbol {
	root := d.Parts[0].Symbol
	if v := p.views[root]; root.Kind == fortran.Associate && v.ref != nil {
		// The name is bound to the copy only for loops around the ASSOCIATE.
		if v.at.loop != at {
			return nil
		}
		return p.namedBy(v.ref, at)
	}
	return root
}

// address adds the reads that finding d takes: subscripts, and the descriptors on the way.
func (l *lowering) address(d *fortran.Designator) { l.addressUpTo(d, true) }

func (l *lowering) addressUpTo(d *fortran.Designator, lastDescriptor bool) {
	for i, part := range d.Parts {
		for _, subscript := range part.Subscripts {
			l.index(subscript)
		}
		s := part.Symbol
		if hasDescriptor(s) && s.Kind != fortran.Associate && namesStorage(d) && (lastDescriptor || i < len(d.Parts)-1) {
			l.add(l.descriptorAccess(d, i+1))
		}
		switch {
		case s.Attrs&(fortran.Volatile|fortran.Coarray) != 0 || d.Coindexed:
			l.effect(VolatileData, s.Name, d.Pos)
		case s.Attrs&fortran.ThreadPrivate != 0:
			l.effect(ThreadData, s.Name, d.Pos)
		case s.Attrs&fortran.Pointee != 0:
			l.read(s.Value)
		case s.Kind == fortran.Unresolved && (len(part.Subscripts) > 0 || len(d.Parts) > 1):
			l.unresolved(d)
		}
	}
	if d.Substring != nil {
		l.read(d.Substring)
	}
}

func (l *lowering) descriptorAccess(d *fortran.Designator, parts int) Access {
	return Access{cell: l.descriptorOf(l.cellOf(d, parts)), named: l.namedBy(d, l.loop), ref: d, parts: int8(parts)}
}

func (l *lowering) dataAccess(d *fortran.Designator) Access {
	return Access{cell: l.cellOf(d, len(d.Parts)), named: l.namedBy(d, l.loop), ref: d, parts: int8(len(d.Parts))}
}

// stored makes a write of an access; it is sure unless the statement may skip it.
func (l *lowering) stored(a Access, sure bool) *Access {
	a.Write, a.must = true, sure && l.unsure == 0 && !a.ref.Piece
	a.kills = a.must && a.cell.anchor == nil && a.ref.Parts[0].Symbol.Kind != fortran.Associate &&
		(isWhole(a.ref) || a.cell.rank == 0 && a.cell.data != nil)
	return l.add(a)
}

func (l *lowering) write(d *fortran.Designator, sure bool) *Access {
	l.address(d)
	l.unresolved(d)
	return l.stored(l.dataAccess(d), sure)
}

func (l *lowering) read(e fortran.Expr) {
	switch e := e.(type) {
	case nil, *fortran.Literal:
	case *fortran.Designator:
		l.address(e)
		if l.isVariable(e) {
			if a := l.add(l.dataAccess(e)); l.testing {
				a.cell.tracked = true
			}
		}
	case *fortran.Range:
		l.read(e.Lower)
		l.read(e.Upper)
		l.read(e.Step)
	case *fortran.Operation:
		if e.Op == fortran.And || e.Op == fortran.Or { // a compiler may skip either operand
			l.unsure++
			defer func() { l.unsure-- }()
		}
		l.read(e.X)
		l.read(e.Y)
		if l.indexing == 0 { // the operator may be defined for its type
			l.unresolved(e.X)
			l.unresolved(e.Y)
		}
	case *fortran.Constructor:
		for _, value := range e.Values {
			if l.read(value); e.Type.Base == fortran.Derived && holdsPointers(e.Type.Derived, 0) {
				l.takeAddress(value)
			}
		}
	case *fortran.ImpliedDo:
		l.impliedDo(e, true, l.read)
	case *fortran.Call:
		if e.Intrinsic != nil {
			l.intrinsic(e)
		} else {
			l.aside(func() { l.call(e) })
		}
		if returnsPointer(e) {
			l.add(Access{cell: l.rootCell(anyTarget)})
		}
	default:
		l.effect(Unread, "a kind of expression that is not modelled", e.Info().Pos)
	}
}

// index reads subscripts or bounds, where a name from a missing module can only be a number.
func (l *lowering) index(exprs ...fortran.Expr) {
	l.indexing++
	for _, e := range exprs {
		l.read(e)
	}
	l.indexing--
}

func (l *lowering) unresolved(e fortran.Expr) {
	if d, ok := e.(*fortran.Designator); ok && d.Parts[0].Symbol.Kind == fortran.Unresolved {
		l.effect(Unread, d.Parts[0].Symbol.Name+" may come from a module or include file that is missing", d.Pos)
	}
}

func (l *lowering) hiddenCalls(e fortran.Expr) {
	if name := typeWithHiddenCalls(e.Info().Type); name != "" {
		l.effect(HiddenCall, name, e.Info().Pos)
	}
}

// typeWithHiddenCalls names the type if handling a value of it may call user code, and is "" otherwise.
func typeWithHiddenCalls(t fortran.Type) string {
	switch {
	case t.Derived != nil && t.Derived.HiddenCalls:
		return t.Derived.Name
	case t.Derived == nil && t.Polymorphic:
		return "class(*)"
	}
	return ""
}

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

var intrinsicEffects = map[fortran.IntrinsicClass]EffectKind{
	fortran.Stateful: HiddenState, fortran.InputOutput: InputOutput, fortran.Terminating: Termination,
	fortran.ThreadQuery: ThreadQuery, fortran.ThreadLock: ThreadQuery, fortran.Communication: Messaging,
}

func (l *lowering) intrinsic(call *fortran.Call) {
	in := call.Intrinsic
	if in.Class != fortran.Stateless {
		l.effect(intrinsicEffects[in.Class], call.Name, call.Pos)
	}
	l.unsure++ // MERGE and the like need not evaluate every argument
	defer func() { l.unsure-- }()
	for i, arg := range call.Args {
		bit := uint32(1) << min(i, 31)
		d, _ := arg.(*fortran.Designator)
		if in.Name == "associated" || in.Name == "loc" || in.Name == "c_loc" {
			l.takeAddress(arg)
		}
		if in.Writes&bit != 0 && returnsPointer(arg) {
			l.add(Access{cell: l.rootCell(anyTarget), Write: true})
		}
		switch {
		case !l.isVariable(arg):
			l.read(arg)
		case (in.Writes|in.Updates)&bit != 0:
			if in.Updates&bit != 0 {
				l.read(arg)
			}
			l.intrinsicResult(call, d)
		case in.Inquires&bit != 0:
			l.address(d)
			l.cellOf(d, len(d.Parts))
		default:
			l.read(arg)
		}
	}
}

func (l *lowering) intrinsicResult(call *fortran.Call, d *fortran.Designator) {
	written := l.write(d, false)
	switch call.Intrinsic.Name {
	case "random_number", "cpu_time", "system_clock":
		written.must = l.unsure == 1
		written.kills = written.must && written.cell.rank == 0 && written.cell.anchor == nil
	case "move_alloc", "c_f_pointer":
		if l.hiddenCalls(d); call.Intrinsic.Name == "c_f_pointer" {
			l.analysis.retypes.Store(true)
			l.analysis.restructures.CompareAndSwap(false, d.Type.Derived != nil)
		}
		if hasDescriptor(written.cell.symbol) {
			l.stored(l.descriptorAccess(d, len(d.Parts)), false)
		}
	}
	written.toEnd = call.Intrinsic.Class != fortran.Stateless && !written.must
}
