package symbolic

import "slices"

// Relation is the form of a formula.
type Relation uint8

// The relations. The first three compare Poly with zero.
const (
	NonNegative Relation = iota
	Zero
	NonZero
	All
	Some
)

// A Formula is a condition on integers. Formulas never change.
type Formula struct {
	Relation Relation
	kinds    uint8
	size     uint16 // up to hugeSize
	Depth    Depth
	Poly     Poly
	Parts    []*Formula
	hash     uint64
	negation *Formula
}

// hugeSize is past every limit on the size of a formula.
const hugeSize = 1<<15 - 1

// The two constant formulas; no other formula is constant in form.
var (
	True  = &Formula{Relation: All, hash: 1}
	False = &Formula{Relation: Some, hash: 2}
)

// Bool returns True or False.
func Bool(b bool) *Formula {
	if b {
		return True
	}
	return False
}

// Size counts the atoms of f written out as a tree.
func (f *Formula) Size() int { return int(f.size) }

// Hash is the same for equal formulas of one table.
func (f *Formula) Hash() uint64 { return f.hash }

// Holds reports whether an atom of that kind occurs in f, however deep.
func (f *Formula) Holds(kind Kind) bool { return f.kinds&(1<<kind) != 0 }

func literal(relation Relation, p Poly) *Formula {
	return &Formula{
		Relation: relation, Poly: p, Depth: p.Depth(), kinds: p.kinds(),
		size: uint16(min(p.Size(), hugeSize)), hash: Mix(p.Hash(), uint64(relation)),
	}
}

// literal returns a recent formula if one is written alike. It keeps no hold on the terms of p.
func (t *Table) literal(relation Relation, p Poly) *Formula {
	hash, literals := Mix(p.Hash(), uint64(relation)), &t.recently().literals
	slot := &literals[hash%uint64(len(literals))]
	if f := *slot; f == nil || f.hash != hash || f.Relation != relation || !f.Poly.Equal(p) {
		*slot = literal(relation, p.kept())
	}
	return *slot
}

// Compare returns the formula "p relation 0".
func (t *Table) Compare(relation Relation, p Poly) *Formula {
	switch {
	case relation == NonZero:
		return t.Compare(Zero, p).Not()
	case p.IsConst():
		return Bool(p.Const == 0 || relation == NonNegative && p.Const > 0)
	case p.isOverflowed():
		return literal(relation, t.Unknown(Deepest))
	}
	if f := t.compareChoice(relation, p); f != nil {
		return f
	}
	if relation == Zero && p.Terms[0].Coef < 0 {
		var room [scratchTerms]Term
		return t.literal(relation, Poly{}.addScaledIn(room[:], p, -1))
	}
	return t.literal(relation, p)
}

// compareChoice turns a test of a flag or error code back into the conditions that set it.
func (t *Table) compareChoice(relation Relation, p Poly) *Formula {
	choice := p.Terms[0].Atom
	if len(p.Terms) != 1 || choice.Kind != Choice || !slices.ContainsFunc(choice.Args, Poly.IsConst) {
		return nil
	}
	var holds, fails []*Formula
	for i, value := range choice.Args {
		outcome := t.Compare(relation, Int(p.Const).AddScaled(value, p.Terms[0].Coef))
		holds, fails = append(holds, And(choice.Conds[i], outcome)), append(fails, And(choice.Conds[i], outcome.Not()))
	}
	yes, no := Or(holds...), Or(fails...)
	if no.size < yes.size {
		return no.Not()
	}
	return yes
}

// AtLeast returns p >= q.
func (t *Table) AtLeast(p, q Poly) *Formula {
	var room [scratchTerms]Term
	return t.Compare(NonNegative, p.addScaledIn(room[:], q, -1))
}

// Same returns p == q.
func (t *Table) Same(p, q Poly) *Formula {
	var room [scratchTerms]Term
	return t.Compare(Zero, p.addScaledIn(room[:], q, -1))
}

// Between returns low <= p <= high.
func (t *Table) Between(low, p, high Poly) *Formula {
	return t.And(t.AtLeast(p, low), t.AtLeast(high, p))
}

// And returns the conjunction of the parts.
func And(parts ...*Formula) *Formula { return join(All, parts, nil) }

// And is like the function, but returns a recent formula if one has the very same parts.
func (t *Table) And(parts ...*Formula) *Formula { return join(All, parts, t) }

// Or returns the disjunction of the parts.
func Or(parts ...*Formula) *Formula { return join(Some, parts, nil) }

