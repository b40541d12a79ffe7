package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"doall/cmd/doall/internal/atomicfile"
	"doall/fortran"
	"doall/parallel"
	"doall/report"
)

// printPatch spells out control codes on a terminal, and elsewhere gives the exact bytes.
func printPatch(program *fortran.Program, texts map[string][]byte) error {
	var patch strings.Builder
	for _, file := range program.Files {
		if text, changed := texts[file.Path]; changed {
			part, err := report.Patch(file, text)
			if err != nil {
				return err
			}
			patch.WriteString(part)
		}
	}
	text := patch.String()
	if isTerminal(os.Stdout) {
		patch.Reset()
		for line := range strings.Lines(text) {
			patch.WriteString(report.Printable(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "        ")) + "\n")
		}
		text = patch.String()
	}
	_, err := io.WriteString(os.Stdout, text)
	return err
}

func writeInPlace(program *fortran.Program, texts map[string][]byte) error {
	var batch atomicfile.Batch
	defer batch.Abort()
	for _, file := range program.Files {
		text, changed := texts[file.Path]
		if !changed {
			continue
		}
		if now, err := os.ReadFile(file.Path); err != nil || !bytes.Equal(now, file.Raw) {
			return fmt.Errorf("%s has changed since it was read; no file was written", file.Path)
		}
		if err := batch.Add(file.Path, 0, writeBytes(text)); err != nil {
			return fmt.Errorf("%w; no file was written", err)
		}
	}
	return batch.Commit()
}

// writeCopy writes every file that was read below root, changed or not, so that the copy can be built.
func writeCopy(program *fortran.Program, texts map[string][]byte, annotated []*parallel.Loop, root, out string) error {
	var batch atomicfile.Batch
	defer batch.Abort()
	for _, file := range program.Files {
		text, changed := texts[file.Path]
		rel, err := filepath.Rel(root, absolute(file.Path))
		if err != nil || !filepath.IsLocal(rel) {
			if changed && declaresFor(annotated, file) {
				return fmt.Errorf("%s lies outside %s, and the copy would race without its threadprivate directive; add its folder to the paths", file.Path, root)
			}
			if changed {
				warn("%s: warning: its changes are left out, since it lies outside %s", file.Path, root)
				delete(texts, file.Path)
			}
			continue
		}
		if !changed {
			text = file.Raw
		}
		source, err := os.Stat(file.Path)
		if err != nil || file.Status == fortran.Skipped && int64(len(text)) != source.Size() {
			continue
		}
		target := filepath.Join(out, rel)
		if existing, err := os.Stat(target); err == nil && os.SameFile(existing, source) {
			return errors.New("--out would overwrite " + file.Path + "; --write changes files in place")
		}
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		if err := batch.Add(target, source.Mode().Perm()|0o200, writeBytes(text)); err != nil {
			return err
		}
	}
	return batch.Commit()
}

// declaresFor reports whether one of the loops needs a declaration in the file.
func declaresFor(loops []*parallel.Loop, file *fortran.File) bool {
	for _, loop := range loops {
		for _, declaration := range loop.ThreadPrivate {
			if slices.ContainsFunc(declaration.Below, func(pos fortran.Pos) bool { return pos.File.Path == file.Path }) {
				return true
			}
		}
	}
	return false
}

// commonFolder gives the working folder if it holds all the paths, else the deepest folder that does.
func commonFolder(paths []string) string {
	holdsAll := func(folder string) bool {
		return !slices.ContainsFunc(paths, func(path string) bool {
			rel, err := filepath.Rel(folder, absolute(path))
			return err != nil || !filepath.IsLocal(rel)
		})
	}
	if holdsAll(absolute(".")) {
		return absolute(".")
	}
	folder := absolute(paths[0])
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		folder = filepath.Dir(folder)
	}
	for !holdsAll(folder) && folder != filepath.Dir(folder) {
		folder = filepath.Dir(folder)
	}
	return folder
}

func writeBytes(text []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	}
}
