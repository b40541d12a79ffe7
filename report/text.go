package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter"

	"doall/fortran"
	"doall/parallel"
)

// Printable spells out whatever in s could steer a terminal, such as escape codes, line ends
// and bidirectional overrides, or is not UTF-8.
func Printable(s string) string {
	if isPlainASCII(s) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case size == 1 && (r == utf8.RuneError || unicode.IsControl(r)):
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
		s = s[size:]
	}
	return b.String()
}

func isPlainASCII(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// displayWidth counts the terminal columns of printable text.
func displayWidth(s string) int {
	if isPlainASCII(s) {
		return len(s)
	}
	return tablewriter.DisplayWidth(s)
}

// A style is the parameter of an ANSI escape code.
type style string

const (
	unstyled style = ""
	bold     style = "1"
	faint    style = "2"
	red      style = "31"
	green    style = "32"
	yellow   style = "33"
	blue     style = "34"
	cyan     style = "36"
)

func verdictStyle(v parallel.Verdict) style { return [...]style{red, yellow, green}[v] }

func severityStyle(s fortran.Severity) style { return [...]style{cyan, yellow, red}[s] }

// paint makes text printable, and colours it if the options ask for that.
func (p *printer) paint(s style, text string) string {
	text = Printable(text)
	if !p.Color || s == unstyled || text == "" {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// paragraph prints "label text", wrapped, with the later lines under the start of text.
func (p *printer) paragraph(s style, label, text string) {
	lead, indent := p.paint(s, label), displayWidth(label)
	for _, line := range wrap(Printable(text), p.width()-indent) {
		p.println(lead, line)
		lead = strings.Repeat(" ", indent)
	}
}

// wrap breaks printable text into lines: at spaces, else after commas, else anywhere.
func wrap(text string, width int) []string {
	width = max(width, 8)
	var lines []string
	for displayWidth(text) > width {
		head := prefixOfWidth(text, width+1)
		cut := strings.LastIndexByte(head, ' ')
		if cut <= 0 {
			head = prefixOfWidth(text, width)
			if cut = strings.LastIndexByte(head, ',') + 1; cut == 0 {
				cut = len(head)
			}
		}
		lines = append(lines, strings.TrimRight(text[:cut], " "))
		text = strings.TrimLeft(text[cut:], " ")
	}
	return append(lines, text)
}

func prefixOfWidth(text string, width int) string {
	for i, r := range text {
		if width -= displayWidth(string(r)); width < 0 {
			return text[:i]
		}
	}
	return text
}

// number writes n with commas between the thousands.
func number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// count gives "1 loop" or "2,000 loops".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return number(n) + " " + noun
}

// costText gives a measured share as a percentage, and an estimate by its size: "12M".
func costText(cost float64, measured bool) string {
	if measured {
		return fmt.Sprintf("%.1f%%", 100*cost)
	}
	scaled := cost
	for _, unit := range []string{"", "k", "M", "G", "T"} {
		if scaled < 999.5 {
			return fmt.Sprintf("%.0f%s", scaled, unit)
		}
		scaled /= 1000
	}
	return fmt.Sprintf("%.0e", cost)
}
