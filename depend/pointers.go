package depend

import (
	"slices"

	"doall/fortran"
)

// This file follows pointer variables to targets that the procedure itself has chosen or allocated.

// An aiming is an assignment of a variable, or a part of one, to a pointer variable.
type aiming struct{ pointer, target *cell }

// mirrorAimings gives each target a cell for every component that is reached through its pointer.
func (p *Procedure) mirrorAimings() {
	var mirror func(from, to *cell)
	mirror = func(from, to *cell) {
		for _, child := range from.children {
			twin := p.child(to, child.symbol)
			if twin.tracked = twin.tracked || child.tracked; hasDescriptor(child.symbol) {
				p.descriptorOf(twin).tracked = true
			}
			if child.anchor == from.anchor {
				mirror(child, twin)
			}
		}
	}
	for _, a := range p.aimings {
		mirror(a.pointer, a.target)
	}
}

// followPointers turns accesses through a pointer whose target is known into accesses to that target.
func (v *valuation) followPointers(n *Node) {
	for _, a := range n.Accesses {
		if a.region = nil; a.followed {
			a.cell, a.named, a.followed = v.unfollowed[a], v.unfollowed[a].root.symbol, false
		}
		if v.aims == nil || a.ref == nil || a.cell.anchor != a.cell.root || a.ref.Parts[0].Symbol != a.cell.root.symbol {
			continue
		}
		if a.site != nil && (a.inner == nil || hasDescriptor(a.inner.cell.root.symbol)) {
			continue // the callee has the pointer itself
		}
		if aimed := n.aimOf(a.cell.root); aimed.ref != nil {
			if v.unfollowed == nil {
				v.unfollowed = map[*Access]*cell{}
			}
			v.unfollowed[a] = a.cell
			a.cell, a.named, a.followed = v.graft(v.cellOf(aimed.ref, len(aimed.ref.Parts)), a.cell), nil, true
		}
	}
}

func (n *Node) aimOf(pointer *cell) view {
	if pointer.descriptor == nil {
		return view{}
	}
	aimed := n.owner.aims[n.valueOf(pointer.descriptor).Atom()]
	if aimed.ref == nil {
		return view{}
	}
	// MOVE_ALLOC takes the pointer along to another variable.
	for c := n.owner.cellOf(aimed.ref, len(aimed.ref.Parts)); c != nil; c = c.parent {
		if hasDescriptor(c.symbol) && (c.descriptor == nil || !n.valueOf(c.descriptor).Equal(aimed.at.valueOf(c.descriptor))) {
			return view{}
		}
	}
	return aimed
}

// isAllocatedAfter reports whether the access goes to a target that ALLOCATE has made since that node last ran.
// Another iteration, or the caller, can come by such storage only through some pointer that is written as well.
func (a *Access) isAllocatedAfter(id int32) bool {
	version := a.allocation()
	return version != nil && a.Node.owner.allocations[version].at.id > id
}

// isScratchPointer reports whether the cell is the target of a local pointer that the procedure frees again.
func (p *Procedure) isScratchPointer(c *cell) bool {
	s := c.root.symbol
	if c.anchor != c.root || c.root.descriptor == nil || p.outlives(c.root.descriptor) || s.Attrs&fortran.Result != 0 {
		return false
	}
	return slices.ContainsFunc(c.root.descriptor.accesses, func(a *Access) bool {
		action, ok := a.Node.Stmt.(*fortran.Action)
		return ok && a.Write && action.Kind == fortran.Deallocate
	})
}
