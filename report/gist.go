package report

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"doall/fortran"
	"doall/parallel"
)

// This file holds the short wording of one loop, which all formats share.

// gist gives the lines that stand for a loop in a list: its directive or first obstacle, then remarks.
func gist(loop *parallel.Loop) (main string, remarks []string) {
	if loop.Existing {
		remarks = append(remarks, "already under OpenMP or DO CONCURRENT")
	}
	if len(loop.Inhibitors) > 0 {
		first := loop.Inhibitors[0]
		if chain := callChain(first.Source, first.Sink); chain != "" {
			remarks = append(remarks, "through "+chain)
		}
		if more := len(loop.Inhibitors) - 1; more > 0 {
			remarks = append(remarks, "and "+count(more, "more obstacle"))
		}
		return fmt.Sprintf("%s, %s: %s", first.Kind, certainty(first), first.Message), remarks
	}
	if !loop.Selected && !loop.Existing && loop.Placement != "" {
		remarks = append(remarks, loop.Placement)
	}
	if loop.Rounding {
		remarks = append(remarks, "may round differently")
	}
	if loop.StackNote != "" {
		remarks = append(remarks, loop.StackNote)
	}
	if n := len(loop.Assumptions); n > 0 {
		remarks = append(remarks, "rests on "+count(n, "assumption"))
	}
	return directiveOf(loop), remarks
}

// directiveOf gives what annotate would write: by itself if the loop is selected, else when told to.
func directiveOf(loop *parallel.Loop) string {
	if loop.Selected {
		return cmp.Or(loop.Placed, loop.Directive)
	}
	return loop.Directive
}

func certainty(inhibitor parallel.Inhibitor) string {
	if inhibitor.Proven {
		return "proven"
	}
	return "assumed"
}

// callChain gives the calls down to each end that lies in a callee: "step > flux (flux.f:12, 15)".
func callChain(source, sink parallel.End) string {
	from, to := calleeNames(source), calleeNames(sink)
	place := func(end parallel.End) string { return path.Base(end.Pos.String()) }
	switch {
	case from == "" && to == "":
		return ""
	case from == "":
		return fmt.Sprintf("%s (%s)", to, place(sink))
	case to == "" || to == from && sameLine(source.Pos, sink.Pos):
		return fmt.Sprintf("%s (%s)", from, place(source))
	case to == from && source.Pos.File == sink.Pos.File:
		return fmt.Sprintf("%s (%s, %d)", from, place(source), sink.Pos.Line)
	}
	return fmt.Sprintf("%s (%s) and %s (%s)", from, place(source), to, place(sink))
}

// calleeNames leaves out the middle of a long chain.
func calleeNames(end parallel.End) string {
	const longest = 6
	names := each(end.Calls, func(call parallel.CallStep) string { return call.Callee })
	if len(names) > longest {
		names = slices.Replace(names, longest-3, len(names)-2, count(len(names)-longest+1, "more call"))
	}
	return strings.Join(names, " > ")
}

// loopName gives "loop over i", or what stands for it in a loop without an index.
func loopName(do *fortran.Do) string {
	if len(do.Controls) == 0 {
		return "loop"
	}
	names := make([]string, len(do.Controls))
	for i, control := range do.Controls {
		names[i] = control.Index.String()
	}
	return "loop over " + strings.Join(names, ", ")
}
