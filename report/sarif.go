package report

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"doall/fortran"
	"doall/parallel"
)

// GitHub code scanning shows 5,000 results of a run and refuses more than 25,000. The other
// bounds keep a result well within its limits on locations.
const (
	sarifShownResults = 5000
	sarifMostResults  = 25000
	sarifMostFlows    = 10
	sarifMostSteps    = 50
)

// sarifText escapes the brackets that would start a link.
func sarifText(text string) sarifMessage {
	return sarifMessage{strings.ReplaceAll(strings.ReplaceAll(Printable(text), "[", `\[`), "]", `\]`)}
}

func sarifFile(file *fortran.File) sarifArtifact {
	if path.IsAbs(file.Path) || filepath.IsAbs(file.Path) {
		return sarifArtifact{URI: (&url.URL{Scheme: "file", Path: path.Join("/", file.Path)}).String()}
	}
	return sarifArtifact{(&url.URL{Path: file.Path}).String(), "%SRCROOT%"}
}

func (p *printer) sarifAt(m mark) sarifLocation {
	location := sarifLocation{Message: sarifText(m.label)}
	location.Physical.Artifact = sarifFile(m.pos.File)
	if m.pos.Line > 0 {
		line := p.sources.line(m.pos)
		start := min(max(int(m.pos.Column)-1, 0), len(line))
		end := len(line)
		if m.width > 0 {
			end = min(start+m.width, end)
		}
		column := func(offset int) int { return utf8.RuneCountInString(line[:offset]) + 1 }
		location.Physical.Region = sarifRegion{int(m.pos.Line), column(start), int(m.pos.Line), column(end)}
	}
	return location
}

func (p *printer) newSARIFResult(r rule, level fortran.Severity, pos fortran.Pos, id, message string) sarifResult {
	return sarifResult{
		RuleID: r.name, rule: r, Level: level.String(), Message: sarifText(message),
		Locations: []sarifLocation{p.sarifAt(mark{pos: pos})}, Fingerprints: map[string]string{"doall/v1": id},
	}
}

// addEnds gives a result its related locations, and the way through them if it has several steps.
func (p *printer) addEnds(result *sarifResult, title string, ends, way []mark) {
	placeless := func(m mark) bool { return m.pos.File == nil }
	for _, m := range slices.DeleteFunc(ends, placeless) {
		location := p.sarifAt(m)
		location.ID = len(result.Related) + 1
		result.Related = append(result.Related, location)
	}
	if way = slices.DeleteFunc(way, placeless); len(way) > sarifMostSteps {
		way = slices.Delete(way, sarifMostSteps/2, len(way)-sarifMostSteps/2)
	}
	if len(way) > 1 {
		steps := each(way, func(m mark) sarifStep { return sarifStep{p.sarifAt(m)} })
		result.CodeFlows = append(result.CodeFlows, sarifCodeFlow{sarifText(title), []sarifThreadFlow{{steps}}})
	}
}

// writeSARIF writes one run with the first of items, which come in order of importance.
func writeSARIF[T any](p *printer, command string, program *fortran.Program, items []T, convert func(T) sarifResult) {
	limit := cmp.Or(p.Top, sarifShownResults)
	if p.All || limit > sarifMostResults || limit < 0 {
		limit = sarifMostResults
	}
	results := each(firstOf(items, limit), convert)
	driver := sarifDriver{Name: "doall", Version: p.Version, Rules: []sarifRule{}}
	for i, result := range results {
		index := slices.IndexFunc(driver.Rules, func(r sarifRule) bool { return r.ID == result.RuleID })
		if index < 0 {
			r := result.rule
			index = len(driver.Rules)
			driver.Rules = append(driver.Rules, sarifRule{r.name, sarifText(r.summary), sarifText(r.summary + "."), sarifText(r.help)})
		}
		results[i].RuleIndex = index
	}
	notifications := p.sarifDiagnostics(program)
	if left := len(items) - len(results); left > 0 {
		text := fmt.Sprintf("%s of %s results, the least important, are left out.", number(left), number(len(items)))
		notifications = append(notifications, sarifNotification{Level: "warning", Message: sarifText(text)})
	}
	p.println(`{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{`)
	p.print(`"tool":{"driver":`)
	writeJSON(p, driver)
	p.print("},\n", `"automationDetails":{"id":`)
	writeJSON(p, "doall-"+command+"/")
	p.print(`},"columnKind":"unicodeCodePoints",`, "\n", `"invocations":[{"executionSuccessful":true`)
	writeList(p, "toolExecutionNotifications", notifications, itself)
	p.print("}]")
	writeList(p, "results", results, itself)
	p.println("}]}")
}

