package symbolic

import "slices"

// This file is the range test: it reasons about products of unknowns, such as the
// (j'-j)*n of a linearized subscript, through the signs of their factors. For x, y >= 1,
//
//	(x-1)*(y-1) >= 0, so x*y >= x + y - 1,
//
// which shows that whole columns lie at least n apart. See Blume and Eigenmann (1994)
// for the problem; the case split is incremental linearization.

// maxTangents bounds the refinements along one branch of the search, which need not end.
const maxTangents = 4

// A factoring is two polynomials whose product the assumed facts speak of.
type factoring struct {
	x, y, product Poly
	lemma         *Formula // made on demand
}

func (p *prover) factoring(x, y Poly) *factoring { return &factoring{x: x, y: y, product: p.Mul(x, y)} }

// factorings calls try until it returns a formula. Whole coefficients in equations come
// first, then single products, the newest first.
func (p *prover) factorings(try func(*factoring) *Formula) *Formula {
	if !slices.ContainsFunc(p.atoms, func(a *Atom) bool { return a.Kind == Product && !p.consistent(a) }) {
		return nil
	}
	p.outcome.Nonlinear = true
	for _, fact := range p.facts {
		if fact.Relation != Zero || !fact.Poly.Holds(Product) {
			continue
		}
		for _, f := range p.factoringsOfEquation(fact) {
			if lemma := try(f); lemma != nil {
				return lemma
			}
		}
	}
	var lemma *Formula
	var newest int32
	for _, a := range p.atoms {
		if a.Kind != Product || a.id < newest || p.consistent(a) {
			continue
		}
		for _, f := range p.factoringsOfProduct(a) {
			if found := try(f); found != nil {
				lemma, newest = found, a.id
				break
			}
		}
	}
	return lemma
}

func (p *prover) factoringsOfEquation(equation *Formula) []*factoring {
	list, known := p.factored[equation]
	if known {
		return list
	}
	for _, term := range slices.Backward(equation.Poly.Terms) {
		if term.Atom.Kind != Product {
			continue
		}
		for _, x := range term.Atom.Args {
			if slices.ContainsFunc(list, func(f *factoring) bool { return f.x.Equal(x) }) {
				continue
			}
			if y, _ := p.Split(equation.Poly, x.Atom()); len(y.Terms) > 1 || y.Const != 0 {
				list = append(list, p.factoring(x, primitive(y)))
			}
		}
	}
	if p.factored == nil {
		p.factored = map[*Formula][]*factoring{}
	}
	p.factored[equation] = list
	return list
}

func (p *prover) factoringsOfProduct(a *Atom) []*factoring {
	if a.factorings == nil {
		for _, x := range slices.Backward(a.Args) {
			y, _ := p.Split(a.Poly(), x.Atom())
			if a.factorings = append(a.factorings, p.factoring(x, y)); len(a.Args) == 2 {
				break
			}
		}
	}
	return a.factorings
}

// primitive divides out the common factor of the coefficients, which sharpens the lemma.
func primitive(p Poly) Poly {
	divisor := p.Const
	for _, term := range p.Terms {
		divisor = GCD(divisor, term.Coef)
	}
	if reduced, ok := p.DividedBy(divisor); ok {
		return reduced
	}
	return p
}

func (p *prover) signLemma() *Formula {
	return p.factorings(func(f *factoring) *Formula {
		a, b, c := p.valueOf(f.x), p.valueOf(f.y), p.valueOf(f.product)
		if a < 0 {
			a, c = -a, -c
		}
		if b < 0 {
			b, c = -b, -c
		}
		if a == 0 && c == 0 || b == 0 && c == 0 || a > 0 && b > 0 && c >= a+b-1 {
			return nil
		}
		if f.lemma == nil {
			f.lemma = p.recentSigns(f.x, f.y)
		}
		return f.lemma
	})
}

// tangentLemma splits around the present values of two factors, where their product is exact.
func (p *prover) tangentLemma() *Formula {
	lemma := p.factorings(func(f *factoring) *Formula {
		x, y := f.x.Plus(-p.valueOf(f.x)), f.y.Plus(-p.valueOf(f.y))
		if p.valueOf(p.Mul(x, y)) == 0 {
			return nil
		}
		return p.recentSigns(x, y)
	})
	if lemma != nil {
		p.tangents++
	}
	p.spoilt = p.spoilt || p.tangents > maxTangents
	return lemma
}

func (p *prover) recentSigns(x, y Poly) *Formula {
	lemmas := &p.recently().lemmas
	slot := &lemmas[Mix(x.Hash(), y.Hash())%uint64(len(lemmas))]
	if f := *slot; f == nil || !f.x.Equal(x) || !f.y.Equal(y) {
		*slot = &factoring{x: x, y: y, lemma: p.signs(x, y)}
	}
	return (*slot).lemma
}

func (p *prover) signs(x, y Poly) *Formula {
	z := p.Mul(x, y)
	cases := make([]*Formula, 0, 6)
	var room [5][scratchTerms]Term
	for _, signs := range [][2]int64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		u, v := Int(-1).addScaledIn(room[0][:], x, signs[0]), Int(-1).addScaledIn(room[1][:], y, signs[1])
		excess := Int(-1).addScaledIn(room[2][:], z, signs[0]*signs[1]).addScaledIn(room[3][:], u, -1).addScaledIn(room[4][:], v, -1)
		cases = append(cases, p.And(p.raw(NonNegative, u), p.raw(NonNegative, v), p.raw(NonNegative, excess)))
	}
	zero := p.raw(Zero, z)
	return Or(slices.Insert(cases, 0, And(p.raw(Zero, x), zero), And(p.raw(Zero, y), zero))...)
}
