package fortran

import (
	"cmp"
	"fmt"
	"slices"

	"doall/fortran/internal/prescan"
)

// maxDiagnostics bounds those of one file, which may not be Fortran at all.
const maxDiagnostics = 100

// findings gathers what one goroutine has to say about files that others read too.
type findings struct {
	reports []report
	missing []missing
}

type report struct {
	at       Pos
	severity Severity
	message  string
}

func (f *findings) report(at Pos, severity Severity, message string) {
	f.reports = append(f.reports, report{at, severity, message})
}

// missing is a use of a module or include file that is not to be had.
type missing struct {
	name   string
	at     Pos
	why    absence
	rivals string // the files that an ambiguous name fits
}

type absence uint8

const (
	missingModule absence = iota
	ambiguousModule
	circularModule
	unreadModule
	missingInclude
	ambiguousInclude
	refusedInclude
)

var absenceMessages = [...]string{
	missingModule:    "module %s is not among the sources; add the file or folder that holds it to the paths",
	ambiguousModule:  "module %s is defined more than once; leave the others out with --exclude",
	circularModule:   "module %s uses itself",
	unreadModule:     "module %s has declarations that could not be read, so its names are unknown",
	missingInclude:   "include file %q was not found; name its folder with -I",
	ambiguousInclude: "include file %q is in several folders; name the right one with -I: ",
	refusedInclude:   "include file %q could not be read",
}

// collectFiles lists the files, and gives each its status and all that was said about it.
func (l *loader) collectFiles(program *Program, translations []*translation) {
	listed := map[*File]bool{}
	list := func(file *sourceFile, t *translation) {
		if !listed[file.File] {
			listed[file.File] = true
			file.Path = cmp.Or(file.firstPath, file.Path)
			file.Included, file.Fixed, file.LineLength = file != t.files[0], t.fixed, t.margin
			program.Files = append(program.Files, file.File)
			if file.refusal != "" && file.Included {
				file.Status, file.Diagnostics = Skipped, []Diagnostic{{1, 1, Error, file.refusal}}
			}
		}
	}
	for _, t := range translations {
		list(t.files[0], t)
	}
	warned := map[missing]bool{}
	for _, t := range translations {
		if t.refused {
			t.files[0].Status = Skipped
		} else {
			for _, file := range t.files[1:] {
				list(file, t)
			}
		}
		t.publishNotes()
		t.publish(&t.findings, warned)
		for _, j := range t.jobs {
			t.publish(&j.findings, warned)
		}
	}
	slices.SortFunc(program.Files, func(a, b *File) int { return cmp.Compare(a.Path, b.Path) })
	for _, file := range program.Files {
		file.tidy()
	}
}

func (t *translation) publishNotes() {
	for _, note := range t.Warnings {
		t.report(Pos{t.files[note.File].File, note.First, 1}, Warning, note.Text)
	}
	for _, note := range t.Remarks {
		file := t.files[note.File]
		file.Remarks = append(file.Remarks, Remark{int(note.First), note.Text, int(note.Last)})
	}
	for _, note := range t.Inactive {
		t.files[note.File].addInactive(note)
	}
	for _, file := range t.files {
		file.addMacros(t.Macros)
	}
}

// addInactive keeps each stretch once, however often a header is included.
func (f *sourceFile) addInactive(note prescan.Note) {
	stretch := Stretch{int(note.First), int(note.Last)}
	i, found := slices.BinarySearchFunc(f.Inactive, stretch, func(a, b Stretch) int {
		return cmp.Or(cmp.Compare(a.First, b.First), cmp.Compare(a.Last, b.Last))
	})
	if !found {
		f.Inactive = slices.Insert(f.Inactive, i, stretch)
	}
}

// publish hands findings to their files. Something missing is a warning where it is
// first met, and a note in the other files, which would else be partial for no stated reason.
func (t *translation) publish(f *findings, warned map[missing]bool) {
	root := t.files[0].File
	say := func(at Pos, severity Severity, message string) {
		at.File.Diagnostics = append(at.File.Diagnostics, Diagnostic{int(at.Line), int(at.Column), severity, message})
	}
	spoil := func(at Pos) {
		if at.File != root && root.Status == Analysed {
			say(Pos{root, 1, 1}, Note, "not all of the included "+at.File.Path+" could be read")
		}
		at.File.Status, root.Status = max(at.File.Status, Partial), max(root.Status, Partial)
	}
	for _, r := range f.reports {
		if say(r.at, r.severity, r.message); r.severity == Error {
			spoil(r.at)
		}
	}
	for _, m := range f.missing {
		anywhere, here := missing{name: m.name, why: m.why}, missing{name: m.name, at: Pos{File: m.at.File}, why: m.why}
		if !warned[here] {
			severity := Warning
			if warned[anywhere] {
				severity = Note
			}
			say(m.at, severity, fmt.Sprintf(absenceMessages[m.why], m.name)+m.rivals)
			warned[anywhere], warned[here] = true, true
		}
		if m.why >= missingInclude {
			spoil(m.at)
		}
	}
}

func (f *File) tidy() {
	slices.SortStableFunc(f.Remarks, func(a, b Remark) int { return cmp.Compare(a.Line, b.Line) })
	f.Remarks = slices.Compact(f.Remarks)
	slices.SortFunc(f.Diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column),
			cmp.Compare(b.Severity, a.Severity), cmp.Compare(a.Message, b.Message))
	})
	f.Diagnostics = slices.Compact(f.Diagnostics)
	if extra := len(f.Diagnostics) - maxDiagnostics; extra > 0 {
		first := f.Diagnostics[maxDiagnostics]
		first.Severity, first.Message = Note, fmt.Sprintf("%d more diagnostics from here on are left out", extra)
		f.Diagnostics = append(f.Diagnostics[:maxDiagnostics:maxDiagnostics], first)
	}
}
