package fortran

import (
	"slices"
)

// actuals is an argument list as written.
type actuals struct {
	values   []Expr   // nil for an alternate return
	keywords []string // nil if no argument has one
	returns  []int32
	unusual  bool
}

// A pendingCall is one way for a call to go, which the linker turns into targets.
type pendingCall struct {
	call       *Call
	callee     *Symbol
	args       []Expr // by position in the callee's dummies
	subroutine bool
	oneOfMany  bool
	// For a polymorphic object, the overrides of binding in the extensions of this type count too.
	dynamic *DerivedType
	binding string
}

func (p *parser) arguments() (a actuals) {
	if !p.accept('(') || p.accept(')') {
		return a
	}
	base := len(p.expressions)
	for more := true; more; more = p.accept(',') {
		if keyword := p.argumentKeyword(); keyword != "" {
			a.keywords = append(a.keywords, make([]string, len(p.expressions)-base-len(a.keywords))...)
			a.keywords = append(a.keywords, keyword)
		} else if a.keywords != nil {
			p.fail("an argument with a keyword")
		}
		var value Expr
		switch c := p.peek(); {
		case (c == '*' || c == '&' || c == '$') && isDigit(p.byteAt(p.at+1)):
			p.at++
			a.returns = append(a.returns, p.labelReference())
		case c == '%' && (p.acceptText("%val(") || p.acceptText("%ref(") || p.acceptText("%descr(")):
			value, a.unusual = p.exprOrVariable(), true
			p.expect(')')
		default:
			value = p.exprOrVariable()
		}
		p.expressions = append(p.expressions, value)
	}
	p.expect(')')
	a.values = p.exprLists.pop(&p.expressions, base)
	return a
}

// newCall gives a call that ends here, and of which nothing is known yet.
func (p *parser) newCall(name string, start int, a actuals) *Call {
	call := p.calls.new()
	call.Name, call.Args, call.keywords, call.Unusual, call.Rank = name, a.values, a.keywords, a.unusual, -1
	if a.returns != nil {
		call.Args, call.keywords = slices.DeleteFunc(slices.Clone(a.values), func(e Expr) bool { return e == nil }), nil
		p.returns = a.returns
	}
	p.place(&call.ExprInfo, start)
	return call
}

// namedCall reads the arguments of a function, subroutine or structure constructor.
func (p *parser) namedCall(name string, symbol *Symbol, inDoubt bool, start int, subroutine bool) Expr {
	a := p.arguments()
	more := symbol.is()
	if more.derived != nil && p.peek() == '(' {
		a = p.arguments() // those before were type parameters
	}
	if a.returns != nil && !subroutine {
		p.reject(start, "only a subroutine has alternate returns")
	}
	if symbol != nil && symbol.Scope == p.libraryScope {
		name, symbol = symbol.Name, nil // a routine that USE took for a constant
	}
	if inDoubt && symbol != nil && symbol.Kind != ProcedureName && symbol.Kind != Unresolved {
		symbol = nil
	}
	if symbol != nil && symbol.Kind == Unresolved {
		if symbol.Scope == nil || symbol.Scope.imported[symbol.Name] == symbol {
			return p.newCall(name, start, a)
		}
		if symbol, inDoubt = symbol.Scope.Parent.Lookup(name), true; symbol != nil && symbol.is().procedure == nil {
			symbol = nil
		}
	}
	switch {
	case more.function != nil && !inDoubt && !subroutine:
		return p.expand(symbol, start, a)
	case more.generic != nil:
		return p.genericCall(name, start, a, subroutine)
	case more.derived != nil && !inDoubt && !subroutine:
		return p.structureConstructor(more.derived, start, a)
	case symbol != nil && symbol.Kind != ProcedureName:
		p.makeProcedure(symbol, start)
	}
	if entry := p.builtIn(name, symbol, subroutine); entry != nil && (!inDoubt || entry.isUbiquitous(a)) {
		if call := p.tryIntrinsic(entry, name, start, a); call != nil {
			return call
		}
	}
	if symbol == nil && inDoubt {
		symbol = &Symbol{Name: name, Kind: ProcedureName}
	} else if symbol == nil {
		symbol = p.newSymbol(p.scope.home(), name, start)
		if symbol.Kind = ProcedureName; subroutine {
			symbol.Type = Type{}
		}
	}
	call := p.newCall(name, start, a)
	if symbol.Attrs&(Dummy|Pointer) != 0 {
		call.Via = p.whole(symbol, start)
		if name != symbol.Name {
			call.Via.spelling = &spelling{alias: name}
		}
	}
	p.bind(call, p.candidate(symbol, a, subroutine), true)
	if call.Incomplete = call.Incomplete || inDoubt; inDoubt {
		call.Type, call.Rank = Type{}, -1
	}
	return call
}

