package parallel

import (
	"doall/depend"
	"doall/fortran"
)

// DefaultMinWork is the least number of operations that repays starting a team of threads.
const DefaultMinWork = 20000

// Options steer the analysis.
type Options struct {
	StrictFP   bool  // inhibit floating-point reductions
	MinWork    int64 // select no loop with less work; 0 also leaves out every test on size
	Profile    *Profile
	Procedures []Description
	Progress   func(done, total int) // may be nil, and is called from any goroutine
	// ThreadPrivate lets a verdict rest on COMMON work arrays being declared threadprivate.
	ThreadPrivate bool

	perThread []*fortran.Area // the blocks that one loop is tried with
}

// A Description is the user's word on all that a procedure without source does.
type Description = depend.Description

// A Profile holds the measured cost of a run.
type Profile struct {
	Procedures map[string]float64       // self share from 0 to 1, by lower-case name without its module
	Lines      map[string]map[int]int64 // execution counts, by path in the profile and line
}
