package parallel

import (
	"doall/depend"
	"doall/fortran"
)

// Lint finds anomalies in the flow of data and control, by rules that [depend.LintRules] names.
func Lint(program *fortran.Program, options Options, rules []string) (findings []Finding) {
	for _, a := range depend.Analyze(program, options.Procedures).Lint(rules) {
		finding := Finding{Rule: a.Rule, Severity: a.Severity, Pos: a.Pos, Procedure: a.Procedure, Variable: a.Variable, Message: a.Message}
		for _, place := range a.Writes {
			finding.Ends = append(finding.Ends, endAt(place, true))
		}
		for _, place := range a.Reads {
			finding.Ends = append(finding.Ends, endAt(place, false))
		}
		findings = append(findings, finding)
	}
	return findings
}
