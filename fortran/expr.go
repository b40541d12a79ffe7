package fortran

// An Expr is a resolved expression. Statement functions are already expanded, and
// defined operators are Calls.
type Expr interface {
	Info() *ExprInfo
	// String gives Fortran text with the same meaning in the scope of the expression.
	String() string
}

// ExprInfo is what every expression knows about itself.
type ExprInfo struct {
	Pos   Pos
	Type  Type
	Rank  int8  // -1 if unknown
	Width int16 // columns that it takes on the line of Pos
}

// Info returns e.
func (e *ExprInfo) Info() *ExprInfo { return e }

// A Literal is a constant as written.
type Literal struct {
	ExprInfo
	Text string
}

// A Designator names a variable, a part of one, a constant or a procedure.
type Designator struct {
	ExprInfo
	// Parts starts with the named object. A parent component is left out, since inherited
	// components belong to the extension. %re, %im and %len are intrinsic Calls when
	// read; as a target, %re and %im give the whole number and set Piece.
	Parts     []Part
	Substring *Range
	Piece     bool // only some of the object that Parts names, such as its parent component
	Coindexed bool

	spelling *spelling
}

// A spelling holds what was written of a designator that its parts do not tell.
type spelling struct {
	alias string // the local name, where USE renamed the object
	piece string // the last name, such as "re"
}

// A Part is one name of a designator, with its subscripts.
type Part struct {
	Symbol     *Symbol
	Subscripts []Expr
}

// A Range is a subscript triplet, a substring range or a CASE range. Any part may be nil.
type Range struct {
	ExprInfo
	Lower, Upper, Step Expr
}

// An Operation applies an intrinsic operator. Y is nil for a unary one.
type Operation struct {
	ExprInfo
	Op   Operator
	X, Y Expr
}

// Operator is an intrinsic operator.
type Operator uint8

// The operators. Parens also stands for unary plus.
const (
	Parens Operator = iota
	Negate
	Not
	Add
	Subtract
	Multiply
	Divide
	Power
	Concat
	Equal
	NotEqual
	Less
	LessEqual
	Greater
	GreaterEqual
	And
	Or
	Eqv
	Neqv
)

// A Call invokes a function or a subroutine. With no Intrinsic, Via or Targets,
// nothing is known of the callee but its name.
type Call struct {
	ExprInfo
	Name string // as written, in lower case
	// Args holds the actual arguments as written, less the alternate returns, and last any
	// passed object. For an intrinsic they are in the order of its dummies, nil if absent.
	Args      []Expr
	Intrinsic *Intrinsic
	Via       *Designator // the dummy procedure or procedure pointer; Targets holds its interface
	Targets   []CallTarget
	// Incomplete says that a procedure outside Targets may be called too, as when an
	// override has no source or a generic name comes partly from a missing module.
	Incomplete bool
	ByFolder   bool // Targets was narrowed to the one definition in the caller's folder
	Unusual    bool // an argument is under %VAL, %REF or %DESCR

	keywords []string // of Args; nil if none has one
	bound    bool     // the last of Args stands before the name
}

// A CallTarget is one procedure that a call may reach.
type CallTarget struct {
	Procedure *Procedure
	Args      []Expr // by position in Procedure.Dummies, nil if absent; surplus ones follow
}

// An Intrinsic describes a procedure that the compiler or a known library provides.
type Intrinsic struct {
	Name  string // the generic name: "max" for DMAX1, "int" for IFIX
	Class IntrinsicClass
	// Bit i of Writes is set if argument i is stored into, of Updates if it is also read,
	// and of Inquires if only its shape, type or presence is looked at.
	Writes, Updates, Inquires uint32
	Elemental                 bool
}

// IntrinsicClass says what an intrinsic does beside using its arguments.
type IntrinsicClass uint8

// The classes of intrinsic.
const (
	Stateless     IntrinsicClass = iota
	Stateful                     // random numbers, clocks, the environment, floating-point modes
	InputOutput                  // FLUSH, FGETC, SYSTEM and their like
	Terminating                  // EXIT, ABORT
	ThreadQuery                  // OpenMP routines whose answer or effect depends on the team
	ThreadLock                   // OpenMP locks
	Communication                // MPI, and coarray collectives and atomics
)

// A Constructor builds an array, a structure or a complex number.
type Constructor struct {
	ExprInfo
	Values []Expr

	keywords []string
	typeSpec string
	text     string // of a substring of a literal, whose Values are the literal and the bounds
}

// An ImpliedDo is a loop in an array constructor, where Index is local to it,
// or in an I/O list, where it is an ordinary variable.
type ImpliedDo struct {
	ExprInfo
	Control
	Items []Expr
}

// Control is the index and the bounds of a loop. Step may be nil.
type Control struct {
	Index              *Designator
	Lower, Upper, Step Expr
}
