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
