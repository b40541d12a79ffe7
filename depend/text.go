package depend

import (
	"fmt"
	"slices"
	"strings"

	"doall/depend/internal/symbolic"
	"doall/fortran"
)

// This file writes values and conditions as Fortran that can stand just above a loop.

// knownValue returns the value that a cell has both before the loop and throughout it.
func (l *Loop) knownValue(c *cell) (poly, bool) {
	b := l.start.env.lookup(c)
	switch {
	case !c.tracked || l.head.env.lookup(c) != b:
	case b != nil:
		return b.value, !b.unnamed
	case c.input != nil:
		return c.input.Poly(), true
	}
	return poly{}, false
}

// nameOf returns how the loop's scope names a cell, if it is safe to look at before the loop.
func (l *Loop) nameOf(c *cell) string {
	if c.anchor != nil || c.start > 0 || c.symbol.Attrs&(fortran.Optional|fortran.Volatile) != 0 || c.root.born > l.head.id {
		return ""
	}
	if c.parent != nil {
		if parent := l.nameOf(c.parent); parent != "" && !hasDescriptor(c.parent.symbol) && l.isNamedInLoop(c) {
			return parent + "%" + c.symbol.Name
		}
		return ""
	}
	if !c.symbol.IsInEveryEntry() && !l.isSurelyRead(c) {
		return "" // another ENTRY may not have it
	}
	if l.sees(c.symbol) { // the cell of a COMMON variable may be a callee's
		return c.symbol.Name
	}
	return l.Do.Scope.NameOf(c.symbol)
}

// sees reports whether the symbol's name stands at the loop for the same variable.
func (l *Loop) sees(symbol *fortran.Symbol) bool {
	own, a := l.Do.Scope.Lookup(symbol.Name), l.Procedure.analysis
	if own == nil || own == symbol {
		return own != nil
	}
	key, shared := commonKeyOf(symbol, a.spanOf(symbol))
	ownKey, _ := commonKeyOf(own, a.spanOf(own))
	return shared && key == ownKey && own.Attrs&fortran.Volatile == 0
}

// isNamedInLoop tells a component that the procedure can name from one that is private to a callee.
func (l *Loop) isNamedInLoop(c *cell) bool {
	return slices.ContainsFunc(c.accesses, func(a *Access) bool { return a.site == nil && a.ref != nil && a.ref.Parts[0].Symbol == c.root.symbol })
}

// isSurelyRead reports whether the DO statement, or a first iteration that always runs, touches the cell.
func (l *Loop) isSurelyRead(c *cell) bool {
	return slices.ContainsFunc(c.accesses, func(a *Access) bool {
		return a.site == nil && a.Node.id >= l.opening && a.Node.id < l.latch.id &&
			(a.Node.id < l.head.id || a.Node.guard == l.head.guard && l.alwaysRuns())
	})
}

// widened makes an operand of an integer that is narrower than the default, so that sums of it do not overflow.
func (l *Loop) widened(text string, t fortran.Type) string {
	switch {
	case text == "" || t.Base != fortran.Integer || t.Size == 0 || t.Size >= 4:
		return text
	case l.MayName("int"):
		return "int(" + text + ")"
	}
	return ""
}

// variableFor finds a variable of that type whose value is p, but for a constant.
func (l *Loop) variableFor(p poly, base fortran.BaseType) (name string, offset int64) {
	for _, c := range l.Procedure.cells {
		if c.rank > 0 || c.data != nil || c.symbol.Type.Base != base || c.symbol.Kind == fortran.ProcedureName || hasDescriptor(c.symbol) {
			continue
		}
		value, known := l.knownValue(c)
		if !known || !value.SameTerms(p) || name != "" && value.Const != p.Const {
			continue
		}
		if found := l.widened(l.nameOf(c), c.symbol.Type); found != "" {
			if name, offset = found, p.Const-value.Const; offset == 0 {
				break
			}
		}
	}
	return name, offset
}

// A sum is the text of a polynomial, split by sign.
type sum struct {
	plus, minus []string
	constant    int64
}

func (s sum) String() string {
	text := strings.Join(s.plus, " + ")
	if text == "" && (s.constant > 0 || len(s.minus) == 0) {
		text, s.constant = fmt.Sprint(s.constant), 0
	}
	for _, term := range s.minus {
		text += " - " + term
	}
	if s.constant > 0 {
		text += fmt.Sprintf(" + %d", s.constant)
	} else if s.constant < 0 {
		text += fmt.Sprintf(" - %d", -s.constant)
	}
	if rest, negative := strings.CutPrefix(text, " - "); negative {
		return "-" + rest
	}
	return text
}

func (l *Loop) sumOf(p poly) (s sum, ok bool) {
	const maxLiteral = 1 << 30 // larger ones need a kind
	if p.Depth() >= l.cycle.depth || max(p.Const, -p.Const) > maxLiteral {
		return s, false
	}
	if len(p.Terms) > 1 || len(p.Terms) == 1 && p.Terms[0].Coef > 1 {
		if name, offset := l.variableFor(p, fortran.Integer); name != "" {
			return sum{plus: []string{name}, constant: offset}, true
		}
	}
	s.constant = p.Const
	for _, term := range p.Terms {
		coef := term.Coef
		text, offset := l.variableFor(term.Atom.Poly(), fortran.Integer)
		if text == "" {
			text, offset = l.variableFor(term.Atom.Poly().Scale(-1), fortran.Integer)
			coef = -coef
		}
		if text == "" {
			var negated bool
			if text, negated = l.atomText(term.Atom); !negated {
				coef = -coef
			}
		}
		if text == "" || max(coef, -coef, offset, -offset) > 1<<15 {
			return s, false
		}
		if s.constant += coef * offset; coef*coef != 1 {
			text = fmt.Sprintf("%d*%s", max(coef, -coef), text)
		}
		if coef > 0 {
			s.plus = append(s.plus, text)
		} else {
			s.minus = append(s.minus, text)
		}
	}
	return s, true
}

