package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file puts the values and sections of a summary in the caller's terms. It is done
// on demand, since most calls lie in no loop.

func (s *site) translate() *symbolic.Rewriter {
	if s.rewriter == nil {
		s.rewriter = &symbolic.Rewriter{Table: &s.node.owner.table, Replace: s.replace}
		for _, counter := range s.summary.counters { // in order, so that outer ones stay older
			s.rewriter.Set(counter, s.node.counter())
		}
	}
	return s.rewriter
}

// varying is a value that may change even during the call.
func (s *site) varying() poly { return s.node.owner.table.Unknown(s.node.cycle.depth + 1) }

// condition says when the node calls this procedure rather than another.
func (s *site) condition() *formula {
	if !s.byValue {
		return symbolic.True
	}
	if s.chosen == nil {
		n := s.node
		value := n.value(n.call.Via)
		is := func(other *site) *formula {
			return n.owner.table.Same(value, symbolic.Int(n.owner.analysis.numbers[other.target]))
		}
		if s.chosen = symbolic.True; s.callee != nil {
			s.chosen = is(s)
			return s.chosen
		}
		for _, other := range n.sites[:len(n.sites)-1] {
			s.chosen = symbolic.And(s.chosen, is(other).Not())
		}
	}
	return s.chosen
}

func (s *site) replace(a *symbolic.Atom) (poly, bool) {
	switch a.Kind {
	case symbolic.Input:
		return s.input(s.summary.inputs[a], nil), true
	case symbolic.Opaque, symbolic.Counter:
		return s.varying(), true
	case symbolic.Applied:
		if a.Ref == fnNamed {
			break
		}
		theirs := s.summary.inputs[a.Args[0].Atom()]
		switch {
		case theirs == nil:
			return s.varying(), true
		case a.Ref == fnElement:
			return s.input(theirs, s.rewriter.Polys(a.Args[1:])), true
		case a.Ref == fnPresent:
			return s.presence(theirs.symbol), true
		}
		return s.shape(theirs.data, int(a.Args[1].Const), s.rewriter.Polys(a.Args[2:]), a.Ref == fnExtent), true
	}
	return poly{}, false
}

// input returns the value that an element of the callee's cell has on entry.
func (s *site) input(theirs *cell, subs []poly) poly {
	n := s.node
	switch {
	case theirs == nil || len(subs) < theirs.rank:
		return s.varying()
	case theirs == s.callee.entrySelector:
		return symbolic.Int(int64(1 + slices.Index(s.callee.Source.Entries, s.target)))
	case !s.callee.outlives(theirs) && !s.callee.isDummy(theirs):
		return s.varying()
	}
	dummy := theirs.root.symbol
	arg, isDummy := s.actual(dummy)
	if isDummy && (s.variable(arg) == nil || dummy.Attrs&fortran.ByValue != 0) {
		sameType := arg != nil && (dummy.Kind == fortran.ProcedureName || arg.Info().Type == dummy.Type)
		if !sameType || theirs != theirs.root || theirs.rank > 0 || n.call.Unusual {
			return s.varying()
		}
		return n.value(arg)
	}
	a := s.recode(theirs)
	if a.cell == nil || a.vague || n.call.Unusual || a.cell.root.symbol.Attrs&fortran.Volatile != 0 || s.changesBehind(theirs, a.cell) {
		return s.varying()
	}
	r := s.recodeRegion(theirs, &a, region{subs: subs, when: symbolic.True})
	if r.inexact || r.spills || r.when != symbolic.True {
		return s.varying()
	}
	return n.element(a.cell, r.subs)
}

// changesBehind reports whether the call may change the caller's cell under another name
// than theirs, which the callee's values do not allow for.
func (s *site) changesBehind(theirs, ours *cell) bool {
	changes := slices.ContainsFunc(s.node.Accesses, func(a *Access) bool {
		return a.Write && a.site == s && a.inner != nil && a.inner.cell.root != theirs.root && (a.cell == ours || slices.Contains(a.cell.spoils, ours))
	})
	if s.callee.isDummy(theirs) {
		s.node.owner.unlisted(s.node, true, func(c *cell) { changes = changes || slices.Contains(c.spoils, ours) })
	}
	return changes
}

