package depend

import (
	"slices"

	"doall/fortran"
)

// This file links calls of procedures without source.

// linkBlind handles a callee without source, by what its interface or the user says of it.
func (s *site) linkBlind() {
	n, p, d := s.node, s.node.owner, s.description
	pure := s.target != nil && s.target.Traits&fortran.Pure != 0
	effect := func(kind EffectKind) {
		n.effects = append(n.effects, &Effect{Kind: kind, Name: n.call.Name, pos: n.call.Pos, node: n, site: s})
	}
	add := func(a Access, write bool) {
		a.Node, a.site, a.Write, a.guessed = n, s, write, d == nil && !pure
		n.Accesses = append(n.Accesses, &a)
	}
	s.summary = &summary{work: unknownCallWork}
	switch {
	case d != nil:
		s.summary.reads, s.summary.writes = p.analysis.commonSpans(d.ReadsCommon), p.analysis.commonSpans(d.WritesCommon)
		s.summary.assumptions = []string{"the description of " + d.Name + " in doall.toml"}
		if d.IO {
			effect(InputOutput)
		}
		if d.State {
			effect(HiddenState)
		}
	case pure:
		s.summary.reads, s.summary.readsExposed = allSpans, true
	default:
		effect(UnknownCall)
	}
	for i, arg := range s.args {
		actual := s.variable(arg)
		if procedureSymbol(arg) != nil && d != nil {
			effect(UnknownCall) // a description cannot tell what that procedure does
		}
		if actual == nil || procedureSymbol(arg) != nil {
			continue
		}
		reads, writes, dummy := s.intent(i, pure)
		a := s.readOf(actual)
		a.toEnd = dummy == nil || len(dummy.Dims) > 0
		touched := []Access{a}
		if hasDescriptor(a.cell.symbol) && actual.Parts[len(actual.Parts)-1].Subscripts == nil &&
			(dummy != nil && hasDescriptor(dummy) || s.target == nil && n.call.Incomplete || n.call.Via != nil) {
			a.cell = p.descriptorOf(a.cell)
			touched = append(touched, a)
		}
		if holdsPointers(actual.Type.Derived, 0) {
			add(Access{cell: p.rootCell(anyTarget)}, false)
			if writes || !pure {
				add(Access{cell: p.rootCell(anyTarget)}, true)
			}
		}
		for _, a := range touched {
			if reads || a.cell.data != nil {
				add(a, false)
			}
			if writes {
				add(a, true)
			}
		}
		if last := n.Accesses[len(n.Accesses)-1]; !reads && pure && !a.toEnd && len(touched) == 1 && actual.Type.Derived == nil {
			// INTENT(OUT) makes a scalar undefined, which serves as well as setting it.
			last.must = !s.skippable
			last.kills = last.must && !s.byValue && last.cell.anchor == nil && isWhole(actual) && last.cell.rank == 0
		}
	}
}

func (s *site) intent(position int, pure bool) (reads, writes bool, dummy *fortran.Symbol) {
	if s.target != nil && position < len(s.target.Dummies) {
		dummy = s.target.Dummies[position]
	}
	if d := s.description; d != nil {
		writes = slices.Contains(d.Writes, position+1)
		return !writes || slices.Contains(d.Reads, position+1), writes, dummy
	}
	if dummy == nil {
		return true, true, nil
	}
	intent := dummy.Attrs & (fortran.IntentIn | fortran.IntentOut)
	isPointer := dummy.Attrs&fortran.Pointer != 0
	constant := intent == fortran.IntentIn && (pure || !isPointer) || dummy.Attrs&fortran.ByValue != 0 || pure && s.target.Kind == fortran.Function
	return intent != fortran.IntentOut, !constant, dummy
}

func holdsPointers(t *fortran.DerivedType, depth int) bool {
	const maxDepth = 6 // allocatable components may be recursive
	return t != nil && (depth == maxDepth || slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		return isPointer(c) || holdsPointers(c.Type.Derived, depth+1)
	}))
}

func (a *Analysis) commonSpans(names []string) spans {
	var list []span
	for _, name := range names {
		if block, declared := a.commons[name]; declared {
			list = append(list, block)
		}
	}
	return spansOf(list)
}
