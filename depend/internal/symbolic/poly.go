// Package symbolic holds integer values as polynomials, conditions on them as
// formulas, and a prover that decides whether a set of formulas can hold at once.
//
// Start with a [Table], which makes the atoms of one procedure. With atoms i and n,
//
//	t.Satisfiable([]*Formula{t.AtLeast(i, n.Plus(1)), t.AtLeast(n, i)}, nil, &budget)
//
// is No. The package knows no Fortran, and no arithmetic but that of unbounded integers.
package symbolic

// A Poly is a constant plus a sum of multiples of atoms. A product of atoms is itself
// an atom, so every Poly is linear in form. The zero value is 0. Polys never change.
type Poly struct {
	Terms []Term // sorted by atom
	Const int64
}

// A Term is a multiple of an atom.
type Term struct {
	Atom *Atom
	Coef int64
}

// Numbers past this limit give an overflowed Poly, so that sums cannot wrap around.
const numberLimit = 1 << 61

// overflowed stands for a value that could not be represented. It equals nothing, not
// even itself, and a Table turns every use of it into a new unknown.
var overflowed = Poly{Terms: []Term{{&Atom{id: -1, Kind: Opaque, Depth: Deepest, kinds: 1 << Opaque, function: noFunction}, 1}}}

func (p Poly) isOverflowed() bool { return len(p.Terms) == 1 && p.Terms[0].Atom.id < 0 }

func inRange(n int64) bool { return -numberLimit < n && n < numberLimit }

func multiply(a, b int64) (int64, bool) {
	if a == 0 || b == 0 {
		return 0, true
	}
	if a == int64(int16(a)) && b == int64(int32(b)) { // spares the division
		return a * b, true
	}
	product := a * b
	return product, inRange(a) && inRange(b) && product/b == a && inRange(product)
}

// Int returns the constant n.
func Int(n int64) Poly {
	if !inRange(n) {
		return overflowed
	}
	return Poly{Const: n}
}

// IsConst reports whether p holds no atom.
func (p Poly) IsConst() bool { return len(p.Terms) == 0 }

// Is reports whether p is the constant n.
func (p Poly) Is(n int64) bool { return len(p.Terms) == 0 && p.Const == n }

// Atom returns the atom that p is, or nil.
func (p Poly) Atom() *Atom {
	if len(p.Terms) == 1 && p.Const == 0 && p.Terms[0].Coef == 1 && !p.isOverflowed() {
		return p.Terms[0].Atom
	}
	return nil
}

// Plus returns p + n.
func (p Poly) Plus(n int64) Poly {
	if p.isOverflowed() || !inRange(n) || !inRange(p.Const+n) {
		return overflowed
	}
	return Poly{p.Terms, p.Const + n}
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly { return p.AddScaled(q, 1) }

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.AddScaled(q, -1) }

// Scale returns k*p.
func (p Poly) Scale(k int64) Poly { return Poly{}.AddScaled(p, k) }

// AddScaled returns p + k*q.
func (p Poly) AddScaled(q Poly, k int64) Poly {
	if p.IsConst() || q.IsConst() || len(p.Terms)+len(q.Terms) > scratchTerms {
		return p.addScaledIn(nil, q, k)
	}
	var room [scratchTerms]Term // terms often cancel
	return p.addScaledIn(room[:], q, k).kept()
}

// scratchTerms is room enough on the stack for most sums that are not kept.
const scratchTerms = 8

