package depend

import (
	"slices"

	"doall/fortran"
)

// Operator is the operator of a reduction, as OpenMP spells it. The empty one is no reduction.
type Operator uint8

// The operators.
const (
	NoOperator Operator = iota
	opSum
	opProduct
	opMax
	opMin
	opAnd
	opOr
	opEqv
	opNeqv
	opIand
	opIor
	opIeor
)

var operatorNames = [...]string{"", "+", "*", "max", "min", ".and.", ".or.", ".eqv.", ".neqv.", "iand", "ior", "ieor"}

// String spells the operator as a reduction clause does.
func (o Operator) String() string { return operatorNames[o] }

// Rounds reports whether the order of floating-point operands changes the result.
func (o Operator) Rounds() bool { return o == opSum || o == opProduct }

var reducingOperators = map[fortran.Operator]Operator{
	fortran.Add: opSum, fortran.Subtract: opSum, fortran.Multiply: opProduct,
	fortran.And: opAnd, fortran.Or: opOr, fortran.Eqv: opEqv, fortran.Neqv: opNeqv,
}

var bitOperators = map[string]Operator{"ibset": opIor, "ibclr": opIand}

// operands splits e into an associative operator and the operands that count positively.
func operands(e fortran.Expr) (Operator, []fortran.Expr) {
	switch e := e.(type) {
	case *fortran.Operation:
		if e.Op == fortran.Subtract {
			return opSum, []fortran.Expr{e.X}
		}
		if e.Op == fortran.Not {
			return opNeqv, []fortran.Expr{e.X}
		}
		return reducingOperators[e.Op], []fortran.Expr{e.X, e.Y}
	case *fortran.Call:
		if e.Intrinsic != nil && bitOperators[e.Intrinsic.Name] != NoOperator {
			return bitOperators[e.Intrinsic.Name], e.Args[:1]
		}
		if e.Intrinsic != nil {
			return Operator(max(0, slices.Index(operatorNames[:], e.Intrinsic.Name))), e.Args
		}
	}
	return NoOperator, nil
}

func withoutParens(e fortran.Expr) fortran.Expr {
	for {
		op, ok := e.(*fortran.Operation)
		if !ok || op.Op != fortran.Parens {
			return e
		}
		e = op.X
	}
}

// reductionIn recognises "x = x op e", and returns the x on the right. Any other x in e
// stays an ordinary read, which is what spoils a reduction.
func reductionIn(target *fortran.Designator, value fortran.Expr) (Operator, *fortran.Designator) {
	operator, _ := operands(withoutParens(value))
	if operator == NoOperator || target.Piece || target.Type.Base == fortran.Character {
		return NoOperator, nil
	}
	var find func(e fortran.Expr) *fortran.Designator
	find = func(e fortran.Expr) *fortran.Designator {
		e = withoutParens(e)
		if e == nil || e.Info().Type.Base != target.Type.Base { // a conversion on the way would truncate
			return nil
		}
		if d, ok := e.(*fortran.Designator); ok && sameValue(d, target) {
			return d
		}
		if inner, parts := operands(e); inner == operator {
			for _, part := range parts {
				if found := find(part); found != nil {
					return found
				}
			}
		}
		return nil
	}
	return operator, find(value)
}

// flagOperator reads "x = .true." as "x = x .or. .true.", and likewise for .false. and .and.
func flagOperator(target *fortran.Designator, value fortran.Expr) Operator {
	if target.Type.Base != fortran.Logical || value.Info().Type.Base != fortran.Logical {
		return NoOperator
	}
	switch set, constant := fortran.LogicalValue(value); {
	case !constant:
		return NoOperator
	case set:
		return opOr
	}
	return opAnd
}

