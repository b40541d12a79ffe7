package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// A site is a call of one procedure. Linking recodes the callee's summary into accesses
// of the call's node, so that nothing downstream has a special case for calls, and so that
// what one call defines never shows at another.
type site struct {
	node        *Node
	target      *fortran.Procedure // the ENTRY or interface that names the dummies; may be nil
	callee      *Procedure         // nil without source
	description *Description
	args        []fortran.Expr
	bound       []*fortran.Symbol // statement-local indices around the call
	skippable   bool              // the node may run without making this call
	inRegion    bool              // it stands inside an OpenMP construct
	byValue     bool              // the value of a procedure variable chooses it

	summary  *summary
	rewriter *symbolic.Rewriter
	chosen   *formula
	passed   handover
}

func (n *Node) link() {
	n.Accesses = slices.Clip(n.Accesses[:n.own])
	n.effects = slices.DeleteFunc(slices.Clone(n.effects), func(e *Effect) bool { return e.site != nil })
	for _, s := range n.sites {
		if s.callee == nil {
			s.linkBlind()
			continue
		}
		s.summary = s.callee.summary
		s.linkValues()
		s.linkSummary()
		s.linkIdleCopies()
	}
}

// linkValues reads the arguments that are passed by value. The summary says nothing of
// them, since the callee works on a copy.
func (s *site) linkValues() {
	n := s.node
	for i, dummy := range s.target.Dummies[:min(len(s.target.Dummies), len(s.args))] {
		if d := s.variable(s.args[i]); d != nil && dummy != nil && dummy.Attrs&fortran.ByValue != 0 {
			read := s.readOf(d)
			n.Accesses = append(n.Accesses, &read)
			if write := read; holdsAllocatables(dummy.Type.Derived) && !isIntentIn(dummy) { // gfortran's copy is shallow
				write.Write, n.Accesses = true, append(n.Accesses, &write)
			}
		}
	}
}

func holdsAllocatables(t *fortran.DerivedType) bool {
	return t != nil && slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		return c.Attrs&fortran.Allocatable != 0 || !isPointer(c) && holdsAllocatables(c.Type.Derived)
	})
}

// readOf returns the call's read of all of an actual argument.
func (s *site) readOf(d *fortran.Designator) Access {
	n, p := s.node, s.node.owner
	return Access{Node: n, site: s, cell: p.cellOf(d, len(d.Parts)), named: p.namedBy(d, n.loop), ref: d, parts: int8(len(d.Parts))}
}

// actual returns the argument that is bound to a dummy of the callee.
func (s *site) actual(dummy *fortran.Symbol) (arg fortran.Expr, isDummy bool) {
	if dummy.Attrs&fortran.Dummy == 0 || !s.callee.owns(dummy) {
		return nil, false
	}
	if at := slices.Index(s.target.Dummies, dummy); at >= 0 && at < len(s.args) {
		return s.args[at], true
	}
	return nil, true
}

// variable returns the argument as a designator, if it names storage.
func (s *site) variable(arg fortran.Expr) *fortran.Designator {
	if d, ok := arg.(*fortran.Designator); ok && namesStorage(d) && !slices.Contains(s.bound, d.Parts[0].Symbol) {
		return d
	}
	return nil
}

// recode returns the caller's access for a cell of the callee. Its cell is nil if the
// caller has no such storage.
func (s *site) recode(theirs *cell) Access {
	p, dummy := s.node.owner, theirs.root.symbol
	a := Access{Node: s.node, site: s}
	arg, isDummy := s.actual(dummy)
	if !isDummy {
		a.cell = p.adopt(theirs)
		return a
	}
	d := s.variable(arg)
	if d == nil {
		if arg != nil && theirs.anchor != nil {
			a.cell, a.vague = p.rootCell(anyTarget), true
		}
		return a
	}
	base := p.cellOf(d, len(d.Parts))
	a.named, a.ref, a.parts = p.namedBy(d, s.node.loop), d, int8(len(d.Parts))
	stretched := slices.Contains(s.summary.stretched, dummy)
	wider := len(dummy.Dims) > 0 || stretched || dummy.Type.Size > d.Type.Size
	switch {
	case theirs.data == theirs.root && !hasDescriptor(base.symbol):
		// A target that is passed to a pointer dummy has no descriptor to change.
	case theirs.data == theirs.root || matches(dummy, d) && !stretched:
		a.cell = p.graft(base, theirs)
	case theirs.anchor != nil && theirs.anchor != theirs.root:
		a.cell, a.named, a.ref, a.vague = p.rootCell(anyTarget), nil, nil, true
	default:
		a.cell, a.vague, a.toEnd = base, true, wider
		if d.Type.Base == fortran.Character && len(dummy.Dims) == 0 {
			a.toEnd = a.toEnd && d.Type.Size > 0
		}
	}
	if (len(dummy.Dims) > 0 || a.toEnd) && base.rank == 0 && base.symbol.Area != nil && a.cell != nil {
		a.cell, a.named, a.ref, a.vague = p.restOfArea(base), nil, nil, true
	}
	return a
}

