package benchmarks

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var scratchCases = flag.Int("scratch", 60, "how many programs with a COMMON work array to annotate and run")

// scratchCase writes a driver and kernels that share a COMMON work array, and often use it for more than scratch.
// Its names start with "@". The sizes n and m are read at run time, and differ in half the cases.
func scratchCase(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	rarely := func(choices ...string) string { return pick(pick(choices...), "", "", "", "", "", "", "") }
	var source strings.Builder
	unit := func(heading string, body ...string) {
		fmt.Fprintf(&source, "subroutine @%s\nimplicit integer (a-z)\ncommon /@work/ w(8), s\ncommon /@data/ b(12) /@sizes/ n, m\n%s\nend\n",
			heading, strings.Join(body, "\n"))
	}
	size := func() string { return pick("n", "n", "m", "8", pick("n-1", "n", "n")) }
	unit("fill(k)", "do i = 1, "+pick("n", "8", size()), rarely("if (k /= 5) ", "if (i > 1) ")+"w(i) = k*i + b(k)", "end do",
		rarely("if (k < 9) ")+"s = k"+rarely(" + s"))
	unit("peek(k)", "b(k) = mod(b(k) + "+pick("w(1)", "s", "w(m)")+", 997)")
	unit("take(x)", "dimension x(8)", "do k = 1, 12", "call @fill(k)", "b(k) = mod(x(1), 997)", "end do")
	for kernel := range 2 {
		unit(fmt.Sprint("kernel", kernel), rarely("b(1) = w(2)", "w(8) = 3", "m = 9 - m"),
			"do k = 1, "+pick("12", "n+4"), rarely("if (k /= 7) ")+"call @fill(k)", pick("", "", "call @peek(k)"), rarely("w(n) = w(1)", "call @peek(k)"),
			"do i = 1, "+pick("m", size()), "b(k) = mod(3*b(k) + w(i)"+pick("", " + s")+", 997)", "end do", "end do",
			rarely("b(2) = s", "call @peek(3)", "n = m"))
	}
	unit("spread", "do i = 1, 8", "w(i) = b(i)", "end do", "do i = 1, 8", "b(i+1) = b(i+1) + w(9-i)", "end do")
	steps := []string{"character(3) text", "text = '" + pick("5 5", "6 6", "6 4", "3 7") + "'", "read (text, *) n, m", "b = 1", "w = 2", "s = 3", "do round = 1, 2"}
	for range 2 + r.IntN(2) {
		steps = append(steps, pick("call @kernel0", "call @kernel1"), pick("", "", "call @spread", "n = max(n - 1, 2)"),
			rarely("call @peek(4)", "call @take(w)", "n = 9 - n", "m = 9 - m", "b(5) = w(3)", "call @fill(2)\ncall @peek(2)",
				"do k = 1, 3\ncall @fill(k)\nb(k+1) = w(1)\nend do", "do k = 1, 8\nb(k) = w(k)\nend do", "call @fill(2)\ncall @kernel0\ncall @peek(2)"))
	}
	unit("driver", append(steps, "end do", "print '(a, 20i9)', '@', b"+rarely(", w", ", s"))...)
	return source.String()
}

// A thread's copy of a block starts as zeros and keeps that thread's last values, so a read that
// needed anything else changes the output on every run.
func TestThreadPrivateHoldsInExecution(t *testing.T) {
	needGfortran(t)
	files, main := map[string]string{}, ""
	for i := range *scratchCases {
		seed := *firstSeed + uint64(i)
		prefix := fmt.Sprintf("case%d_", seed)
		files[prefix+".f90"], main = strings.ReplaceAll(scratchCase(rand.New(rand.NewPCG(seed, 0))), "@", prefix), main+"call "+prefix+"driver\n"
	}
	files["main.f90"] = main + "end\n"
	dir := folderOf(t, files)
	run := func(flags ...string) (source string, output []string) {
		var all strings.Builder
		for name := range files {
			text, err := os.ReadFile(filepath.Join(dir, name))
			check(t, err)
			all.Write(text)
		}
		build := exec.Command("gfortran", append(flags, "-w", "-x", "f95", "-ffree-form", "-", "-o", "program")...)
		build.Dir, build.Stdin = dir, strings.NewReader(all.String())
		if messages, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, messages)
		}
		program := exec.Command(filepath.Join(dir, "program"))
		program.Env = append(os.Environ(), "OMP_NUM_THREADS=3", "OMP_WAIT_POLICY=passive")
		printed, err := program.Output()
		check(t, err)
		return all.String(), strings.Split(string(printed), "\n")
	}
	_, want := run("-fcheck=bounds")
	_, err := doall(t).Run(dir, "annotate", ".", "--threadprivate", "--min-work", "0", "--write")
	check(t, err)
	annotated, got := run("-fopenmp")
	granted := 0
	for i := range *scratchCases {
		prefix := strings.Fields(want[i])[0]
		if strings.Contains(annotated, "threadprivate(/"+prefix+"work/)") {
			granted++
		}
		if got[i] != want[i] {
			text, _ := os.ReadFile(filepath.Join(dir, prefix+".f90"))
			t.Fatalf("got  %s\nwant %s\n%s", got[i], want[i], text)
		}
	}
	if t.Logf("%d of %d blocks were made threadprivate", granted, *scratchCases); granted < *scratchCases/20 {
		t.Error("too few to show anything")
	}
}
