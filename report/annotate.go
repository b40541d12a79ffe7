package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"doall/fortran"
	"doall/parallel"
	"doall/report/internal/rewrite"
)

// Annotations say what Annotate writes.
type Annotations struct {
	// Loops get their directive however small they are. With none, the selected loops do.
	Loops []*parallel.Loop
	Hints bool // write the reason above each inhibited loop
}

// Annotated is the outcome of Annotate.
type Annotated struct {
	Files map[string][]byte // the new bytes of each file that gains a line, by path
	Loops []*parallel.Loop  // those that got a directive
	Stale []*parallel.Loop  // those that got one in an earlier run, and are inhibited now
}

// Annotate adds whole comment lines, each ending in "!doall", and changes no other byte.
func Annotate(result *parallel.Result, annotations Annotations) (*Annotated, error) {
	for _, loop := range annotations.Loops {
		if err := refusal(loop, annotations.Loops); err != nil {
			return nil, fmt.Errorf("%s: no directive was written: %w", loop.Do.Pos, err)
		}
	}
	annotated := &Annotated{Files: map[string][]byte{}}
	edits, reader := editors{}, newCodeReader()
	for _, loop := range result.Loops {
		directive := ""
		above := fortran.Pos{File: loop.Do.Pos.File, Line: loop.Do.Pos.Line - 1}
		switch {
		case loop.Existing && loop.Verdict == parallel.Inhibited && rewrite.StartsOrContinuesDirective(reader.markedLine(above)):
			annotated.Stale = append(annotated.Stale, loop)
		case slices.Contains(annotations.Loops, loop):
			directive = loop.Directive
		case loop.Selected && len(annotations.Loops) == 0:
			directive = directiveOf(loop)
		case annotations.Hints && deservesHint(loop):
			edits.of(loop.Do.Pos.File).AddHint(int(loop.Do.Pos.Line), hint(loop))
		}
		if directive == "" {
			continue
		}
		if err := edits.addDirective(loop, directive); err != nil {
			return nil, fmt.Errorf("%s: %w", loop.Do.Pos, err)
		}
		annotated.Loops = append(annotated.Loops, loop)
	}
	if err := edits.addDeclarations(annotated.Loops); err != nil {
		return nil, err
	}
	for file, e := range edits {
		if text := e.Bytes(); !bytes.Equal(text, file.Raw) {
			annotated.Files[file.Path] = text
		}
	}
	return annotated, nil
}

// editors holds the changes to each file.
type editors map[*fortran.File]*rewrite.Editor

func (e editors) of(file *fortran.File) *rewrite.Editor {
	if e[file] == nil {
		e[file] = rewrite.NewEditor(file)
	}
	return e[file]
}

func (e editors) addDirective(loop *parallel.Loop, directive string) error {
	do := loop.Do
	if err := e.of(do.Pos.File).AddDirective(int(do.Pos.Line), directive); err != nil {
		return err
	}
	for _, statement := range loop.After {
		if err := e.of(do.End.File).AddStatement(int(do.EndLine), statement); err != nil {
			return err
		}
	}
	return nil
}

// addDeclarations writes each THREADPRIVATE directive that the loops need, once.
func (e editors) addDeclarations(loops []*parallel.Loop) error {
	declared := map[string]bool{}
	for _, loop := range loops {
		for _, d := range loop.ThreadPrivate {
			if declared[d.Block] {
				continue
			}
			declared[d.Block] = true
			for _, pos := range d.Below {
				if err := e.of(pos.File).AddDeclaration(int(pos.Line), pos.File.Spell("threadprivate(/"+d.Block+"/)")); err != nil {
					return fmt.Errorf("%s: %w", pos, err)
				}
			}
		}
	}
	return nil
}

func deservesHint(loop *parallel.Loop) bool {
	return len(loop.Inhibitors) > 0 && !loop.Existing && !covered(loop) && !loop.Do.NotFirst && !loop.Do.FromMacro
}

// hint names the root cause, which unlike the message holds no line number that could go stale.
func hint(loop *parallel.Loop) string {
	first := loop.Inhibitors[0]
	if more := len(loop.Inhibitors) - 1; more > 0 {
		return fmt.Sprintf("%s (%s; %d more)", causeOf(first), certainty(first), more)
	}
	return fmt.Sprintf("%s (%s)", causeOf(first), certainty(first))
}

