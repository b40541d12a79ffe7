package parallel

import (
	"doall/depend"
	"doall/fortran"
)

// A Trace is a slice or a ripple.
type Trace struct {
	Start      fortran.Pos
	Variable   string
	Statements []depend.Influence // in source order, with those at Start
	// A ripple has the verdicts of the program, and the loops that hold one of the statements.
	Result *Result
	Loops  []*Loop
}

// Slice finds the statements that can affect those on a line, or one variable there.
func Slice(program *fortran.Program, options Options, line fortran.Pos, variable string) (*Trace, error) {
	statements, err := depend.Analyze(program, options.Procedures).Slice(line, variable)
	if err != nil {
		return nil, err
	}
	return &Trace{Start: line, Variable: variable, Statements: statements}, nil
}

// Ripple finds the statements and loops that a change on a line can affect.
func Ripple(program *fortran.Program, options Options, line fortran.Pos) (*Trace, error) {
	analysis := depend.Analyze(program, options.Procedures)
	result := judgeProgram(program, analysis, options, false) // first, so that the verdicts are those of a scan
	statements, err := analysis.Ripple(line)
	if err != nil {
		return nil, err
	}
	trace, affected := &Trace{Start: line, Statements: statements, Result: result}, map[fortran.Pos]bool{}
	for _, s := range statements {
		affected[s.Stmt.Info().Pos] = true
	}
	for _, loop := range result.Loops {
		reached := false
		fortran.Walk([]fortran.Stmt{loop.Do}, func(stmt fortran.Stmt) bool {
			reached = reached || affected[stmt.Info().Pos]
			return !reached
		})
		if reached {
			trace.Loops = append(trace.Loops, loop)
		}
	}
	return trace, nil
}
