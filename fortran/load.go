// Package fortran reads Fortran sources, from FORTRAN 66 to Fortran 2018, into one
// resolved program.
//
// Start at Load. For
//
//	do i = 1, n
//	  a(i) = f(i)
//	end do
//
// a Procedure's Body holds a Do, whose Body holds an Assignment. Its Target is a
// Designator that leads to the Symbol of a; its Value is a Call whose Targets hold
// the definition of f, in whichever file that is.
//
// Nothing is guessed. What cannot be read or resolved becomes a BadStmt, Scope.Unread,
// an Unresolved symbol, or a Call that has no Targets or is Incomplete.
// Formats, the values in DATA statements and cosubscripts are not kept.
package fortran

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/bmatcuk/doublestar/v4"

	"doall/fortran/internal/cpp"
	"doall/fortran/internal/prescan"
)

// Options says how to read the sources. The zero value suits most trees.
type Options struct {
	IncludeDirs []string
	Defines     []string // NAME or NAME=VALUE
	Exclude     []string // globs; one without a slash matches a name at any depth
	Form        Form
	LineLength  int // the last column of fixed form; 0 to detect it
	// CompileCommands names a compile_commands.json that gives each file its own flags.
	CompileCommands string
	// Overlay stands in for the disk, by File.Path.
	Overlay map[string][]byte
	// Progress is told of each step, by one goroutine at a time.
	Progress func(done, total int)
}

// Form is a source form.
type Form uint8

// The source forms.
const (
	DetectForm Form = iota // from the suffix, corrected by the content
	FixedForm
	FreeForm
)

const shortestLine = 7

func (o *Options) check() error {
	if o.Form > FreeForm {
		return fmt.Errorf("unknown source form %d", o.Form)
	}
	if o.LineLength != 0 && o.LineLength < shortestLine {
		return fmt.Errorf("a line length of %d leaves no room for code", o.LineLength)
	}
	for _, glob := range o.Exclude {
		if !doublestar.ValidatePattern(glob) {
			return fmt.Errorf("%q is not a valid glob", glob)
		}
	}
	_, err := cpp.New(nil, o.Defines)
	return err
}

// A loader holds what the goroutines of one Load share.
type loader struct {
	options  Options
	commands map[string]settings // by absolute path
	tree     tree
	defined  map[string]bool // the names of the external procedures among the sources
	builtIns map[string]*job

	libraryFile  *File
	libraryScope *Scope

	mutex          sync.Mutex
	areas          map[string]*Area
	librarySymbols map[librarySymbolKey]*Symbol
	steps, total   int
}

// Load reads files, and folders with all below them, as one program. It fails only for
// a missing path, bad options or nothing to read; what is wrong in a file is told
// by its Status and Diagnostics.
func Load(paths []string, options Options) (*Program, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	l := &loader{
		options: options, defined: map[string]bool{}, builtIns: map[string]*job{},
		libraryFile: &File{Path: "(built-in)"}, libraryScope: &Scope{Name: "built-in"},
		areas: map[string]*Area{}, librarySymbols: map[librarySymbolKey]*Symbol{},
	}
	if err := l.readCommands(); err != nil {
		return nil, err
	}
	sources, err := l.discover(paths)
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, errors.New("no Fortran source files found")
	}
	l.total = 2 * len(sources)

	translations := make([]*translation, len(sources))
	inParallel(len(sources), len(sources), func(scanner *prescan.Scanner, i int) {
		translations[i] = l.translate(scanner, sources[i])
		l.step()
	})
	translations = l.dropIncluded(translations)

	jobs := l.schedule(translations)
	statements := 0
	for _, t := range translations {
		statements += len(t.Statements)
	}
	const statementsPerWorker = 500 // for fewer, waking a core takes longer than the work
	inParallel(len(jobs), 1+statements/statementsPerWorker, func(p *parser, i int) { l.resolve(p, jobs[i]) })

	program := &Program{}
	l.link(program, jobs)
	l.collectFiles(program, translations)
	return program, nil
}

// inParallel does work for 0 to n-1, started in that order, with one state for each goroutine.
// The caller is one of those.
func inParallel[State any](n, mostWorkers int, work func(state *State, i int)) {
	var next atomic.Int64
	worker := func() {
		var state State
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(&state, i)
		}
	}
	var others sync.WaitGroup
	for range min(n, mostWorkers, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(worker)
	}
	worker()
	others.Wait()
}

func (l *loader) step() {
	if l.options.Progress != nil {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.steps++
		l.options.Progress(l.steps, l.total)
	}
}

// resolve runs a job once the modules that it uses are done.
func (l *loader) resolve(p *parser, j *job) {
	for _, module := range j.modules {
		<-module.done
	}
	if p.loader == nil {
		p.loader, p.labels = l, map[int32]bool{}
	}
	p.run(j)
	close(j.done)
	if t := j.unit.source; !t.builtIn && t.unfinished.Add(-1) == 0 {
		l.step()
	}
}
