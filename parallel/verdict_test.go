package parallel_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"doall/parallel"
)

// outcomes spells a verdict as markers do: the directive, or each inhibitor.
func outcomes(l *parallel.Loop) (list []string) {
	for _, i := range l.Inhibitors {
		certainty := map[bool]string{true: "proven", false: "assumed"}[i.Proven]
		list = append(list, strings.TrimSpace(fmt.Sprint("inhibited ", i.Kind, " ", certainty, " ", i.Variable)))
	}
	if l.Verdict != parallel.Inhibited {
		word := map[parallel.Verdict]string{parallel.Parallelizable: "parallel", parallel.Conditional: "conditional"}[l.Verdict]
		list = append(list, strings.Join(append([]string{word + strings.TrimPrefix(l.Directive, "parallel do")}, l.After...), " then "))
	}
	return list
}

// TestFixtures holds each file in testdata against its markers. A marker stands on the line above a DO:
//
//	!@ parallel private(t) -- why
//	!@ conditional if(k >= n) -- why
//	!@ inhibited flow proven a -- why
//	!@ serial private(t) -- inhibited in any way, though these clauses are tempting
//
// An inhibited loop must have an inhibitor that starts with the given words.
func TestFixtures(t *testing.T) {
	eachFixture(t, "testdata/*.[fF]*", func(t *testing.T, path string) {
		result, markers := analyze(t, path, parallel.Options{}), 0
		for i, line := range result.Program.Files[0].Lines() {
			marker, found := strings.CutPrefix(strings.TrimSpace(line), "!@ ")
			if !found {
				continue
			}
			markers++
			want, _, _ := strings.Cut(marker, " -- ")
			if strings.HasPrefix(want, "serial") {
				want = "inhibited"
			}
			at := slices.IndexFunc(result.Loops, func(l *parallel.Loop) bool { return int(l.Do.Pos.Line) == i+2 })
			if at < 0 {
				t.Errorf("%s:%d: no loop", path, i+2)
				continue
			}
			got := outcomes(result.Loops[at])
			if !slices.ContainsFunc(got, func(s string) bool {
				return s == want || strings.HasPrefix(want, "inhibited") && strings.HasPrefix(s, want+" ")
			}) {
				t.Errorf("%s:%d:\n got %s\nwant %s", path, i+2, strings.Join(got, "; "), want)
			}
		}
		if markers == 0 {
			t.Error("no markers")
		}
	})
}

func TestWhichTestDecides(t *testing.T) {
	for _, c := range []struct{ name, bounds, body, want string }{
		{"Johmann's figure 4.1", "1, n", "a(i) = b(i)*c(i) + d; b(i) = c(i)/d + a(i); if (c(i) < 0) c(i) = a(i)*b(i)", "separability"},
		{"Johmann's figure 4.2", "30, 100", "a(3*i-5) = d; b(i) = a(6*i)", "separability"},
		{"triangle", "1, n", "do j = i+1, n; g(j,i) = g(j,i) + g(i,j); end do", "Banerjee"},
		{"coupled", "1, n", "do j = 1, n; g(i+j,i-j) = g(i+j+1,i-j); end do", "exact"},
		{"linearized", "1, n", "do j = 1, m; a(j+(i-1)*m) = d; end do", "range"},
	} {
		source := "subroutine s(a, b, c, g, d, m, n)\nreal a(*), b(*), c(*), g(n,*)\ndo i = " + c.bounds + "\n" + c.body + "\nend do\nend\n"
		l := analyzeText(t, source, parallel.Options{}).Loops[0]
		if l.Verdict != parallel.Parallelizable || l.Disproved[0].Test != c.want {
			t.Errorf("%s: %v by %v, want parallelizable by the %s test", c.name, outcomes(l), l.Disproved, c.want)
		}
	}
}

func TestEvidence(t *testing.T) {
	l := analyzeText(t, `subroutine s(a, n)
  real a(n)
  do i = 3, n
    t = 1
    call blend(a(i), a(i-2))
  end do
end
subroutine blend(x, y)
  call store(x, y + 1)
end
subroutine store(x, v)
  x = v
end
`, parallel.Options{}).Loops[0]
	i := l.Inhibitors[0]
	if i.Kind != parallel.Flow || !i.Proven || i.Distance != 2 || i.Variable != "a" {
		t.Fatalf("got %+v, want a proven flow dependence on a of distance 2", i)
	}
	if got := fmt.Sprint(i.Source.Pos.Line, len(i.Source.Calls), i.Sink.Pos.Line, len(i.Sink.Calls)); got != "12 2 9 1" {
		t.Errorf("lines and call depths of the ends: got %s, want 12 2 9 1", got)
	}
	if want := (parallel.Collision{Source: "i = 3", Sink: "i = 5", Element: "a(3)", Given: "n = 5"}); *i.Collision != want {
		t.Errorf("got %+v, want %+v", *i.Collision, want)
	}
	var path []int32
	for _, pos := range i.Path {
		path = append(path, pos.Line)
	}
	if want := []int32{5, 3, 4, 5}; !slices.Equal(path, want) {
		t.Errorf("path: got %v, want %v", path, want)
	}
}

