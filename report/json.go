package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"doall/fortran"
	"doall/parallel"
)

// jsonVersion changes only when a field is renamed, dropped or given another meaning.
const jsonVersion = 1

type jsonSummary struct {
	Loops          int `json:"loops"`
	Parallelizable int `json:"parallelizable"`
	Conditional    int `json:"conditional"`
	Inhibited      int `json:"inhibited"`
	Selected       int `json:"selected"`
	Existing       int `json:"existing"`
	Analysed       int `json:"analysed"`
	Partial        int `json:"partial"`
	Skipped        int `json:"skipped"`
}

type jsonFile struct {
	Path        string           `json:"path"`
	Status      string           `json:"status"`
	Form        string           `json:"form"`
	Included    bool             `json:"included"`
	Diagnostics []jsonDiagnostic `json:"diagnostics"`
}

type jsonDiagnostic struct {
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
}

type jsonPlace struct {
	File   string `json:"file"`
	Line   int32  `json:"line"`
	Column int32  `json:"column"`
}

type jsonLoop struct {
	ID string `json:"id"`
	jsonPlace
	EndLine       int32           `json:"endLine"`
	Procedure     string          `json:"procedure"`
	Control       string          `json:"control"`
	Parent        string          `json:"parent,omitempty"`
	Verdict       string          `json:"verdict"`
	Existing      bool            `json:"existing"`
	Directive     string          `json:"directive,omitempty"`
	After         []string        `json:"after"`
	Condition     string          `json:"condition,omitempty"`
	ThreadPrivate []string        `json:"threadprivate,omitempty"`
	Selected      bool            `json:"selected"`
	Placed        string          `json:"placed,omitempty"`
	Placement     string          `json:"placement,omitempty"`
	Clauses       []jsonClause    `json:"clauses"`
	Inhibitors    []jsonInhibitor `json:"inhibitors"`
	Disproved     []jsonDisproof  `json:"disproved"`
	Assumptions   []string        `json:"assumptions"`
	Rounding      bool            `json:"rounding"`
	StackBytes    int64           `json:"stackBytes,omitempty"`
	StackNote     string          `json:"stackNote,omitempty"`
	Work          float64         `json:"work"`
	Cost          float64         `json:"cost"`
	Measured      bool            `json:"measured"`
}

type jsonClause struct {
	Text     string    `json:"text"`
	Variable string    `json:"variable"`
	Reason   string    `json:"reason"`
	Store    jsonPlace `json:"store,omitzero"`
}

type jsonDisproof struct {
	Variable string `json:"variable"`
	Test     string `json:"test"`
}

type jsonInhibitor struct {
	Kind       string         `json:"kind"`
	Certainty  string         `json:"certainty"`
	Variable   string         `json:"variable"`
	Source     jsonEnd        `json:"source"`
	Sink       jsonEnd        `json:"sink"`
	Test       string         `json:"test,omitempty"`
	Directions []string       `json:"directions"`
	Distance   int64          `json:"distance,omitempty"`
	Collision  *jsonCollision `json:"collision,omitempty"`
	Path       []jsonPlace    `json:"path"`
	Message    string         `json:"message"`
	Advice     string         `json:"advice"`
	Blocker    string         `json:"blocker"`
}

type jsonEnd struct {
	jsonPlace
	Width int        `json:"width"`
	Write bool       `json:"write"`
	Calls []jsonCall `json:"calls"`
}

type jsonCall struct {
	jsonPlace
	Callee string `json:"callee"`
}

type jsonCollision struct {
	Source  string `json:"source"`
	Sink    string `json:"sink"`
	Element string `json:"element"`
	Given   string `json:"given,omitempty"`
}

func (p *printer) scanJSON(s *scan) {
	statuses := countStatuses(s.result.Program)
	p.print(`{"version":`, strconv.Itoa(jsonVersion), ",\n", `"summary":`)
	writeJSON(p, jsonSummary{
		Loops: len(s.loops), Selected: s.selected, Existing: s.existing,
		Parallelizable: s.verdicts[parallel.Parallelizable],
		Conditional:    s.verdicts[parallel.Conditional],
		Inhibited:      s.verdicts[parallel.Inhibited],
		Analysed:       statuses[fortran.Analysed], Partial: statuses[fortran.Partial], Skipped: statuses[fortran.Skipped],
	})
	ids := loopIDs(s.result.Loops)
	writeList(p, "files", s.result.Program.Files, newJSONFile)
	writeLongList(p, "loops", s.loops, func(loop *parallel.Loop) jsonLoop {
		record := newJSONLoop(loop, ids)
		if p.Format == HTML { // the page shows no paths, which are much of a large report
			for i := range record.Inhibitors {
				record.Inhibitors[i].Path = nil
			}
		}
		return record
	})
	writeList(p, "blockers", s.blockers(), func(b *blocker) *blocker { b.Cost = tidy(b.Cost); return b })
	p.println("}")
}

// encoder escapes markup only for a page.
func (p *printer) encoder(text *bytes.Buffer) *json.Encoder {
	encoder := json.NewEncoder(text)
	encoder.SetEscapeHTML(p.Format == HTML)
	return encoder
}

