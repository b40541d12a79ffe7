// Package prescan turns the text of a source file into statements. It settles the
// source form, the preprocessor, INCLUDE, comments, labels and continuation, so that
// one parser serves both forms.
//
// Start at Scanner.Scan. The fixed-form lines
//
//	10 DO 20 I = 1,
//	  &   N
//
// give the statement "do20i=1,n" with label 10. Letters outside strings are in lower case.
// Blanks are gone, but for one between two words of free form. The Hollerith constant
// 2HAB becomes 2h'AB'. Every byte leads back to its file, line and column.
// The package knows no grammar beyond that.
package prescan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"doall/fortran/internal/cpp"
)

// Limits on one source file with all that it includes.
const (
	maxIncludeDepth = 200
	maxInclusions   = 100_000
	maxTotalBytes   = 128 << 20
	maxStatements   = 1_000_000
	maxCodeBytes    = 16 << 20 // without comments and blanks
	maxStatementLen = 1 << 20
	maxLineBytes    = 4 << 20
	maxParentheses  = 500
)

// The margins of the source forms.
const (
	CardLength = 72
	WideLength = 132
)

// Config says how to read a file.
type Config struct {
	Fixed      bool
	LineLength int // of fixed form; 0 to detect it
	Preprocess bool
	DebugLines bool // lines with D in column 1 are code
	Defines    []string
	// Open finds the file that an INCLUDE or #include in another names.
	Open func(name string, from int32) (cpp.Source, bool)
}

// Kind says what a Statement is.
type Kind uint8

// The kinds of statement.
const (
	Code           Kind = iota
	Directive           // of OpenMP
	MissingInclude      // the text is the name of the file
	Malformed           // the text says why
)

// A Statement is a stretch of Result.Text.
type Statement struct {
	Start, End        int32
	File              int32
	Line, LastLine    int32
	Label             int32
	Mark              int32 // index in Result.Marks of its first line
	Kind              Kind
	NotFirst, NotLast bool // on its line
}

// A Mark says from which line the text from Offset on comes.
type Mark struct{ Offset, File, Line int32 }

// A Note is something said about the lines First to Last of a file.
type Note struct {
	File, First, Last int32
	Text              string
}

// A Result is a prescanned file.
type Result struct {
	Text       string
	Columns    []uint16 // of each byte of Text, perhaps with cpp.FromMacro
	Marks      []Mark
	Statements []Statement
	Remarks    []Note // Last is the line of the next statement
	Inactive   []Note
	Warnings   []Note
	Macros     []string // those in lower case, which a directive might name
	Wide       bool     // fixed form was found to run past column 72
}

// A Scanner keeps its buffers from file to file. The zero value is ready for use.
type Scanner struct {
	text       []byte
	columns    []uint16
	marks      []Mark
	statements []Statement
	pass
}

// A pass is the state of one reading of a file.
type pass struct {
	Config
	result       Result
	preprocessor *cpp.Preprocessor
	including    []int32
	inclusions   int
	bytes        int
	err          error
	aimed        int // remarks that know their statement
	margin       marginEvidence

	current   Statement
	open      bool
	continued bool // the last free-form line ended in "&"
	blank     bool // a blank was skipped since the last byte
	quote     byte
	hollerith int // bytes of the constant still to come
	depth     int // of parentheses
	cut       bool
	problem   string
}

// Scan reads a file. An error is a *cpp.Error, and means that the file is refused.
func (s *Scanner) Scan(source cpp.Source, config Config) (*Result, error) {
	narrow, err := s.scan(source, config, false)
	evidence := s.margin
	if err != nil || !config.Fixed || config.LineLength > 0 {
		return narrow, err
	}
	if evidence.broken+evidence.overruns > 0 {
		wide, err := s.scan(source, config, true)
		if err == nil && evidence.favours(s.margin) {
			if s.margin.malformed == evidence.malformed {
				evidence.doubt.Text = "the text after column 72 is read as code; if it is not, pass --line-length 72"
				wide.Warnings = append(wide.Warnings, evidence.doubt)
			}
			return wide, nil
		}
	}
	if evidence.doubt.Text != "" {
		narrow.Warnings = append(narrow.Warnings, evidence.doubt)
	}
	return narrow, nil
}

