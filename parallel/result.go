package parallel

import "doall/fortran"

// A Result holds the verdict of every loop of a program.
type Result struct {
	Program *fortran.Program
	Loops   []*Loop // sorted by path, line and column
}

// A Loop is one DO statement of the source, with its verdict.
type Loop struct {
	Do        *fortran.Do // the first inclusion, if its file is included several times
	Procedure *fortran.Procedure
	Parent    *Loop // the enclosing loop in the same procedure
	Verdict   Verdict
	Existing  bool // it has a directive already, or is a DO CONCURRENT

	// Directive is right above this loop whatever its size: "parallel do private(t)".
	// After holds the statements that must then follow the loop on "!$" lines.
	Directive string
	After     []string
	Clauses   []Clause
	Condition string // the run-time test of a Conditional loop
	// ThreadPrivate holds what must be declared as well. It is empty without Options.ThreadPrivate.
	ThreadPrivate []Declaration

	// Selected says that the loop is the place for its nest's directive. Placed is then
	// Directive with any test on size, collapse and schedule. Placement gives the reason
	// for the choice in a few words, also for a parallel loop that is not selected.
	Selected  bool
	Placed    string
	Placement string

	Inhibitors  []Inhibitor
	Disproved   []Disproof
	Assumptions []string // what the verdict rests on beside the source of the loop
	Rounding    bool     // a floating-point reduction may round differently
	StackBytes  int64    // of each thread's private copies, as far as they have constant size
	StackNote   string   // what to set OMP_STACKSIZE to, if the default may not do

	Work     float64 // estimated operations in one execution
	Cost     float64 // for ranking: share of the profile if Measured, else estimated total work
	Measured bool
}

// Verdict says whether a loop may run on threads.
type Verdict uint8

// The verdicts, worst first.
const (
	Inhibited Verdict = iota
	Conditional
	Parallelizable
)

// String returns the name that reports use.
func (v Verdict) String() string {
	return [...]string{"inhibited", "conditional", "parallelizable"}[v]
}

// A Clause says why a variable is named in the directive.
type Clause struct {
	Text     string // "private(t)"
	Variable string
	Reason   string
	Pos      fortran.Pos // the store that makes it necessary
}

// A Declaration is the THREADPRIVATE directive of a COMMON block.
type Declaration struct {
	Block string
	Below []fortran.Pos // the lines that it must follow
}

// A Disproof records the test that showed the accesses to an array to be independent.
type Disproof struct {
	Variable string
	Test     string
}

// An Inhibitor is one thing that stands in the way of a directive.
type Inhibitor struct {
	Kind         Kind
	Proven       bool   // it does occur, if the loop runs far enough
	Variable     string // or the callee, if there is no variable
	Source, Sink End    // the same place, if there is only one
	Test         string // the last test, which failed to rule it out
	// Directions has "<", "=", ">" or "*" for this loop and each inner loop common to both ends.
	Directions []string
	Distance   int64         // in iterations; 0 if it is not constant
	Collision  *Collision    // of a proven dependence
	Path       []fortran.Pos // the P-test's path from Source, through the DO statement, to Sink
	Message    string
	Advice     string
	// Blocker names the root cause in words that all loops held back by it share:
	// "logmsg writes output".
	Blocker string
}

// An End is one end of a dependence.
type End struct {
	Pos   fortran.Pos // of the reference itself, which may lie in a callee
	Width int         // columns to mark
	Write bool
	Calls []CallStep // from the loop down to Pos
}

// A CallStep is one call on the way to an End.
type CallStep struct {
	Pos    fortran.Pos
	Callee string
}

// A Collision gives two iterations that touch the same storage.
type Collision struct {
	Source, Sink string // "i = 3"
	Element      string // "a(3)"
	Given        string // values chosen for other variables: "n = 4"
}
