package parallel_test

import (
	"fmt"
	"strings"
	"testing"

	"doall/parallel"
)

// The places in braces are where each case differs.
const scratchProgram = `subroutine fill(k)
  common /work/ w(8) /sizes/ n, m
  {declare}
  do i = 1, n
    w(i) = k*i
  end do
end
subroutine first(b)
  common /work/ w(8) /sizes/ n, m
  real b(9)
  do k = 1, 9
    call fill(k)
    do i = 1, n
      b(k) = b(k) + w(i)
    end do
  end do
end
subroutine second(b)
  common /work/ w(8) /sizes/ n, {m}
  real b(9)
  do k = 1, 9
    call fill(k)
    do i = 1, {bound}
      b(k) = b(k)*w(i)
    end do
  end do
end
{heading}
  common /work/ w(8) /sizes/ n, m
  real b(9)
  read *, n, m, b
  call first(b)
  {between}
  call second(b)
  print *, b
end
`

func TestThreadPrivate(t *testing.T) {
	const granted, tested, refused = "parallel private(i)", "conditional private(i) if(n >= m)", "inhibited no-clause proven w"
	for name, c := range map[string]struct {
		edits []string
		want  string
	}{
		"plain scratch":                         {nil, granted},
		"serial scratch between":                {[]string{"{between}", "do k = 2, 9; w(1) = b(k-1); b(k) = w(1); end do"}, granted},
		"the first loop tests for the second":   {[]string{"{bound}", "m"}, tested},
		"the test may change in between":        {[]string{"{bound}", "m", "{between}", "m = m + 1"}, refused},
		"the test has no name at the first":     {[]string{"{bound}", "mm", "{m}", "mm"}, refused},
		"a leftover is read":                    {[]string{"{between}", "print *, w(1)"}, refused},
		"an unknown callee may read a leftover": {[]string{"{between}", "call elsewhere"}, refused},
		"passed to a procedure with such loop":  {[]string{"{between}", "call second(w)"}, refused},
		"no main program":                       {[]string{"{heading}", "subroutine driver"}, refused},
		"equivalence":                           {[]string{"{declare}", "equivalence (w, x)"}, refused},
		"target":                                {[]string{"{declare}", "target w"}, refused},
		"no line of its own":                    {[]string{"{declare}", "common /work/ x; integer i"}, refused},
		"too large for a stack":                 {[]string{"{declare}", "common /work/ x(2000000)"}, refused},
		"used under OpenMP already":             {[]string{"{between}", "!$omp parallel\nw(1) = 0\n!$omp end parallel"}, refused},
	} {
		edits := append(c.edits, "{declare}", "", "{between}", "", "{bound}", "n", "{m}", "m", "{heading}", "program p")
		source := strings.NewReplacer(edits...).Replace(scratchProgram)
		loop := analyzeText(t, source, parallel.Options{ThreadPrivate: true}).Loops[1]
		if got := strings.Join(outcomes(loop), "; "); got != c.want || (len(loop.ThreadPrivate) == 0) != (c.want == refused) {
			t.Errorf("%s: got %s with %v, want %s", name, got, loop.ThreadPrivate, c.want)
		}
	}
}

func plainScratchProgram() string {
	return strings.NewReplacer("{declare}", "common /work/ &\nx", "{between}", "", "{bound}", "n", "{m}", "m", "{heading}", "program p").Replace(scratchProgram)
}

func TestThreadPrivateBlockIsDeclaredEverywhereAndLostToOtherLoops(t *testing.T) {
	loops := analyzeText(t, plainScratchProgram(), parallel.Options{ThreadPrivate: true}).Loops
	var lines []int32
	for _, pos := range loops[1].ThreadPrivate[0].Below {
		lines = append(lines, pos.Line)
	}
	if got, want := fmt.Sprint(lines, outcomes(loops[0])), "[4 10 20 30] [inhibited threading proven /work/]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestThreadPrivateIsOnlyAdvisedUnlessAskedForAndWorthIt(t *testing.T) {
	for _, options := range []parallel.Options{{}, {ThreadPrivate: true, MinWork: parallel.DefaultMinWork}} {
		loops := analyzeText(t, plainScratchProgram(), options).Loops
		if loops[0].Verdict != parallel.Parallelizable || loops[1].Verdict != parallel.Inhibited || !strings.HasSuffix(loops[1].Inhibitors[0].Advice, "try --threadprivate") {
			t.Errorf("%+v: got %v and %+v", options, outcomes(loops[0]), loops[1].Inhibitors)
		}
	}
}

func TestReadOfWhatTheIterationMayHaveStoredIsNoProvenFlow(t *testing.T) {
	source := strings.Replace(plainScratchProgram(), "do i = 1, n\n      b(k) = b(k)*", "do i = 1, m\n      b(k) = b(k)*", 1)
	if got := fmt.Sprint(outcomes(analyzeText(t, source, parallel.Options{}).Loops[3])); got != "[inhibited flow assumed w]" {
		t.Error(got)
	}
}
