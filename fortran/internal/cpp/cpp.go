// Package cpp is the C preprocessor in the traditional mode that gfortran runs.
//
// Start at New and Run. Given
//
//	#define TWICE(x) (2*(x))
//	      n = TWICE(m)
//
// the Host gets line 2 as "      n = (2*(m))", with the column that each byte came from.
// As in gfortran, the operators # and ## and variadic macros are not supported.
package cpp

import (
	"errors"
	"fmt"
	"strings"
)

// A Source is the text of a file, under the number that the Host gave it.
type Source struct {
	ID   int32
	Path string
	Text string
}

// A Line is one line of output, without its line end.
type Line struct {
	Text        string
	File        int32
	First, Last int32 // the lines of the file that it was made from
	// Columns gives the column of each byte, or is nil if the line is as written.
	// It is valid only until the next line.
	Columns []uint16
}

// FromMacro is set in the column of a byte that the user did not write at that place.
const FromMacro = 1 << 15

// Column gives the column of the byte at an offset of an unchanged line.
func Column(offset int) uint16 { return uint16(min(offset+1, FromMacro-1)) }

// A Host receives the output. An error from it ends the run.
type Host interface {
	Line(line Line) error
	Include(name string, file, line int32) error
	Inactive(file, first, last int32)
	Warn(file, line int32, message string)
}

// An Error ends preprocessing.
type Error struct {
	File, Line int32
	Message    string
}

func (e *Error) Error() string { return e.Message }

// A Preprocessor holds the macros of one translation.
type Preprocessor struct {
	LowerCase []string // the names in lower case that have been defined

	host   Host
	macros map[string]*macro
	// lengths has, by first letter, a bit for the length of each macro name,
	// which spares most words the map.
	lengths  [128]uint64
	produced int // bytes that macros have expanded to
	out      []byte
	columns  []uint16
	pending  []expansion
}

var predefined = []string{
	"__GFORTRAN__", "_LANGUAGE_FORTRAN", "_OPENMP=201511", "__GNUC__=12", "__GNUC_MINOR__=2",
	"__GNUC_PATCHLEVEL__=0", `__VERSION__="12.2.0"`, `__DATE__="Jan  1 1970"`, `__TIME__="00:00:00"`,
	"__FILE__", "__LINE__", "__LP64__", "_LP64", "__CHAR_BIT__=8", "__SIZEOF_POINTER__=8", "__SIZEOF_INT__=4",
	"__SIZEOF_LONG__=8", "__SIZEOF_SIZE_T__=8", "__ORDER_LITTLE_ENDIAN__=1234", "__ORDER_BIG_ENDIAN__=4321",
	"__BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__",
}

// New makes a preprocessor with macros given as NAME or NAME=VALUE.
func New(host Host, defines []string) (*Preprocessor, error) {
	p := &Preprocessor{host: host, macros: map[string]*macro{}}
	for _, list := range [][]string{predefined, defines} {
		for _, define := range list {
			name, value, found := strings.Cut(define, "=")
			if !found {
				value = "1"
			}
			if p.define(name+" "+value) != nil || strings.ContainsAny(define, "\r\n") {
				return nil, fmt.Errorf("%q is not of the form NAME or NAME=VALUE", define)
			}
		}
	}
	return p, nil
}

// A reader hands out the lines of one file.
type reader struct {
	Source
	offset int
	line   int32
}

func (r *reader) more() bool { return r.offset < len(r.Text) }

func (r *reader) physicalLine() string {
	text := r.Text[r.offset:]
	if end := strings.IndexByte(text, '\n'); end >= 0 {
		text = text[:end]
	}
	r.offset += len(text) + 1
	r.line++
	return strings.TrimSuffix(text, "\r")
}

// next gives a line, joined to those that follow a backslash.
func (r *reader) next() string {
	text, spliced := cutBackslash(r.physicalLine())
	if !spliced {
		return text
	}
	joined := []byte(text)
	for spliced && r.more() {
		text, spliced = cutBackslash(r.physicalLine())
		joined = append(joined, text...)
	}
	return string(joined)
}

func cutBackslash(text string) (string, bool) {
	end := len(text)
	for end > 0 && isBlank(text[end-1]) {
		end--
	}
	if end > 0 && text[end-1] == '\\' {
		return text[:end-1], true
	}
	return text, false
}

// skipComment gives what follows the comment that has started before text.
func (r *reader) skipComment(text string) (string, error) {
	for {
		if _, rest, found := strings.Cut(text, "*/"); found {
			return rest, nil
		}
		if !r.more() {
			return "", errors.New("the /* comment never ends")
		}
		text = r.next()
	}
}

// commentMark stands for a comment in a directive, where it parts words but takes no room.
const commentMark = "\x00"

// markComments replaces the comments of a line, which may end on later lines.
func (r *reader) markComments(text string) (string, error) {
	if !strings.Contains(text, "/*") {
		return text, nil
	}
	var out strings.Builder
	for text != "" {
		n := 1
		if text[0] == '"' || text[0] == '\'' {
			n = quotedLength(text)
		} else if strings.HasPrefix(text, "/*") {
			var err error
			if text, err = r.skipComment(text[2:]); err != nil {
				return "", err
			}
			out.WriteString(commentMark)
			continue
		}
		out.WriteString(text[:n])
		text = text[n:]
	}
	return out.String(), nil
}

