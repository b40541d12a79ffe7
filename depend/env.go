package depend

import "doall/depend/internal/symbolic"

// state is what is known before a node.
type state struct {
	env   *env
	guard *guard
}

// An env gives the value of each tracked cell; the value of an array is its version.
// It is a persistent trie, so that every node keeps its own at little cost. A cell with
// no binding has the value that it had on entry.
type env struct {
	below    *[envWidth]*env // nil in a leaf
	bindings [envWidth]*binding
	edit     int32 // the update that made this node, and may still change it in place
}

const envWidth = 4

type binding struct {
	cell  *cell
	value poly
	// An unknown value gets its atom only when it is first asked for.
	unnamed bool
	depth   symbolic.Depth
}

func (e *env) child(i int32) *env {
	if e.below == nil {
		return nil
	}
	return e.below[i]
}

func (e *env) lookup(c *cell) *binding {
	slot := c.slot - 1
	for ; e != nil && slot >= envWidth; slot = slot/envWidth - 1 {
		e = e.child(slot % envWidth)
	}
	if e == nil || slot < 0 {
		return nil
	}
	return e.bindings[slot]
}

func (e *env) with(slot int32, b *binding, edit int32) *env {
	if e == nil {
		e = &env{edit: edit}
	} else if e.edit != edit {
		e = &env{e.below, e.bindings, edit}
		if e.below != nil {
			e.below = new(*e.below)
		}
	}
	if slot < envWidth {
		e.bindings[slot] = b
		return e
	}
	if e.below == nil {
		e.below = new([envWidth]*env)
	}
	e.below[slot%envWidth] = e.below[slot%envWidth].with(slot/envWidth-1, b, edit)
	return e
}

var emptyEnv env

// differences visits the cells that are bound differently in the two.
func differences(a, b *env, visit func(*cell)) {
	if a == b {
		return
	}
	if a == nil {
		a = &emptyEnv
	}
	if b == nil {
		b = &emptyEnv
	}
	for i := range int32(envWidth) {
		if x, y := a.bindings[i], b.bindings[i]; x != y && x != nil {
			visit(x.cell)
		} else if x != y {
			visit(y.cell)
		}
		differences(a.child(i), b.child(i), visit)
	}
}

// valueIn returns the value of a cell, or for an array its version.
func (p *Procedure) valueIn(e *env, c *cell, depth symbolic.Depth) poly {
	if !c.tracked {
		return p.table.Unknown(depth)
	}
	b := e.lookup(c)
	if b == nil {
		return p.inputOf(c)
	}
	if b.unnamed {
		b.value, b.unnamed = p.table.Unknown(b.depth), false
	}
	return b.value
}

func (p *Procedure) inputOf(c *cell) poly {
	if c.input == nil {
		c.input = p.table.Leaf(symbolic.Input, 0, c.id)
	}
	return c.input.Poly()
}