// restOfArea serves the old habit of passing the first word of a COMMON block for all of it.
func (p *Procedure) restOfArea(first *cell) *cell {
	for _, c := range p.cells {
		if s := c.symbol; s.Pos.File == nil && s.Area == first.symbol.Area && s.Offset == first.symbol.Offset {
			return c
		}
	}
	rest := *first.symbol
	rest.Pos, rest.Dims = fortran.Pos{}, []fortran.Dim{{AssumedSize: true}}
	return p.rootCell(&rest)
}

// matches reports whether each element of the dummy is exactly one element of the actual.
func matches(dummy *fortran.Symbol, actual *fortran.Designator) bool {
	s, t := dummy.Type, actual.Type
	switch {
	case dummy.Kind == fortran.ProcedureName:
		return true
	case s.Base != t.Base || actual.Substring != nil || dummy.Attrs&fortran.AssumedRank != 0:
		return false
	case s.Base == fortran.Derived:
		return extends(s.Derived, t.Derived) || extends(t.Derived, s.Derived)
	case s.Base == fortran.Character:
		return (s.AssumedLength || s.Size == t.Size && s.Size > 0) && actual.Parts[0].Symbol.Kind != fortran.Associate
	}
	return s.Size == t.Size && !actual.Piece
}

func extends(child, ancestor *fortran.DerivedType) bool {
	for ; child != nil; child = child.Parent {
		if child == ancestor {
			return true
		}
	}
	return false
}

func (s *site) linkSummary() {
	n, sum := s.node, s.summary
	added := make([]Access, 0, 64) // on the stack, until their number is known
	var recoded Access
	for i, t := range sum.touches {
		fresh := i == 0 || t.cell != sum.touches[i-1].cell
		if fresh {
			recoded = s.recode(t.cell)
		}
		if recoded.cell == nil {
			continue
		}
		a := recoded
		a.Write, a.usage, a.inner = t.write, t.usage, t
		if a.vague {
			a.operator = NoOperator
		}
		a.must = a.must && !a.vague && !s.skippable && !n.call.Unusual && (a.ref != nil || !s.isElemental()) && !isParentPart(t.cell, a.cell)
		a.kills = a.kills && a.must && !s.byValue && a.cell.anchor == nil && s.fills(a, t)
		for c := a.cell; c != nil && fresh && n.loop != nil; c = c.parent {
			if c.data == nil && hasDescriptor(c.symbol) { // a loop must know that it stays the same
				n.owner.descriptorOf(c).tracked = true
			}
		}
		added = append(added, a)
		if a.ref != nil && n.owner.analysis.isCopied(t.cell.root.symbol, a.ref) && (fresh || t.write != sum.touches[i-1].write) {
			added = append(added, s.copies(a)...)
		}
	}
	kept := make([]Access, len(added))
	copy(kept, added)
	n.Accesses = slices.Grow(n.Accesses, len(kept))
	for i := range kept {
		n.Accesses = append(n.Accesses, &kept[i])
	}
	for _, theirs := range sum.inputCells {
		if _, isDummy := s.actual(theirs.root.symbol); isDummy || s.callee.outlives(theirs) {
			if c := s.recode(theirs).cell; c != nil {
				c.tracked = true
			}
		}
	}
	for _, e := range sum.effects {
		n.effects = append(n.effects, &Effect{Kind: e.Kind, Name: e.Name, node: n, site: s, inner: e})
	}
}

// isParentPart reports whether a dummy may be just the inherited part of the caller's structure.
func isParentPart(theirs, ours *cell) bool {
	s, t := theirs.symbol.Type, ours.symbol.Type
	return theirs == theirs.root && s.Derived != nil && !s.Polymorphic && (s.Derived != t.Derived || t.Polymorphic)
}

func (s *site) isElemental() bool { return s.callee.Source.Traits&fortran.Elemental != 0 }

// fills reports whether writing all of the callee's cell is writing all of the caller's.
func (s *site) fills(a Access, t *touch) bool {
	dummy := t.cell.root.symbol
	return a.ref == nil || isWhole(a.ref) && a.ref.Parts[0].Symbol.Kind != fortran.Associate &&
		(len(dummy.Dims) == 0 && (a.ref.Rank == 0 || s.isElemental()) || isAssumedShape(dummy) || hasDescriptor(dummy)) &&
		dummy.Type.Derived == a.ref.Type.Derived
}

func (n *Node) isBlind() bool {
	return slices.ContainsFunc(n.effects, func(e *Effect) bool { return e.Kind.isBlind() })
}

// unlisted visits the cells that the node may write, or read, beside its accesses.
func (p *Procedure) unlisted(n *Node, write bool, visit func(*cell)) {
	var cells []*cell
	switch {
	case n.role == unreadable:
		cells = p.cells
	case n.isBlind():
		cells = p.exposed
	default:
		for _, s := range n.sites {
			s.unlisted(write, visit)
		}
	}
	for _, c := range cells {
		visit(c)
	}
}

func (s *site) unlisted(write bool, visit func(*cell)) {
	set, cells := s.summary.reads, s.node.owner.static
	if write {
		set = s.summary.writes
	}
	if len(set) == 0 {
		return
	}
	if !write && s.summary.readsExposed {
		cells = s.node.owner.exposed
	}
	for _, c := range cells {
		if s.summary.reaches(c, write) {
			visit(c)
		}
	}
}
