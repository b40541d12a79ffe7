package depend

import (
	"slices"

	"doall/fortran"
)

// call makes a node for a call, with the reads that its arguments take. What the callee
// does is added by link, once it has been summarized.
func (l *lowering) call(call *fortran.Call) {
	if call.Intrinsic != nil {
		l.intrinsic(call)
		l.emit(plain, 1)
		return
	}
	if call.Via != nil {
		l.read(call.Via)
	}
	l.hiddenCalls(call)
	if call.Unusual { // %VAL may pass an address for the callee to follow
		l.add(Access{cell: l.rootCell(anyTarget)})
		l.add(Access{cell: l.rootCell(anyTarget), Write: true})
	}
	for _, target := range call.Targets {
		// gfortran keeps the length of such a result in a static variable.
		if result := target.Procedure.Result; result != nil && result.Type.Base == fortran.Character && result.Type.Size == 0 && hasDescriptor(result) {
			l.effect(HiddenState, call.Name, call.Pos)
		}
	}
	for _, arg := range call.Args {
		d, _ := arg.(*fortran.Designator)
		if mayKeepAddress(call, arg) {
			l.takeAddress(arg)
		}
		if returnsPointer(arg) && mayChange(call, arg) {
			l.add(Access{cell: l.rootCell(anyTarget), Write: true})
		}
		switch {
		case !l.isVariable(arg) || d.Parts[len(d.Parts)-1].Symbol.Kind == fortran.ProcedureName:
			l.read(arg)
		case passesDescriptor(call, d):
			l.addressUpTo(d, false)
			l.descriptorOf(l.cellOf(d, len(d.Parts)))
		default:
			l.address(d)
			l.cellOf(d, len(d.Parts))
		}
	}
	if base := call.Type.Base; call.Rank == 0 && base != fortran.Real && base != fortran.Complex && l.results[call] == nil {
		if stmt, isSubroutine := l.stmt.(*fortran.CallStmt); !isSubroutine || stmt.Call != call || len(stmt.Returns) > 0 {
			l.results[call] = l.newDataCell(&fortran.Symbol{Name: call.Name, Type: fortran.Type{Base: fortran.Integer}}, nil)
		}
	}
	n := l.emit(plain, 1)
	n.outreach = &outreach{effects: n.effects, call: call}
	n.sites = []*site{{node: n, skippable: l.unsure > 0, inRegion: l.regions.inTeam(), bound: slices.Clone(l.bound)}}
}

// passesDescriptor reports whether every target takes d as a pointer or allocatable.
func passesDescriptor(call *fortran.Call, d *fortran.Designator) bool {
	if len(call.Targets) == 0 || call.Incomplete || !hasDescriptor(d.Parts[len(d.Parts)-1].Symbol) {
		return false
	}
	for _, target := range call.Targets {
		if dummy := dummyOf(target, d); dummy == nil || !hasDescriptor(dummy) {
			return false
		}
	}
	return true
}

var intrinsicEffects = map[fortran.IntrinsicClass]EffectKind{
	fortran.Stateful: HiddenState, fortran.InputOutput: InputOutput, fortran.Terminating: Termination,
	fortran.ThreadQuery: ThreadQuery, fortran.ThreadLock: ThreadQuery, fortran.Communication: Messaging,
}

func (l *lowering) intrinsic(call *fortran.Call) {
	in := call.Intrinsic
	if in.Class != fortran.Stateless {
		l.effect(intrinsicEffects[in.Class], call.Name, call.Pos)
	}
	l.unsure++ // MERGE and the like need not evaluate every argument
	defer func() { l.unsure-- }()
	for i, arg := range call.Args {
		bit := uint32(1) << min(i, 31)
		d, _ := arg.(*fortran.Designator)
		if in.Name == "associated" || in.Name == "loc" || in.Name == "c_loc" {
			l.takeAddress(arg)
		}
		if in.Writes&bit != 0 && returnsPointer(arg) {
			l.add(Access{cell: l.rootCell(anyTarget), Write: true})
		}
		switch {
		case !l.isVariable(arg):
			l.read(arg)
		case (in.Writes|in.Updates)&bit != 0:
			if in.Updates&bit != 0 {
				l.read(arg)
			}
			l.intrinsicResult(call, d)
		case in.Inquires&bit != 0:
			l.address(d)
			l.cellOf(d, len(d.Parts))
		default:
			l.read(arg)
		}
	}
}

func (l *lowering) intrinsicResult(call *fortran.Call, d *fortran.Designator) {
	written := l.write(d, false)
	switch call.Intrinsic.Name {
	case "random_number", "cpu_time", "system_clock":
		written.must = l.unsure == 1
		written.kills = written.must && written.cell.rank == 0 && written.cell.anchor == nil
	case "move_alloc", "c_f_pointer":
		if l.hiddenCalls(d); call.Intrinsic.Name == "c_f_pointer" {
			l.analysis.retypes.Store(true)
			l.analysis.restructures.CompareAndSwap(false, d.Type.Derived != nil)
		}
		if hasDescriptor(written.cell.symbol) {
			l.stored(l.descriptorAccess(d, len(d.Parts)), false)
		}
	}
	written.toEnd = call.Intrinsic.Class != fortran.Stateless && !written.must
}
