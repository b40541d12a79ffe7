package symbolic

import (
	"cmp"
	"slices"
	"sync"
)

// Depth counts the loops around the place where a value may change. A value of
// depth 0 is fixed for one call of the procedure.
type Depth int32

// Deepest is the depth of a value that may differ wherever it is used.
const Deepest Depth = 1 << 24

// Kind says what an atom stands for.
type Kind uint8

// The kinds of atom. The first three are leaves; the others are functions of their Args.
const (
	Input    Kind = iota // the value of storage number Ref on entry to the procedure
	Opaque               // a value of which nothing is known
	Counter              // numbers the iterations of a loop or the elements of a section
	Product              // of two or more atoms
	Quotient             // truncated toward zero
	Maximum
	Choice  // the first of Args whose condition holds, else the last
	Applied // an unknown function, told apart by Ref
)

// An Atom is an integer that is not a sum of others.
type Atom struct {
	Kind  Kind
	kinds uint8
	size  uint16
	Depth Depth
	Ref   int32
	id    int32
	self  [1]Term
	*function

	// Scratch space of the table's own goroutine.
	slot  int32  // the prover's variable, plus one
	stamp uint32 // the table's clock when it was last marked or given a value
	value int64
}

// A function is the part of an atom that leaves, which are the great majority, do without.
type function struct {
	Args  []Poly
	Conds []*Formula // of a Choice, one for each of Args; they exclude each other
	twin  *Atom      // the next with the same hash

	// Made on demand by the prover.
	linear, definition *Formula
	factorings         []*factoring // of a product
}

// noFunction is shared by all leaves, and never changes.
var noFunction = &function{linear: True}

// Poly returns a as a polynomial.
func (a *Atom) Poly() Poly { return Poly{Terms: a.self[:]} }

// Compare orders atoms by age.
func (a *Atom) Compare(b *Atom) int { return cmp.Compare(a.id, b.id) }

func (a *Atom) any(test func(*Atom) bool) bool {
	if test(a) {
		return true
	}
	for _, arg := range a.Args {
		if arg.Any(test) {
			return true
		}
	}
	for _, cond := range a.Conds {
		if cond.Any(test) {
			return true
		}
	}
	return false
}

// Larger atoms become opaque, which bounds every walk over one.
const (
	maxAtomSize = 80
	maxDegree   = 6
	maxTerms    = 64
)

// A Table makes the atoms of one procedure, each only once. It is for one goroutine,
// but others may read its polynomials and formulas through a Rewriter.
type Table struct {
	count    int32
	interned map[uint64]*Atom
	clock    uint32
	recent   *recent
	factored map[*Formula][]*factoring // by equation
}

// recent holds formulas by hash, since the same few are made over and over.
type recent struct {
	literals, joins [512]*Formula
	lemmas          [64]*factoring
}

var recents = sync.Pool{New: func() any { return new(recent) }}

func (t *Table) recently() *recent {
	if t.recent == nil {
		t.recent = recents.Get().(*recent)
	}
	return t.recent
}

// Trim frees what the table keeps only to save time.
func (t *Table) Trim() {
	if t.recent != nil {
		*t.recent = recent{}
		recents.Put(t.recent)
	}
	t.recent, t.factored = nil, nil
}

// Close frees the index of atoms, after which an atom that is made again no longer equals the old one.
func (t *Table) Close() { t.interned = nil }

// Leaf returns a new atom of kind Input, Opaque or Counter.
func (t *Table) Leaf(kind Kind, depth Depth, ref int32) *Atom {
	t.count++
	a := &Atom{Kind: kind, Depth: depth, Ref: ref, id: t.count, size: 1, kinds: 1 << kind, function: noFunction}
	a.self[0] = Term{a, 1}
	return a
}

// Unknown returns a new opaque value.
func (t *Table) Unknown(depth Depth) Poly { return t.Leaf(Opaque, depth, -1).Poly() }

func (t *Table) intern(kind Kind, ref int32, args []Poly, conds []*Formula) Poly {
	hash, size, depth, kinds := Mix(uint64(kind), uint64(ref)), 1, Depth(0), uint8(1)<<kind
	for _, arg := range args {
		if arg.isOverflowed() {
			return t.Unknown(Deepest)
		}
		hash, size, depth, kinds = Mix(hash, arg.Hash()), size+arg.Size(), max(depth, arg.Depth()), kinds|arg.kinds()
	}
	for _, cond := range conds {
		hash, size, depth, kinds = Mix(hash, cond.hash), size+cond.Size(), max(depth, cond.Depth), kinds|cond.kinds
	}
	if size > maxAtomSize {
		return t.Unknown(depth)
	}
	for a := t.interned[hash]; a != nil; a = a.twin {
		if a.Kind == kind && a.Ref == ref && slices.EqualFunc(a.Args, args, Poly.Equal) &&
			slices.EqualFunc(a.Conds, conds, (*Formula).Equal) {
			return a.Poly()
		}
	}
	if t.interned == nil {
		t.interned = map[uint64]*Atom{}
	}
	a := t.Leaf(kind, depth, ref)
	a.function = &function{Args: slices.Clone(args), Conds: slices.Clone(conds), twin: t.interned[hash]}
	a.size, a.kinds = uint16(size), kinds
	t.interned[hash] = a
	return a.Poly()
}