func TestAdvice(t *testing.T) {
	for _, c := range []struct{ body, want string }{
		{"do j = 1, n\ng(j,i) = g(j,i-1)\nend do", "interchange this loop with the one over j"},
		{"do j = 2, n\ng(j,i) = g(j-1,i-1)\nend do", "this is a recurrence"},
		{"a(i) = 1\nb(i) = a(i-1)", "split the loop in two before line 5"},
		{"a(i) = b(i-1)\nb(i) = a(i-1)", "this is a recurrence"},
		{"a(ix(i)) = b(i)", "if it is true, state it above the loop: !doall: assume distinct(ix)"},
	} {
		source := "subroutine s(a, b, g, ix, n)\ninteger a(*), b(*), g(n,*), ix(n)\ndo i = 2, n\n" + c.body + "\nend do\nend\n"
		if got := analyzeText(t, source, parallel.Options{}).Loops[0].Inhibitors[0].Advice; !strings.HasPrefix(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", c.body, got, c.want)
		}
	}
}

func TestStrictFP(t *testing.T) {
	const source = "subroutine s(a, n, x, k)\nreal a(n)\ndo i = 1, n\nx = x + a(i)\nend do\ndo i = 1, n\nk = k + i\nend do\nend\n"
	if loops := analyzeText(t, source, parallel.Options{}).Loops; !loops[0].Rounding || loops[1].Rounding {
		t.Error("only the real sum changes the rounding")
	}
	loops := analyzeText(t, source, parallel.Options{StrictFP: true}).Loops
	if got := fmt.Sprint(outcomes(loops[0]), outcomes(loops[1])); got != "[inhibited rounding proven x] [parallel reduction(+:k)]" {
		t.Error(got)
	}
}

func TestAssumptionsAreReported(t *testing.T) {
	const loop = "subroutine s(a, ix, k, n)\ninteger a(*), ix(n)\n%s\ndo i = 1, n\n%s\nend do\nend\n"
	described := parallel.Options{Procedures: []parallel.Description{{Name: "scale", Reads: []int{1}, Writes: []int{2}}}}
	for _, c := range []struct {
		source  string
		options parallel.Options
		want    string
	}{
		{fmt.Sprintf(loop, "!doall: assume distinct(ix)", "a(ix(i)) = i"), parallel.Options{}, "distinct(ix), as stated at line 3"},
		{fmt.Sprintf(loop, "", "call scale(a(i), t)\nix(i) = t"), described, ""},
		{fmt.Sprintf(loop, "", "call scale(a(i), k*2)\nix(i) = 0"), described, "the description of scale in doall.toml"},
		{fmt.Sprintf(loop, "", "a(i+k) = a(i)") + "integer a(99), ix(9)\ncall s(a, ix, 20, 9)\nend\n", parallel.Options{}, "the values that the callers in this scan pass to s"},
	} {
		l := analyzeText(t, c.source, c.options).Loops[0]
		if got := strings.Join(l.Assumptions, "; "); got != c.want || (l.Verdict == parallel.Parallelizable) != (c.want != "") {
			t.Errorf("%s: %v resting on %q, want %q", c.source, outcomes(l), got, c.want)
		}
	}
}

func TestIncludedLoopMustSuitEveryInclusion(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"body.inc": "do i = 1, 9\nt = a(i)\na(i) = t*t\nend do\n",
		"main.f90": "subroutine one(a)\nreal a(9)\ninclude 'body.inc'\nend\nsubroutine two(a, t)\nreal a(9)\ninclude 'body.inc'\nend\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	loops := analyze(t, folder, parallel.Options{}).Loops
	if len(loops) != 1 || !slices.Equal(outcomes(loops[0]), []string{"inhibited no-place proven"}) {
		t.Errorf("got %d loops, the first %v", len(loops), outcomes(loops[0]))
	}
}

func TestNoLineAfterALoopHoldsACharacterConstant(t *testing.T) {
	const source = "subroutine s(a, c, i)\nreal a(*)\ncharacter(*) c\ndo i = 1, index(c, 'might fit no line')\na(i) = 0\nend do\nend\n"
	if l := analyzeText(t, source, parallel.Options{}).Loops[0]; len(l.After) > 0 || l.Verdict != parallel.Inhibited {
		t.Errorf("got %v", outcomes(l))
	}
}
