package fortran

// A Program is every file of one scan, resolved against each other.
// Nothing in it changes after loading, so it may be read from many goroutines.
type Program struct {
	Files []*File // sources and the files they include, sorted by path
	// Procedures holds every main program, subroutine and function that has a body,
	// in order of file and position, hosts before what they contain.
	Procedures []*Procedure
	Modules    []*Scope // modules, submodules and BLOCK DATA units
}

// A File is one file on disk.
type File struct {
	Path        string // as the user gave it, cleaned, with forward slashes
	Status      Status
	Diagnostics []Diagnostic
	Included    bool // reached only through INCLUDE or #include
	Fixed       bool // fixed source form
	LineLength  int  // the last column that holds code
	Encoding    Encoding
	Raw         []byte    // the bytes on disk
	Remarks     []Remark  // in line order
	Inactive    []Stretch // code that the preprocessor switched off

	macros []string // in order, those in lower case of any translation that reads it
}

// Status says how much of a file was understood.
type Status uint8

// The statuses of a file.
const (
	Analysed Status = iota // every statement parsed, every include found or known
	Partial
	Skipped
)

// Encoding is the way a file stores its characters.
type Encoding uint8

// The encodings. Bytes stands for all that extend ASCII, such as UTF-8 and Latin-1.
const (
	Bytes Encoding = iota
	UTF16LE
	UTF16BE
)

// A Remark is a whole-line comment addressed to doall: "!doall: TEXT".
type Remark struct {
	Line   int
	Text   string // what follows the colon, trimmed
	Target int    // the first line of the next statement
}

// A Stretch is a range of lines, both ends included.
type Stretch struct{ First, Last int }

// A Diagnostic is a problem with the input.
type Diagnostic struct {
	Line, Column int
	Severity     Severity
	Message      string
}

// Severity grades a diagnostic or a finding.
type Severity uint8

// The severities, mildest first.
const (
	Note Severity = iota
	Warning
	Error
)

// A Pos is a place in the text that the user wrote. Both numbers start at 1.
type Pos struct {
	File         *File
	Line, Column int32
}

// A Procedure is a main program, a subroutine, a function, an ENTRY into one,
// or the interface of one.
type Procedure struct {
	Name    string // lower case; "main" for an unnamed program
	Kind    ProcedureKind
	Pos     Pos
	EndLine int
	Scope   *Scope
	Dummies []*Symbol // nil stands for an alternate return
	Result  *Symbol   // of a function
	Body    []Stmt
	Host    *Procedure   // of an internal procedure
	Entries []*Procedure // its ENTRY points
	EntryOf *Procedure   // set for an ENTRY, which shares that Scope and has no Body
	Traits  Traits

	label    string // the name that the linker sees; "" if there is none
	separate bool   // declared with the MODULE prefix
	file     *File  // the source that it is compiled with
	unit     *unit  // until its declarations have been read
}

// PureScope returns the procedure, or the nearest of its hosts, that is PURE; nil if none is.
func (p *Procedure) PureScope() *Procedure {
	for p != nil && p.Traits&Pure == 0 {
		p = p.Host
	}
	return p
}

// ProcedureKind tells main programs, subroutines and functions apart.
type ProcedureKind uint8

// The kinds of procedure.
const (
	Subroutine ProcedureKind = iota
	Function
	MainProgram
)

// Traits is a set of properties of a procedure.
type Traits uint16

// The traits of a procedure.
const (
	Pure Traits = 1 << iota // PURE, or ELEMENTAL without IMPURE
	Elemental
	Recursive
	BindC
	Hidden        // internal or PRIVATE, so no other source can name it
	Escapes       // passed as an argument, pointed at, type-bound or a finalizer
	InterfaceOnly // an interface whose body is not in the scan
	Model         // a built-in stand-in for a library routine; its loops are not the user's
)
