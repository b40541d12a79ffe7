package fortran

import "slices"

// maxBytes bounds sizes and offsets, far from where their sums could overflow.
const maxBytes = 1 << 50

// storage gathers the COMMON and EQUIVALENCE statements of a scope.
type storage struct {
	blocks []*commonBlock
	groups map[*Symbol]*equivalenceGroup
}

type commonBlock struct {
	area         *Area
	scope        *Scope
	members      []*Symbol
	ends         []Pos // of its COMMON statements
	equivalenced bool
}

// An equivalenceGroup holds variables whose Offsets count from one point of its own.
type equivalenceGroup struct {
	members   []*Symbol
	vague     bool // some distance is not known
	placed    bool
	statement *statement
}

func roundUp(n, multiple int64) int64 { return (n + multiple - 1) / multiple * multiple }

func (t Type) alignment() int64 {
	switch {
	case t.Derived != nil:
		return max(t.Derived.alignment, 1)
	case t.oddKind && t.Base != Character:
		return 16
	}
	return max(t.kind(), 1)
}

// bounds gives the constant bounds of a dimension.
func (f *folder) bounds(dim Dim) (lower, upper int64, known bool) {
	lower, known = 1, true
	if dim.Lower != nil {
		lower, known = f.integer(dim.Lower)
	}
	upper, upperKnown := f.integer(dim.Upper)
	return lower, upper, known && upperKnown && max(lower, upper) < maxBytes && min(lower, upper) > -maxBytes
}

// count gives the number of elements of an array with constant bounds.
func (f *folder) count(dims []Dim) (int64, bool) {
	count := int64(1)
	for _, dim := range dims {
		lower, upper, known := f.bounds(dim)
		if count, known = multiply(count, max(upper-lower+1, 0), known); !known || count > maxBytes {
			return 0, false
		}
	}
	return count, true
}

func (s *Symbol) bytes() (int64, bool) {
	count, known := new(folder).count(s.Dims)
	bytes, known := multiply(count, int64(s.Type.Size), known)
	return bytes, known && s.Type.Size > 0 && bytes < maxBytes && s.Attrs&(Pointer|Allocatable) == 0
}

func (l *loader) declareCommon(name string, scope *Scope) *commonBlock {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.areas[name] == nil {
		l.areas[name] = &Area{Name: name, Common: true}
	}
	block := &commonBlock{area: l.areas[name], scope: scope}
	block.area.declarations = append(block.area.declarations, block)
	return block
}

func (p *parser) common() {
	for first := true; first || !p.done(); first = false {
		name := ""
		if p.accept('/') {
			name = p.optionalName()
			p.expect('/')
		} else if !first {
			p.fail(`"," or "/"`)
		}
		block := p.scope.commons[name]
		if block == nil {
			block = p.declareCommon(name, p.scope)
			p.blocks = append(p.blocks, block)
			if p.scope.commons == nil {
				p.scope.commons = map[string]*commonBlock{}
			}
			p.scope.commons[name] = block
		}
		if end := p.commonEnd(); !slices.Contains(block.ends, end) || end.File == nil {
			block.ends = append(block.ends, end)
		}
		for more := true; more; more = p.accept(',') && p.peek() != '/' && !p.done() {
			at := p.at
			member := p.declare(p.name(), at)
			if member.Area != nil || member.Attrs&Dummy != 0 {
				p.reject(at, member.Name+" cannot be put in this COMMON block")
			}
			p.entityShape(member)
			member.Area, block.members = block.area, append(block.members, member)
		}
	}
}

// markCommon gives attributes to the members of a COMMON block.
func (p *parser) markCommon(name string, attrs Attrs, at int) {
	for scope := p.scope; scope != nil; scope = scope.Parent {
		if block := scope.commons[name]; block != nil {
			for _, member := range block.members {
				p.addAttrs(member, attrs)
			}
			return
		}
	}
	if attrs == ThreadPrivate {
		p.reject(at, "there is no COMMON block "+name+" here")
	}
}

func (p *parser) equivalence() {
	if p.groups == nil {
		p.groups = map[*Symbol]*equivalenceGroup{}
	}
	for more := true; more; more = !p.done() {
		p.expect('(')
		anchor, anchorOffset, anchorKnown := p.equivalenceObject()
		for p.accept(',') {
			at := p.at
			symbol, offset, known := p.equivalenceObject()
			group, other := p.groups[anchor], p.groups[symbol]
			shift := anchor.Offset + anchorOffset - symbol.Offset - offset
			vague := group.vague || other.vague || !known || !anchorKnown
			if group != other {
				if len(other.members) > len(group.members) {
					group, other, shift = other, group, -shift
				}
				for _, member := range other.members {
					member.Offset += shift
					p.groups[member] = group
				}
				group.members = append(group.members, other.members...)
			} else if shift != 0 && !vague {
				p.reject(at, "this contradicts an earlier EQUIVALENCE")
			}
			group.vague = vague
		}
		p.expect(')')
		p.accept(',')
	}
}