// makeProcedure turns a name that has only a type, or is only a dummy, into that of a procedure.
func (p *parser) makeProcedure(symbol *Symbol, at int) {
	const dataOnly = IntentOut | ByValue | Result | Target | Allocatable | Saved | Pointer | Pointee
	if symbol.Kind != Variable || symbol.Dims != nil || symbol.Area != nil || symbol.Attrs&dataOnly != 0 || !p.owns(symbol) ||
		symbol.flags&isReferenced != 0 && symbol.Attrs&Dummy == 0 {
		p.reject(at, symbol.Name+" is neither an array nor a procedure")
	}
	symbol.Kind = ProcedureName
}

// builtIn gives the intrinsic or library routine that a name stands for, if any.
func (p *parser) builtIn(name string, symbol *Symbol, subroutine bool) *intrinsicEntry {
	more := symbol.is()
	declared := false
	if symbol != nil {
		if name = symbol.Name; symbol.Attrs&(Dummy|Pointer) != 0 || more.procedure != nil && more.procedure.Traits&InterfaceOnly == 0 {
			return nil
		}
		declared = symbol.flags&isExternal != 0 || more.procedure != nil
	}
	if !declared {
		entry := findIntrinsic(name, subroutine)
		if entry != nil && (entry.origin == standard || entry.origin == gnu && (more.intrinsic || !p.defined[name]) ||
			more.intrinsic && symbol.Scope.job.unit.source.builtIn) {
			return entry
		}
	}
	if entry := libraryRoutine(name, subroutine); entry != nil && !p.defined[name] {
		return entry
	}
	return nil
}

func (p *parser) structureConstructor(t *DerivedType, start int, a actuals) Expr {
	e := &Constructor{Values: a.values, keywords: a.keywords}
	e.Type = t.asType()
	p.place(&e.ExprInfo, start)
	return e
}

// interfaceOf gives the procedure that describes the dummies of a symbol, or nil.
func interfaceOf(symbol *Symbol) *Procedure {
	for range maxUnitDepth {
		if more := symbol.is(); more.like == nil {
			return more.procedure
		}
		symbol = symbol.more.like
	}
	return nil
}

// declaredInterface is interfaceOf, with the declarations read even if they come later in the file.
func (p *parser) declaredInterface(symbol *Symbol) *Procedure {
	procedure := interfaceOf(symbol)
	if procedure != nil && procedure.unit != nil && p.lookAheads < maxUnitDepth {
		p.lookAheads++
		p.declareUnit(procedure.unit)
		p.lookAheads--
	}
	return procedure
}

// A candidate is a specific procedure with the arguments that it would get.
type candidate struct {
	pendingCall
	described *Procedure
	arranged  bool // the arguments found their dummies
}

func (p *parser) candidate(symbol *Symbol, a actuals, subroutine bool) candidate {
	c := candidate{pendingCall: pendingCall{callee: symbol, subroutine: subroutine}, described: p.declaredInterface(symbol)}
	var dummies []*Symbol
	if c.described != nil {
		dummies = c.described.Dummies
	}
	c.args, c.arranged = arrange(a, len(dummies), func(keyword string) int { return dummyIndex(dummies, keyword) })
	return c
}

func dummyIndex(dummies []*Symbol, name string) int {
	return slices.IndexFunc(dummies, func(dummy *Symbol) bool { return dummy != nil && dummy.Name == name })
}

// arrange puts arguments in the order of n dummies.
func arrange(a actuals, n int, position func(keyword string) int) ([]Expr, bool) {
	if a.keywords == nil {
		return a.values, true
	}
	args := make([]Expr, max(n, len(a.values)))
	for i, value := range a.values {
		if a.keywords[i] != "" {
			i = position(a.keywords[i])
		}
		if i < 0 || args[i] != nil {
			return nil, false
		}
		args[i] = value
	}
	return args, true
}

// bind makes a candidate a target of the call. Where there are several, the call keeps
// only as much of a type and rank as they share.
func (p *parser) bind(call *Call, c candidate, first bool) {
	if !c.arranged || c.callee == nil || c.callee.Kind == Unresolved {
		call.Incomplete, call.Type, call.Rank = true, Type{}, -1
		return
	}
	c.call = call
	p.job.calls = append(p.job.calls, c.pendingCall)
	t, rank := c.result()
	if first {
		call.Type, call.Rank = t, rank
		return
	}
	if t.Base != call.Type.Base || t.Derived != call.Type.Derived {
		call.Type = Type{}
	} else if t != call.Type {
		call.Type.Size = 0
	}
	if rank != call.Rank {
		call.Rank = -1
	}
}

