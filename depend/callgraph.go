package depend

import (
	"slices"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// procedureValues says which procedures a dummy procedure or procedure pointer may hold.
// Such a variable is then treated as an integer, and a call through it as a choice by its
// value, which keeps the callers apart.
type procedureValues struct {
	held    map[*fortran.Symbol][]*fortran.Procedure
	numbers map[*fortran.Procedure]int64
}

// A procedureBinding is an argument association or pointer assignment of a procedure.
type procedureBinding struct {
	variable *fortran.Symbol
	value    fortran.Expr
}

// procedureSymbol returns the procedure, dummy procedure or procedure pointer that e names.
func procedureSymbol(e fortran.Expr) *fortran.Symbol {
	if d, ok := e.(*fortran.Designator); ok && d.Parts[len(d.Parts)-1].Symbol.Kind == fortran.ProcedureName {
		return d.Parts[len(d.Parts)-1].Symbol
	}
	return nil
}

func hasBody(p *fortran.Procedure) bool { return p.Traits&fortran.InterfaceOnly == 0 }

func (a *Analysis) procedureValue(name *fortran.Symbol, at *Node) poly {
	if len(name.Procedures) == 1 && a.numbers[name.Procedures[0]] != 0 {
		return symbolic.Int(a.numbers[name.Procedures[0]])
	}
	return at.unknown()
}

func (a *Analysis) findProcedureValues() {
	a.held, a.numbers = map[*fortran.Symbol][]*fortran.Procedure{}, map[*fortran.Procedure]int64{}
	var bindings []procedureBinding
	for _, p := range a.Procedures {
		bindings = append(bindings, p.bindings...)
		for _, n := range p.nodes {
			if n.call == nil {
				continue
			}
			for _, target := range n.call.Targets {
				for i, dummy := range target.Procedure.Dummies[:min(len(target.Args), len(target.Procedure.Dummies))] {
					if dummy != nil && procedureSymbol(target.Args[i]) != nil {
						bindings = append(bindings, procedureBinding{dummy, target.Args[i]})
					}
				}
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, b := range bindings {
			name := procedureSymbol(b.value)
			if name == nil {
				continue
			}
			values := a.held[name]
			if name.Attrs&(fortran.Dummy|fortran.Pointer) == 0 {
				values = name.Procedures
			}
			for _, value := range values {
				if hasBody(value) && !slices.Contains(a.held[b.variable], value) {
					a.held[b.variable], changed = append(a.held[b.variable], value), true
					if a.numbers[value] == 0 {
						a.numbers[value] = int64(len(a.numbers) + 1)
					}
				}
			}
		}
	}
}

func (a *Analysis) buildCallGraph() {
	a.findProcedureValues()
	a.complete = !slices.ContainsFunc(a.program.Files, func(f *fortran.File) bool { return f.Status != fortran.Analysed })
	for i := 0; i < len(a.all); i++ { // models join the list as they are met
		p := a.all[i]
		for _, n := range p.nodes {
			if n.call != nil {
				n.resolveCall()
			}
		}
		slices.SortFunc(p.callees, func(x, y *Procedure) int { return x.number - y.number })
		p.callees = slices.Compact(p.callees)
		a.complete = a.complete && p.unread == nil
	}
	a.findComponents()
}

// maxTargets bounds the procedures that are tried for one call through a variable.
const maxTargets = 8

// resolveCall makes one site for each procedure that the call may reach.
func (n *Node) resolveCall() {
	p, a, call, common := n.owner, n.owner.analysis, n.call, *n.sites[0]
	first := n.sites[0]
	n.sites = n.sites[:0]
	add := func(target *fortran.Procedure, args []fortran.Expr) *site {
		s := first
		if len(n.sites) > 0 {
			s = new(common)
		}
		s.target, s.args = target, args
		if target != nil && hasBody(target) {
			s.callee = a.procedureFor(target)
			s.callee.callers, p.callees = append(s.callee.callers, s), append(p.callees, s.callee)
		}
		n.sites, p.sites = append(n.sites, s), append(p.sites, s)
		return s
	}
	if call.Via != nil {
		held := a.held[call.Via.Parts[len(call.Via.Parts)-1].Symbol]
		var target *fortran.Procedure
		args := call.Args
		if len(call.Targets) == 1 {
			target, args = call.Targets[0].Procedure, call.Targets[0].Args
		}
		if len(held) > maxTargets || len(call.Via.Parts) > 1 && target == nil {
			held = nil
		}
		for _, value := range held {
			add(value, args).byValue = true
		}
		other := add(nil, args)
		other.target, other.byValue = target, true
		return
	}
	for _, target := range call.Targets {
		add(target.Procedure, target.Args)
	}
	if call.Incomplete || len(call.Targets) == 0 {
		add(nil, call.Args)
	}
	for _, s := range n.sites {
		s.skippable = s.skippable || len(n.sites) > 1
		if s.callee == nil {
			s.description = a.descriptions[call.Name]
			a.complete = a.complete && s.description != nil
		}
	}
	for _, arg := range call.Args { // a procedure without source may be run wherever it is passed
		if name := procedureSymbol(arg); name != nil && name.Attrs&(fortran.Dummy|fortran.Pointer) == 0 {
			a.complete = a.complete && slices.ContainsFunc(name.Procedures, hasBody)
		}
	}
}

func (a *Analysis) procedureFor(target *fortran.Procedure) *Procedure {
	if target.EntryOf != nil {
		target = target.EntryOf
	}
	p := a.bySource[target]
	if p == nil {
		p = a.enrol(target)
		p.lower(&a.forModels)
	}
	return p
}

// findComponents is Tarjan's algorithm, which yields callees first.
func (a *Analysis) findComponents() {
	order, low := make([]int, len(a.all)), make([]int, len(a.all))
	var stack []*Procedure
	visited := 0
	var visit func(p *Procedure)
	visit = func(p *Procedure) {
		visited++
		order[p.number], low[p.number], p.component = visited, visited, -1
		base := len(stack)
		stack = append(stack, p)
		for _, callee := range p.callees {
			if order[callee.number] == 0 {
				visit(callee)
			}
			if callee.component < 0 {
				low[p.number] = min(low[p.number], low[callee.number])
			}
		}
		if low[p.number] < order[p.number] {
			return
		}
		component := slices.Clone(stack[base:])
		for _, member := range component {
			member.component = len(a.components)
		}
		a.components, stack = append(a.components, component), stack[:base]
	}
	for _, p := range a.all {
		if order[p.number] == 0 {
			visit(p)
		}
	}
}

func isRecursive(component []*Procedure) bool {
	return len(component) > 1 || slices.Contains(component[0].callees, component[0])
}

// A Call is one call of a procedure that has source.
type Call struct {
	Callee   *Procedure
	Loop     *Loop // the innermost DO loop around it, or nil
	InRegion bool  // it stands inside an OpenMP construct
}

// Calls lists the calls that the procedure makes.
func (p *Procedure) Calls() []Call {
	calls := make([]Call, 0, len(p.sites))
	for _, s := range p.sites {
		if s.callee != nil {
			calls = append(calls, Call{s.callee, s.node.loop.visible(), s.inRegion})
		}
	}
	return calls
}

// ExpectsTeam reports whether the procedure holds an orphaned OpenMP construct, and so is meant to run on threads.
func (p *Procedure) ExpectsTeam() bool {
	return slices.ContainsFunc(p.nodes, func(n *Node) bool {
		return slices.ContainsFunc(n.effects, func(e *Effect) bool { return e.Kind == Construct && e.site == nil })
	})
}