func (s *Scanner) scan(source cpp.Source, config Config, wide bool) (*Result, error) {
	s.text, s.columns, s.marks, s.statements = s.text[:0], s.columns[:0], s.marks[:0], s.statements[:0]
	s.pass = pass{Config: config, result: Result{Wide: wide}}
	err := s.read(source, config.Preprocess)
	if s.finish(); err == nil {
		err = s.err
	}
	if err != nil {
		if placed := (*cpp.Error)(nil); !errors.As(err, &placed) {
			err = &cpp.Error{File: source.ID, Line: 1, Message: err.Error()}
		}
		return nil, err
	}
	result := s.result
	result.Text, result.Columns = string(s.text), slices.Clone(s.columns)
	result.Marks, result.Statements = slices.Clone(s.marks), slices.Clone(s.statements)
	if s.preprocessor != nil {
		result.Macros = s.preprocessor.LowerCase
	}
	return &result, nil
}

func (s *Scanner) read(source cpp.Source, preprocess bool) (err error) {
	s.including = append(s.including, source.ID)
	defer func() { s.including = s.including[:len(s.including)-1] }()
	if preprocess {
		if s.preprocessor == nil {
			if s.preprocessor, err = cpp.New(host{s}, s.Defines); err != nil {
				return err
			}
		}
		return s.preprocessor.Run(source)
	}
	line := cpp.Line{File: source.ID}
	for text := source.Text; text != "" && s.err == nil; {
		if end := strings.IndexByte(text, '\n'); end >= 0 {
			line.Text, text = text[:end], text[end+1:]
		} else {
			line.Text, text = text, ""
		}
		line.First++
		line.Last++
		s.line(&line)
	}
	return s.err
}

func (s *Scanner) line(line *cpp.Line) {
	if line.Text != "" && line.Text[0] == '\f' {
		line.Text = line.Text[1:]
		if line.Columns != nil {
			line.Columns = line.Columns[1:]
		}
	}
	switch {
	case line.Text == "":
	case s.Fixed:
		s.fixedLine(line)
	default:
		s.freeLine(line)
	}
}

func (s *Scanner) refuse(file, line int32, format string, limit int) {
	if s.err == nil {
		s.err = &cpp.Error{File: file, Line: line, Message: fmt.Sprintf(format, limit)}
	}
}

func (s *Scanner) include(name string, file, line int32, byPreprocessor bool) {
	source, found := s.Open(name, file)
	s.inclusions++
	s.bytes += len(source.Text)
	switch {
	case found && slices.Contains(s.including, source.ID) && (!byPreprocessor || len(s.including) > maxIncludeDepth):
		s.err = &cpp.Error{File: file, Line: line, Message: fmt.Sprintf("include cycle: %q includes itself", name)}
	case len(s.including) > maxIncludeDepth:
		s.refuse(file, line, "includes are nested more than %d deep", maxIncludeDepth)
	case s.inclusions > maxInclusions:
		s.refuse(file, line, "more than %d files are included", maxInclusions)
	case s.bytes > maxTotalBytes:
		s.refuse(file, line, "the included text is over %d MB", maxTotalBytes>>20)
	case !found:
		s.finish()
		s.begin(&cpp.Line{File: file, First: line, Last: line}, MissingInclude)
		s.appendText(name, 1)
		s.finish()
	default:
		s.err = s.read(source, byPreprocessor || cpp.HasDirectives(source.Text))
	}
}

// includeLine handles code if it is an INCLUDE line.
func (s *Scanner) includeLine(line *cpp.Line, code string) bool {
	for _, letter := range []byte("include") {
		if code = code[skipBlanks(code, 0):]; code == "" || code[0]|0x20 != letter {
			return false
		}
		code = code[1:]
	}
	if code = code[skipBlanks(code, 0):]; code == "" || code[0] != '\'' && code[0] != '"' {
		return false
	}
	name, rest, closed := strings.Cut(code[1:], code[:1])
	if !closed || !endsLine(rest, 0) || strings.TrimSpace(name) == "" {
		return false
	}
	s.include(strings.TrimSpace(name), line.File, line.First, false)
	return true
}

// comment looks at the text that follows a comment character.
func (s *Scanner) comment(line *cpp.Line, text string) {
	const address = "doall:"
	if text = text[skipBlanks(text, 0):]; hasPrefixFold(text, address) {
		s.result.Remarks = append(s.result.Remarks, Note{line.File, line.First, 0, strings.TrimSpace(text[len(address):])})
	}
}

// host receives the preprocessor's output for a Scanner.
type host struct{ *Scanner }

func (h host) Line(line cpp.Line) error {
	h.line(&line)
	return h.err
}

func (h host) Include(name string, file, line int32) error {
	h.include(name, file, line, true)
	return h.err
}

func (h host) Inactive(file, first, last int32) {
	h.result.Inactive = append(h.result.Inactive, Note{File: file, First: first, Last: last})
}

func (h host) Warn(file, line int32, message string) {
	h.result.Warnings = append(h.result.Warnings, Note{file, line, line, message})
}
