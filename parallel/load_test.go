package parallel_test

import (
	"os"
	"path/filepath"
	"testing"

	"doall/fortran"
	"doall/parallel"
)

func load(t *testing.T, path string) *fortran.Program {
	t.Helper()
	program, err := fortran.Load([]string{path}, fortran.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func fileOf(t *testing.T, source string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "case.f90")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func analyze(t *testing.T, path string, options parallel.Options) *parallel.Result {
	t.Helper()
	return parallel.Analyze(load(t, path), options)
}

func analyzeText(t *testing.T, source string, options parallel.Options) *parallel.Result {
	t.Helper()
	return analyze(t, fileOf(t, source), options)
}

// eachFixture runs a subtest for each file that matches.
func eachFixture(t *testing.T, glob string, test func(t *testing.T, path string)) {
	paths, _ := filepath.Glob(glob)
	if len(paths) == 0 {
		t.Fatal("no fixtures")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path) })
	}
}