// A conditional is an open #if.
type conditional struct {
	line          int32
	active, taken bool
}

// Run preprocesses a file. The Host calls it again for each file that is included.
func (p *Preprocessor) Run(source Source) error {
	r := &reader{Source: source}
	var open []conditional
	var skippedFrom, skippedTo int32
	for r.more() {
		first := r.line + 1
		text := r.next()
		active := len(open) == 0 || open[len(open)-1].active
		var err error
		switch {
		case isDirective(text):
			if skippedFrom > 0 {
				p.host.Inactive(r.ID, skippedFrom, skippedTo)
				skippedFrom = 0
			}
			open, err = p.directive(r, text, open, active)
		case active:
			err = p.emit(r, text, first)
		case strings.TrimSpace(text) != "":
			if skippedFrom == 0 {
				skippedFrom = first
			}
			_, err = r.markComments(text)
			skippedTo = r.line
		}
		if err != nil {
			if placed := (*Error)(nil); errors.As(err, &placed) {
				return err
			}
			return &Error{r.ID, first, err.Error()}
		}
	}
	if len(open) > 0 {
		return &Error{r.ID, open[len(open)-1].line, "this #if has no #endif"}
	}
	return nil
}

// isDirective allows an indented "#", as many compilers do, except in the
// continuation column of fixed form.
func isDirective(text string) bool {
	i := 0
	for i < len(text) && isBlank(text[i]) {
		i++
	}
	if i == len(text) || text[i] != '#' {
		return false
	}
	if i == 0 {
		return true
	}
	switch name, _ := cutName(text[i+1:]); name {
	case "if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef", "include":
		return i != 5
	}
	return false
}

// HasDirectives reports whether any line of text is meant for the preprocessor.
func HasDirectives(text string) bool {
	for {
		at := strings.IndexByte(text, '#')
		if at < 0 {
			return false
		}
		line, _, _ := strings.Cut(text[strings.LastIndexByte(text[:at], '\n')+1:], "\n")
		if isDirective(line) {
			return true
		}
		_, text, _ = strings.Cut(text[at:], "\n")
	}
}

func (p *Preprocessor) directive(r *reader, text string, open []conditional, active bool) ([]conditional, error) {
	line := r.line
	text, err := r.markComments(text[strings.IndexByte(text, '#')+1:])
	if err != nil {
		return nil, err
	}
	name, rest := cutName(text)
	switch name {
	case "if", "ifdef", "ifndef":
		holds := false
		if active {
			holds, err = p.test(r, name, rest)
		}
		return append(open, conditional{line, holds, holds || !active}), err
	case "elif", "else", "endif":
		if len(open) == 0 {
			return nil, fmt.Errorf("this #%s has no #if", name)
		}
		if name == "endif" {
			return open[:len(open)-1], nil
		}
		top := &open[len(open)-1]
		top.active = !top.taken
		if top.active && name == "elif" {
			top.active, err = p.test(r, name, rest)
		}
		top.taken = top.taken || top.active
		return open, err
	}
	if !active {
		return open, nil
	}
	switch name {
	case "define":
		err = p.define(rest)
	case "undef":
		name, _ = cutName(rest)
		delete(p.macros, name)
	case "include", "include_next":
		err = p.include(r, rest, line)
	case "error", "warning":
		p.host.Warn(r.ID, line, "#"+name+" "+trim(strings.ReplaceAll(rest, commentMark, " ")))
	case "", "line", "pragma", "ident":
	default:
		err = fmt.Errorf("#%s is not a preprocessor directive", name)
	}
	return open, err
}

func (p *Preprocessor) include(r *reader, text string, line int32) error {
	text = trim(text)
	if text != "" && isLetter(text[0]) {
		expanded, err := p.expandDirective(r, text)
		if err != nil {
			return err
		}
		text = trim(expanded)
	}
	if text != "" {
		if style := strings.IndexByte(`"<'`, text[0]); style >= 0 {
			if end := strings.IndexByte(text[1:], `">'`[style]); end > 0 {
				return p.host.Include(text[1:end+1], r.ID, line)
			}
		}
	}
	return errors.New(`#include needs "FILE" or <FILE>`)
}

func isBlank(c byte) bool  { return c == ' ' || c == '\t' }
func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 || c == '_' }

func trim(text string) string { return strings.Trim(text, " \t\r\f"+commentMark) }

// wordLength measures the letters and digits that text starts with.
func wordLength(text string) int {
	n := 0
	for n < len(text) && (isLetter(text[n]) || isDigit(text[n])) {
		n++
	}
	return n
}

func cutName(text string) (name, rest string) {
	text = strings.TrimLeft(text, " \t"+commentMark)
	if text == "" || !isLetter(text[0]) {
		return "", text
	}
	n := wordLength(text)
	return text[:n], text[n:]
}

// quotedLength measures the string that text starts with. The end of the line ends it too.
func quotedLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i + 1
		}
	}
	return len(text)
}