func (l *Loop) text(p poly) (string, bool) {
	s, ok := l.sumOf(p)
	return s.String(), ok
}

func (l *Loop) factorText(p poly) (string, bool) {
	s, ok := l.sumOf(p)
	if len(s.minus) == 0 && (len(s.plus) == 1 && s.constant == 0 || len(s.plus) == 0 && s.constant >= 0) {
		return s.String(), ok
	}
	return "(" + s.String() + ")", ok
}

// MayName reports whether the name of an intrinsic means the intrinsic at the loop.
func (l *Loop) MayName(intrinsic string) bool { return !l.Do.Scope.Shadows(intrinsic) }

// atomText returns the text of an atom, or of its negation; "" if there is none.
func (l *Loop) atomText(a *symbolic.Atom) (text string, negated bool) {
	texts := func(write func(poly) (string, bool), sign int64) (all []string) {
		for _, arg := range a.Args {
			text, ok := write(arg.Scale(sign))
			if !ok {
				return nil
			}
			all = append(all, text)
		}
		return all
	}
	switch a.Kind {
	case symbolic.Product:
		return strings.Join(texts(l.factorText, 1), "*"), false
	case symbolic.Quotient:
		if parts := texts(l.factorText, 1); parts != nil && a.Args[1].IsConst() && !a.Args[1].Is(0) {
			return "(" + parts[0] + "/" + parts[1] + ")", false
		}
	case symbolic.Maximum:
		name, sign := "max", int64(1)
		if !slices.ContainsFunc(a.Args, func(p poly) bool { return !p.IsConst() && p.Terms[0].Coef > 0 }) {
			name, sign = "min", -1
		}
		if parts := texts(l.text, sign); parts != nil && l.MayName(name) {
			return name + "(" + strings.Join(parts, ", ") + ")", sign < 0
		}
	case symbolic.Applied:
		return l.appliedText(a), false
	}
	return "", false
}

func (l *Loop) appliedText(a *symbolic.Atom) string {
	if a.Ref != fnElement && a.Ref != fnExtent && a.Ref != fnLower {
		return ""
	}
	c := l.holder(a.Args[0])
	if c == nil {
		return ""
	}
	if a.Ref != fnElement {
		function := map[int32]string{fnExtent: "size", fnLower: "lbound"}[a.Ref]
		inBounds := l.head.guard.cond.Any(func(b *symbolic.Atom) bool { return b.Kind == a.Kind && b.Ref == a.Ref && b.Args[0].Equal(a.Args[0]) })
		if c.data == nil || l.nameOf(c.data) == "" || !l.MayName(function) ||
			hasDescriptor(c.symbol) && !inBounds && !l.isSurelyRead(c.data) { // it may not be allocated
			return ""
		}
		return fmt.Sprintf("%s(%s, %d)", function, l.nameOf(c.data), a.Args[1].Const+1)
	}
	// An element is safe to read if the DO statement reads it anyway, or it lies in an array of fixed size.
	subs, name := a.Args[1:], l.nameOf(c)
	_, fixed := byteSize(c.symbol)
	safe := l.head.guard.cond.Mentions(a) || fixed && c.root.symbol.Attrs&fortran.Dummy == 0 && l.start.inBounds(c, subs, false) == symbolic.True
	if name == "" || !safe || c.symbol.Type.Base != fortran.Integer {
		return ""
	}
	var texts []string
	for _, sub := range subs {
		text, ok := l.text(sub)
		if !ok {
			return ""
		}
		texts = append(texts, text)
	}
	return l.widened(name+"("+strings.Join(texts, ", ")+")", c.symbol.Type)
}

// conditionText writes a formula; with nested, so that it can be an operand of .and.
func (l *Loop) conditionText(f *formula, nested bool) (string, bool) {
	const maxSize = 16
	if f.Size() > maxSize || f == symbolic.True || f == symbolic.False {
		return "", false
	}
	if f.Relation < symbolic.All {
		return l.comparisonText(f)
	}
	var texts []string
	for _, part := range f.Parts {
		text, ok := l.conditionText(part, true)
		if !ok {
			return "", false
		}
		texts = append(texts, text)
	}
	if f.Relation == symbolic.All {
		return strings.Join(texts, " .and. "), true
	}
	if nested {
		return "(" + strings.Join(texts, " .or. ") + ")", true
	}
	return strings.Join(texts, " .or. "), true
}

func (l *Loop) comparisonText(f *formula) (string, bool) {
	if f.Relation == symbolic.NonNegative && len(f.Poly.Terms) == 1 {
		flag := f.Poly.Terms[0].Atom.Poly()
		if name, offset := l.variableFor(flag, fortran.Logical); name != "" && offset == 0 {
			if f.Poly.Equal(flag.Plus(-1)) {
				return name, true
			}
			return ".not. " + name, f.Poly.Equal(flag.Scale(-1))
		}
	}
	s, ok := l.sumOf(f.Poly)
	operator := [...]string{">=", "==", "/="}[f.Relation]
	left, right := sum{plus: s.plus}, sum{plus: s.minus, constant: -s.constant}
	switch {
	case len(s.plus) == 0:
		left, right = sum{plus: s.minus}, sum{constant: s.constant}
		operator = strings.Replace(operator, ">", "<", 1)
	case f.Relation == symbolic.NonNegative && right.constant == 1:
		operator, right.constant = ">", 0
	}
	return left.String() + " " + operator + " " + right.String(), ok
}
