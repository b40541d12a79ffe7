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
  {open}
  do k = 1, 9
    call fill(k)
    do i = 1, n
      b(k) = b(k) + {array}(i)
    end do
  end do
  {close}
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
  {around}
  call first(b)
  {between}
  call second(b)
  print *, b
end
{after}
`

func scratchWith(edits ...string) string {
	edits = append(edits, "{declare}", "", "{around}", "", "{between}", "", "{after}", "", "{open}", "", "{close}", "",
		"{array}", "w", "{bound}", "n", "{m}", "m", "{heading}", "program p")
	return strings.NewReplacer(edits...).Replace(scratchProgram)
}

func TestThreadPrivate(t *testing.T) {
	const granted, tested, refused = "parallel private(i)", "conditional private(i) if(n >= m)", "inhibited"
	for name, c := range map[string]struct {
		edits []string
		want  string
	}{
		"plain scratch":                         {nil, granted},
		"serial scratch between":                {[]string{"{between}", "do k = 2, 9; w(1) = b(k-1); b(k) = w(1); end do"}, granted},
		"the first loop tests for the second":   {[]string{"{bound}", "m"}, tested},
		"the test may change in between":        {[]string{"{bound}", "m", "{between}", "m = m + 1"}, refused},
		"the test has no name at the first":     {[]string{"{bound}", "mm", "{m}", "mm"}, refused},
		"the test changes with a DO variable":   {[]string{"{bound}", "m", "{around}", "do m = 1, 2", "{between}", "end do"}, refused},
		"a DO variable in the block":            {[]string{"{declare}", "common /work/ i"}, granted},
		"an associate name from outside":        {[]string{"{open}", "associate (x => w)", "{array}", "x", "{close}", "end associate"}, refused},
		"in a clause already":                   {[]string{"{after}", "subroutine s\ncommon /work/ w(8)\n!$omp parallel private(/work/)\n!$omp end parallel\nend"}, refused},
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
		loop := analyzeText(t, scratchWith(c.edits...), parallel.Options{ThreadPrivate: true}).Loops[1]
		got := outcomes(loop)[0]
		if loop.Verdict == parallel.Inhibited {
			got = refused
		}
		if got != c.want || (len(loop.ThreadPrivate) == 0) != (c.want == refused) {
			t.Errorf("%s: got %s with %v, want %s", name, got, loop.ThreadPrivate, c.want)
		}
	}
}

func TestThreadPrivateBlockIsDeclaredEverywhereAndLostToOtherLoops(t *testing.T) {
	loops := analyzeText(t, scratchWith("{declare}", "common /work/ &\nx"), parallel.Options{ThreadPrivate: true}).Loops
	var lines []int32
	for _, pos := range loops[1].ThreadPrivate[0].Below {
		lines = append(lines, pos.Line)
	}
	if got, want := fmt.Sprint(lines, outcomes(loops[0])), "[4 10 22 32] [inhibited threading proven /work/]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestThreadPrivateIsOnlyAdvisedUnlessAskedForAndWorthIt(t *testing.T) {
	for _, options := range []parallel.Options{{}, {ThreadPrivate: true, MinWork: parallel.DefaultMinWork}} {
		loops := analyzeText(t, scratchWith(), options).Loops
		if loops[0].Verdict != parallel.Parallelizable || loops[1].Verdict != parallel.Inhibited || !strings.HasSuffix(loops[1].Inhibitors[0].Advice, "try --threadprivate") {
			t.Errorf("%+v: got %v and %+v", options, outcomes(loops[0]), loops[1].Inhibitors)
		}
	}
}

func TestReadOfWhatTheIterationMayHaveStoredIsNoProvenFlow(t *testing.T) {
	source := scratchWith("{bound}", "m")
	if got := fmt.Sprint(outcomes(analyzeText(t, source, parallel.Options{}).Loops[3])); got != "[inhibited flow assumed w]" {
		t.Error(got)
	}
}

func TestThreadPrivateBlocksShareOneStack(t *testing.T) {
	const kernel = "subroutine fill@(k)\ncommon /work@/ w(400000)\nw = k\nend\n" +
		"subroutine sweep@(b)\ncommon /work@/ w(400000)\nreal b(9)\ndo k = 1, 9\ncall fill@(k)\nb(k) = sum(w)\nend do\nend\n"
	source := strings.ReplaceAll(kernel, "@", "1") + strings.ReplaceAll(kernel, "@", "2") + "real b(9)\ncall sweep1(b)\ncall sweep2(b)\nend\n"
	loops := analyzeText(t, source, parallel.Options{ThreadPrivate: true}).Loops
	if got := fmt.Sprint(loops[0].Verdict, loops[1].Verdict); got != "parallelizable inhibited" {
		t.Errorf("got %s, but there is room for one block of 1.6 MB", got)
	}
}

func TestThreadPrivateDisplacesLoopsThatNameOrTouchTheBlock(t *testing.T) {
	const check = "subroutine check(x, w, *)\nreal w(8)\nif (x > 0) return 1\nend"
	source := scratchWith("{between}", "do 10 k = 1, 9\ncall check(b(k), w, *10)\nb(k) = 0\n10 continue", "{after}", check)
	if got := fmt.Sprint(outcomes(analyzeText(t, source, parallel.Options{ThreadPrivate: true}).Loops[5])); got != "[inhibited threading proven /work/]" {
		t.Errorf("got %s for a loop whose directive would name w as shared", got)
	}
}
