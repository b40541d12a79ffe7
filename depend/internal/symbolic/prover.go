package symbolic

import (
	"slices"
	"sync"

	"doall/arraytests"
)

// An Outcome is the prover's answer to whether some formulas can hold at once.
type Outcome struct {
	Answer    arraytests.Answer
	Nonlinear bool   // products of unknowns had to be reasoned about
	model     []Term // with Yes, the atoms that matter, each with its value; others are 0
}

// Impossible reports whether the formulas were proven to contradict each other.
func (o Outcome) Impossible() bool { return o.Answer == arraytests.No }

// A prover searches for a model. It solves the linear comparisons that it has assumed,
// with every atom as a variable of its own, and then assumes whichever disjunction or
// definition of an atom that solution breaks. So it splits only the cases that matter.
type prover struct {
	*Table
	exact    arraytests.Exact
	budget   *int
	atoms    []*Atom
	facts    []*Formula // the assumed comparisons, one for each row
	rows     []arraytests.Constraint
	terms    []arraytests.Term
	pending  []*Formula // assumed disjunctions
	defined  []*Atom    // whose definitions are assumed
	context  []*Formula
	tangents int
	clashes  int  // assumed comparisons that plainly contradict an earlier one
	spoilt   bool // an evaluation overflowed
	outcome  Outcome
}

var provers = sync.Pool{New: func() any { return &prover{} }}

// Satisfiable decides whether all of goal and context can hold. Context is background
// knowledge, used only as far as it shares atoms with the goal. Steps are taken from budget.
func (t *Table) Satisfiable(goal, context []*Formula, budget *int) Outcome {
	if slices.Contains(goal, False) || slices.Contains(context, False) {
		return Outcome{Answer: arraytests.No}
	}
	if *budget <= 0 {
		return Outcome{}
	}
	p := provers.Get().(*prover)
	defer provers.Put(p)
	p.Table, p.budget, p.outcome, p.tangents, p.spoilt = t, budget, Outcome{}, 0, false
	p.context = t.relevant(p.context[:0], goal, context)
	start := p.mark()
	for _, f := range goal {
		p.assume(f)
	}
	p.outcome.Answer = p.search()
	p.undo(start)
	p.Table = nil // or the pool would keep the whole analysis alive
	return p.outcome
}

// relevant appends the conjuncts of context that a chain of shared atoms ties to the goal.
func (t *Table) relevant(kept, goal, context []*Formula) []*Formula {
	const rounds, maxContextSize = 3, 40
	if len(context) == 0 {
		return kept
	}
	t.clock++
	mark := func(a *Atom) bool { a.stamp = t.clock; return false }
	marked := func(a *Atom) bool { return a.stamp == t.clock }
	for _, f := range goal {
		f.Any(mark)
	}
	rest := make([]*Formula, 0, 48)
	for _, f := range context {
		if f.Relation == All {
			rest = append(rest, f.Parts...)
		} else {
			rest = append(rest, f)
		}
	}
	for round := range rounds {
		before := len(kept)
		rest = slices.DeleteFunc(rest, func(f *Formula) bool {
			// A distant or large disjunction would cost many cases for little gain.
			tied := f.Size() <= maxContextSize && (round == 0 || f.Relation <= Zero) && f.Any(marked)
			if tied {
				kept = append(kept, f)
			}
			return tied
		})
		if len(kept) == before {
			break
		}
		for _, f := range kept[before:] {
			f.Any(mark)
		}
	}
	return kept
}

type mark struct{ atoms, rows, terms, pending, defined, tangents, clashes int }

func (p *prover) mark() mark {
	return mark{len(p.atoms), len(p.rows), len(p.terms), len(p.pending), len(p.defined), p.tangents, p.clashes}
}

func (p *prover) undo(m mark) {
	for _, a := range p.atoms[m.atoms:] {
		a.slot = 0
	}
	p.atoms, p.rows, p.facts = p.atoms[:m.atoms], p.rows[:m.rows], p.facts[:m.rows]
	p.terms, p.pending, p.defined, p.tangents = p.terms[:m.terms], p.pending[:m.pending], p.defined[:m.defined], m.tangents
	p.clashes = m.clashes
}

func (p *prover) assume(f *Formula) {
	switch f.Relation {
	case All:
		for _, part := range f.Parts {
			p.assume(part)
		}
	case Some, NonZero:
		p.pending = append(p.pending, f)
	default:
		switch p.plainValue(f) {
		case True:
			return
		case False:
			p.clashes++
		}
		for _, term := range f.Poly.Terms {
			p.declare(term.Atom)
		}
		start := len(p.terms)
		for _, term := range f.Poly.Terms {
			p.terms = append(p.terms, arraytests.Term{Variable: term.Atom.slot - 1, Coefficient: term.Coef})
		}
		p.facts = append(p.facts, f)
		p.rows = append(p.rows, arraytests.Constraint{Terms: p.terms[start:], Const: f.Poly.Const, Equality: f.Relation == Zero})
	}
}

