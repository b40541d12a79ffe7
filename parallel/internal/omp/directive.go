// Package omp reads the executable directives of OpenMP 5.
//
// Start with [Parse]. It takes "parallel do private(t, u) reduction(+:s)" apart into the
// leaves Parallel and Do and two clauses, with or without the blanks that fixed form may drop.
//
// The package knows which clause may stand on which directive. Names and expressions stay text.
package omp

import (
	"fmt"
	"slices"
	"strings"
)

// A Directive is one directive, without its sentinel.
type Directive struct {
	Name     string // "parallel do"
	Leaves   Leaves
	End      bool
	Argument string // of CRITICAL or FLUSH
	Clauses  []Clause
}

// A Clause is "name(modifier: items)", or for LINEAR "name(items: operand)".
type Clause struct {
	Name     string
	Modifier string
	Items    []string
	Operand  string // the step of LINEAR, or else all that follows the modifier
}

// Parse reads a directive in lower case. With an error, the directive is nil if even its name is unknown.
func Parse(text string) (*Directive, error) {
	rest, end := strings.CutPrefix(strings.Join(strings.Fields(text), ""), "end")
	at := slices.IndexFunc(directives(), func(d Directive) bool { return strings.HasPrefix(rest, squeezed(d.Name)) })
	if at < 0 {
		return nil, fmt.Errorf("%q is no directive of OpenMP 5", text)
	}
	d := directives()[at]
	d.End, rest = end, rest[len(squeezed(d.Name)):]
	if d.Is(Critical|Flush|Other) && strings.HasPrefix(rest, "(") {
		d.Argument, rest, _ = parenthesized(rest)
	}
	for rest = strings.TrimPrefix(rest, ","); rest != "" && !d.Is(Flush|Other); rest = strings.TrimPrefix(rest, ",") {
		name := clauseAt(rest)
		if name == "" {
			return &d, fmt.Errorf("%q does not start with a clause of OpenMP 5", rest)
		}
		inside, after, closed := parenthesized(rest[len(name):])
		if !closed {
			return &d, fmt.Errorf("the parenthesis after %s is not closed", name)
		}
		d.Clauses, rest = append(d.Clauses, newClause(name, inside)), after
	}
	return &d, nil
}

func squeezed(name string) string { return strings.ReplaceAll(name, " ", "") }

func clauseAt(text string) (longest string) {
	for name := range clauseHosts() {
		if len(name) > len(longest) && strings.HasPrefix(text, name) {
			longest = name
		}
	}
	return longest
}

// parenthesized splits off what stands in the parentheses that text may start with.
func parenthesized(text string) (inside, rest string, closed bool) {
	if !strings.HasPrefix(text, "(") {
		return "", text, true
	}
	pieces := split(text[1:], ')')
	if len(pieces) == 1 {
		return text[1:], "", false
	}
	return pieces[0], text[len(pieces[0])+2:], true
}

// split cuts text at each separator outside parentheses.
func split(text string, separator byte) (pieces []string) {
	depth, start := 0, 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == separator && depth == 0:
			pieces, start = append(pieces, text[start:i]), i+1
		case c == '(':
			depth++
		case c == ')':
			depth--
		}
	}
	return append(pieces, text[start:])
}

func newClause(name, inside string) Clause {
	c, sides := Clause{Name: name}, split(inside, ':')
	last := len(sides) - 1
	list := sides[last]
	c.Modifier, c.Operand = strings.Join(sides[:last], ":"), list
	if name == "linear" {
		if c.Modifier, list = "", sides[0]; last == 0 {
			c.Operand = "1"
		}
		if wrapped, ok := strings.CutPrefix(list, "val("); ok {
			list = strings.TrimSuffix(wrapped, ")")
		}
	}
	if list != "" {
		c.Items = split(list, ',')
	}
	return c
}

// Is reports whether the directive has one of the leaves.
func (d *Directive) Is(leaves Leaves) bool { return d.Leaves&leaves != 0 }

// Clause returns the first clause of that name, or nil.
func (d *Directive) Clause(name string) *Clause {
	if at := slices.IndexFunc(d.Clauses, func(c Clause) bool { return c.Name == name }); at >= 0 {
		return &d.Clauses[at]
	}
	return nil
}

// Allows reports whether a clause of that name may stand on the directive.
func (d *Directive) Allows(name string) bool {
	switch {
	case name == "nowait" && d.Is(Parallel) && !d.Is(Target):
		return false
	case d.End && name != "nowait" && name != "copyprivate":
		return false
	}
	return d.Is(clauseHosts()[name])
}

// With returns the directive with a variable taken out of its lists, and more clauses.
func (d *Directive) With(variable string, more ...string) string {
	words := []string{d.Name}
	for _, c := range d.Clauses {
		if c.IsSharing() {
			if c.Items = slices.DeleteFunc(slices.Clone(c.Items), func(item string) bool { return item == variable }); len(c.Items) == 0 {
				continue
			}
		}
		words = append(words, c.String())
	}
	return strings.Join(append(words, more...), " ")
}

// IsSharing reports whether the clause says how threads share the variables in its list.
func (c Clause) IsSharing() bool {
	return slices.Contains([]string{"shared", "private", "firstprivate", "lastprivate", "linear", "reduction", "in_reduction"}, c.Name)
}

// String writes the clause.
func (c Clause) String() string {
	inside := strings.Join(c.Items, ", ")
	switch {
	case c.Name == "linear":
		inside += ":" + c.Operand
	case c.Modifier != "":
		inside = c.Modifier + ":" + inside
	case inside == "":
		return c.Name
	}
	return c.Name + "(" + inside + ")"
}
