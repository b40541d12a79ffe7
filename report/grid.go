package report

import (
	"bytes"
	"math"
	"strings"

	"github.com/olekukonko/tablewriter"
)

// A cell is a stack of paragraphs.
type cell []span

// A span is text in one style.
type span struct {
	style style
	text  string
}

// A column of a grid takes the width of its content, up to its share of the terminal. The
// last column takes what is left.
type column struct {
	title   string
	share   float64
	numeric bool
	place   bool // starts with "path:line", which loses folders rather than being wrapped
}

const columnGap = "  "

// grid prints rows under the column titles, no wider than the terminal.
func (p *printer) grid(columns []column, rows [][]cell) {
	for i, c := range columns {
		if c.place {
			shortenPlaces(rows, i, int(c.share*float64(p.width())))
		}
	}
	widths := p.columnWidths(columns, rows)
	titles := make([]string, len(columns))
	aligns := make([]int, len(columns))
	for i, c := range columns {
		titles[i], aligns[i] = p.paint(faint, c.title), tablewriter.ALIGN_LEFT
		if c.numeric {
			aligns[i] = tablewriter.ALIGN_RIGHT
		}
	}
	var text bytes.Buffer
	table := tablewriter.NewWriter(&text) // of version 0: version 1 fills caches that cost a small scan a third of its time
	table.SetBorder(false)
	table.SetAutoWrapText(false)
	table.SetNoWhiteSpace(true)
	table.SetTablePadding(columnGap)
	table.SetColumnAlignment(aligns)
	table.Append(titles)
	for _, row := range rows {
		texts := make([]string, len(row))
		for i, c := range row {
			texts[i] = p.fit(c, widths[i])
		}
		table.Append(texts)
	}
	table.Render()
	for line := range strings.Lines(text.String()) {
		p.println(strings.TrimRight(line, " \n")) // the last column is padded too
	}
}

func (p *printer) columnWidths(columns []column, rows [][]cell) []int {
	widths := make([]int, len(columns))
	left := p.width()
	for i, c := range columns[:len(columns)-1] {
		for _, row := range rows {
			for _, s := range row[i] {
				widths[i] = max(widths[i], displayWidth(Printable(s.text)))
			}
		}
		if c.share > 0 {
			widths[i] = min(widths[i], int(c.share*float64(p.width())))
		}
		widths[i] = max(widths[i], len(c.title))
		left -= widths[i] + len(columnGap)
	}
	widths[len(columns)-1] = left
	return widths
}

// elision stands for the folders that a path has lost. Locate takes it back.
const elision = ".../"

// shortenPlaces keeps the same number of folders in each path of a column: as many as fit.
func shortenPlaces(rows [][]cell, column, width int) {
	keep := func(place string, folders int) string {
		parts := strings.Split(place, "/")
		if len(parts)-1 <= folders {
			return place
		}
		return elision + strings.Join(parts[len(parts)-1-folders:], "/")
	}
	folders := math.MaxInt
	for _, row := range rows {
		for place := row[column][0].text; folders > 0 && displayWidth(Printable(keep(place, folders))) > width; {
			folders = max(min(folders, strings.Count(place, "/"))-1, 0)
		}
	}
	for _, row := range rows {
		row[column][0].text = keep(row[column][0].text, folders)
	}
}

func (p *printer) fit(c cell, width int) string {
	var lines []string
	for _, s := range c {
		for _, line := range wrap(Printable(s.text), width) {
			lines = append(lines, p.paint(s.style, line))
		}
	}
	return strings.Join(lines, "\n")
}