// addScaledIn puts any new terms into room, if they fit. It must not hold those of p or q.
func (p Poly) addScaledIn(room []Term, q Poly, k int64) Poly {
	shift, ok := multiply(q.Const, k)
	if !ok || p.isOverflowed() || q.isOverflowed() {
		return overflowed
	}
	if q.IsConst() || k == 0 {
		return p.Plus(shift)
	}
	if p.IsConst() && k == 1 {
		return q.Plus(p.Const)
	}
	terms, rest := room[:0], p.Terms
	if most := len(p.Terms) + len(q.Terms); most > cap(room) {
		terms = make([]Term, 0, most)
	}
	for _, term := range q.Terms {
		for len(rest) > 0 && rest[0].Atom.id < term.Atom.id {
			terms, rest = append(terms, rest[0]), rest[1:]
		}
		coef, ok := multiply(term.Coef, k)
		if len(rest) > 0 && rest[0].Atom == term.Atom {
			coef, rest = coef+rest[0].Coef, rest[1:]
		}
		if !ok || !inRange(coef) {
			return overflowed
		}
		if coef != 0 {
			terms = append(terms, Term{term.Atom, coef})
		}
	}
	return Poly{append(terms, rest...), p.Const}.Plus(shift)
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool { return p.Const == q.Const && p.SameTerms(q) }

// SameTerms reports whether p and q differ by a constant at most.
func (p Poly) SameTerms(q Poly) bool {
	if len(p.Terms) != len(q.Terms) || p.isOverflowed() {
		return false
	}
	for i, term := range p.Terms {
		if term != q.Terms[i] {
			return false
		}
	}
	return true
}

// signAgainst returns 1 if p has the terms of q, -1 if it has their opposites, and else 0.
func (p Poly) signAgainst(q Poly) int64 {
	if len(p.Terms) != len(q.Terms) || p.IsConst() || p.Terms[0].Atom != q.Terms[0].Atom {
		return 0
	}
	sign := int64(1)
	if p.Terms[0].Coef != q.Terms[0].Coef {
		sign = -1
	}
	for i, term := range q.Terms {
		if p.Terms[i] != (Term{term.Atom, sign * term.Coef}) {
			return 0
		}
	}
	return sign
}

// Coef returns the multiplier of the term that is exactly a.
func (p Poly) Coef(a *Atom) int64 {
	for _, term := range p.Terms {
		if term.Atom == a {
			return term.Coef
		}
	}
	return 0
}

// Depth is that of the innermost loop in which p varies.
func (p Poly) Depth() Depth {
	var depth Depth
	for _, term := range p.Terms {
		depth = max(depth, term.Atom.Depth)
	}
	return depth
}

// Holds reports whether an atom of that kind occurs in p, however deep.
func (p Poly) Holds(kind Kind) bool { return p.kinds()&(1<<kind) != 0 }

func (p Poly) kinds() (kinds uint8) {
	for _, term := range p.Terms {
		kinds |= term.Atom.kinds
	}
	return kinds
}

// Size counts the atoms of p written out as a tree.
func (p Poly) Size() (size int) {
	for _, term := range p.Terms {
		size += int(term.Atom.size)
	}
	return size
}

// Hash is the same for equal polynomials of one table.
func (p Poly) Hash() uint64 {
	hash := Mix(0, uint64(p.Const))
	for _, term := range p.Terms {
		hash = Mix(Mix(hash, uint64(term.Atom.id)), uint64(term.Coef))
	}
	return hash
}

// Mix folds a value into a hash.
func Mix(hash, value uint64) uint64 {
	hash = (hash ^ value ^ 0x9e3779b97f4a7c15) * 0xff51afd7ed558ccd
	return hash ^ hash>>29
}

// Any reports whether an atom of p, however deep, passes the test.
func (p Poly) Any(test func(*Atom) bool) bool {
	for _, term := range p.Terms {
		if term.Atom.any(test) {
			return true
		}
	}
	return false
}

// Mentions reports whether a occurs in p, however deep.
func (p Poly) Mentions(a *Atom) bool {
	return p.Depth() >= a.Depth && p.Any(func(b *Atom) bool { return a == b })
}

// DividedBy returns p/k if k divides every coefficient.
func (p Poly) DividedBy(k int64) (Poly, bool) {
	if k == 0 || p.Const%k != 0 || p.isOverflowed() {
		return Poly{}, false
	}
	terms := make([]Term, len(p.Terms))
	for i, term := range p.Terms {
		if term.Coef%k != 0 {
			return Poly{}, false
		}
		terms[i] = Term{term.Atom, term.Coef / k}
	}
	return Poly{terms, p.Const / k}, true
}

// kept returns a copy of p that shares no scratch space.
func (p Poly) kept() Poly {
	switch {
	case p.IsConst():
		return Poly{Const: p.Const}
	case p.isOverflowed():
		return overflowed
	case len(p.Terms) == 1 && p.Terms[0].Coef == 1:
		return Poly{p.Terms[0].Atom.self[:], p.Const}
	}
	terms := make([]Term, len(p.Terms))
	copy(terms, p.Terms)
	return Poly{terms, p.Const}
}

// GCD returns the greatest common divisor, which may be negative if an operand is.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