// plainValue returns True or False if a recent fact on the same terms decides the comparison, and else nil.
// That settles many cases of a split without solving.
func (p *prover) plainValue(f *Formula) *Formula {
	const searched = 64
	for _, fact := range p.facts[max(0, len(p.facts)-searched):] {
		sign := f.Poly.signAgainst(fact.Poly)
		// This is the value of f where the fact is tight; from there it moves with sign.
		switch tight := f.Poly.Const - sign*fact.Poly.Const; {
		case sign == 0:
		case fact.Relation == Zero:
			return Bool(tight == 0 || tight > 0 && f.Relation == NonNegative)
		case sign > 0 && tight >= 0 && f.Relation == NonNegative:
			return True
		case sign > 0 && tight > 0, sign < 0 && tight < 0:
			return False
		}
	}
	return nil
}

func (p *prover) declare(a *Atom) {
	if a.slot == 0 {
		p.atoms = append(p.atoms, a)
		a.slot = int32(len(p.atoms))
		if a.linear == nil {
			a.linear = p.linearPart(a)
		}
		p.assume(a.linear)
	}
}

func (p *prover) search() arraytests.Answer {
	for {
		if p.clashes > 0 {
			*p.budget--
			return arraytests.No
		}
		*p.budget -= len(p.rows) + len(p.pending) + len(p.context)
		answer, solution := p.exact.Solve(p.rows, len(p.atoms), p.budget)
		if answer != arraytests.Yes {
			return answer
		}
		p.clock++
		for i, a := range p.atoms {
			a.stamp, a.value = p.clock, solution[i]
		}
		if p.assumeBrokenContext() {
			continue
		}
		broken := p.brokenDisjunction()
		switch {
		case p.spoilt || *p.budget <= 0:
			return arraytests.Unknown
		case broken == nil:
			p.keepModel()
			return arraytests.Yes
		case broken.Relation == NonZero:
			return p.branch(p.literal(NonNegative, broken.Poly).Not(), p.literal(NonNegative, broken.Poly.Plus(-1)))
		case broken.Relation == Some:
			return p.branch(broken.Parts...)
		}
		p.assume(broken)
	}
}

// assumeBrokenContext takes on the plain comparisons of the context that the solution breaks.
func (p *prover) assumeBrokenContext() bool {
	rows := len(p.rows)
	for _, f := range p.context {
		if f.Relation <= Zero && !p.holds(f) && !p.spoilt {
			p.assume(f)
		}
	}
	return len(p.rows) > rows
}

// brokenDisjunction picks what to split on. Equations decide most questions, so the atoms
// in them come first; the order changes only the number of steps.
func (p *prover) brokenDisjunction() *Formula {
	for _, fact := range p.facts {
		if fact.Relation != Zero {
			continue
		}
		for _, term := range fact.Poly.Terms {
			if definition := p.brokenDefinition(term.Atom); definition != nil {
				return definition
			}
		}
	}
	if lemma := p.signLemma(); lemma != nil {
		return lemma
	}
	var broken *Formula
	for _, f := range p.pending {
		if (broken == nil || len(f.Parts) < len(broken.Parts)) && !p.holds(f) {
			broken = f
		}
	}
	if broken != nil {
		return broken
	}
	for _, a := range p.atoms {
		if definition := p.brokenDefinition(a); definition != nil {
			return definition
		}
	}
	for _, f := range p.context {
		if !p.holds(f) {
			return f
		}
	}
	lemma := p.tangentLemma()
	p.spoilt = p.spoilt || lemma == nil && slices.ContainsFunc(p.atoms, func(a *Atom) bool { return !p.consistent(a) })
	return lemma
}

func (p *prover) brokenDefinition(a *Atom) *Formula {
	if a.Kind == Product || p.consistent(a) {
		return nil
	}
	if a.definition == nil {
		a.definition = p.definition(a)
	}
	// It may hold all the same, if only a product in it is off.
	if slices.Contains(p.defined, a) || p.holds(a.definition) {
		return nil
	}
	p.defined = append(p.defined, a)
	return a.definition
}

// branch gives up at the first undecided case, since the whole can then not be disproved.
func (p *prover) branch(cases ...*Formula) arraytests.Answer {
	defer p.undo(p.mark())
	for _, f := range cases {
		start := p.mark()
		p.assume(f)
		answer := p.search()
		p.undo(start)
		if answer != arraytests.No {
			return answer
		}
		if f.Relation == NonNegative || f.Relation == NonZero {
			p.assume(f.Not()) // so that later cases do not search this one again
		}
	}
	return arraytests.No
}

func (p *prover) keepModel() {
	p.outcome.model = make([]Term, len(p.atoms))
	for i, a := range p.atoms {
		p.outcome.model[i] = Term{a, a.value}
	}
}

// Value returns p in the model of a satisfied outcome.
func (t *Table) Value(o Outcome, p Poly) int64 {
	t.clock++
	for _, known := range o.model {
		known.Atom.stamp, known.Atom.value = t.clock, known.Coef
	}
	return (&prover{Table: t}).valueOf(p)
}