// sameValue reports whether two expressions are written alike and call nothing that could tell them apart.
func sameValue(a, b fortran.Expr) bool {
	a, b = withoutParens(a), withoutParens(b)
	switch a := a.(type) {
	case nil:
		return b == nil
	case *fortran.Literal:
		b, ok := b.(*fortran.Literal)
		return ok && a.Text == b.Text
	case *fortran.Designator:
		b, ok := b.(*fortran.Designator)
		return ok && a.Substring == nil && b.Substring == nil && slices.EqualFunc(a.Parts, b.Parts, func(x, y fortran.Part) bool {
			return x.Symbol == y.Symbol && slices.EqualFunc(x.Subscripts, y.Subscripts, sameValue)
		})
	case *fortran.Range:
		b, ok := b.(*fortran.Range)
		return ok && sameValue(a.Lower, b.Lower) && sameValue(a.Upper, b.Upper) && sameValue(a.Step, b.Step)
	case *fortran.Operation:
		b, ok := b.(*fortran.Operation)
		return ok && a.Op == b.Op && sameValue(a.X, b.X) && sameValue(a.Y, b.Y)
	case *fortran.Call:
		b, ok := b.(*fortran.Call)
		return ok && a.Intrinsic != nil && b.Intrinsic != nil && a.Intrinsic.Class == fortran.Stateless &&
			a.Name == b.Name && slices.EqualFunc(a.Args, b.Args, sameValue)
	}
	return false
}

// findExtremes marks the maxima and minima that are written with a branch: a comparison of
// x with e, whose only consequence is "x = e". The graph shows this for IF and GOTO alike.
func (p *Procedure) findExtremes() {
	for _, n := range p.nodes {
		stmt, ok := n.Stmt.(*fortran.If)
		if !ok || n.role != branching {
			continue
		}
		for way, id := range p.graph.Succs[n.id] {
			update := p.nodes[id]
			if update.role != assigning || len(p.graph.Preds[id]) != 1 || update.loop != n.loop ||
				p.skipIdle(p.graph.Succs[id][0]) != p.skipIdle(p.graph.Succs[n.id][1-way]) {
				continue
			}
			// Other tests may narrow down the candidates, unless they call what the comparison might skip.
			joiner, calls := [...]fortran.Operator{fortran.And, fortran.Or}[way], p.nodes[n.id-1].Stmt == n.Stmt
			var search func(cond fortran.Expr)
			search = func(cond fortran.Expr) {
				switch test, ok := withoutParens(cond).(*fortran.Operation); {
				case !ok:
				case test.Op == joiner && !calls:
					search(test.X)
					search(test.Y)
				case fortran.Less <= test.Op && test.Op <= fortran.GreaterEqual && update.Accesses[len(update.Accesses)-1].operator == NoOperator:
					markExtreme(n, update, test, (test.Op >= fortran.Greater) == (way == 0))
				}
			}
			search(stmt.Cond)
		}
	}
}

// skipIdle follows the graph forward over nodes that do nothing.
func (p *Procedure) skipIdle(id int32) int32 {
	for {
		n, succs := p.nodes[id], p.graph.Succs[id]
		idle := (n.role == plain || n.role == branching) && len(n.Accesses)+len(n.effects) == 0 && n.call == nil
		if !idle || len(succs) != 1 || succs[0] <= id {
			return id
		}
		id = succs[0]
	}
}

func markExtreme(branch, update *Node, test *fortran.Operation, whenLeftIsLarger bool) {
	s := update.Stmt.(*fortran.Assignment)
	kept, offered := test.Y, test.X
	if !sameValue(kept, s.Target) {
		kept, offered, whenLeftIsLarger = offered, kept, !whenLeftIsLarger
	}
	base := s.Target.Type.Base
	if s.Pointer || s.Target.Piece || !sameValue(kept, s.Target) || !sameValue(offered, s.Value) ||
		offered.Info().Type.Base != base || offered.Info().Type.Size == 0 || offered.Info().Type.Size > s.Target.Type.Size || base != fortran.Integer && base != fortran.Real {
		return
	}
	operator := opMin
	if whenLeftIsLarger {
		operator = opMax
	}
	for _, a := range slices.Concat(branch.Accesses, update.Accesses) {
		if a.cell.data == nil && (a.ref == s.Target || fortran.Expr(a.ref) == withoutParens(kept)) {
			a.operator = operator
		}
	}
}
