package parallel

import (
	"slices"
	"strings"
)

// directive writes the directive, with any further clauses and test that placement adds.
func (j *judgement) directive(extra, sizeTest string) string {
	var forms [][2]string
	names := map[[2]string][]string{}
	for _, r := range j.remedies {
		for _, form := range r.clauses() {
			if names[form] == nil {
				forms = append(forms, form)
			}
			names[form] = append(names[form], r.variable.Name)
		}
	}
	order := func(form [2]string) int {
		return slices.IndexFunc([]string{"priv", "firs", "last", "line", "redu"}, func(start string) bool { return strings.HasPrefix(form[0], start) })
	}
	slices.SortStableFunc(forms, func(a, b [2]string) int { return order(a) - order(b) })
	words := []string{"parallel do"}
	for _, form := range forms {
		words = append(words, form[0]+strings.Join(names[form], ", ")+form[1])
	}
	if j.loop.HasAlternateReturns() {
		words = append(words, j.sharing())
	}
	if extra != "" {
		words = append(words, extra)
	}
	tests := slices.Compact(slices.DeleteFunc([]string{j.notEmpty, sizeTest, j.Condition}, func(s string) bool { return s == "" }))
	if len(tests) > 1 && !strings.Contains(j.Condition, ".or.") && slices.Contains(strings.Split(j.Condition, " .and. "), tests[0]) {
		tests = tests[1:]
	}
	if last := len(tests) - 1; last > 0 && strings.Contains(j.Condition, ".or.") {
		tests[last] = "(" + tests[last] + ")"
	}
	if len(tests) > 0 {
		words = append(words, "if("+strings.Join(tests, " .and. ")+")")
	}
	return strings.Join(words, " ")
}

// sharing gives each thread a copy of all that the loop does not name. Only so does it get its own
// hidden variable for the code of an alternate return, which gfortran would share.
func (j *judgement) sharing() string {
	names, _ := j.loop.Names()
	names = slices.DeleteFunc(names, func(name string) bool {
		return name == j.loop.Index() || slices.ContainsFunc(j.remedies, func(r remedy) bool { return r.variable.Name == name })
	})
	if len(names) == 0 {
		return "default(firstprivate)"
	}
	return "default(firstprivate) shared(" + strings.Join(names, ", ") + ")"
}

// require adds parts to the run-time test of a loop that is not inhibited.
func (j *judgement) require(tests []string) {
	parts := strings.Split(j.Condition, " .and. ")
	if strings.Contains(j.Condition, ".or.") {
		parts = []string{"(" + j.Condition + ")"}
	}
	known := len(parts)
	for _, test := range tests {
		if !slices.Contains(parts, test) {
			parts = append(parts, test)
		}
	}
	if len(parts) > known {
		j.Verdict, j.Condition = Conditional, strings.TrimPrefix(strings.Join(parts, " .and. "), " .and. ")
		j.Directive = j.directive("", "")
	}
}