func (c *candidate) result() (t Type, rank int8) {
	switch procedure := c.described; {
	case c.subroutine:
		return Type{}, 0
	case procedure == nil && c.callee.is().like == nil:
		return c.callee.Type, 0
	case procedure == nil || procedure.Result == nil || procedure.Scope.Unread != nil:
		return Type{}, -1
	}
	t, rank = c.described.Result.Type, c.described.Result.rank()
	if c.described.Traits&Elemental != 0 {
		rank = argumentRank(c.args)
	}
	return t, rank
}

func argumentRank(args []Expr) (rank int8) {
	for _, arg := range args {
		if arg != nil {
			rank = elementalRank(rank, arg.Info().Rank)
		}
	}
	return rank
}

// passedIndex gives the position of the dummy that gets the object, or -1.
func (how passing) passedIndex(described *Procedure) int {
	switch {
	case how.noPass:
		return -1
	case how.pass == "" || described == nil:
		return 0
	}
	return dummyIndex(described.Dummies, how.pass)
}

// withObject gives the candidate for a call through an object.
func (p *parser) withObject(symbol *Symbol, how passing, object Expr, a actuals, subroutine bool) candidate {
	index := how.passedIndex(p.declaredInterface(symbol))
	if index >= 0 {
		positional := len(a.values)
		if a.keywords != nil {
			positional = slices.IndexFunc(a.keywords, func(keyword string) bool { return keyword != "" })
		}
		if index <= positional {
			a.values = slices.Insert(slices.Clone(a.values), index, object)
			if a.keywords != nil {
				a.keywords = slices.Insert(slices.Clone(a.keywords), index, "")
			}
		} else {
			a.keywords = append(slices.Concat(a.keywords, make([]string, len(a.values)-len(a.keywords))), how.pass)
			a.values = append(slices.Clone(a.values), object)
		}
	}
	return p.candidate(symbol, a, subroutine)
}

func (p *parser) objectCall(object *Designator, name string, start int, a actuals) *Call {
	call := p.newCall(name, start, a)
	call.Args, call.bound = append(call.Args, object), true
	return call
}

// componentCall calls a procedure pointer that is a component of object.
func (p *parser) componentCall(object *Designator, component *Symbol, start int, subroutine bool) Expr {
	via := *object
	via.Parts, via.Type, via.Piece = append(slices.Clone(object.Parts), Part{Symbol: component}), component.Type, false
	a := p.arguments()
	var call *Call
	if component.more.noPass {
		call = p.newCall(component.Name, start, a)
	} else {
		call = p.objectCall(object, component.Name, start, a)
	}
	call.Via = &via
	p.bind(call, p.withObject(component, component.more.passing, object, a, subroutine), true)
	return call
}

// boundCall calls a type-bound procedure, of a type that may not be known.
func (p *parser) boundCall(object *Designator, name string, start int, subroutine bool) Expr {
	a := p.arguments()
	call := p.objectCall(object, name, start, a)
	t := object.Type.Derived
	if t == nil {
		return call
	}
	through := func(name string) candidate {
		b := t.binding(name)
		if b == nil {
			return candidate{}
		}
		return dispatch(p.withObject(b.procedure, b.passing, object, a, subroutine), object.Type, name)
	}
	names := t.specificBindings(name)
	if names == nil {
		p.bind(call, through(name), true)
		return call
	}
	var candidates []candidate
	for _, name := range names {
		candidates = append(candidates, through(name))
	}
	if sure := p.choose(call, candidates); !sure && !t.isKnown() {
		call.Incomplete = true
	}
	return call
}

// dispatch notes that the dynamic type of a polymorphic object picks the procedure.
func dispatch(c candidate, object Type, binding string) candidate {
	if object.Polymorphic {
		c.dynamic, c.binding = object.Derived, binding
	}
	return c
}

func (p *parser) callStatement() Stmt {
	start := p.at
	p.returns = nil
	call, ok := p.reference(asSubroutine).(*Call)
	if !ok || call.Intrinsic != nil && call.Type.Base != Untyped {
		p.reject(start, "this is not a subroutine")
	}
	return &CallStmt{Call: call, Returns: p.returns}
}
