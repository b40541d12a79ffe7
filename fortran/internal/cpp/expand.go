package cpp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Limits on macro expansion.
const (
	maxMacroDepth = 200
	maxLineBytes  = 1 << 20
	maxProduced   = 32 << 20
	expansionCost = 16 // charged for each expansion, so that empty ones count too
)

type macro struct {
	name       string
	function   bool
	parameters []string
	body       string
}

// An expansion is text that is still to be scanned. The first is the rest of the line.
type expansion struct {
	text  string
	macro *macro
}

func lengthBit(name string) uint64 { return 1 << (len(name) & 63) }

func (p *Preprocessor) define(text string) error {
	name, rest := cutName(text)
	if name == "" || rest != "" && !strings.Contains(" \t("+commentMark, rest[:1]) {
		return errors.New("#define needs a name")
	}
	m := &macro{name: name, function: strings.HasPrefix(rest, "(")}
	if m.function {
		list, body, closed := strings.Cut(rest[1:], ")")
		if !closed {
			return fmt.Errorf("the parameters of macro %s lack their \")\"", name)
		}
		if rest = body; trim(list) != "" {
			for parameter := range strings.SplitSeq(list, ",") {
				m.parameters = append(m.parameters, trim(parameter))
			}
		}
	}
	m.body = trim(rest)
	if p.macros[name] == nil && name[0] != '_' && name == strings.ToLower(name) {
		p.LowerCase = append(p.LowerCase, name)
	}
	p.macros[name] = m
	p.lengths[name[0]] |= lengthBit(name)
	return nil
}

func (p *Preprocessor) lookup(name string) *macro {
	if p.lengths[name[0]]&lengthBit(name) == 0 {
		return nil
	}
	return p.macros[name]
}

// mayChange is a quick test for macros and comments.
func (p *Preprocessor) mayChange(text string) bool {
	for i := 0; i < len(text); i++ {
		if c := text[i]; isLetter(c) {
			n := wordLength(text[i:])
			if p.lookup(text[i:i+n]) != nil {
				return true
			}
			i += n - 1
		} else if c == '*' && i > 0 && text[i-1] == '/' {
			return true
		}
	}
	return false
}

func (p *Preprocessor) emit(r *reader, text string, first int32) error {
	if first == r.line && !p.mayChange(text) {
		return p.host.Line(Line{Text: text, File: r.ID, First: first, Last: first})
	}
	if err := p.expand(r, text, false); err != nil {
		return err
	}
	if first != r.line {
		for i := range p.columns {
			p.columns[i] |= FromMacro
		}
	}
	return p.host.Line(Line{string(p.out), r.ID, first, r.line, p.columns})
}

func (p *Preprocessor) expandDirective(r *reader, text string) (string, error) {
	alone := &reader{Source: Source{ID: r.ID, Path: r.Path}, line: r.line}
	err := p.expand(alone, strings.ReplaceAll(text, commentMark, " "), true)
	return string(p.out), err
}

// expand leaves the expansion of a line in p.out. It reads on where a comment or
// the arguments of a macro do.
func (p *Preprocessor) expand(r *reader, line string, inDirective bool) error {
	p.out, p.columns = p.out[:0], p.columns[:0]
	p.pending = append(p.pending[:0], expansion{text: line})
	var column uint16
	protected := false // the next name is the operand of "defined"
	for p.skipFinished() {
		top := &p.pending[len(p.pending)-1]
		text, written := top.text, len(p.pending) == 1
		if written {
			column = Column(max(len(line)-len(text), 0))
		}
		n := 1
		switch c := text[0]; {
		case c == '"' || c == '\'':
			n = quotedLength(text)
		case written && strings.HasPrefix(text, "/*"):
			var err error
			if top.text, err = r.skipComment(text[2:]); err != nil {
				return err
			}
			continue
		case isLetter(c) || inDirective && isDigit(c):
			n = wordLength(text)
		}
		token := text[:n]
		top.text = text[n:]
		if isLetter(token[0]) {
			if m := p.lookup(token); m != nil && !protected {
				if replaced, err := p.replace(r, m); err != nil {
					return err
				} else if replaced {
					continue
				}
			}
			protected = inDirective && token == "defined"
		}
		if len(p.out) > maxLineBytes {
			return fmt.Errorf("the line expands to more than %d MB", maxLineBytes>>20)
		}
		p.out = append(p.out, token...)
		for i := range n {
			if written {
				p.columns = append(p.columns, Column(int(column)-1+i))
			} else {
				p.columns = append(p.columns, column|FromMacro)
			}
		}
	}
	return nil
}