func (s *site) presence(dummy *fortran.Symbol) poly {
	p := s.node.owner
	arg, isDummy := s.actual(dummy)
	if isDummy && arg == nil {
		return poly{}
	}
	passed := dummy
	if isDummy {
		d := s.variable(arg)
		if _, isCall := arg.(*fortran.Call); d == nil && !isCall {
			return symbolic.Int(1)
		}
		// A null pointer or unallocated array counts as absent.
		if d == nil || hasDescriptor(d.Parts[len(d.Parts)-1].Symbol) {
			return s.node.unknown()
		}
		passed = d.Parts[0].Symbol
	}
	if passed.Attrs&fortran.Optional == 0 {
		return symbolic.Int(1)
	}
	return p.table.Apply(fnPresent, p.inputOf(p.descriptorOf(p.rootCell(passed))))
}

// shape returns the lower bound or the extent that an array of the callee has on entry.
func (s *site) shape(theirs *cell, k int, prefix []poly, extent bool) poly {
	n, t := s.node, &s.node.owner.table
	if theirs == nil || !s.callee.outlives(theirs) {
		return s.varying()
	}
	a := s.recode(theirs)
	if a.cell == nil || a.ref == nil && a.vague {
		return s.varying()
	}
	if a.ref != nil && theirs == theirs.root && !(hasDescriptor(theirs.symbol) && isWholeArrayName(a.ref)) {
		if axes := n.locate(a.ref, len(a.ref.Parts), false).axes; extent && len(axes) == theirs.rank && theirs.symbol.Dims[k].Upper == nil {
			return axes[k].extent(t)
		}
		return s.varying()
	}
	r := s.recodeRegion(theirs, &a, region{subs: prefix, when: symbolic.True})
	if a.vague || r.inexact || r.when != symbolic.True || a.cell.start+k >= a.cell.rank {
		return s.varying()
	}
	d := n.dims(a.cell, r.subs)[a.cell.start+k]
	if extent {
		return d.size(t)
	}
	return d.lower
}

func (s *site) regionOf(a *Access) *region {
	t, rewriter := a.inner, s.translate()
	when := rewriter.Formula(t.when)
	if when == symbolic.False {
		return &region{when: when}
	}
	return s.recodeRegion(t.cell, a, region{subs: rewriter.Polys(t.subs), when: when, inexact: t.inexact, spills: t.spills})
}

// recodeRegion maps a region of the callee's cell, already in the caller's values, onto the actual.
func (s *site) recodeRegion(theirs *cell, ours *Access, r region) *region {
	actual := ours.ref
	if actual == nil {
		return &r
	}
	n, dummy := s.node, theirs.root.symbol
	at, rank := n.locate(actual, len(actual.Parts), ours.followed), len(dummy.Dims)
	onto := func(mapped *region, rest []poly) *region {
		if len(mapped.subs) == at.cell.rank {
			mapped.subs = append(slices.Clip(mapped.subs), rest...)
		}
		mapped.when = symbolic.And(r.when, mapped.when)
		mapped.inexact, mapped.spills = mapped.inexact || r.inexact, mapped.spills || r.spills
		return mapped
	}
	loosely := func() *region {
		r.inexact, r.spills = true, false
		return onto(n.rest(at), nil)
	}
	switch {
	case hasDescriptor(dummy) && hasDescriptor(at.cell.symbol) && len(actual.Parts[len(actual.Parts)-1].Subscripts) == 0:
		r.subs = slices.Concat(at.subs[:at.cell.start], r.subs)
		return &r
	case rank == 0:
		if !s.isElemental() && len(at.axes) > 0 { // an array passed for a scalar is its first element
			at.axes = nil
		}
		return onto(n.sweep(at), r.subs)
	case len(r.subs) < rank || hasDescriptor(dummy) || slices.ContainsFunc(at.axes, func(a axis) bool { return a.scattered }):
		return loosely()
	}
	dims := slices.Clone(s.summary.shapes[theirs.root])
	for k, d := range dims {
		dims[k].lower, dims[k].upper = s.translate().Poly(d.lower), s.translate().Poly(d.upper)
	}
	mapped := &region{subs: slices.Clone(at.subs), when: symbolic.True}
	t, own := &n.owner.table, r.subs[:rank]
	switch {
	case len(dims) != rank:
		return loosely()
	case isAssumedShape(dummy):
		if len(at.axes) != rank {
			return loosely()
		}
		for k, a := range at.axes {
			mapped.subs[a.at] = a.lower.Add(t.Mul(own[k].Sub(dims[k].lower), a.step))
		}
	case len(at.axes) == 1:
		a := at.axes[0]
		mapped.subs[a.at] = a.lower.Add(t.Mul(n.owner.offset(dims, own), a.step))
	case at.cell.rank == at.cell.start || len(at.axes) > 0 && !inSequence(at):
		return loosely()
	default:
		mapped.spills = n.distribute(at.cell, mapped.subs, dims, own)
		if mapped.spills && len(at.axes) > 0 && !isWhole(actual) {
			return loosely()
		}
	}
	return onto(mapped, r.subs[rank:])
}

