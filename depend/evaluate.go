package depend

import (
	"hash/fnv"
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// The unknown functions that values are made of. The first argument of the first four is
// the value of a cell.
const (
	fnElement int32 = iota // of an array: version, subscripts
	fnLower                // descriptor, dimension, subscripts of the parts before
	fnExtent               // the same
	fnPresent              // descriptor
	fnNamed                // an operator, intrinsic or constant, told by its first argument
)

func isInteger(e fortran.Expr) bool {
	return e != nil && e.Info().Type.Base == fortran.Integer && e.Info().Rank == 0
}

func (n *Node) unknown() poly { return n.owner.table.Unknown(n.cycle.depth) }

func (n *Node) valueOf(c *cell) poly { return n.owner.valueIn(n.env, c, n.cycle.depth) }

func (n *Node) valueOr(e fortran.Expr, absent poly) poly {
	if e == nil {
		return absent
	}
	return n.value(e)
}

// subscript is value, for a place where old compilers truncate a real.
func (n *Node) subscript(e fortran.Expr) poly {
	if !isInteger(e) {
		return n.named("int", n.value(e))
	}
	return n.value(e)
}

func (n *Node) named(name string, args ...poly) poly {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return n.owner.table.Apply(fnNamed, append([]poly{symbolic.Int(int64(hash.Sum64() >> 4))}, args...)...)
}

// value returns a scalar expression as it stands before the node. Only integers are
// computed with; other values can merely be told to be the same.
func (n *Node) value(e fortran.Expr) poly {
	if e.Info().Rank != 0 {
		return n.owner.table.Unknown(n.cycle.depth + 1)
	}
	switch e := e.(type) {
	case *fortran.Designator:
		return n.designated(e)
	case *fortran.Literal:
		return n.constant(e, e.Text)
	case *fortran.Operation:
		if e.Type.Base == fortran.Logical {
			return n.owner.table.Truth(n.condition(e))
		}
		return n.operation(e)
	case *fortran.Call:
		if e.Intrinsic != nil {
			return n.intrinsic(e)
		}
		if result := n.owner.results[e]; result != nil {
			return n.valueOf(result)
		}
	}
	return n.unknown()
}

func (n *Node) constant(e fortran.Expr, text string) poly {
	switch e.Info().Type.Base {
	case fortran.Integer:
		if value, ok := fortran.IntValue(e); ok {
			return symbolic.Int(value)
		}
	case fortran.Logical:
		if value, ok := fortran.LogicalValue(e); ok {
			return n.owner.table.Truth(symbolic.Bool(value))
		}
	}
	if text == "" {
		return n.unknown()
	}
	return n.named(text)
}

func (n *Node) designated(d *fortran.Designator) poly {
	p, root := n.owner, d.Parts[0].Symbol
	switch {
	case root.Kind == fortran.Constant && len(d.Parts) == 1 && len(root.Dims) == 0 && d.Substring == nil && root.Pos.File != nil:
		return n.constant(d, root.Name+root.Pos.String())
	case root.Kind == fortran.Constant:
		return n.constant(d, "")
	case !namesStorage(d):
		return p.analysis.procedureValue(root, n)
	case d.Substring != nil || d.Piece || d.Coindexed || root.Attrs&fortran.Volatile != 0:
		return n.unknown()
	case len(d.Parts) == 1 && len(root.Dims) == 0 && root.Kind != fortran.Associate:
		return n.valueOf(p.rootCell(root))
	}
	at := n.locate(d, len(d.Parts), false)
	return n.element(at.cell, at.subs)
}

// element returns the value of one element of a cell.
func (n *Node) element(c *cell, subs []poly) poly {
	switch {
	case c.rank == 0:
		return n.valueOf(c)
	case len(subs) < c.rank || !c.tracked:
		return n.unknown()
	}
	return n.owner.table.Apply(fnElement, append([]poly{n.valueOf(c)}, subs[:c.rank]...)...)
}

func (n *Node) operation(e *fortran.Operation) poly {
	t, x := &n.owner.table, n.value(e.X)
	if e.Op == fortran.Parens {
		return x
	}
	if e.Y == nil {
		if isInteger(e) && e.Op == fortran.Negate {
			return x.Scale(-1)
		}
		return n.uninterpreted(e, x, poly{})
	}
	y := n.value(e.Y)
	if !isInteger(e.X) || !isInteger(e.Y) {
		return n.uninterpreted(e, x, y)
	}
	switch e.Op {
	case fortran.Add:
		return x.Add(y)
	case fortran.Subtract:
		return x.Sub(y)
	case fortran.Multiply:
		return t.Mul(x, y)
	case fortran.Divide:
		return t.Div(x, y)
	case fortran.Power:
		if y.IsConst() && y.Const >= 0 && (y.Const <= 3 || x.IsConst() && y.Const < 64) {
			power := symbolic.Int(1)
			for range y.Const {
				power = t.Mul(power, x)
			}
			return power
		}
	}
	return n.uninterpreted(e, x, y)
}

// typeCode tells apart operations whose operands happen to have the same polynomials.
func typeCode(e fortran.Expr) int64 {
	if e == nil {
		return 0
	}
	return int64(e.Info().Type.Base)<<8 | int64(e.Info().Type.Size&0xff)
}

func (n *Node) uninterpreted(e *fortran.Operation, x, y poly) poly {
	op := e.Op
	if op == fortran.NotEqual {
		op = fortran.Equal
	}
	return n.owner.table.Apply(fnNamed, symbolic.Int(int64(op)<<32|typeCode(e.X)<<16|typeCode(e.Y)), x, y)
}

// condition returns a logical expression as it stands before the node.
func (n *Node) condition(e fortran.Expr) *formula {
	p := n.owner
	if e.Info().Type.Base != fortran.Logical || e.Info().Rank != 0 {
		return p.unknownCondition(n.cycle.depth)
	}
	op, ok := e.(*fortran.Operation)
	if !ok {
		return p.truth(n.value(e))
	}
	var cond *formula
	switch op.Op {
	case fortran.Parens:
		cond = n.condition(op.X)
	case fortran.Not:
		cond = n.condition(op.X).Not()
	case fortran.And:
		cond = symbolic.And(n.condition(op.X), n.condition(op.Y))
	case fortran.Or:
		cond = symbolic.Or(n.condition(op.X), n.condition(op.Y))
	case fortran.Eqv, fortran.Neqv:
		x, y := n.condition(op.X), n.condition(op.Y)
		if op.Op == fortran.Neqv {
			y = y.Not()
		}
		cond = symbolic.Or(symbolic.And(x, y), symbolic.And(x.Not(), y.Not()))
	default:
		cond = n.comparison(op)
	}
	if cond.Size() > maxConditionSize {
		return p.unknownCondition(cond.Depth)
	}
	return cond
}

func (n *Node) comparison(op *fortran.Operation) *formula {
	t, x, y := &n.owner.table, n.value(op.X), n.value(op.Y)
	var cond *formula
	switch {
	case !isInteger(op.X) || !isInteger(op.Y):
		cond = n.owner.truth(n.uninterpreted(op, x, y))
	case op.Op == fortran.Less:
		cond = t.AtLeast(y, x.Plus(1))
	case op.Op == fortran.LessEqual:
		cond = t.AtLeast(y, x)
	case op.Op == fortran.Greater:
		cond = t.AtLeast(x, y.Plus(1))
	case op.Op == fortran.GreaterEqual:
		cond = t.AtLeast(x, y)
	default:
		cond = t.Same(x, y)
	}
	if op.Op == fortran.NotEqual {
		return cond.Not()
	}
	return cond
}

func (n *Node) intrinsic(call *fortran.Call) poly {
	in := call.Intrinsic
	if in.Name == threadNumber {
		return n.named(threadNumber)
	}
	if in.Class != fortran.Stateless || len(call.Args) == 0 || call.Args[0] == nil {
		return n.unknown()
	}
	if in.Inquires != 0 {
		return n.inquiry(call)
	}
	args, integers := make([]poly, 0, len(call.Args)+1), isInteger(call)
	for _, arg := range call.Args {
		if arg == nil {
			continue
		}
		if arg.Info().Rank != 0 {
			return n.constant(call, "")
		}
		args, integers = append(args, n.value(arg)), integers && isInteger(arg)
	}
	if in.Name == "merge" && len(args) == 3 && isInteger(call) {
		mask := n.owner.truth(args[2])
		return n.owner.table.Choose([]*formula{mask, mask.Not()}, args[:2])
	}
	if value, ok := integerIntrinsic(&n.owner.table, in.Name, args); integers && ok && (call.Type.Size >= 4 || !isShift(in.Name)) {
		return value
	}
	if value, ok := fortran.IntValue(call); ok && isInteger(call) {
		return symbolic.Int(value)
	}
	if !in.Elemental || len(args) < len(call.Args) && slices.Index(call.Args, nil) < len(args) {
		return n.unknown()
	}
	return n.named(in.Name, append(args, symbolic.Int(typeCode(call)<<16|typeCode(call.Args[0])))...)
}

func isShift(name string) bool { return name == "ishft" || name == "shiftl" || name == "lshift" }

func integerIntrinsic(t *symbolic.Table, name string, args []poly) (poly, bool) {
	x := args[0]
	switch {
	case name == "int":
		return x, true
	case name == "abs":
		return t.Max(x, x.Scale(-1)), true
	case len(args) < 2:
		return x, false
	}
	y := args[1]
	if isShift(name) { // bits may lawfully be shifted out, but not those of a loop index
		isData := slices.ContainsFunc(x.Terms, func(term symbolic.Term) bool { return term.Atom.Kind != symbolic.Counter })
		if y.IsConst() && y.Const >= 0 && y.Const <= 4 && !isData && max(x.Const, -x.Const) < 1<<24 {
			return x.Scale(1 << y.Const), true
		}
	}
	switch name {
	case "max", "min":
		pick := t.Max
		if name == "min" {
			pick = t.Min
		}
		for _, next := range args[1:] {
			x = pick(x, next)
		}
		return x, true
	case "mod":
		return t.Mod(x, y), true
	case "modulo":
		r, one := t.Mod(x, y), symbolic.Int(1)
		opposite := symbolic.Or(
			symbolic.And(t.AtLeast(r.Scale(-1), one), t.AtLeast(y, one)),
			symbolic.And(t.AtLeast(r, one), t.AtLeast(y.Scale(-1), one)))
		return t.Choose([]*formula{opposite, opposite.Not()}, []poly{r.Add(y), r}), true
	case "iand", "and":
		if y.IsConst() && y.Const > 0 && y.Const&(y.Const+1) == 0 { // the low bits, in two's complement
			return integerIntrinsic(t, "modulo", []poly{x, y.Plus(1)})
		}
	case "dim":
		return t.Max(x.Sub(y), poly{}), true
	}
	return x, false
}

func (n *Node) inquiry(call *fortran.Call) poly {
	p, name := n.owner, call.Intrinsic.Name
	d, ok := call.Args[0].(*fortran.Designator)
	if value, known := fortran.IntValue(call); known {
		return symbolic.Int(value)
	}
	switch {
	case !ok || !namesStorage(d):
	case name == "present":
		return p.table.Apply(fnPresent, p.inputOf(p.descriptorOf(p.rootCell(d.Parts[0].Symbol))))
	case name == "size" || name == "lbound" || name == "ubound":
		axes := n.locate(d, len(d.Parts), false).axes
		for i := 0; i < len(axes) && !isWholeArrayName(d); i++ {
			axes[i].first = symbolic.Int(1)
		}
		if len(call.Args) > 1 && call.Args[1] != nil {
			which, known := fortran.IntValue(call.Args[1])
			if !known || which < 1 || which > int64(len(axes)) {
				break
			}
			axes = axes[which-1 : which]
		}
		if len(axes) == 0 || d.Parts[0].Symbol.Attrs&fortran.AssumedRank != 0 {
			break
		}
		return p.shapeInquiry(name, axes)
	}
	return n.unknown()
}

func (p *Procedure) shapeInquiry(name string, axes []axis) poly {
	t, size := &p.table, symbolic.Int(1)
	for _, a := range axes {
		size = t.Mul(size, a.extent(t))
	}
	if name == "size" {
		return size
	}
	bound, ifEmpty := axes[0].first, symbolic.Int(1)
	if name == "ubound" {
		bound, ifEmpty = bound.Add(size).Plus(-1), poly{}
	}
	if axes[0].first.Is(1) {
		return bound
	}
	some := p.truth(size)
	return t.Choose([]*formula{some, some.Not()}, []poly{bound, ifEmpty})
}