// skipFinished drops the expansions that are used up, and reports whether text is left.
func (p *Preprocessor) skipFinished() bool {
	for len(p.pending) > 1 && p.pending[len(p.pending)-1].text == "" {
		p.pending = p.pending[:len(p.pending)-1]
	}
	return p.pending[len(p.pending)-1].text != ""
}

// replace puts the body of a macro, whose name has just been read, before the remaining text.
func (p *Preprocessor) replace(r *reader, m *macro) (bool, error) {
	body := m.body
	switch {
	case m.name == "__LINE__":
		body = strconv.Itoa(int(r.line))
	case m.name == "__FILE__":
		body = strconv.Quote(r.Path)
	case m.function:
		if !p.atParenthesis() {
			return false, nil
		}
		arguments, err := p.arguments(r, m)
		if err != nil {
			return false, err
		}
		body = m.substitute(arguments)
	case slices.ContainsFunc(p.pending, func(e expansion) bool { return e.macro == m }):
		return false, nil
	}
	if p.produced += len(body) + expansionCost; p.produced > maxProduced || len(body) > maxLineBytes {
		return false, fmt.Errorf("macro %s expands past the limit of %d MB a line or %d MB a file",
			m.name, maxLineBytes>>20, maxProduced>>20)
	}
	if len(p.pending) > maxMacroDepth {
		return false, fmt.Errorf("macro %s is nested more than %d deep", m.name, maxMacroDepth)
	}
	p.pending = append(p.pending, expansion{strings.ReplaceAll(body, commentMark, ""), m})
	return true, nil
}

func (p *Preprocessor) atParenthesis() bool {
	for _, e := range slices.Backward(p.pending) {
		if rest := strings.TrimLeft(e.text, " \t"); rest != "" {
			return rest[0] == '('
		}
	}
	return false
}

func (p *Preprocessor) arguments(r *reader, m *macro) ([]string, error) {
	var arguments []string
	var current []byte
	for depth := 0; ; {
		if !p.skipFinished() {
			if !r.more() {
				return nil, fmt.Errorf("the arguments of macro %s never end", m.name)
			}
			p.pending[0].text = " " + r.next()
		}
		top := &p.pending[len(p.pending)-1]
		c, n := top.text[0], 1
		if c == '"' || c == '\'' {
			n = quotedLength(top.text)
		} else if strings.HasPrefix(top.text, "/*") && len(p.pending) == 1 {
			var err error
			if top.text, err = r.skipComment(top.text[2:]); err != nil {
				return nil, err
			}
			continue
		}
		token := top.text[:n]
		top.text = top.text[n:]
		if depth == 1 && (c == ',' || c == ')') {
			arguments, current = append(arguments, string(current)), current[:0]
		} else if depth > 0 {
			current = append(current, token...)
		}
		if c == '(' {
			depth++
		} else if c == ')' {
			if depth--; depth == 0 {
				break
			}
		}
	}
	if len(arguments) != len(m.parameters) && (len(arguments) > 1 || len(m.parameters) > 0 || trim(arguments[0]) != "") {
		return nil, fmt.Errorf("macro %s takes %d arguments, not %d", m.name, len(m.parameters), len(arguments))
	}
	return arguments, nil
}

// substitute replaces parameters inside strings too, as traditional preprocessors do.
func (m *macro) substitute(arguments []string) string {
	var out strings.Builder
	for text := m.body; text != "" && out.Len() <= maxLineBytes; {
		n := 1
		if isLetter(text[0]) {
			n = wordLength(text)
		}
		if i := slices.Index(m.parameters, text[:n]); i >= 0 {
			out.WriteString(arguments[i])
		} else {
			out.WriteString(text[:n])
		}
		text = text[n:]
	}
	return out.String()
}
