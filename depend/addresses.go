package depend

import (
	"slices"

	"doall/fortran"
)

// This file is about where storage lies, as against what it holds: pointers that functions
// return, variables whose address is kept, and arrays that may have no storage at all.

// returnsPointer reports whether e calls a function whose result stands for the target of a pointer.
func returnsPointer(e fortran.Expr) bool {
	call, ok := e.(*fortran.Call)
	return ok && slices.ContainsFunc(call.Targets, func(target fortran.CallTarget) bool {
		result := target.Procedure.Result
		return result != nil && isPointer(result)
	})
}

// dummyOf returns what a call binds an argument to in one of its targets, or nil.
func dummyOf(target fortran.CallTarget, arg fortran.Expr) *fortran.Symbol {
	if at := slices.Index(target.Args, arg); at >= 0 && at < len(target.Procedure.Dummies) {
		return target.Procedure.Dummies[at]
	}
	return nil
}

func isIntentIn(dummy *fortran.Symbol) bool {
	return dummy.Attrs&(fortran.IntentIn|fortran.IntentOut) == fortran.IntentIn
}

// mayChange reports whether the interfaces let a call store into the argument, or into its target.
func mayChange(call *fortran.Call, arg fortran.Expr) bool {
	return len(call.Targets) == 0 || call.Incomplete || slices.ContainsFunc(call.Targets, func(target fortran.CallTarget) bool {
		dummy := dummyOf(target, arg)
		return dummy == nil || !isIntentIn(dummy) || isPointer(dummy)
	})
}

// mayKeepAddress reports whether a call can aim a pointer at the argument that outlasts the call.
func mayKeepAddress(call *fortran.Call, arg fortran.Expr) bool {
	return slices.ContainsFunc(call.Targets, func(target fortran.CallTarget) bool {
		dummy := dummyOf(target, arg)
		return dummy != nil && dummy.Attrs&(fortran.Pointer|fortran.Target) != 0
	})
}

// An addressing is a node that takes the address of a variable.
type addressing struct {
	root *cell
	node int32
}

func (l *lowering) takeAddress(e fortran.Expr) {
	if !l.isVariable(e) {
		return
	}
	d := e.(*fortran.Designator)
	if c := l.cellOf(d, len(d.Parts)); c.anchor == nil && c.isTarget() {
		l.addressings = append(l.addressings, addressing{c.root, int32(len(l.nodes))})
	}
}

// TakesAddress reports whether the loop keeps or compares the address of the variable, which a copy would not share.
func (l *Loop) TakesAddress(v *Variable) bool {
	return slices.ContainsFunc(l.Procedure.addressings, func(a addressing) bool {
		return a.root == v.root && l.head.id <= a.node && a.node <= l.latch.id
	})
}

// aimedAt returns the node at which the pointer of an access was looked at: that of the ASSOCIATE, if its selector holds it.
func (a *Access) aimedAt() *Node {
	n, p := a.Node, a.Node.owner
	for d := a.ref; d != nil && p.views[d.Parts[0].Symbol].ref != nil; {
		seen := p.views[d.Parts[0].Symbol]
		if p.cellOf(seen.ref, len(seen.ref.Parts)).anchor != a.cell.anchor {
			break
		}
		n, d = seen.at, seen.ref
	}
	return n
}