// equivalenceObject gives a variable, and how far into it the named byte lies.
func (p *parser) equivalenceObject() (symbol *Symbol, offset int64, known bool) {
	at := p.at
	symbol = p.declare(p.name(), at)
	if symbol.Kind != Variable || symbol.Attrs&(Dummy|Result|Pointer|Allocatable|Pointee) != 0 {
		p.reject(at, symbol.Name+" cannot stand in EQUIVALENCE")
	}
	if p.groups[symbol] == nil {
		p.groups[symbol] = &equivalenceGroup{members: []*Symbol{symbol}, statement: p.statement}
	}
	known = true
	if p.peek() == '(' && !p.encloses(':') {
		subscripts := p.subscripts()
		// FORTRAN 66 allows one subscript for an array of any rank.
		if len(subscripts) != len(symbol.Dims) && (len(subscripts) != 1 || len(symbol.Dims) == 0) {
			p.reject(at, symbol.Name+" has the wrong number of subscripts")
		}
		var index int64
		if index, known = new(folder).elementIndex(symbol.Dims, subscripts, false); index != 0 {
			offset, known = multiply(index, int64(symbol.Type.Size), known && symbol.Type.Size > 0)
		}
	}
	if p.peek() == '(' {
		if lower := p.substring().Lower; lower != nil {
			first, constant := IntValue(lower)
			known = known && constant && first > 0 && first < maxBytes
			offset += (first - 1) * symbol.Type.kind()
		}
	}
	return symbol, offset, known && offset > -maxBytes && offset < maxBytes
}

// layOut gives every variable in COMMON or EQUIVALENCE its Area and Offset.
func (p *parser) layOut() {
	for _, block := range p.blocks {
		var next int64
		for _, member := range block.members {
			if group := p.groups[member]; group == nil {
				if member.Offset = next; next > 0 {
					member.Offset = roundUp(next, member.Type.alignment())
					if member.Type.Size == 0 || member.Attrs&Pointer != 0 {
						member.Offset = -1
					}
				}
			} else if !group.placed {
				p.placeInCommon(group, member, next)
			} else if next >= 0 && member.Offset >= 0 && member.Offset != roundUp(next, member.Type.alignment()) {
				p.flaw(p.scope, group.statement, "this EQUIVALENCE contradicts the order of a COMMON block")
			}
			block.equivalenced = block.equivalenced || p.groups[member] != nil
			bytes, known := member.bytes()
			if next = member.Offset + bytes; !known || member.Offset < 0 || next > maxBytes {
				next = -1
			}
		}
	}
	for _, symbol := range p.scope.Symbols {
		group := p.groups[symbol]
		if group == nil || group.placed {
			continue
		}
		lowest := symbol.Offset
		for _, member := range group.members {
			lowest = min(lowest, member.Offset)
		}
		group.place(&Area{}, -lowest, true)
	}
}

// placeInCommon puts a group where its first member in COMMON goes. Like gfortran,
// it pads the block to align a member. For several, gfortran's padding depends on the
// order in which it meets them, so the offsets are left unknown.
func (p *parser) placeInCommon(group *equivalenceGroup, first *Symbol, next int64) {
	shift, known := next-first.Offset, next >= 0
	for _, member := range group.members {
		if member.Area != nil && member.Area != first.Area {
			p.flaw(p.scope, group.statement, "this EQUIVALENCE joins two COMMON blocks")
		}
		known = known && member.Type.Size > 0
	}
	var padding int64
	for _, member := range group.members {
		offset := member.Offset + shift
		if gap := roundUp(offset, member.Type.alignment()) - offset; offset < 0 || gap > 0 && padding > 0 {
			known = false
		} else {
			padding += gap
		}
	}
	shift += padding
	for _, member := range group.members {
		known = known && (member.Offset+shift)%member.Type.alignment() == 0
	}
	group.place(first.Area, shift, known)
}

func (g *equivalenceGroup) place(area *Area, shift int64, known bool) {
	g.placed = true
	var shared Attrs
	for _, member := range g.members {
		shared |= member.Attrs & (ThreadPrivate | Volatile)
	}
	for _, member := range g.members {
		member.Area, member.Attrs = area, member.Attrs|shared
		if member.Offset += shift; g.vague || !known {
			member.Offset = -1
		}
	}
}
