package depend

import (
	"slices"

	"doall/fortran"
)

// This file lowers what happens to variables as their scope is entered and left.

func (l *lowering) lowerEntry() {
	source := l.Source
	hidden := func(name string) *cell {
		return l.rootCell(&fortran.Symbol{Name: name, Type: fortran.Type{Base: fortran.Integer}})
	}
	l.entrySelector, l.returnCode = hidden("the entry point"), hidden("the alternate return")
	for _, symbol := range source.Scope.Symbols {
		if symbol.Kind == fortran.Variable && (symbol.Area == nil || symbol.Type.Derived != nil) {
			l.declare(symbol)
		}
	}
	l.emit(entering, 1+len(source.Entries))
	l.open = []edge{{0, 0}}
}

// declare adds what happens to a variable on entry to its scope.
func (l *lowering) declare(symbol *fortran.Symbol) {
	for _, d := range symbol.Dims {
		l.index(d.Lower, d.Upper)
	}
	intent := symbol.Attrs & (fortran.IntentIn | fortran.IntentOut)
	reset := intent == fortran.IntentOut
	if name := typeWithHiddenCalls(symbol.Type); name != "" && symbol.Attrs&fortran.Pointer == 0 &&
		(reset || symbol.Attrs&(fortran.Dummy|fortran.Saved) == 0) {
		if l.effect(HiddenCall, name, symbol.Pos); !reset {
			l.finalized = append(l.finalized, symbol)
		}
	}
	if !reset || symbol.Attrs&fortran.Pointer != 0 {
		return
	}
	// INTENT(OUT) frees an allocatable and applies default initialization.
	c := l.rootCell(symbol)
	if symbol.Attrs&fortran.Allocatable != 0 {
		l.add(Access{cell: l.descriptorOf(c), named: symbol, Write: true, usage: usage{must: true, kills: true}})
	}
	if symbol.Attrs&fortran.Allocatable != 0 || isSelfInitializing(symbol.Type) {
		all := symbol.Attrs&fortran.Allocatable != 0 || len(symbol.Dims) == 0 && isFullyInitialized(symbol.Type)
		l.add(Access{cell: c, named: symbol, Write: true, usage: usage{must: all, kills: all}})
	}
}

// finalize adds the finalizers that may run as the variables from some place in the list on go out of scope.
func (l *lowering) finalize(from int) {
	for _, symbol := range l.finalized[from:] {
		l.effect(HiddenCall, typeWithHiddenCalls(symbol.Type), symbol.Pos)
	}
}

// isFullyInitialized reports whether a new value of the type has no undefined part.
func isFullyInitialized(t fortran.Type) bool {
	return !t.Polymorphic && t.Derived != nil && !slices.ContainsFunc(t.Derived.Components, func(c *fortran.Symbol) bool {
		return c.Value == nil && c.Attrs&fortran.Allocatable == 0 && (isPointer(c) || !isFullyInitialized(c.Type))
	})
}

// isSelfInitializing reports whether a new value of the type has a defined part.
func isSelfInitializing(t fortran.Type) bool {
	return t.Polymorphic || t.Derived != nil && slices.ContainsFunc(t.Derived.Components, func(c *fortran.Symbol) bool {
		return c.Value != nil || c.Attrs&fortran.Initialized != 0 || hasDescriptor(c) || isSelfInitializing(c.Type)
	})
}

func (l *lowering) block(s *fortran.Block) {
	if s.Scope.Unread != nil && l.unread == nil {
		l.unread = s.Scope.Unread
		l.unreadStatement(l.unread.Reason)
	}
	var viewed, born []*fortran.Symbol
	outside := len(l.finalized)
	for _, symbol := range s.Scope.Symbols {
		switch {
		case symbol.Kind == fortran.Associate && l.isVariable(symbol.Value) && !hasVectorSubscript(symbol.Value.(*fortran.Designator)):
			l.address(symbol.Value.(*fortran.Designator))
			viewed = append(viewed, symbol)
		case symbol.Kind == fortran.Associate:
			l.read(symbol.Value)
			born = append(born, symbol)
		case symbol.Kind == fortran.Variable && symbol.Attrs&(fortran.Saved|fortran.Initialized) == 0:
			l.declare(symbol)
			born = append(born, symbol)
		}
	}
	for _, symbol := range born {
		c, fresh := l.rootCell(symbol), usage{must: true, kills: true}
		if c.anchor == nil {
			l.add(Access{cell: c, named: symbol, Write: true, usage: fresh})
		}
		if len(symbol.Dims) > 0 || hasDescriptor(symbol) {
			l.add(Access{cell: l.descriptorOf(c), named: symbol, Write: true, usage: fresh})
		}
	}
	n := l.emit(plain, 1)
	for _, symbol := range born {
		l.rootCell(symbol).born = n.id
	}
	for _, symbol := range viewed {
		l.views[symbol] = view{symbol.Value.(*fortran.Designator), n}
	}
	l.statements(s.Body)
	if len(l.finalized) > outside {
		l.stmt = s
		l.finalize(outside)
		l.emit(plain, 1)
		l.finalized = l.finalized[:outside]
	}
}

// hasVectorSubscript reports whether a variable is gathered into a copy, rather than viewed.
func hasVectorSubscript(d *fortran.Designator) bool {
	return slices.ContainsFunc(d.Parts, func(part fortran.Part) bool { return slices.ContainsFunc(part.Subscripts, isVector) })
}
