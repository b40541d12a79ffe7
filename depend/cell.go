package depend

import (
	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A cell is a variable or a component of one, all elements together. A pointer or
// allocatable has two: its data, and a descriptor that says where the data is.
// Cells belong to one procedure.
type cell struct {
	symbol *fortran.Symbol
	parent *cell // of a component
	root   *cell
	anchor *cell // the nearest pointer's target at or above this cell
	data   *cell // set for a descriptor
	span   span  // of a root in static storage
	id     int32
	seen   int32
	slot   int32 // in every env, plus one; 0 until it is first bound
	born   int32 // the node that declares a BLOCK's variable
	// Subscripts of all parts stand in one list; those of this part are start to rank.
	start, rank int
	tracked     bool // its value is followed

	descriptor *cell
	children   []*cell
	overlaps   []*cell // others that may share storage with it
	spoils     []*cell // tracked cells whose value a write to this one may change
	accesses   []*Access
	stores     []*piece // surely written regions, made on demand
	input      *symbolic.Atom
	dims       []dim // cached, if they never change
}

// anyTarget stands for whatever some pointer points to.
var anyTarget = &fortran.Symbol{Name: "the target of a pointer", Attrs: fortran.Pointer}

// commonKey makes one cell of the COMMON variables that are laid out alike.
type commonKey struct {
	span  span
	base  fortran.BaseType
	size  int32
	shape uint64
}

// storage holds the cells of a procedure.
type storage struct {
	cells    []*cell
	roots    map[*fortran.Symbol]*cell
	common   map[commonKey]*cell
	aliases  []alias
	overlaid []*fortran.Symbol // share storage by some call, but no element that is touched
	// Once sealed, the overlaps are known, so the value of a new cell cannot be followed.
	sealed bool
	// While linking, new cells are those of callees, whose values are followed only if a summary asks.
	linking         bool
	slots           int32   // how many cells have one
	visit           int32   // marks the cells that one pass has seen
	blindSpoils     []*cell // the tracked cells that unknown code may change
	static, exposed []*cell // those in static storage, and those that unknown code can reach
}

func (p *Procedure) newCell(c *cell) *cell {
	c.id = int32(len(p.cells))
	p.cells = append(p.cells, c)
	return c
}

func (p *Procedure) newDataCell(symbol *fortran.Symbol, parent *cell) *cell {
	c := p.newCell(&cell{symbol: symbol, parent: parent})
	c.root = c
	if parent != nil {
		c.root, c.anchor, c.start = parent.root, parent.anchor, parent.rank
		parent.children = append(parent.children, c)
	}
	c.rank = c.start + len(symbol.Dims)
	if isPointer(symbol) {
		c.anchor = c
	}
	base := symbol.Type.Base
	c.tracked = !p.sealed && !p.linking && (base == fortran.Integer || base == fortran.Logical || symbol.Kind == fortran.ProcedureName)
	return c
}

func isPointer(s *fortran.Symbol) bool {
	if s.Kind == fortran.Associate && returnsPointer(s.Value) {
		return true
	}
	return s.Kind == fortran.Unresolved || s.Kind != fortran.ProcedureName && s.Attrs&(fortran.Pointer|fortran.Pointee) != 0
}

func hasDescriptor(s *fortran.Symbol) bool {
	return s.Kind != fortran.ProcedureName && s.Attrs&(fortran.Pointer|fortran.Allocatable) != 0
}

func (p *Procedure) rootCell(symbol *fortran.Symbol) *cell {
	if c := p.roots[symbol]; c != nil {
		return c
	}
	span := p.analysis.spanOf(symbol)
	key, shared := commonKeyOf(symbol, span)
	c := p.common[key]
	if c == nil {
		c = p.newDataCell(symbol, nil)
		c.span = span
		if shared {
			p.common[key] = c
		}
	}
	p.roots[symbol] = c
	return c
}

func commonKeyOf(s *fortran.Symbol, span span) (key commonKey, shared bool) {
	if s.Area == nil || !s.Area.Common || s.Offset < 0 || s.Type.Size == 0 || s.Type.Derived != nil || hasDescriptor(s) {
		return key, false
	}
	var shape uint64
	for _, d := range s.Dims {
		lower, upper, ok := constantBounds(d)
		if !ok {
			return key, false
		}
		shape = symbolic.Mix(symbolic.Mix(shape, uint64(lower)), uint64(upper))
	}
	return commonKey{span, s.Type.Base, s.Type.Size, shape}, true
}

func constantBounds(d fortran.Dim) (lower, upper int64, ok bool) {
	lower, ok = 1, true
	if d.Lower != nil {
		lower, ok = fortran.IntValue(d.Lower)
	}
	upper, known := fortran.IntValue(d.Upper)
	return lower, upper, ok && known
}

// isOpenEnded reports whether the last bound of an array says nothing of its size.
func isOpenEnded(s *fortran.Symbol) bool {
	if len(s.Dims) == 0 {
		return false
	}
	last := s.Dims[len(s.Dims)-1]
	lower, upper, constant := constantBounds(last)
	oldStyle := constant && (upper == 1 || upper == lower) && (s.Attrs&(fortran.Dummy|fortran.Pointee) != 0 || s.Area != nil)
	return last.AssumedSize || oldStyle || s.Attrs&fortran.AssumedRank != 0
}

func (p *Procedure) child(parent *cell, component *fortran.Symbol) *cell {
	for _, c := range parent.children {
		if c.symbol == component {
			return c
		}
	}
	return p.newDataCell(component, parent)
}

// descriptorOf also serves arrays whose shape, and dummies whose presence, is fixed on entry.
func (p *Procedure) descriptorOf(c *cell) *cell {
	if c.descriptor == nil {
		c.descriptor = p.newCell(&cell{
			symbol: c.symbol, parent: c.parent, root: c.root, data: c, start: c.start, rank: c.start,
			tracked: !p.linking || !hasDescriptor(c.symbol),
		})
		if c.parent != nil {
			c.descriptor.anchor = c.parent.anchor
		}
	}
	return c.descriptor
}

// graft returns the cell that lies below base as foreign lies below its root.
func (p *Procedure) graft(base, foreign *cell) *cell {
	switch {
	case foreign.data != nil:
		return p.descriptorOf(p.graft(base, foreign.data))
	case foreign.parent == nil:
		return base
	}
	return p.child(p.graft(base, foreign.parent), foreign.symbol)
}

// adopt returns this procedure's cell for storage that another procedure sees too.
func (p *Procedure) adopt(foreign *cell) *cell {
	return p.graft(p.rootCell(foreign.root.symbol), foreign)
}

// contains reports whether all of inner is part of c.
func (c *cell) contains(inner *cell) bool {
	for at := inner; at != nil; at = at.parent {
		if at == c {
			return inner.anchor == c.anchor
		}
	}
	return false
}

func (c *cell) name() string {
	if c.parent == nil {
		return c.symbol.Name
	}
	return c.parent.name() + "%" + c.symbol.Name
}

func (c *cell) isScalarInteger() bool {
	return c.rank == 0 && c.data == nil && c.symbol.Type.Base == fortran.Integer
}

// isStatic reports whether the cell is in COMMON or a module, or is saved.
func (c *cell) isStatic() bool { return c.anchor == nil && !c.root.span.empty() }

func (c *cell) isTarget() bool { return c.anchor != nil || c.root.symbol.Attrs&fortran.Target != 0 }

// owns reports whether the symbol is declared by the procedure itself.
func (p *Procedure) owns(s *fortran.Symbol) bool {
	return s != anyTarget && (s.Scope == nil || s.Scope.Procedure == p.Source)
}

func (p *Procedure) isDummy(c *cell) bool {
	s := c.root.symbol
	return s.Attrs&fortran.Dummy != 0 && p.owns(s)
}

// outlives reports whether the caller, or a later call, can see the cell.
func (p *Procedure) outlives(c *cell) bool {
	s := c.root.symbol
	return c.anchor != nil || c.isStatic() || !p.owns(s) || s.Attrs&(fortran.Dummy|fortran.ByValue) == fortran.Dummy
}
