package omp

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Directive{
		"parallel do private(t, u), reduction(+ : s)": {Name: "parallel do", Leaves: Parallel | Do, Clauses: []Clause{
			{"private", "", []string{"t", "u"}, "t,u"}, {"reduction", "+", []string{"s"}, "s"}}},
		"do simd simdlen(4) linear(j, k: n(1, 2)) linear(val(m))": {Name: "do simd", Leaves: Do | Simd, Clauses: []Clause{
			{"simdlen", "", []string{"4"}, "4"}, {"linear", "", []string{"j", "k"}, "n(1,2)"}, {"linear", "", []string{"m"}, "1"}}},
		"parallel if(parallel: any(a(1:2) > 0))": {Name: "parallel", Leaves: Parallel, Clauses: []Clause{
			{"if", "parallel", []string{"any(a(1:2)>0)"}, "any(a(1:2)>0)"}}},
		"atomic read acquire":  {Name: "atomic", Leaves: Atomic, Clauses: []Clause{{Name: "read"}, {Name: "acquire"}}},
		"end critical (tally)": {Name: "critical", Leaves: Critical, End: true, Argument: "tally"},
		"end do nowait":        {Name: "do", Leaves: Do, End: true, Clauses: []Clause{{Name: "nowait"}}},
		"target update to(a)":  {Name: "target update", Leaves: Other},
	} {
		for _, text := range []string{text, strings.ReplaceAll(text, " ", "")} {
			if got, err := Parse(text); err != nil || !reflect.DeepEqual(*got, want) {
				t.Errorf("Parse(%q) = %+v, %v; want %+v", text, got, err, want)
			}
		}
	}
}

func TestEveryNameIsReadWhole(t *testing.T) {
	for _, want := range directives() {
		if got, err := Parse(want.Name); err != nil || got.Name != want.Name || got.Leaves == 0 {
			t.Errorf("Parse(%q) = %+v, %v", want.Name, got, err)
		}
	}
}

func TestParseRejects(t *testing.T) {
	for text, want := range map[string]string{
		"":                  "no directive",
		"paralel do":        "no directive",
		"do privat(t)":      "does not start with a clause",
		"do private(a(1), ": "not closed",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) fails with %v, want %q", text, err, want)
		}
	}
}

func TestWith(t *testing.T) {
	d, _ := Parse("parallel do shared(a,t) private(t) schedule(static,4) ordered if(t>0)")
	want := "parallel do shared(a) schedule(static, 4) ordered if(t>0) lastprivate(t)"
	if got := d.With("t", "lastprivate(t)"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
