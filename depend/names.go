package depend

import (
	"slices"

	"doall/fortran"
)

// HasAlternateReturns reports whether the loop's own text holds a call with alternate returns.
func (l *Loop) HasAlternateReturns() bool {
	return slices.ContainsFunc(l.Nodes(), func(n *Node) bool {
		s, isCall := n.Stmt.(*fortran.CallStmt)
		return isCall && len(s.Returns) > 0
	})
}

// Names lists the variables that the text of the loop names.
// It is false if one is of a kind that a clause cannot name, or is declared in the loop.
func (l *Loop) Names() (names []string, ok bool) {
	const unfit = fortran.Pointee | fortran.InNamelist | fortran.InStatementFunction | fortran.AssumedRank
	ok = true
	visit := func(e fortran.Expr) bool {
		if d, isDesignator := e.(*fortran.Designator); isDesignator && namesStorage(d) {
			s := d.Parts[0].Symbol
			name := l.Do.Scope.NameOf(s)
			switch {
			case s.Kind == fortran.ProcedureName && s.Attrs&fortran.Pointer == 0:
			case name == "" || s.Kind != fortran.Variable || s.Attrs&unfit != 0 || s.Area != nil && !s.Area.Common || s.Type.Polymorphic ||
				s.Type.Base == fortran.Character && hasDescriptor(s):
				ok = false
			case !slices.Contains(names, name):
				names = append(names, name)
			}
		}
		return true
	}
	fortran.Walk([]fortran.Stmt{l.Do}, func(stmt fortran.Stmt) bool {
		_, isBlock := stmt.(*fortran.Block)
		ok = ok && !isBlock
		for _, e := range expressionsOf(stmt) {
			fortran.Inspect(e, visit)
		}
		return true
	})
	return names, ok
}

// expressionsOf lists the expressions of a statement itself, without those of statements within it.
func expressionsOf(stmt fortran.Stmt) (list []fortran.Expr) {
	bounds := func(controls []fortran.Control) {
		for _, c := range controls {
			list = append(list, c.Lower, c.Upper, c.Step)
		}
	}
	switch s := stmt.(type) {
	case *fortran.Assignment:
		return []fortran.Expr{s.Value, s.Target}
	case *fortran.CallStmt:
		return []fortran.Expr{s.Call}
	case *fortran.If:
		return []fortran.Expr{s.Cond}
	case *fortran.Select:
		return []fortran.Expr{s.Selector}
	case *fortran.Where:
		return []fortran.Expr{s.Mask}
	case *fortran.Jump:
		return []fortran.Expr{s.Value}
	case *fortran.Do:
		bounds(s.Controls)
		return append(list, s.While)
	case *fortran.Forall:
		bounds(s.Controls)
		return append(list, s.Mask)
	case *fortran.Action:
		list = slices.Concat(s.Reads, s.Writes, s.Updates)
		for _, object := range s.Objects {
			list = append(list, object)
		}
	case *fortran.Block:
		for _, symbol := range s.Scope.Symbols {
			if symbol.Kind == fortran.Associate {
				list = append(list, symbol.Value)
			}
		}
	}
	return list
}
