package parallel_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"doall/fortran"
	"doall/parallel"
)

func audited(t *testing.T, path string) (*fortran.File, []parallel.Finding) {
	t.Helper()
	program := load(t, path)
	if file := program.Files[0]; file.Status != fortran.Analysed {
		t.Fatalf("%s: %v", path, file.Diagnostics)
	}
	return program.Files[0], parallel.Audit(program, parallel.Options{})
}

func auditedText(t *testing.T, source string) []parallel.Finding {
	t.Helper()
	_, findings := audited(t, fileOf(t, source))
	return findings
}

// Each finding is due on the next line that is no "!? severity rule [variable] [=> fix]".
func TestAuditFixtures(t *testing.T) {
	eachFixture(t, "testdata/audit/*", func(t *testing.T, path string) {
		file, findings := audited(t, path)
		var due, pending []string
		for i, line := range file.Lines() {
			if text, isMarker := strings.CutPrefix(strings.TrimSpace(line), "!? "); isMarker {
				pending = append(pending, text)
				continue
			}
			for _, text := range pending {
				due = append(due, fmt.Sprintf("%d: %s", i+1, text))
			}
			pending = nil
		}
		for _, f := range findings {
			text := strings.TrimSpace(fmt.Sprintf("%d: %s %s %s", f.Pos.Line, f.Severity, f.Rule, f.Variable))
			if f.Fix != "" {
				text += " => " + f.Fix
			}
			if at := slices.Index(due, text); at >= 0 {
				due = slices.Delete(due, at, at+1)
			} else {
				t.Errorf("unexpected %s (%s)", text, f.Message)
			}
		}
		for _, text := range due {
			t.Errorf("missing %s", text)
		}
	})
}

// An element is a(stride*i + offset) in a loop from 1 to trips.
type element struct{ stride, offset, trips int }

func randomElement(r *rand.Rand) element { return element{r.IntN(5) - 2, r.IntN(9) - 4, 2 + r.IntN(4)} }

func (e element) String() string { return fmt.Sprintf("a((%d)*i + (%d))", e.stride, e.offset) }

// meets enumerates the pairs of iterations that can run at once.
func (e element) meets(other element, atOnce func(i, j int) bool) bool {
	for i := 1; i <= e.trips; i++ {
		for j := 1; j <= other.trips; j++ {
			if atOnce(i, j) && e.stride*i+e.offset == other.stride*j+other.offset {
				return true
			}
		}
	}
	return false
}

func hasRule(findings []parallel.Finding, rule string) bool {
	return slices.ContainsFunc(findings, func(f parallel.Finding) bool { return f.Rule == rule })
}

func TestAuditOfNowaitAgreesWithEnumeration(t *testing.T) {
	r, races := rand.New(rand.NewPCG(7, 1)), 0
	const rounds = 300
	for range rounds {
		store, read, schedule := randomElement(r), randomElement(r), []string{"static", "dynamic"}[r.IntN(2)]
		source := fmt.Sprintf(`subroutine s(a, b)
real :: a(-20:20), b(9)
!$omp parallel
!$omp do schedule(%[1]s)
do i = 1, %[2]d
%[3]s = 0
end do
!$omp end do nowait
!$omp do schedule(%[1]s)
do i = 1, %[4]d
b(i) = %[5]s
end do
!$omp end parallel
end
`, schedule, store.trips, store, read.trips, read)
		findings := auditedText(t, source)
		want := store.meets(read, func(i, j int) bool { return schedule != "static" || store.trips != read.trips || i != j })
		if hasRule(findings, "missing-barrier") != want || (hasRule(findings, "carried-dependence") || hasRule(findings, "shared-variable")) != (store.stride == 0) {
			t.Fatalf("race across the loops: %v, but found %v in\n%s", want, findings, source)
		}
		if want {
			races++
		}
	}
	if races < rounds/5 || races > 4*rounds/5 {
		t.Errorf("%d of %d programs race, which tests one side too little", races, rounds)
	}
}

func TestAuditOfSafelenAgreesWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 2))
	for range 300 {
		store, read, safelen := randomElement(r), randomElement(r), 1+r.IntN(4)
		read.trips = store.trips
		source := fmt.Sprintf("subroutine s(a)\nreal :: a(-20:20)\n!$omp simd safelen(%d)\ndo i = 1, %d\n%s = %s\nend do\nend\n", safelen, store.trips, store, read)
		inLaterLane := func(i, j int) bool { return i < j && j-i < safelen }
		want := store.meets(read, inLaterLane) || store.meets(store, inLaterLane)
		if findings := auditedText(t, source); len(findings) > 0 != want {
			t.Fatalf("the lanes collide: %v, but found %v in\n%s", want, findings, source)
		}
	}
}

// Directives in any order, matched or not, must give findings and no panic.
func TestAuditSurvivesShuffledDirectives(t *testing.T) {
	directives := strings.Split("parallel,parallel do,do,do collapse(2),simd,sections,section,parallel sections,single,master,critical,"+
		"atomic,atomic capture,ordered,barrier,workshare,task,taskloop,target,teams,distribute,target teams distribute parallel do,loop,scope", ",")
	clauses := []string{"", "", "", " private(t)", " reduction(+:t)", " lastprivate(t, j)", " linear(k)", " if(n >)", " nowait", " private(", " default(none)", " reduction(t)", " firstprivate(a)"}
	statements := []string{"t = t + a(i)", "a(k) = t", "k = k + 1", "call s(a, n)", "if (t > 0) return", "print *, (a(j), j = 1, n)"}
	r, errors := rand.New(rand.NewPCG(7, 3)), 0
	var block func(depth int) string
	block = func(depth int) (text string) {
		for range 1 + r.IntN(3) {
			name := directives[r.IntN(len(directives))]
			opening, closing := "!$omp "+name+clauses[r.IntN(len(clauses))]+"\n", "!$omp end "+name+"\n"
			switch choice := r.IntN(8); {
			case depth == 3 || choice < 2:
				text += statements[r.IntN(len(statements))] + "\n"
			case choice < 4:
				text += opening + "do " + "ijl"[depth:depth+1] + " = 1, n\n" + block(depth+1) + "end do\n"
			case choice < 6:
				text += opening + block(depth+1) + closing
			case choice == 6:
				text += "if (n > 1) then\n" + opening + block(depth+1) + "end if\n"
			default:
				text += closing
			}
		}
		return text
	}
	for range 600 {
		if hasRule(auditedText(t, "recursive subroutine s(a, n)\nreal :: a(n)\n"+block(0)+"end\n"), "invalid-directive") {
			errors++
		}
	}
	if errors < 200 {
		t.Errorf("only %d programs had a misplaced directive", errors)
	}
}