// inSequence reports whether the elements of a section are the first ones of its array from there on.
func inSequence(at location) bool {
	for k, a := range at.axes {
		if a.at != at.cell.start+k || !a.step.Is(1) || !a.full && k < len(at.axes)-1 {
			return false
		}
	}
	return true
}

// distribute moves subs, an element of c, on by the position of an element of a dummy that
// starts there. Each dimension of the dummy goes to the last of c whose stride divides its
// offset, so that a column stays a column. It reports whether a subscript may now spill.
func (n *Node) distribute(c *cell, subs []poly, theirs []dim, theirSubs []poly) (spills bool) {
	t := &n.owner.table
	dims, subs := n.dims(c, subs)[c.start:], subs[c.start:]
	strides := []poly{symbolic.Int(1)}
	for _, d := range dims[:len(dims)-1] {
		strides = append(strides, t.Mul(strides[len(strides)-1], d.extent()))
	}
	stride := symbolic.Int(1)
	for k, their := range theirs {
		steps := theirSubs[k].Sub(their.lower)
		to, amount := slices.IndexFunc(strides, stride.Equal), steps
		aligned := to >= 0 && !their.open && their.extent().Equal(dims[to].extent()) && subs[to].Equal(dims[to].lower)
		if !aligned {
			offset := t.Mul(steps, stride)
			for to = len(dims) - 1; to > 0; to-- {
				if quotient, ok := t.ExactQuotient(offset, strides[to]); ok {
					offset = quotient
					break
				}
			}
			amount = offset
		}
		subs[to] = subs[to].Add(amount)
		spills = spills || !aligned && !dims[to].last && !amount.Is(0)
		stride = t.Mul(stride, their.extent())
	}
	return spills
}

// defineByCall binds the result of a call, and the integers that a subroutine is known to leave in its arguments.
func (v *valuation) defineByCall(n *Node, e *env) *env {
	result := v.results[n.call]
	if result != nil {
		e = v.forget(e, result, n.cycle.depth)
	}
	s := n.sites[0]
	if len(n.sites) > 1 || s.callee == nil || s.isElemental() && n.call.Rank != 0 {
		return e
	}
	for _, out := range s.summary.outputs {
		var ours *cell
		switch {
		case out.isResult && (s.target.Result == nil || s.target.Result.Type == n.call.Type):
			ours = result
		case !out.isResult && s.target.Kind == fortran.Subroutine && !s.skippable && !n.call.Unusual:
			if a := s.recode(out.cell); a.cell != nil && !a.vague && a.cell.isScalarInteger() && !s.changesBehind(out.cell, a.cell) {
				ours = a.cell
			}
		}
		if ours == nil {
			continue
		}
		if value := s.translate().Poly(out.value); value.Depth() <= n.cycle.depth {
			e = v.bind(e, ours, value)
		}
	}
	return e
}

// condition says when the effect occurs, given that its node runs.
func (e *Effect) condition() *formula {
	switch {
	case e.site == nil:
		return symbolic.True
	case e.inner == nil:
		return e.site.condition()
	}
	return symbolic.And(e.site.condition(), e.site.translate().Formula(e.inner.when))
}
