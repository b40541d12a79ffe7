package main

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"doall/fortran"
	"doall/parallel"
	"doall/report"
)

type annotateCommand struct {
	sourcePaths
	Diff    bool     `xor:"destination" config:"-" help:"Print a patch (the default)."`
	Out     string   `xor:"destination" config:"-" placeholder:"DIR" predictor:"file" help:"Write a copy of the sources under DIR."`
	Write   bool     `xor:"destination" config:"-" help:"Change the files in place."`
	Loop    []string `xor:"job" config:"-" sep:"none" placeholder:"FILE:LINE" predictor:"file" help:"Annotate this loop alone, however small."`
	Remove  bool     `xor:"job" config:"-" help:"Take out the lines that annotate wrote."`
	Refresh bool     `xor:"job" config:"-" help:"Take them out, and annotate the code as it is now."`
	Hints   bool     `help:"Also write the reason above each inhibited loop."`
}

func (c *annotateCommand) Help() string {
	return `Examples:

	doall annotate src > openmp.patch
	doall annotate src --write
	doall annotate src --loop src/solver.f90:42 --write
	doall annotate src --remove --write`
}

func (c *annotateCommand) Run(g *globals) error {
	if err := c.excludeOutFolder(g); err != nil {
		return err
	}
	program, err := g.load(c.Paths)
	if err != nil {
		return err
	}
	texts := map[string][]byte{}
	if c.Remove || c.Refresh {
		maps.Copy(texts, report.RemoveAnnotations(program))
	}
	var annotated []*parallel.Loop
	if !c.Remove {
		if annotated, err = c.annotate(g, program, texts); err != nil {
			return err
		}
	}
	for _, file := range program.Files {
		if bytes.Equal(texts[file.Path], file.Raw) {
			delete(texts, file.Path)
		}
	}
	switch {
	case c.Write:
		err = writeInPlace(program, texts)
	case c.Out != "":
		err = writeCopy(program, texts, annotated, commonFolder(g.pathsOrDefault(c.Paths)), c.Out)
	default:
		err = printPatch(program, texts)
	}
	if err == nil {
		c.summarize(annotated, len(texts))
	}
	return err
}

// annotate analyses the program as texts has changed it, and adds the directives to texts.
func (c *annotateCommand) annotate(g *globals, program *fortran.Program, texts map[string][]byte) ([]*parallel.Loop, error) {
	if len(texts) > 0 {
		var err error
		if program, err = g.read(c.Paths, maps.Clone(texts)); err != nil {
			return nil, err
		}
	}
	if len(c.Loop) > 0 && g.ThreadPrivate {
		g.MinWork = 0 // or a small loop would not get its blocks
	}
	result, err := g.analyze(program)
	if err != nil {
		return nil, err
	}
	annotations := report.Annotations{Hints: c.Hints}
	for _, place := range c.Loop {
		loop, err := loopStartingAt(result, place)
		if err != nil {
			return nil, err
		}
		annotations.Loops = append(annotations.Loops, loop)
	}
	annotated, err := report.Annotate(result, annotations)
	if err != nil {
		return nil, err
	}
	for _, loop := range annotated.Stale {
		if slices.ContainsFunc(loop.Inhibitors, func(i parallel.Inhibitor) bool { return i.Kind == parallel.Threading }) {
			warn("%s: note: this loop was annotated earlier and depends on its thread; --refresh --threadprivate proves it again or takes its directive out", loop.Do.Pos)
			continue
		}
		warn("%s: warning: this loop was annotated earlier and is inhibited now; --refresh takes its directive out", loop.Do.Pos)
	}
	maps.Copy(texts, annotated.Files)
	return annotated.Loops, nil
}

// loopStartingAt takes no line of a loop's body: one line off could mean another loop of the nest.
func loopStartingAt(result *parallel.Result, place string) (*parallel.Loop, error) {
	pos, err := report.Locate(result.Program, place)
	if err != nil {
		return nil, err
	}
	loop, err := report.LoopAt(result, pos)
	if err == nil && pos.Line > max(loop.Do.Pos.Line, loop.Do.LastLine) {
		return nil, fmt.Errorf("%s is not a DO statement; the loop around it starts at line %d", pos, loop.Do.Pos.Line)
	}
	return loop, err
}

// excludeOutFolder keeps the copy of an earlier run from being read as source.
func (c *annotateCommand) excludeOutFolder(g *globals) error {
	if c.Out == "" {
		return nil
	}
	for _, path := range g.pathsOrDefault(c.Paths) {
		inside, err := filepath.Rel(absolute(path), absolute(c.Out))
		if err != nil || !filepath.IsLocal(inside) {
			continue
		}
		if inside == "." {
			return fmt.Errorf("--out %s is the folder that is read; --write changes files in place", c.Out)
		}
		g.Exclude = append(g.Exclude, anchoredGlob(c.Out, "**"))
	}
	return nil
}

func (c *annotateCommand) summarize(annotated []*parallel.Loop, changed int) {
	files := plural(changed, "file")
	if !c.Remove {
		files += ", with " + plural(len(annotated), "directive")
	}
	switch {
	case changed == 0 && (c.Remove || c.Refresh):
		warn("Nothing to change.")
	case changed == 0:
		warn("Nothing to change: no loop without a directive is both parallel and worth it. doall scan gives the reasons.")
	case c.Write:
		warn("Changed %s.", files)
	case c.Out != "":
		warn("Changed %s, in the copy under %s.", files, c.Out)
	default:
		warn("The patch changes %s; --write applies it.", files)
	}
	if changed == 0 {
		return
	}
	rounding := 0
	var hungriest *parallel.Loop
	for _, loop := range annotated {
		if loop.Rounding {
			rounding++
		}
		if loop.StackNote != "" && (hungriest == nil || loop.StackBytes > hungriest.StackBytes) {
			hungriest = loop
		}
	}
	if rounding > 0 {
		warn("Floating-point reductions may round differently in %s; --strict-fp leaves such loops serial.", plural(rounding, "loop"))
	}
	if hungriest != nil {
		warn("%s: %s", hungriest.Do.Pos, hungriest.StackNote)
	}
}