// writeJSON writes one value with no line end.
func writeJSON[T any](p *printer, value T) {
	text := bytes.NewBuffer(p.out.AvailableBuffer())
	p.fail(p.encoder(text).Encode(value))
	_, err := p.out.Write(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
	p.fail(err)
}

// writeList adds a member to the open object: a list with one record a line, which suits diff and grep.
func writeList[T, R any](p *printer, name string, items []T, record func(T) R) {
	p.print(",\n\"", name, `":[`)
	for i, item := range items {
		if i > 0 {
			p.print(",")
		}
		p.print("\n")
		writeJSON(p, record(item))
	}
	if len(items) > 0 {
		p.print("\n")
	}
	p.print("]")
}

// writeLongList is writeList on all cores, for a record function that changes nothing.
func writeLongList[T, R any](p *printer, name string, items []T, record func(T) R) {
	const batchLength = 512
	var texts [maxShares]bytes.Buffer
	var errs [maxShares]error
	p.print(",\n\"", name, `":[`)
	skipped := len(",") // before the first record
	for batch := range slices.Chunk(items, batchLength) {
		inShares(len(batch), func(share, from, to int) {
			text, value := &texts[share], new(R)
			encoder := p.encoder(text)
			for _, item := range batch[from:to] {
				text.WriteString(",\n")
				*value = record(item)
				errs[share] = cmp.Or(errs[share], encoder.Encode(value))
				text.Truncate(text.Len() - len("\n"))
			}
		})
		texts[0].Next(skipped)
		skipped = 0
		for i := range texts {
			_, err := texts[i].WriteTo(p.out)
			p.fail(cmp.Or(errs[i], err))
		}
	}
	if len(items) > 0 {
		p.print("\n")
	}
	p.print("]")
}

// each converts the items of a list. The result is never nil, so that it is written as [].
func each[T, R any](items []T, convert func(T) R) []R {
	converted := make([]R, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func itself[T any](value T) T { return value }

// tidy keeps six digits of an estimate, and makes it finite as JSON demands.
func tidy(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(min(x, 1e300), 'g', 6, 64), 64)
	return x
}

func newJSONFile(file *fortran.File) jsonFile {
	form := "free"
	if file.Fixed {
		form = "fixed"
	}
	return jsonFile{file.Path, file.Status.String(), form, file.Included, each(file.Diagnostics, func(d fortran.Diagnostic) jsonDiagnostic {
		return jsonDiagnostic{d.Line, d.Column, d.Severity.String(), d.Message}
	})}
}

func newJSONPlace(pos fortran.Pos) jsonPlace {
	if pos.File == nil {
		return jsonPlace{}
	}
	return jsonPlace{pos.File.Path, pos.Line, pos.Column}
}

func newJSONEnd(end parallel.End) jsonEnd {
	return jsonEnd{newJSONPlace(end.Pos), end.Width, end.Write, each(end.Calls, func(call parallel.CallStep) jsonCall {
		return jsonCall{newJSONPlace(call.Pos), call.Callee}
	})}
}

func newJSONLoop(loop *parallel.Loop, ids map[*parallel.Loop]string) jsonLoop {
	return jsonLoop{
		ID: ids[loop], jsonPlace: newJSONPlace(loop.Do.Pos), EndLine: lastLine(loop.Do),
		Procedure: procedureName(loop.Procedure), Control: controlText(loop.Do), Parent: ids[loop.Parent],
		Verdict: loop.Verdict.String(), Existing: loop.Existing,
		Directive: loop.Directive, After: each(loop.After, itself), Condition: loop.Condition,
		ThreadPrivate: each(loop.ThreadPrivate, func(d parallel.Declaration) string { return d.Block }),
		Selected:      loop.Selected, Placed: loop.Placed, Placement: loop.Placement,
		Clauses: each(loop.Clauses, func(c parallel.Clause) jsonClause {
			return jsonClause{c.Text, c.Variable, c.Reason, newJSONPlace(c.Pos)}
		}),
		Inhibitors:  each(loop.Inhibitors, newJSONInhibitor),
		Disproved:   each(loop.Disproved, func(d parallel.Disproof) jsonDisproof { return jsonDisproof{d.Variable, d.Test} }),
		Assumptions: each(loop.Assumptions, itself),
		Rounding:    loop.Rounding, StackBytes: loop.StackBytes, StackNote: loop.StackNote,
		Work: tidy(loop.Work), Cost: tidy(loop.Cost), Measured: loop.Measured,
	}
}

func newJSONInhibitor(inhibitor parallel.Inhibitor) jsonInhibitor {
	record := jsonInhibitor{
		Kind: inhibitor.Kind.String(), Certainty: certainty(inhibitor), Variable: inhibitor.Variable,
		Source: newJSONEnd(inhibitor.Source), Sink: newJSONEnd(inhibitor.Sink),
		Test: inhibitor.Test, Directions: each(inhibitor.Directions, itself), Distance: inhibitor.Distance,
		Path:    each(inhibitor.Path, newJSONPlace),
		Message: inhibitor.Message, Advice: inhibitor.Advice, Blocker: causeOf(inhibitor),
	}
	if c := inhibitor.Collision; c != nil {
		record.Collision = &jsonCollision{c.Source, c.Sink, c.Element, c.Given}
	}
	return record
}

// lastLine gives the last line of a loop in the file of its DO statement.
func lastLine(do *fortran.Do) int32 {
	if do.End.File != do.Pos.File {
		return max(do.Pos.Line, do.LastLine)
	}
	return max(do.Pos.Line, do.EndLine)
}