// Apply returns the unknown function number ref of the arguments.
func (t *Table) Apply(ref int32, args ...Poly) Poly { return t.intern(Applied, ref, args, nil) }

func (a *Atom) factors() []Poly {
	if a.Kind == Product {
		return a.Args
	}
	return []Poly{a.Poly()}
}

func (t *Table) product(factors []Poly) Poly {
	switch {
	case len(factors) == 0:
		return Int(1)
	case len(factors) == 1:
		return factors[0]
	case len(factors) > maxDegree:
		return overflowed
	}
	slices.SortFunc(factors, func(p, q Poly) int { return p.Terms[0].Atom.Compare(q.Terms[0].Atom) })
	return t.intern(Product, 0, factors, nil)
}

// Mul returns p*q.
func (t *Table) Mul(p, q Poly) Poly {
	switch {
	case p.IsConst():
		return q.Scale(p.Const)
	case q.IsConst():
		return p.Scale(q.Const)
	case p.isOverflowed() || q.isOverflowed() || len(p.Terms)*len(q.Terms) > maxTerms:
		return overflowed
	}
	sum := p.Scale(q.Const).AddScaled(Poly{Terms: q.Terms}, p.Const)
	factors := make([]Poly, 0, maxDegree)
	var room [2][scratchTerms]Term // holds the sum by turns
	turn := 0
	for _, x := range p.Terms {
		for _, y := range q.Terms {
			coef, ok := multiply(x.Coef, y.Coef)
			if !ok {
				return overflowed
			}
			factors = append(append(factors[:0], x.Atom.factors()...), y.Atom.factors()...)
			sum, turn = sum.addScaledIn(room[turn][:], t.product(factors), coef), 1-turn
		}
	}
	return sum.kept()
}

// Split writes p as a*factor + rest, where no term of rest has a as a factor.
func (t *Table) Split(p Poly, a *Atom) (factor, rest Poly) {
	remaining := make([]Term, 0, scratchTerms)
	for _, term := range p.Terms {
		if term.Atom == a {
			factor = factor.Plus(term.Coef)
		} else if at := slices.IndexFunc(term.Atom.Args, a.Poly().Equal); term.Atom.Kind == Product && at >= 0 {
			others := append(make([]Poly, 0, maxDegree), term.Atom.Args...)
			factor = factor.AddScaled(t.product(slices.Delete(others, at, at+1)), term.Coef)
		} else {
			remaining = append(remaining, term)
		}
	}
	if len(remaining) == len(p.Terms) {
		return factor, p
	}
	return factor, Poly{remaining, p.Const}.kept()
}

// ExactQuotient returns p/q if q divides p as a polynomial.
func (t *Table) ExactQuotient(p, q Poly) (Poly, bool) {
	if q.IsConst() {
		return p.DividedBy(q.Const)
	}
	if p.Is(0) || p.IsConst() || q.isOverflowed() {
		return Poly{}, p.Is(0)
	}
	// The terms of p with one factor of q must be the quotient times the terms of q with it.
	pivot := q.Terms[len(q.Terms)-1].Atom.factors()[0].Atom()
	top, _ := t.Split(p, pivot)
	bottom, _ := t.Split(q, pivot)
	quotient, ok := t.ExactQuotient(top, bottom)
	return quotient, ok && t.Mul(quotient, q).Equal(p)
}

// Div returns p/q, truncated toward zero.
func (t *Table) Div(p, q Poly) Poly {
	if q.IsConst() && q.Const != 0 {
		if p.IsConst() {
			return Int(p.Const / q.Const)
		}
		if exact, ok := p.DividedBy(q.Const); ok {
			return exact
		}
		if q.Const < 0 {
			return t.Div(p, q.Scale(-1)).Scale(-1)
		}
	}
	return t.intern(Quotient, 0, []Poly{p, q}, nil)
}

// Mod returns the remainder that goes with Div.
func (t *Table) Mod(p, q Poly) Poly { return p.Sub(t.Mul(q, t.Div(p, q))) }

// Max returns the larger of p and q.
func (t *Table) Max(p, q Poly) Poly {
	if p.SameTerms(q) {
		return Poly{p.Terms, max(p.Const, q.Const)}
	}
	if p.Hash() > q.Hash() {
		p, q = q, p
	}
	return t.intern(Maximum, 0, []Poly{p, q}, nil)
}

// Min returns the smaller of p and q.
func (t *Table) Min(p, q Poly) Poly { return t.Max(p.Scale(-1), q.Scale(-1)).Scale(-1) }

// Choose returns the value whose condition holds. Wherever the result is used,
// exactly one of the conditions must hold.
func (t *Table) Choose(conds []*Formula, values []Poly) Poly {
	var keptConds []*Formula
	var kept []Poly
	for i, cond := range conds {
		if cond == True {
			return values[i]
		}
		if at := slices.IndexFunc(kept, values[i].Equal); at >= 0 {
			keptConds[at] = Or(keptConds[at], cond)
		} else if cond != False {
			keptConds, kept = append(keptConds, cond), append(kept, values[i])
		}
	}
	switch len(kept) {
	case 0:
		return values[0]
	case 1:
		return kept[0]
	}
	return t.intern(Choice, 0, kept, keptConds)
}

// Truth returns 1 where f holds and 0 elsewhere.
func (t *Table) Truth(f *Formula) Poly {
	return t.Choose([]*Formula{f, f.Not()}, []Poly{Int(1), Int(0)})
}
