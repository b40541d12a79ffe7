package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"doall/fortran"
	"doall/parallel"
)

const baselineVersion = 1

// A baseline is the file that check, audit or lint compares a run with.
type baseline struct {
	Command    string         `json:"doall"`
	Version    int            `json:"version"`
	Incomplete []fileEntry    `json:"incomplete"`
	Loops      []*loopEntry   `json:"loops"`
	Findings   []findingEntry `json:"findings"`
}

// A fileEntry is a file that was not read in full.
type fileEntry struct {
	File   string `json:"file"`
	Status string `json:"status"`
}

// A loopEntry holds enough to know a loop again after edits, and no line number, so that the
// baseline changes only where loops do.
type loopEntry struct {
	File      string `json:"file"`
	Procedure string `json:"procedure"`
	Control   string `json:"do"`
	Verdict   string `json:"verdict"`
	Depth     int    `json:"depth"`
	Stores    string `json:"stores"` // the variables assigned and the subroutines called
	Code      string `json:"code"`   // a digest of the whole loop
	Sketch    string `json:"sketch"` // the least digests of its statements and names

	verdict parallel.Verdict
	loop    *parallel.Loop // nil in an entry that was read from a file
}

// WriteBaseline records the verdicts of result for Check.
func WriteBaseline(w io.Writer, result *parallel.Result) error {
	p := newPrinter(w, Options{})
	p.openBaseline("check")
	var incomplete []fileEntry
	for _, file := range result.Program.Files {
		if file.Status != fortran.Analysed {
			incomplete = append(incomplete, fileEntry{file.Path, file.Status.String()})
		}
	}
	writeList(p, "incomplete", incomplete, itself)
	writeList(p, "loops", loopEntries(result), itself)
	p.println("}")
	return p.finish()
}

func (p *printer) openBaseline(command string) {
	p.print(`{"doall":`)
	writeJSON(p, command)
	p.print(`,"version":`, strconv.Itoa(baselineVersion))
}

// CheckReplaceable says why a file should not be replaced by a new baseline of command: it is
// something else, or was written by a newer doall. A damaged baseline may be replaced.
func CheckReplaceable(content []byte, command string) error {
	if len(bytes.TrimSpace(content)) == 0 {
		return nil
	}
	header := regexp.MustCompile(`"doall"\s*:\s*"(\w+)"\s*,\s*"version"\s*:\s*(\d+)`).FindSubmatch(content)
	if header == nil {
		return errors.New("it is not a baseline")
	}
	version, _ := strconv.Atoi(string(header[2]))
	return (&baseline{Command: string(header[1]), Version: version}).checkHeader(command)
}

func (b *baseline) checkHeader(command string) error {
	switch {
	case b.Command == "" || b.Version < 1:
		return errors.New("it is not a baseline")
	case b.Version > baselineVersion:
		return fmt.Errorf("it has version %d, and this doall knows version %d: use a newer doall", b.Version, baselineVersion)
	case b.Command != command:
		return fmt.Errorf("it is a baseline of doall %s, not of doall %s", b.Command, command)
	}
	return nil
}

func readBaseline(content []byte, command string) (*baseline, error) {
	content = bytes.TrimPrefix(content, []byte("\xef\xbb\xbf"))
	damaged := func(format string, args ...any) error {
		return fmt.Errorf("it is damaged (%s): restore it, or write a new one with --update", fmt.Sprintf(format, args...))
	}
	b := &baseline{}
	err := json.Unmarshal(content, b)
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
		return nil, damaged("line %d: %v", 1+bytes.Count(content[:syntax.Offset], []byte("\n")), err)
	}
	if err := b.checkHeader(command); err != nil {
		return nil, err
	}
	if err != nil {
		return nil, damaged("%v", err)
	}
	if b.Loops == nil && command == "check" || b.Findings == nil && command != "check" {
		return nil, damaged("its list is missing")
	}
	for i, entry := range b.Loops {
		known := false
		if entry != nil && entry.File != "" && entry.Code != "" {
			entry.verdict, known = verdictNamed(entry.Verdict)
		}
		if !known {
			return nil, damaged("loop %d lacks its file, code or verdict", i+1)
		}
	}
	return b, nil
}

func verdictNamed(name string) (parallel.Verdict, bool) {
	for verdict := parallel.Inhibited; verdict <= parallel.Parallelizable; verdict++ {
		if verdict.String() == name {
			return verdict, true
		}
	}
	return 0, false
}

// loopEntries describes the loops, by file and procedure, and in source order within one.
func loopEntries(result *parallel.Result) []*loopEntry {
	reader := newCodeReader()
	entries := each(result.Loops, func(loop *parallel.Loop) *loopEntry {
		entry := &loopEntry{
			File: loop.Do.Pos.File.Path, Procedure: qualifiedName(loop.Procedure), Control: controlText(loop.Do),
			Verdict: loop.Verdict.String(), Code: reader.digest(loop.Do).short(8), verdict: loop.Verdict, loop: loop,
		}
		for outer := loop; outer != nil; outer = outer.Parent {
			entry.Depth++
		}
		entry.Stores, entry.Sketch = reader.features(loop.Do)
		return entry
	})
	slices.SortStableFunc(entries, func(a, b *loopEntry) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Procedure, b.Procedure))
	})
	return entries
}

// features gives two samples of a loop's body, each of which an edit changes in proportion.
func (r codeReader) features(do *fortran.Do) (stores, sketch string) {
	const sampleSize = 12
	stored, digests := map[string]bool{}, map[uint16]bool{}
	add := func(d digest) { digests[uint16(d>>32^d>>16^d)] = true }
	isIndex := func(symbol *fortran.Symbol) bool {
		return slices.ContainsFunc(do.Controls, func(c fortran.Control) bool { return c.Index.Parts[0].Symbol == symbol })
	}
	r.walk(do, func(stmt fortran.Stmt) {
		add(statementDigest(stmt))
		_, target, others := operands(stmt, nil)
		if target != nil {
			stored[target.Parts[len(target.Parts)-1].Symbol.Name] = true
		} else if call, ok := stmt.(*fortran.CallStmt); ok {
			stored[call.Call.Name] = true
		}
		for _, e := range others {
			fortran.Inspect(e, func(e fortran.Expr) bool {
				if d, ok := e.(*fortran.Designator); ok && !isIndex(d.Parts[0].Symbol) {
					add(emptyDigest.word(d.Parts[len(d.Parts)-1].Symbol.Name))
				}
				return true
			})
		}
	})
	least := each(firstOf(slices.Sorted(maps.Keys(digests)), sampleSize), func(d uint16) string { return fmt.Sprintf("%04x", d) })
	return strings.Join(firstOf(slices.Sorted(maps.Keys(stored)), sampleSize), " "), strings.Join(least, " ")
}
