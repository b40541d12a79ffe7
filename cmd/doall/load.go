package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"doall/fortran"
	"doall/parallel"
	"doall/report"
)

// globals holds the flags that every command takes, and what a run has learnt so far.
type globals struct {
	Include         []string `short:"I" sep:"none" placeholder:"DIR" group:"source" config:"path" predictor:"file" help:"Look for include files in DIR."`
	Define          []string `short:"D" sep:"none" placeholder:"NAME[=VALUE]" group:"source" help:"Define a macro."`
	Exclude         []string `sep:"none" placeholder:"GLOB" group:"source" config:"glob" help:"Leave out the files that match."`
	Form            string   `enum:"auto,fixed,free" default:"auto" group:"source" help:"Source form: auto, fixed or free."`
	LineLength      int      `placeholder:"N" group:"source" help:"Last column of fixed form, if it is not to be detected."`
	CompileCommands string   `placeholder:"FILE" group:"source" config:"path" predictor:"file" help:"Take each file's flags from a compile_commands.json."`

	StrictFP      bool   `name:"strict-fp" group:"analysis" help:"Inhibit floating-point reductions, which may round differently."`
	MinWork       int64  `default:"${min_work}" placeholder:"N" group:"analysis" help:"Select no loop with fewer than N operations (${default}); 0 selects small loops too."`
	ThreadPrivate bool   `name:"threadprivate" group:"analysis" help:"Let annotate declare COMMON work arrays threadprivate, and judge the loops accordingly."`
	Profile       string `placeholder:"FILE" group:"analysis" config:"path" predictor:"file" help:"Rank and select by a profile from gprof, perf report or gcov."`

	Strict   bool   `help:"Exit with 1 if a file is not read in full, or if audit or lint gives a warning."`
	Verbose  bool   `short:"v" help:"Print every diagnostic about the source."`
	Config   string `placeholder:"FILE" xor:"config" config:"-" predictor:"file" help:"Read FILE in place of the nearest doall.toml."`
	NoConfig bool   `xor:"config" config:"-" help:"Read no doall.toml."`

	config  configuration
	program *fortran.Program // the last one loaded
}

// sourcePaths is the argument list that ends most commands.
type sourcePaths struct {
	Paths []string `arg:"" optional:"" name:"path" predictor:"file" help:"Files and folders, read as one program (default: the working folder)."`
}

func defaultMinWork() string { return strconv.Itoa(parallel.DefaultMinWork) }

// Validate is called by kong.
func (g *globals) Validate() error {
	switch {
	case g.MinWork < 0:
		return errors.New("--min-work cannot be negative")
	case g.LineLength != 0 && g.LineLength < 7:
		return errors.New("--line-length must be at least 7")
	}
	return nil
}

// load reads the program and prints its diagnostics.
func (g *globals) load(paths []string) (*fortran.Program, error) {
	program, err := g.read(paths, nil)
	if err == nil {
		g.printDiagnostics(program)
	}
	return program, err
}

func (g *globals) pathsOrDefault(paths []string) []string {
	switch {
	case len(paths) > 0:
		return paths
	case len(g.config.paths) > 0:
		return g.config.paths
	}
	return []string{"."}
}

func (g *globals) read(paths []string, overlay map[string][]byte) (*fortran.Program, error) {
	paths = g.pathsOrDefault(paths)
	for _, path := range paths {
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s: no such file or folder%s", path, didYouMean(path, allCommands()))
		}
	}
	bar := newProgress("reading")
	defer bar.close()
	program, err := fortran.Load(paths, fortran.Options{
		IncludeDirs: g.Include, Defines: g.Define, Exclude: g.Exclude,
		Form:       map[string]fortran.Form{"fixed": fortran.FixedForm, "free": fortran.FreeForm}[g.Form],
		LineLength: g.LineLength, CompileCommands: g.CompileCommands, Overlay: overlay, Progress: bar.update,
	})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(program.Files, func(f *fortran.File) bool { return f.Status != fortran.Skipped }) {
		g.printDiagnostics(program)
		return nil, errors.New("no Fortran source could be read")
	}
	g.program = program
	return program, nil
}

