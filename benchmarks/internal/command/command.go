// Package command builds the doall command and runs it as a user would, so that
// the tests and benchmarks beside it share no code with the analysis.
package command

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// Doall is the path of a doall executable.
type Doall string

// Build compiles the command of the module at root into dir.
func Build(root, dir string) (Doall, error) {
	// The test cache follows the files that a test looks at, not those that its
	// child processes read.
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(path) == ".go" {
			_, err = os.Stat(path)
		}
		return err
	})
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "doall.exe")
	build := exec.Command("go", "build", "-o", path, "./cmd/doall")
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0") // as the README and the release do
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return Doall(path), nil
}

// Report is the part of scan's JSON that the tests need.
type Report struct {
	Files []struct {
		Path, Status string
		Diagnostics  []struct {
			Line    int
			Message string
		}
	}
	Loops []Loop
}

// Loop is the verdict of one loop.
type Loop struct {
	File, Procedure    string
	Line               int
	Verdict, Directive string
	After              []string
	Existing           bool
}

// Run runs doall in a folder and returns its standard output.
func (d Doall) Run(dir string, args ...string) ([]byte, error) {
	var messages bytes.Buffer
	command := exec.Command(string(d), args...)
	command.Dir, command.Stderr = dir, &messages
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("doall %v: %w\n%s", args, err, &messages)
	}
	return output, nil
}

// Scan returns the verdicts for a folder. Every file must be analysed in full.
func (d Doall) Scan(dir string) (*Report, error) {
	output, err := d.Run(dir, "scan", ".", "--format", "json")
	if err != nil {
		return nil, err
	}
	var report Report
	if err := json.Unmarshal(output, &report); err != nil {
		return nil, err
	}
	for _, file := range report.Files {
		if file.Status != "analysed" {
			return nil, fmt.Errorf("%s is %s: %v", file.Path, file.Status, file.Diagnostics)
		}
	}
	return &report, nil
}

// WriteFiles writes texts into a folder, by name.
func WriteFiles(dir string, files map[string]string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