// refusal says why a loop that was asked for, together with others, cannot have a directive.
func refusal(loop *parallel.Loop, asked []*parallel.Loop) error {
	switch {
	case loop.Existing:
		return fmt.Errorf("the %s is already under OpenMP or DO CONCURRENT", loopName(loop.Do))
	case loop.Verdict == parallel.Inhibited:
		reason, _ := gist(loop)
		return fmt.Errorf("the %s is inhibited (%s)", loopName(loop.Do), reason)
	}
	for outer := loop.Parent; outer != nil; outer = outer.Parent {
		if slices.Contains(asked, outer) {
			return fmt.Errorf("it lies inside the loop at line %d, which was asked for too", outer.Do.Pos.Line)
		}
		if outer.Existing {
			return fmt.Errorf("it lies inside the loop at line %d, which is already under OpenMP or DO CONCURRENT", outer.Do.Pos.Line)
		}
	}
	if directive := firstDirective(loop.Do.Body); directive != nil {
		return fmt.Errorf("it holds the OpenMP directive at %s", directive.Pos)
	}
	if region := enclosingRegion(loop); region != nil {
		return fmt.Errorf("it lies inside the parallel region at %s", region.Pos)
	}
	return nil
}

func firstDirective(body []fortran.Stmt) (first *fortran.Directive) {
	fortran.Walk(body, func(stmt fortran.Stmt) bool {
		if directive, ok := stmt.(*fortran.Directive); ok && first == nil {
			first = directive
		}
		return first == nil
	})
	return first
}

// enclosingRegion gives the PARALLEL directive whose END stands after the loop, or nil.
func enclosingRegion(loop *parallel.Loop) *fortran.Directive {
	var open []*fortran.Directive
	reached := false
	fortran.Walk(loop.Procedure.Body, func(stmt fortran.Stmt) bool {
		reached = reached || stmt == fortran.Stmt(loop.Do)
		directive, ok := stmt.(*fortran.Directive)
		if reached || !ok {
			return !reached
		}
		name, ends := strings.CutPrefix(strings.ReplaceAll(directive.Text, " ", ""), "end")
		rest, isParallel := strings.CutPrefix(name, "parallel")
		switch {
		case !isParallel || strings.HasPrefix(rest, "do") || strings.HasPrefix(rest, "loop"):
		case !ends:
			open = append(open, directive)
		case len(open) > 0:
			open = open[:len(open)-1]
		}
		return true
	})
	if len(open) == 0 {
		return nil
	}
	return open[len(open)-1]
}

// RemoveAnnotations gives the bytes of each file without the lines that Annotate wrote, by path,
// for the files that have any. A directive that has lost a mark is the user's, and stays whole,
// with the statements that belong below its loop.
func RemoveAnnotations(program *fortran.Program) map[string][]byte {
	loops := map[*fortran.File][]*fortran.Do{}
	for _, procedure := range program.Procedures {
		fortran.Walk(procedure.Body, func(stmt fortran.Stmt) bool {
			if do, ok := stmt.(*fortran.Do); ok {
				loops[do.Pos.File] = append(loops[do.Pos.File], do)
			}
			return true
		})
	}
	files := map[string][]byte{}
	for _, file := range program.Files {
		if !rewrite.MayHoldMarks(file) {
			continue
		}
		editor := rewrite.NewEditor(file)
		editor.RemoveMarked(each(loops[file], func(do *fortran.Do) fortran.Stretch {
			return fortran.Stretch{First: int(do.Pos.Line), Last: int(lastLine(do))}
		}))
		if text := editor.Bytes(); !bytes.Equal(text, file.Raw) {
			files[file.Path] = text
		}
	}
	return files
}

// Patch gives the unified diff from a file to its annotated or cleaned text, for git apply or
// patch -p1. A patch cannot hold UTF-16.
func Patch(file *fortran.File, text []byte) (string, error) {
	if file.Encoding != fortran.Bytes {
		return "", fmt.Errorf("%s is in UTF-16, which a patch cannot hold: use --write or --out", file.Path)
	}
	return rewrite.Patch(file.Path, string(file.Raw), string(text))
}
