package parallel_test

import (
	"slices"
	"strings"
	"testing"

	"doall/parallel"
)

func TestPlacement(t *testing.T) {
	for _, c := range []struct {
		name, source string
		want         []string // what is written above each loop
	}{
		{"outermost of a nest", "subroutine s(a)\nreal a(500,500)\ndo j = 1, 500\ndo i = 1, 500\na(i,j) = 0\nend do\nend do\nend",
			[]string{"parallel do private(i)", ""}},
		{"too small", "subroutine s(a)\nreal a(9)\ndo i = 1, 9\na(i) = 0\nend do\nend", []string{""}},
		{"size known only at run time", "subroutine s(a, n)\nreal a(n)\ndo i = 1, n\na(i) = 0\nend do\nend",
			[]string{"parallel do if(n >= 10000)"}},
		{"short outer loop", "subroutine s(a)\nreal a(90000,3)\ndo j = 1, 3\ndo i = 1, 90000\na(i,j) = 0\nend do\nend do\nend",
			[]string{"parallel do private(i) collapse(2)", ""}},
		{"inner bound that may be absent when the outer loop is empty", "subroutine s(a, n, m)\nreal a(90000,3)\noptional m\ndo j = 1, min(n, 3)\ndo i = 1, 90000 + 0*m\na(i,j) = 0\nend do\nend do\nend",
			[]string{"", "parallel do"}},
		{"triangle", "subroutine s(a)\nreal a(900,900)\ndo j = 1, 900\ndo i = 1, j\na(i,j) = 0\nend do\nend do\nend",
			[]string{"parallel do private(i) schedule(static,1)", ""}},
		{"callee under a directive", "real a(90000,99)\ndo j = 1, 99\ncall z(a(1,j))\nend do\nend\nsubroutine z(x)\nreal x(90000)\ndo i = 1, 90000\nx(i) = 0\nend do\nend",
			[]string{"parallel do", ""}},
		{"under an existing directive", "subroutine s(a)\nreal a(90000,99)\n!$omp parallel do\ndo j = 1, 99\ndo i = 1, 90000\na(i,j) = 0\nend do\nend do\nend",
			[]string{"", ""}},
		{"around a callee's directive", "real a(90000,99)\ndo j = 1, 99\ncall z(a(1,j))\nend do\nend\nsubroutine z(x)\nreal x(90000)\n!$omp parallel do\ndo i = 1, 90000\nx(i) = 0\nend do\nend",
			[]string{"", ""}},
		{"inside a serial sweep", "subroutine s(a)\nreal a(200,200,900)\ndo k = 2, 900\ndo j = 1, 200\ndo i = 1, 200\na(i,j,k) = a(i,j,k-1)\nend do\nend do\nend do\nend",
			[]string{"", "", ""}},
		{"copies cost more than the loop", "subroutine s(h, k)\ninteger h(400000), k(50000)\ndo i = 1, 50000\nh(k(i)) = h(k(i)) + 1\nend do\nend", []string{""}},
	} {
		var got []string
		for _, l := range analyzeText(t, c.source+"\n", parallel.Options{MinWork: parallel.DefaultMinWork}).Loops {
			if got = append(got, l.Placed); l.Selected != (l.Placed != "") || (l.Placement == "") != (l.Verdict == parallel.Inhibited) {
				t.Errorf("%s: line %d is %v, selected %v because %q", c.name, l.Do.Pos.Line, outcomes(l), l.Selected, l.Placement)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
}

func TestStackNote(t *testing.T) {
	const source = "subroutine s(a)\nreal*8 a(99), w(262144)\ndo i = 1, 99\nw = a(i)\na(i) = sum(w)\nend do\nend\n"
	l := analyzeText(t, source, parallel.Options{}).Loops[0]
	if l.StackBytes != 2<<20 || !strings.Contains(l.StackNote, "OMP_STACKSIZE=4M") {
		t.Errorf("got %d bytes and %q", l.StackBytes, l.StackNote)
	}
}

func TestProfileOverrulesTheEstimate(t *testing.T) {
	const loop = "(a)\nreal a(900000)\ndo i = 1, 900000\na(i) = 0\nend do\nend\n"
	profile := &parallel.Profile{Procedures: map[string]float64{"hot": 0.9, "cold": 0.0001}}
	loops := analyzeText(t, "subroutine cold"+loop+"subroutine hot"+loop, parallel.Options{MinWork: parallel.DefaultMinWork, Profile: profile}).Loops
	if cold, hot := loops[0], loops[1]; cold.Selected || !hot.Selected || !hot.Measured || hot.Cost < 0.89 || hot.Cost > 0.9 {
		t.Errorf("cold: %v at %g; hot: %v at %g", cold.Selected, cold.Cost, hot.Selected, hot.Cost)
	}
}
