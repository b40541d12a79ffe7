package depend

import (
	"cmp"
	"slices"

	"doall/depend/internal/symbolic"
)

// A piece is a region with the guard under which it is touched. It may stand for several accesses.
type piece struct {
	origin *Access // the last of them
	usage
	region
	guard *guard
}

func (a *Access) piece(r *region) *piece {
	p := &piece{origin: a, usage: a.usage, region: *r, guard: a.Node.guard}
	p.must = p.must && !r.inexact
	return p
}

// isRegularWithin reports whether the guards of the cycle, seen from an outer one, tell which iterations run.
func isRegularWithin(c, outer *cycle) bool {
	for ; c != outer; c = c.parent {
		if c.irregular {
			return false
		}
	}
	return true
}

// alike sorts pieces into groups, in order of first appearance, whose subscripts differ by constants only.
func alike(pieces []*piece, sameGuard bool) [][]*piece {
	if len(pieces) == 1 {
		return [][]*piece{pieces}
	}
	type key struct {
		cell  *cell
		guard *guard
		hash  uint64
	}
	// The groups with one key form a chain, of positions plus one.
	type group struct {
		first       *piece
		older, size int
	}
	newest, found, positions := map[key]int{}, make([]group, 0, 32), make([]int, 0, 64)
	for _, p := range pieces {
		k := key{cell: p.origin.cell, hash: p.when.Hash()}
		if sameGuard {
			k.guard = p.guard
		}
		for _, sub := range p.subs {
			k.hash = symbolic.Mix(k.hash, poly{Terms: sub.Terms}.Hash())
		}
		isLike := func(q *piece) bool {
			return q.spills == p.spills && q.when.Equal(p.when) && slices.EqualFunc(q.subs, p.subs, poly.SameTerms) &&
				(!sameGuard || q.usage == p.usage && q.inexact == p.inexact)
		}
		at := newest[k]
		for at > 0 && !isLike(found[at-1].first) {
			at = found[at-1].older
		}
		if at == 0 {
			found = append(found, group{first: p, older: newest[k]})
			at, newest[k] = len(found), len(found)
		}
		found[at-1].size++
		positions = append(positions, at-1)
	}
	groups, room := make([][]*piece, len(found)), make([]*piece, len(pieces))
	for i, g := range found {
		groups[i], room = room[:0:g.size], room[g.size:]
	}
	for i, at := range positions {
		groups[at] = append(groups[at], pieces[i])
	}
	return groups
}

// A box is a piece whose subscripts may each be raised by 0 up to some width.
type box struct {
	*piece
	width []int64
}

// coalesce joins pieces that lie side by side into boxes, without changing what they cover.
// Unless it is eager, it does so only along constant subscripts.
func coalesce(pieces []*piece, eager bool) (joined []*piece) {
	for _, group := range alike(pieces, true) {
		if len(group) == 1 || len(group[0].subs) == 0 {
			joined = append(joined, group[len(group)-1])
			continue
		}
		boxes := make([]box, len(group))
		for i, p := range group {
			boxes[i] = box{p, make([]int64, len(p.subs))}
		}
		for k, sub := range group[0].subs {
			boxes = joinAlong(boxes, k, false)
			if sub.IsConst() || eager && len(boxes) > 2 {
				boxes = joinAlong(boxes, k, true)
			}
		}
		for _, b := range boxes {
			joined = append(joined, b.asPiece(group[len(group)-1].origin))
		}
	}
	return joined
}

// joinAlong drops repeated boxes and, if asked, joins neighbours along subscript k.
func joinAlong(boxes []box, k int, neighbours bool) []box {
	elsewhere := func(a, b box) int {
		for d := range a.subs {
			if order := cmp.Or(cmp.Compare(a.subs[d].Const, b.subs[d].Const), cmp.Compare(a.width[d], b.width[d])); d != k && order != 0 {
				return order
			}
		}
		return 0
	}
	slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Or(elsewhere(a, b), cmp.Compare(a.subs[k].Const, b.subs[k].Const)) })
	joined := boxes[:1]
	for _, b := range boxes[1:] {
		last := joined[len(joined)-1]
		gap := b.subs[k].Const - last.subs[k].Const
		if elsewhere(last, b) == 0 && (gap <= last.width[k] || neighbours && gap == last.width[k]+1) {
			last.width[k] = max(last.width[k], gap+b.width[k])
		} else {
			joined = append(joined, b)
		}
	}
	return joined
}

func (b box) asPiece(origin *Access) *piece {
	p := *b.piece
	p.subs = slices.Clone(p.subs)
	if origin.Node.id > p.origin.Node.id && slices.Max(b.width) > 0 {
		p.origin = origin
	}
	for k, width := range b.width {
		if width == 0 {
			continue
		}
		t, counter, low := &origin.Node.owner.table, origin.Node.counter(), symbolic.Int(p.subs[k].Const)
		p.subs[k], p.when = poly{Terms: p.subs[k].Terms}.Add(counter), symbolic.And(p.when, t.Between(low, counter, low.Plus(width)))
	}
	return &p
}

// hullOf returns a piece that takes in a group of alike ones, keeping any stride that they share.
func hullOf(group []*piece) *piece {
	if len(group) == 1 {
		return group[0]
	}
	hull := *group[0]
	t, deepest := &hull.origin.Node.owner.table, hull.origin.Node
	hull.subs, hull.inexact = slices.Clone(hull.subs), true
	for _, p := range group {
		hull.spills = hull.spills || p.spills
		if hull.guard = commonGuard(hull.guard, p.guard); p.origin.Node.cycle.depth > deepest.cycle.depth {
			deepest = p.origin.Node
		}
	}
	for k, sub := range hull.subs {
		low, high, stride := sub.Const, sub.Const, int64(0)
		for _, p := range group {
			offset := p.subs[k].Const
			low, high = min(low, offset), max(high, offset)
			stride = symbolic.GCD(stride, max(offset-sub.Const, sub.Const-offset))
		}
		if stride != 0 {
			counter := deepest.counter()
			hull.subs[k] = poly{Terms: sub.Terms, Const: low}.AddScaled(counter, stride)
			hull.when = symbolic.And(hull.when, t.Between(poly{}, counter, symbolic.Int((high-low)/stride)))
		}
	}
	return &hull
}
