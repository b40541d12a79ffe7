package symbolic

// A Rewriter substitutes values for atoms, all at once. It can also carry polynomials
// from one table into another, if Replace answers for every leaf.
type Rewriter struct {
	Table *Table
	// From spares the atoms of lesser depth a visit. It must be 0 between tables.
	From Depth
	// Replace is asked once about each atom, outermost first.
	Replace func(*Atom) (Poly, bool)

	// Most rewriters meet few atoms, for which a list is cheaper than a map.
	first replacement
	few   []replacement
	many  map[*Atom]Poly
}

type replacement struct {
	atom  *Atom
	value Poly
}

const maxFew = 32

// Set makes the rewriter put value for a, which it must not have met yet.
func (r *Rewriter) Set(a *Atom, value Poly) {
	switch {
	case r.first.atom == nil:
		r.first = replacement{a, value}
	case r.few == nil:
		r.few = append(make([]replacement, 0, 4), replacement{a, value})
	case len(r.few) < maxFew:
		r.few = append(r.few, replacement{a, value})
	case r.many == nil:
		r.many = map[*Atom]Poly{a: value}
	default:
		r.many[a] = value
	}
}

// Substitute returns p with value in place of a.
func (t *Table) Substitute(p Poly, a *Atom, value Poly) Poly {
	if !p.Mentions(a) {
		return p
	}
	r := Rewriter{Table: t, From: a.Depth}
	r.Set(a, value)
	return r.Poly(p)
}

// Poly rewrites p.
func (r *Rewriter) Poly(p Poly) Poly {
	if p.IsConst() || p.isOverflowed() || p.Depth() < r.From {
		return p
	}
	if len(p.Terms) == 1 {
		return Int(p.Const).AddScaled(r.atom(p.Terms[0].Atom), p.Terms[0].Coef)
	}
	values := make([]Poly, 0, scratchTerms)
	for _, term := range p.Terms {
		values = append(values, r.atom(term.Atom))
	}
	var room [2][scratchTerms]Term
	return p.withValuesIn(&room, values).kept()
}

// withValuesIn returns p with one value for each of its atoms, summed in the two halves of room by turns.
func (p Poly) withValuesIn(room *[2][scratchTerms]Term, values []Poly) Poly {
	sum, turn := Int(p.Const), 0
	for i, value := range values {
		if sum = sum.addScaledIn(room[turn][:], value, p.Terms[i].Coef); !value.IsConst() {
			turn = 1 - turn
		}
	}
	return sum
}

// Polys rewrites each of ps into a new slice.
func (r *Rewriter) Polys(ps []Poly) []Poly {
	rewritten := make([]Poly, len(ps))
	for i, p := range ps {
		rewritten[i] = r.Poly(p)
	}
	return rewritten
}

func (r *Rewriter) atom(a *Atom) Poly {
	if a.Depth < r.From {
		return a.Poly()
	}
	if r.first.atom == a {
		return r.first.value
	}
	for i := range r.few {
		if r.few[i].atom == a {
			return r.few[i].value
		}
	}
	value, ok := r.many[a]
	if ok {
		return value
	}
	if r.Replace != nil {
		value, ok = r.Replace(a)
	} else if a.Kind <= Counter {
		return a.Poly()
	}
	if !ok {
		value = r.rebuild(a)
	}
	r.Set(a, value)
	return value
}

func (r *Rewriter) rebuild(a *Atom) Poly {
	t := r.Table
	switch a.Kind {
	case Product:
		product := Int(1)
		for _, factor := range a.Args {
			product = t.Mul(product, r.Poly(factor))
		}
		return product
	case Quotient:
		return t.Div(r.Poly(a.Args[0]), r.Poly(a.Args[1]))
	case Maximum:
		return t.Max(r.Poly(a.Args[0]), r.Poly(a.Args[1]))
	case Choice:
		return t.Choose(r.formulas(a.Conds), r.Polys(a.Args))
	case Applied:
		return t.Apply(a.Ref, r.Polys(a.Args)...)
	}
	return a.Poly()
}

// Formula rewrites f.
func (r *Rewriter) Formula(f *Formula) *Formula {
	if f == True || f == False || f.Depth < r.From {
		return f
	}
	if f.Relation < All {
		return r.literal(f)
	}
	parts, decisive := make([]*Formula, 0, scratchParts), Bool(f.Relation == Some)
	for _, part := range f.Parts {
		if part = r.Formula(part); part == decisive {
			return decisive
		}
		parts = append(parts, part)
	}
	return f.withParts(parts, r.Table)
}

func (r *Rewriter) literal(f *Formula) *Formula {
	values := make([]Poly, 0, scratchTerms)
	for _, term := range f.Poly.Terms {
		values = append(values, r.atom(term.Atom))
	}
	var room [2][scratchTerms]Term
	return r.Table.Compare(f.Relation, f.Poly.withValuesIn(&room, values))
}

func (r *Rewriter) formulas(fs []*Formula) []*Formula {
	rewritten := make([]*Formula, len(fs))
	for i, f := range fs {
		rewritten[i] = r.Formula(f)
	}
	return rewritten
}
