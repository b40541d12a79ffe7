// Command doall finds the loops of a Fortran program that can run on threads, says why the
// others cannot, and writes the OpenMP directives.
//
// Start with "doall scan DIR"; "doall --help" lists the commands. This package holds flags,
// configuration, file output and exit statuses. It analyses and formats nothing itself.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"doall/report"
)

// The exit statuses beside 0.
const (
	exitFailed = 1 // a check, audit or lint found an error, or --strict was not met
	exitError  = 2 // the job could not be done
)

// errFailed ends a command whose report has already said what is wrong.
var errFailed = errors.New("failed")

// version is set by the release script.
var version string

// cli is the command line. Each command has a Run method that takes the *globals.
type cli struct {
	scanOnly
	Explain    explainCommand    `cmd:"" help:"Tell why one loop has its verdict."`
	Annotate   annotateCommand   `cmd:"" help:"Add OpenMP directives, or take them out again."`
	Check      checkCommand      `cmd:"" help:"Fail if a loop has become worse than in a baseline."`
	Audit      auditCommand      `cmd:"" help:"Find races in the OpenMP directives that are already there."`
	Lint       lintCommand       `cmd:"" help:"Find unset variables, dead code, bad subscripts and other anomalies."`
	Slice      sliceCommand      `cmd:"" help:"Show the statements that can affect one statement."`
	Ripple     rippleCommand     `cmd:"" help:"Show the statements and loops that a change can affect."`
	Completion completionCommand `cmd:"" help:"Print the script that completes doall's arguments in a shell."`
}

// scanOnly is the command line without the other commands, whose model takes longer to build than a small file to scan.
type scanOnly struct {
	globals
	Version kong.VersionFlag `help:"Print the version." config:"-"`
	Scan    scanCommand      `cmd:"" default:"withargs" help:"Give every loop a verdict (the default command)."`
}

// grammar returns as much of the command line as args need. A doall.toml is checked against all of it.
func (c *cli) grammar(args []string) any {
	namesConfig := func(arg string) bool { return strings.HasPrefix(arg, "--config") }
	if len(args) > 0 && args[0] == "scan" && !slices.ContainsFunc(args, namesConfig) && nearestConfig() == "" {
		return &c.scanOnly
	}
	return c
}

// allCommands lists the commands, even those that the grammar leaves out.
func allCommands() (names []string) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[cli]()) {
		if _, isCommand := field.Tag.Lookup("cmd"); isCommand {
			names = append(names, strings.ToLower(field.Name))
		}
	}
	return names
}

const description = `Finds the Fortran loops that can run on threads, says why the others cannot, and writes the OpenMP directives.

Examples:

	doall scan src
	doall explain src/solver.f90:42 src
	doall annotate src --write
	doall check src --baseline loops.json`

func main() {
	tuneMemory()
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error that we can report
	switch err := run(os.Args[1:]); {
	case errors.Is(err, errFailed):
		os.Exit(exitFailed)
	case err != nil:
		warn("doall: %v", err)
		os.Exit(exitError)
	}
}

func run(args []string) error {
	var line cli
	parser, err := kong.New(line.grammar(args),
		kong.Name("doall"), kong.Description(description),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true}),
		kong.Vars{"version": "doall " + buildVersion(), "min_work": defaultMinWork()},
		kong.Groups{"source": "Reading the source:", "analysis": "Analysis:", "filter": "What to list:"},
	)
	if err != nil {
		return err
	}
	completeIfAsked(parser)
	command, err := parser.Parse(args)
	if err != nil {
		if usage := (*usageFreeError)(nil); errors.As(err, &usage) {
			return usage.error
		}
		return fmt.Errorf("%w (doall --help lists the commands and flags)", err)
	}
	if err := command.Run(&line.globals); err != nil {
		return err
	}
	return line.enforceStrict()
}

// A usageFreeError is raised while the command line is parsed, but is no fault of that line.
type usageFreeError struct{ error }

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}

// warn prints one line on standard error.
func warn(format string, args ...any) {
	fmt.Fprintln(os.Stderr, report.Printable(fmt.Sprintf(format, args...)))
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
