package fortran

import (
	"cmp"
	"slices"

	"doall/fortran/internal/cpp"
)

// A CommonBlock tells how the whole program declares one named COMMON block.
type CommonBlock struct {
	Members []*Symbol // of every unit
	Bytes   int64     // of the longest declaration; 0 if that is not known
	// Ends holds, in order, the last line of each unit's last COMMON statement for the block: where a
	// directive about it belongs. It is empty if some unit has no place for one.
	Ends        []Pos
	Equivalence bool // it names a member in some unit
}

// commonEnd is where a COMMON statement ends, or the zero Pos if no line may be put below it.
func (p *parser) commonEnd() Pos {
	st := p.statement
	if st.NotLast || p.source.Columns[st.Start]&cpp.FromMacro != 0 {
		return Pos{}
	}
	return Pos{File: p.pos(int(st.End) - 1).File, Line: st.LastLine, Column: 1}
}

// CommonBlock gathers the declarations of an area that is a COMMON block.
func (a *Area) CommonBlock() CommonBlock {
	var whole CommonBlock
	var earlier []Pos
	sized, placed := true, true
	for _, block := range a.declarations {
		last := len(block.ends) - 1
		whole.Ends, earlier = append(whole.Ends, block.ends[last]), append(earlier, block.ends[:last]...)
		placed = placed && block.ends[last].File != nil && block.scope.Procedure.PureScope() == nil
		whole.Members, whole.Equivalence = append(whole.Members, block.members...), whole.Equivalence || block.equivalenced
		for _, member := range block.members {
			bytes, known := member.bytes()
			whole.Bytes, sized = max(whole.Bytes, member.Offset+bytes), sized && known && member.Offset >= 0
		}
	}
	if !sized {
		whole.Bytes = 0
	}
	// An include file may end the block for one unit, and not for another.
	if !placed || slices.ContainsFunc(earlier, func(end Pos) bool { return slices.Contains(whole.Ends, end) }) {
		whole.Ends = nil
	}
	slices.SortFunc(whole.Ends, func(x, y Pos) int { return cmp.Or(cmp.Compare(x.File.Path, y.File.Path), cmp.Compare(x.Line, y.Line)) })
	whole.Ends = slices.Compact(whole.Ends)
	return whole
}