// join looks among the recent formulas of the table, unless that is nil.
func join(relation Relation, parts []*Formula, t *Table) *Formula {
	neutral, decisive := Bool(relation == All), Bool(relation != All)
	var only *Formula
	count := 0
	for _, part := range parts {
		if part == decisive {
			return decisive
		}
		if part != neutral {
			only, count = part, count+max(1, len(part.Parts))
		}
	}
	if only == nil {
		return neutral
	}
	if count == max(1, len(only.Parts)) {
		return only
	}
	flat := make([]*Formula, 0, 2*scratchParts)
	for _, part := range parts {
		if part.Relation != relation {
			flat = include(flat, part)
			continue
		}
		for _, inner := range part.Parts {
			flat = include(flat, inner)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	hash := uint64(relation)
	for _, part := range flat {
		hash = Mix(hash, part.hash)
	}
	if t == nil {
		return compound(relation, flat, hash)
	}
	joins := &t.recently().joins
	slot := &joins[hash%uint64(len(joins))]
	if f := *slot; f == nil || f.hash != hash || f.Relation != relation || !slices.Equal(f.Parts, flat) {
		*slot = compound(relation, flat, hash)
	}
	return *slot
}

func include(parts []*Formula, part *Formula) []*Formula {
	const searched = 32 // beyond this, repeats cost less than finding them
	for _, old := range parts[:min(len(parts), searched)] {
		if old.hash == part.hash && old.Equal(part) {
			return parts
		}
	}
	return append(parts, part)
}

// compound keeps no hold on the slice of parts.
func compound(relation Relation, parts []*Formula, hash uint64) *Formula {
	f := &Formula{Relation: relation, Parts: make([]*Formula, len(parts)), hash: hash}
	for i, part := range parts {
		f.Parts[i], f.kinds = part, f.kinds|part.kinds
		f.Depth, f.size = max(f.Depth, part.Depth), min(f.size+part.size, hugeSize)
	}
	return f
}

// Not returns the negation of f.
func (f *Formula) Not() *Formula {
	switch {
	case f == True || f == False:
		return Bool(f == False)
	case f.negation != nil:
		return f.negation
	}
	var not *Formula
	switch f.Relation {
	case NonNegative:
		// Written out, because the constant may stand at the very limit of the range.
		not = literal(NonNegative, Poly{Poly{Terms: f.Poly.Terms}.Scale(-1).Terms, -f.Poly.Const - 1})
	case Zero:
		not = literal(NonZero, f.Poly)
	case NonZero:
		not = literal(Zero, f.Poly)
	default:
		parts := make([]*Formula, 0, scratchParts)
		for _, part := range f.Parts {
			parts = append(parts, part.Not())
		}
		if f.Relation == All {
			not = Or(parts...)
		} else {
			not = And(parts...)
		}
	}
	f.negation = not
	if not != True && not != False && not.negation == nil {
		not.negation = f
	}
	return not
}

// Equal reports whether f and g are written alike.
func (f *Formula) Equal(g *Formula) bool {
	return f == g || f.hash == g.hash && f.Relation == g.Relation && f.Poly.Equal(g.Poly) &&
		slices.EqualFunc(f.Parts, g.Parts, (*Formula).Equal)
}

// Conjuncts returns the formulas that together make f.
func (f *Formula) Conjuncts() []*Formula {
	if f.Relation == All {
		return f.Parts
	}
	return []*Formula{f}
}

// Any reports whether an atom of f, however deep, passes the test.
func (f *Formula) Any(test func(*Atom) bool) bool {
	for _, part := range f.Parts {
		if part.Any(test) {
			return true
		}
	}
	return f.Poly.Any(test)
}

// Mentions reports whether a occurs in f, however deep.
func (f *Formula) Mentions(a *Atom) bool {
	return f.Depth >= a.Depth && f.Any(func(b *Atom) bool { return a == b })
}

// Approximate replaces each comparison that cannot be kept by a constant: True gives a
// formula that f implies, False one that implies f.
func (f *Formula) Approximate(by *Formula, keep func(*Formula) bool) *Formula {
	if f == True || f == False || keep(f) {
		return f
	}
	if f.Relation < All {
		return by
	}
	parts := make([]*Formula, 0, scratchParts)
	for _, part := range f.Parts {
		parts = append(parts, part.Approximate(by, keep))
	}
	return f.withParts(parts, nil)
}

// scratchParts is room enough on the stack for the parts of most formulas.
const scratchParts = 16

// withParts joins the parts as those of f are joined.
func (f *Formula) withParts(parts []*Formula, t *Table) *Formula {
	if slices.Equal(parts, f.Parts) {
		return f
	}
	return join(f.Relation, parts, t)
}
