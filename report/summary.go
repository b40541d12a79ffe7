package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"doall/fortran"
	"doall/parallel"
)

// A scan is a result as every format sees it: filtered, counted and ranked.
type scan struct {
	result   *parallel.Result
	loops    []*parallel.Loop // those that pass the filters, in source order
	verdicts [3]int           // by parallel.Verdict
	selected int
	existing int
	measured bool
}

func newScan(result *parallel.Result, options Options) *scan {
	s := &scan{result: result}
	for _, loop := range result.Loops {
		s.measured = s.measured || loop.Measured
		if !options.keepsLoop(loop) {
			continue
		}
		s.loops = append(s.loops, loop)
		s.verdicts[loop.Verdict]++
		if loop.Selected {
			s.selected++
		}
		if loop.Existing {
			s.existing++
		}
	}
	return s
}

// cost is comparable across the loops of the scan: beside a profile, an estimate counts as nothing.
func (s *scan) cost(loop *parallel.Loop) float64 {
	if loop.Measured != s.measured {
		return 0
	}
	return loop.Cost
}

// weight damps an estimate: they lie so many powers of ten apart that one loop would outweigh all others.
func (s *scan) weight(loop *parallel.Loop) float64 {
	if s.measured {
		return s.cost(loop)
	}
	return math.Pow(math.Log10(1+loop.Cost), 3)
}

// ranked gives the loops that keep accepts, the costliest first.
func (s *scan) ranked(keep func(*parallel.Loop) bool) []*parallel.Loop {
	var loops []*parallel.Loop
	for _, loop := range s.loops {
		if keep(loop) {
			loops = append(loops, loop)
		}
	}
	slices.SortStableFunc(loops, func(a, b *parallel.Loop) int {
		return cmp.Or(cmp.Compare(s.cost(b), s.cost(a)), cmp.Compare(b.Cost, a.Cost))
	})
	return loops
}

// A section is a titled, ranked list of loops.
type section struct {
	title string
	loops []*parallel.Loop
}

// sections puts each loop into one section, the most useful section first.
func (s *scan) sections() []section {
	inhibited := func(l *parallel.Loop) bool { return l.Verdict == parallel.Inhibited }
	return []section{
		{"Best opportunities", s.ranked(func(l *parallel.Loop) bool { return l.Selected })},
		{"Inhibited loops", slices.Concat(
			s.ranked(func(l *parallel.Loop) bool { return inhibited(l) && !covered(l) }),
			s.ranked(func(l *parallel.Loop) bool { return inhibited(l) && covered(l) }))},
		{"Other parallel loops", s.ranked(func(l *parallel.Loop) bool { return !inhibited(l) && !l.Selected })},
	}
}

// abridged gives the sections worth showing, each with the heading for its first rows. Loops
// that need no action are left out of a long report that has better things to show.
func (s *scan) abridged(options Options) []section {
	limit := options.limit(len(s.loops))
	all := s.sections()
	if limit < len(s.loops) && s.selected > 0 {
		all = all[:2]
	}
	var shown []section
	for _, part := range all {
		if len(part.loops) > 0 {
			shown = append(shown, section{heading(part.title, limit, len(part.loops)), firstOf(part.loops, limit)})
		}
	}
	return shown
}

func heading(title string, limit, total int) string {
	if total <= limit {
		return title
	}
	return fmt.Sprintf("%s (the first %s of %s)", title, number(limit), number(total))
}

func firstOf[T any](list []T, n int) []T { return list[:min(n, len(list))] }

// covered reports whether a loop around this one runs on threads, or will once annotated.
func covered(loop *parallel.Loop) bool {
	for outer := loop.Parent; outer != nil; outer = outer.Parent {
		if outer.Selected || outer.Existing {
			return true
		}
	}
	return false
}

func (s *scan) verdictSummary() string {
	text := count(len(s.loops), "loop")
	if all := len(s.result.Loops); all != len(s.loops) {
		text = fmt.Sprintf("%s of %s pass the filters", number(len(s.loops)), count(all, "loop"))
	}
	return fmt.Sprintf("%s: %s parallelizable, %s conditional, %s inhibited.", text,
		number(s.verdicts[parallel.Parallelizable]), number(s.verdicts[parallel.Conditional]), number(s.verdicts[parallel.Inhibited]))
}

func (s *scan) placementSummary() string {
	text := fmt.Sprintf("doall annotate would write %s.", count(s.selected, "directive"))
	if s.existing > 0 {
		text += fmt.Sprintf(" Already under OpenMP or DO CONCURRENT: %s.", count(s.existing, "loop"))
	}
	return text
}

func countStatuses(program *fortran.Program) (byStatus [3]int) {
	for _, file := range program.Files {
		byStatus[file.Status]++
	}
	return byStatus
}

func fileSummary(program *fortran.Program) string {
	n := countStatuses(program)
	return fmt.Sprintf("%s: %s analysed, %s partial, %s skipped.", count(len(program.Files), "file"),
		number(n[fortran.Analysed]), number(n[fortran.Partial]), number(n[fortran.Skipped]))
}
