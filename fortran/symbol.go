package fortran

import "slices"

// A Symbol is a named entity. USE and host association lead to the very Symbol
// of the declaring scope.
type Symbol struct {
	Name  string // lower case
	Kind  SymbolKind
	Attrs Attrs
	Type  Type
	Pos   Pos
	Scope *Scope // where it is declared; nil for a component
	Dims  []Dim  // none for a scalar; one open Dim for assumed rank
	// Value is the value of a Constant, the initializer of a variable or component,
	// the selector of an Associate name, or the Cray pointer of a Pointee.
	Value Expr
	// Area and Offset place a variable that is in COMMON or EQUIVALENCE, or that is
	// one of the results of a function with ENTRY points.
	Area   *Area
	Offset int64 // in bytes; -1 if it could not be worked out
	// Procedures holds what a ProcedureName stands for, as for Call.Targets. For a
	// dummy procedure or procedure pointer it holds the interface, if there is one.
	Procedures []*Procedure

	flags  symbolFlags
	folded int64    // the value of a Constant with isFolded
	whole  *[1]Part // the Parts of every designator that is just this name
	more   *details
}

// IsInEveryEntry reports whether the symbol exists however its procedure is entered. Only a dummy may not.
func (s *Symbol) IsInEveryEntry() bool {
	if s.Attrs&Dummy == 0 || s.Scope == nil || s.Scope.Procedure == nil {
		return true
	}
	owner, lacks := s.Scope.Procedure, func(entry *Procedure) bool { return !slices.Contains(entry.Dummies, s) }
	return len(owner.Entries) == 0 || !lacks(owner) && !slices.ContainsFunc(owner.Entries, lacks)
}

// SymbolKind says what a name stands for.
type SymbolKind uint8

// The kinds of symbol.
const (
	Variable      SymbolKind = iota
	Constant                 // PARAMETER or enumerator
	Component                // of a derived type
	Associate                // of ASSOCIATE, SELECT TYPE or SELECT RANK
	ProcedureName            // with Dummy or Pointer, one that is chosen at run time
	Unresolved               // may come from a module or include file that is missing
)

// Attrs is a set of attributes of a symbol.
type Attrs uint32

// The attributes of a symbol.
const (
	Dummy    Attrs = 1 << iota
	IntentIn       // INOUT sets both this and IntentOut
	IntentOut
	Optional
	ByValue
	Result
	Pointer
	Target // also whatever LOC, %LOC or C_LOC is applied to
	Allocatable
	Contiguous
	Saved       // SAVE, however it came about
	Initialized // by DATA or an initializer
	Volatile    // or ASYNCHRONOUS
	Coarray
	Pointee // of a Cray pointer
	ThreadPrivate
	Interoperable // BIND(C)
	Protected
	InNamelist
	InStatementFunction // named, other than as a dummy, in the body of one
	AssumedRank
	Union    // a component that shares storage with its siblings
	Captured // a procedure's variable that one of its internal procedures names
)

// A Dim is one dimension of an array. A nil Lower is 1, unless the array is a pointer
// or allocatable. Upper is nil for "*" and ":".
type Dim struct {
	Lower, Upper Expr
	AssumedSize  bool // "*"
}

// An Area is storage that several variables share. All declarations of a COMMON
// block, in every file, lead to one Area.
type Area struct {
	Name   string // of a COMMON block, "" for the blank one
	Common bool

	declarations []*commonBlock // in no order
}

// A Type is the type of a symbol or of an expression.
type Type struct {
	Base          BaseType
	Polymorphic   bool
	AssumedLength bool  // CHARACTER(*)
	oddKind       bool  // REAL(10), COMPLEX(10) or CHARACTER(KIND=4), whose kind Size does not tell
	Size          int32 // bytes of one element; 0 if not a known constant
	Derived       *DerivedType
}

// BaseType is an intrinsic type, or Derived.
type BaseType uint8

// The base types. CLASS(*) and TYPE(*) are Untyped.
const (
	Untyped BaseType = iota
	Integer
	Real
	Complex
	Logical
	Character
	Derived
)

// A DerivedType is a TYPE definition or a DEC STRUCTURE.
type DerivedType struct {
	Name       string
	Parent     *DerivedType
	Components []*Symbol // the inherited ones first, as the very symbols of Parent
	// HiddenCalls says that assigning, freeing, reading or writing a value may call user
	// code: the type, a component or an extension has a finalizer or type-bound I/O, or
	// a component has a type-bound assignment.
	HiddenCalls bool

	typeDetails
}

// A Scope is a module, a procedure, or a construct that declares names.
type Scope struct {
	Name      string
	Parent    *Scope
	Procedure *Procedure // the one it is or lies in; nil for a module
	Symbols   []*Symbol  // declared here, explicitly or not, in order of appearance
	// Unread is the place of a declaration here or in a host that could not be read, or
	// of a missing include file. With it, any name may mean anything.
	Unread *BadStmt

	scopeNames
}
