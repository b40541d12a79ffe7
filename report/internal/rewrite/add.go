package rewrite

import (
	"fmt"
	"strings"
)

// A sentinel is what the first line and the later lines of a wrapped text start with.
type sentinel struct{ first, next string }

var openMP = sentinel{"!$omp ", "!$omp& "}

// AddDirective puts an OpenMP directive, given without its sentinel, above a line.
func (e *Editor) AddDirective(above int, directive string) error {
	lines, err := e.code(above, openMP, directive)
	if err == nil {
		e.lines[above-1].above = append(e.lines[above-1].above, lines...)
	}
	return err
}

// AddDeclaration puts a declarative OpenMP directive below a line. It starts in column 1, since
// an include file of declarations may serve both source forms.
func (e *Editor) AddDeclaration(below int, directive string) error {
	lines, err := e.code(below, openMP, directive)
	for _, text := range lines {
		e.lines[below-1].below = append(e.lines[below-1].below, strings.TrimLeft(text, " \t"))
	}
	return err
}

// AddStatement puts a statement that only an OpenMP compiler sees below a line.
func (e *Editor) AddStatement(below int, statement string) error {
	start := sentinel{"!$ ", "!$ & "}
	if e.file.Fixed {
		start = sentinel{"!$    ", "!$   & "}
	}
	lines, err := e.code(below, start, statement)
	if err == nil {
		e.lines[below-1].below = append(e.lines[below-1].below, lines...)
	}
	return err
}

// AddHint puts a comment above a line, unless one of ours is there.
func (e *Editor) AddHint(above int, hint string) {
	if above < 1 || above > len(e.lines) || Marked(e.text(above-1)) && isPlainComment(e.text(above-1)) {
		return
	}
	indent, width := e.margins(above)
	prefix := indent + "! serial: "
	for text := harmless(hint); text != ""; prefix = indent + "!         " {
		cut := len(text)
		if room := width - len(prefix) - len(mark); cut > room {
			if cut = strings.LastIndexByte(text[:room+1], ' '); cut <= 0 {
				cut = room
			}
		}
		e.lines[above-1].above = append(e.lines[above-1].above, prefix+text[:cut]+mark)
		text = strings.TrimLeft(text[cut:], " ")
	}
}

// harmless keeps a comment from opening a string or a C comment under cpp, from joining lines, and
// from holding what the file's encoding may lack.
func harmless(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '"' || r == '\'':
			return -1
		case r < ' ' || r > '~' || r == '\\':
			return '?'
		}
		return r
	}, text)
	text = strings.ReplaceAll(strings.ReplaceAll(text, "/*", "/ *"), "*/", "* /")
	return strings.Join(strings.Fields(text), " ")
}

// margins gives the indentation and the last column for lines that go with the given one.
func (e *Editor) margins(number int) (indent string, width int) {
	const deepest, freeWidth = 40, 90 // together within the standard's 132 columns
	if e.file.Fixed {
		return "", 72
	}
	text := e.text(number)
	indent = text[:min(len(text)-len(strings.TrimLeft(text, " \t")), deepest)]
	width = len(indent) + freeWidth
	if limit := e.file.LineLength; limit > 0 && limit < width {
		return "", max(min(limit, freeWidth), 40)
	}
	return indent, width
}

// code wraps text into marked lines that go with the given one.
func (e *Editor) code(number int, start sentinel, text string) ([]string, error) {
	if number < 1 || number > len(e.lines) {
		return nil, fmt.Errorf("%s has no line %d", e.file.Path, number)
	}
	indent, width := e.margins(number)
	var lines []string
	for prefix := start.first; ; {
		room := width - len(indent) - len(prefix) - len(mark)
		if len(text) <= room {
			return append(lines, indent+prefix+text+mark), nil
		}
		more := " &"
		if e.file.Fixed {
			more = ""
		}
		cut, inName := breakPoint(text, room-len(more))
		if cut == 0 {
			return nil, fmt.Errorf("a character constant does not fit on one line: %s", text)
		}
		next := start.next
		if inName {
			more, next = strings.TrimSpace(more), strings.TrimRight(next, " ")
		}
		lines = append(lines, indent+prefix+strings.TrimRight(text[:cut], " ")+more+mark)
		prefix, text = next, strings.TrimLeft(text[cut:], " ")
	}
}

// breakPoint gives the last of the best places to cut text at or before room: between clauses,
// else after a comma or at a space, else between tokens, else inside a name. It never cuts a
// character constant, and gives 0 if it would have to.
func breakPoint(text string, room int) (cut int, inName bool) {
	const anywhere, betweenTokens, betweenItems, betweenClauses = 0, 1, 2, 3
	var last [4]int
	var quote byte
	depth := 0
	for i := 1; i <= room; i++ {
		before, after := text[i-1], text[i]
		switch {
		case before == quote:
			quote = 0
		case quote != 0:
		case before == '\'' || before == '"':
			quote = before
		case before == '(':
			depth++
		case before == ')':
			depth--
		}
		switch {
		case quote != 0 || after == '\'' && before == '\'' || after == '"' && before == '"':
		case after == ' ' && depth == 0:
			last[betweenClauses] = i
		case after == ' ' || before == ',':
			last[betweenItems] = i
		case before == '(' && after != '/' || before == ')' || after == ',':
			last[betweenTokens] = i
		default:
			last[anywhere] = i
		}
	}
	// A clause too long for any line starts on this one, rather than leave it nearly empty.
	if at := last[betweenClauses]; at > 0 && (at > last[betweenItems] || firstClauseLength(text[at+1:]) < room) {
		return at, false
	}
	for _, quality := range []int{betweenItems, betweenTokens} {
		if last[quality] > 0 {
			return last[quality], false
		}
	}
	return last[anywhere], true
}

func firstClauseLength(text string) int {
	depth := 0
	for i, c := range []byte(text) {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && depth == 0:
			return i
		}
	}
	return len(text)
}
