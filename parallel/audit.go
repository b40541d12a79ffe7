package parallel

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"doall/depend"
	"doall/fortran"
	"doall/parallel/internal/omp"
)

// The rules of the audit, as docs/audit.md lists them.
const (
	ruleCarried      = "carried-dependence"
	ruleShared       = "shared-variable"
	ruleRace         = "race"
	ruleBarrier      = "missing-barrier"
	ruleUnset        = "private-unset"
	ruleCarriedCopy  = "private-carried"
	ruleLastValue    = "last-value"
	ruleOriginal     = "private-global"
	ruleReduction    = "reduction"
	ruleLinear       = "linear"
	ruleSavedState   = "saved-state"
	ruleIO           = "io"
	ruleUnknownCall  = "unknown-call"
	ruleJump         = "jump"
	ruleBadDirective = "invalid-directive"
	ruleBadClause    = "invalid-clause"
	ruleUnchecked    = "unchecked"
)

// Audit checks the OpenMP directives and the DO CONCURRENT loops of a program under their clauses
// as written. An error is proven, a warning could not be ruled out, and a note marks what was not
// checked. The findings are in source order.
func Audit(program *fortran.Program, options Options) []Finding {
	analysis := depend.Analyze(program, options.Procedures)
	auditors, order := map[*depend.Procedure]*auditor{}, analysis.TopDown()
	for _, p := range order {
		auditors[p] = &auditor{Procedure: p, nodes: p.Nodes(), all: auditors}
	}
	analysis.Each(func(p *depend.Procedure) { auditors[p].readConstructs() })
	for _, p := range slices.Backward(order) {
		auditors[p].summarize()
	}
	for _, p := range order {
		auditors[p].handDown()
	}
	var done atomic.Int64
	analysis.Each(func(p *depend.Procedure) {
		auditors[p].check()
		if options.Progress != nil {
			options.Progress(int(done.Add(1)), len(analysis.Procedures))
		}
	})
	var findings []Finding
	for _, p := range analysis.Procedures {
		findings = append(findings, auditors[p].findings...)
	}
	return withoutRepeats(findings)
}

// withoutRepeats keeps the worst of the findings that have one place, rule and variable.
func withoutRepeats(findings []Finding) []Finding {
	compare := func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Pos.File.Path, b.Pos.File.Path), cmp.Compare(a.Pos.Line, b.Pos.Line),
			cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Variable, b.Variable))
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Or(compare(a, b), cmp.Compare(b.Severity, a.Severity)) })
	return slices.CompactFunc(findings, func(a, b Finding) bool { return compare(a, b) == 0 && (a.Variable != "" || a.Message == b.Message) })
}

// An auditor checks one procedure. While it does, others read only its conduct.
type auditor struct {
	*depend.Procedure
	nodes []*depend.Node
	all   map[*depend.Procedure]*auditor

	constructs []*construct   // in source order
	innermost  []*construct   // by node; nil if there are no constructs
	locked     []bool         // by node: between the setting of a lock and its release
	jumping    []*depend.Node // made on demand
	conduct
	callers
	spreads  map[*construct]map[*depend.Access]spread
	findings []Finding
}

func (a *auditor) check() {
	for _, c := range a.constructs {
		a.checkForm(c)
		if !c.broken && !c.Is(omp.Task) {
			a.withCallerFacts(func() { a.checkConstruct(c) })
		}
	}
	if a.binds && a.inTeam {
		a.withCallerFacts(func() { a.checkPhases(nil) })
	}
	a.noteUnchecked()
	a.allowForUnread()
}

func (a *auditor) checkConstruct(c *construct) {
	if len(c.loops) > 0 {
		a.checkLoops(c)
	} else if c.Is(omp.Parallel|omp.Teams) && !a.isSerial(c) {
		a.checkPhases(c)
		a.checkEffects(c, nil)
	}
	a.checkCopies(c)
}

// withCallerFacts checks the procedure as it stands, and only if that finds something with what the callers pass.
func (a *auditor) withCallerFacts(check func()) {
	before := len(a.findings)
	if check(); len(a.findings) == before || !a.UseCallerFacts(true) {
		return
	}
	defer a.UseCallerFacts(false)
	first := slices.Clone(a.findings[before:])
	a.findings = a.findings[:before]
	if check(); len(a.findings)-before > len(first) {
		a.findings = append(a.findings[:before], first...)
	}
}

// report adds a finding, which may be amended until the next is added.
func (a *auditor) report(severity fortran.Severity, rule string, pos fortran.Pos, format string, args ...any) *Finding {
	a.findings = append(a.findings, Finding{
		Rule: rule, Severity: severity, Pos: pos, Procedure: a.Source, Message: fmt.Sprintf(format, args...),
	})
	return &a.findings[len(a.findings)-1]
}

func (f *Finding) about(variable string, accesses ...*depend.Access) *Finding {
	f.Variable = variable
	for _, x := range slices.Compact(accesses) {
		if x != nil {
			f.Ends = append(f.Ends, endOf(x))
		}
	}
	return f
}

func errorIf(proven bool) fortran.Severity {
	if proven {
		return fortran.Error
	}
	return fortran.Warning
}

// allowForUnread takes back what was proven or passed if a declaration, which may say anything, was not read.
func (a *auditor) allowForUnread() {
	for _, c := range a.constructs {
		scope := c.scope
		for scope != nil && scope.Unread == nil {
			scope = scope.Parent
		}
		if scope == nil {
			continue
		}
		for i := range a.findings {
			a.findings[i].Severity = min(a.findings[i].Severity, fortran.Warning)
		}
		a.report(fortran.Warning, ruleUnchecked, c.pos, "a declaration was not read, so nothing in %s is sure: %s", a.Source.Name, scope.Unread.Reason).
			Ends = []End{{Pos: scope.Unread.Pos}}
		return
	}
}

// noteUnchecked says once for each kind what the procedure holds that the audit does not follow.
func (a *auditor) noteUnchecked() {
	noted := map[string]bool{}
	note := func(pos fortran.Pos, message string) {
		if !noted[message] {
			noted[message] = true
			a.report(fortran.Note, ruleUnchecked, pos, "%s", message)
		}
	}
	for _, c := range a.constructs {
		switch {
		case c.Is(omp.Task) || c.Clause("nogroup") != nil || c.Is(omp.Target) && c.isNowait():
			note(c.pos, "tasks are not checked, against each other or against the code around them")
		case c.isHandshake():
			note(c.pos, "synchronization that is made by hand, with flush or atomic, is not followed")
		case c.Is(omp.Other) && c.Name != "taskwait" && c.Name != "nothing" && c.Name != "error":
			note(c.pos, "the "+c.Name+" directive is not checked")
		case c.isDoacross():
			note(c.pos, "the dependences of a doacross loop are not checked")
		case c.Clause("map") != nil:
			note(c.pos, "what is mapped to and from a device is not checked")
		case c.Is(needsWholeTeam) && !c.broken && !a.inTeam && a.isOrphaned(a.nodes[c.first]):
			note(c.pos, "no parallel region in the scan leads here, so only the loops of this procedure are checked, and not its barriers")
		}
	}
	if at := slices.Index(a.locked, true); at >= 0 {
		note(a.nodes[at].Pos(), "locks are not checked: all code that holds any lock is taken to exclude all other such code")
	}
}