func (p *printer) sarifDiagnostics(program *fortran.Program) []sarifNotification {
	var notifications []sarifNotification
	for _, file := range program.Files {
		for _, d := range firstOf(file.Diagnostics, 10) {
			at := p.sarifAt(mark{pos: fortran.Pos{File: file, Line: int32(d.Line), Column: int32(d.Column)}})
			notifications = append(notifications, sarifNotification{d.Severity.String(), sarifText(d.Message), []sarifLocation{at}})
		}
	}
	return notifications
}

func (p *printer) scanSARIF(s *scan) {
	var loops []*parallel.Loop
	for _, part := range s.sections() {
		loops = append(loops, part.loops...)
	}
	ids, edits := loopIDs(s.result.Loops), editors{}
	writeSARIF(p, "scan", s.result.Program, loops, func(loop *parallel.Loop) sarifResult { return p.sarifLoop(loop, ids[loop], edits) })
}

func (p *printer) sarifLoop(loop *parallel.Loop, id string, edits editors) sarifResult {
	main, remarks := gist(loop)
	message := fmt.Sprintf("The %s in %s is %s: %s", loopName(loop.Do), procedureName(loop.Procedure), loop.Verdict, main)
	if len(remarks) > 0 {
		message += " (" + strings.Join(remarks, "; ") + ")"
	}
	if len(loop.Inhibitors) > 0 && loop.Inhibitors[0].Advice != "" {
		message += ". Advice: " + loop.Inhibitors[0].Advice
	}
	result := p.newSARIFResult(ruleOf(loop), fortran.Note, loop.Do.Pos, id, message+".")
	for _, inhibitor := range firstOf(loop.Inhibitors, sarifMostFlows) {
		sourceLabel, sinkLabel := endLabels(inhibitor)
		way := endMarks(inhibitor.Source, sourceLabel, unstyled)
		ends := []mark{way[len(way)-1]}
		if sinkLabel != "" {
			for _, pos := range inhibitor.Path {
				if !sameLine(pos, inhibitor.Source.Pos) && !sameLine(pos, inhibitor.Sink.Pos) {
					way = append(way, mark{pos: pos, label: "the value lives on"})
				}
			}
			way = append(way, endMarks(inhibitor.Sink, sinkLabel, unstyled)...)
			ends = append(ends, way[len(way)-1])
		}
		p.addEnds(&result, inhibitor.Message, ends, way)
	}
	if loop.Selected {
		result.Fixes = p.sarifFixes(loop, edits)
	}
	return result
}

func sameLine(a, b fortran.Pos) bool { return a.File == b.File && a.Line == b.Line }

// sarifFixes inserts the very lines that annotate would, if they all go with the loop.
func (p *printer) sarifFixes(loop *parallel.Loop, edits editors) []sarifFix {
	do := loop.Do
	if len(loop.After) > 0 && do.End.File != do.Pos.File || len(loop.ThreadPrivate) > 0 {
		return nil
	}
	if edits.addDirective(loop, directiveOf(loop)) != nil {
		return nil
	}
	editor := edits.of(do.Pos.File)
	lineEnd := editor.LineEnd(int(do.Pos.Line))
	insert := func(line, column int, text string) sarifReplacement {
		return sarifReplacement{sarifRegion{line, column, line, column}, sarifMessage{text}}
	}
	above, _ := editor.Added(int(do.Pos.Line))
	replacements := []sarifReplacement{insert(int(do.Pos.Line), 1, strings.Join(above, lineEnd)+lineEnd)}
	if len(loop.After) > 0 {
		_, below := editor.Added(int(do.EndLine))
		end := utf8.RuneCountInString(p.sources.line(fortran.Pos{File: do.End.File, Line: do.EndLine})) + 1
		replacements = append(replacements, insert(int(do.EndLine), end, lineEnd+strings.Join(below, lineEnd)))
	}
	return []sarifFix{{sarifText("Add the OpenMP directive"), []sarifChange{{sarifFile(do.Pos.File), replacements}}}}
}