// analysisOptions gives what the flags and doall.toml say about the analysis.
func (g *globals) analysisOptions() (parallel.Options, error) {
	options := parallel.Options{StrictFP: g.StrictFP, MinWork: g.MinWork, ThreadPrivate: g.ThreadPrivate, Procedures: g.config.procedures}
	if g.Profile == "" {
		return options, nil
	}
	file, err := os.Open(g.Profile)
	if err != nil {
		return options, err
	}
	defer file.Close()
	if options.Profile, err = parallel.ReadProfile(file); err != nil {
		return options, fmt.Errorf("%s: %w", g.Profile, err)
	}
	return options, nil
}

func (g *globals) analyze(program *fortran.Program) (*parallel.Result, error) {
	options, err := g.analysisOptions()
	if err != nil {
		return nil, err
	}
	if options.Profile != nil && !slices.ContainsFunc(program.Procedures, func(p *fortran.Procedure) bool {
		return options.Profile.Procedures[p.Name] > 0 || p.Kind == fortran.MainProgram && options.Profile.Procedures["main"] > 0
	}) {
		warn("%s: warning: it names no procedure of this program, and is not used", g.Profile)
		options.Profile = nil
	}
	bar := newProgress("analysing")
	defer bar.close()
	options.Progress = bar.update
	return parallel.Analyze(program, options), nil
}

// scan loads and analyses.
func (g *globals) scan(paths []string) (*parallel.Result, error) {
	program, err := g.load(paths)
	if err != nil {
		return nil, err
	}
	return g.analyze(program)
}

// printDiagnostics prints the first few problems with the source, or under --verbose all.
func (g *globals) printDiagnostics(program *fortran.Program) {
	const most, mostInFile = 12, 3
	printed, hidden := 0, 0
	for _, file := range program.Files {
		inFile := 0
		for _, d := range file.Diagnostics {
			if !g.Verbose && d.Severity == fortran.Note {
				continue
			}
			if !g.Verbose && (printed == most || inFile == mostInFile) {
				hidden++
				continue
			}
			place := file.Path
			for _, n := range []int{d.Line, d.Column} {
				if n > 0 {
					place += ":" + strconv.Itoa(n)
				}
			}
			warn("%s: %s: %s", place, d.Severity, d.Message)
			printed++
			inFile++
		}
	}
	if hidden > 0 {
		warn("doall: --verbose prints %s", plural(hidden, "more diagnostic"))
	}
}

// enforceStrict fails a run under --strict that did not read all of its files.
func (g *globals) enforceStrict() error {
	if !g.Strict || g.program == nil {
		return nil
	}
	incomplete := 0
	for _, file := range g.program.Files {
		if file.Status != fortran.Analysed {
			incomplete++
		}
	}
	if incomplete == 0 {
		return nil
	}
	warn("doall: --strict: %s could not be read in full", plural(incomplete, "file"))
	return errFailed
}

// loadAround loads the program for a command that asks about FILE:LINE, and finds that place.
// With no paths, a file outside the working folder is read with its own folder.
func (g *globals) loadAround(place string, paths []string) (*fortran.Program, fortran.Pos, error) {
	name := regexp.MustCompile(`(:\d+){1,2}$`).ReplaceAllString(place, "")
	if _, err := os.Stat(name); err == nil && len(paths) == 0 && len(g.config.paths) == 0 && !filepath.IsLocal(relative(name)) {
		paths = []string{filepath.Dir(name)}
	}
	program, err := g.load(paths)
	if err != nil {
		return nil, fortran.Pos{}, err
	}
	pos, err := report.Locate(program, place)
	return program, pos, err
}
