package report

import (
	"fmt"
	"path"
	"strings"

	"doall/fortran"
	"doall/parallel"
	"doall/report/internal/rewrite"
)

// A digest is an FNV-1a hash of words, blind to letter case.
type digest uint64

const emptyDigest digest = 14695981039346656037

func (d digest) number(n uint64) digest { return (d ^ digest(n)) * 1099511628211 }

func (d digest) word(text string) digest {
	for i := range len(text) {
		c := text[i]
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		d = d.number(uint64(c))
	}
	return d.number(0)
}

// short gives the digest as so many hexadecimal digits, at most eight.
func (d digest) short(digits int) string { return fmt.Sprintf("%08x", uint32(d>>32^d))[:digits] }

func (d digest) expression(e fortran.Expr) digest {
	fortran.Inspect(e, func(e fortran.Expr) bool {
		switch e := e.(type) {
		case *fortran.Literal:
			d = d.word(e.Text)
		case *fortran.Designator:
			for _, part := range e.Parts {
				d = d.word(part.Symbol.Name)
			}
		case *fortran.Operation:
			d = d.number(uint64(e.Op) + 1)
		case *fortran.Call:
			d = d.word(e.Name)
		}
		return true
	})
	return d.number(0)
}

// operands gives a keyword for a statement, what it stores to and what else it names,
// leaving out the statements nested in it. It lists those in room, if they fit.
func operands(stmt fortran.Stmt, room []fortran.Expr) (keyword string, target *fortran.Designator, others []fortran.Expr) {
	others = room[:0]
	switch s := stmt.(type) {
	case *fortran.Assignment:
		return "=", s.Target, append(others, s.Value)
	case *fortran.CallStmt:
		return "call", nil, append(others, s.Call)
	case *fortran.If:
		return "if", nil, append(others, s.Cond)
	case *fortran.Do:
		for _, c := range s.Controls {
			others = append(others, c.Index, c.Lower, c.Upper, c.Step)
		}
		return "do", nil, append(others, s.While)
	case *fortran.Select:
		return "select", nil, append(others, s.Selector)
	case *fortran.Where:
		return "where", nil, append(others, s.Mask)
	case *fortran.Jump:
		return "jump", nil, append(others, s.Value)
	case *fortran.Action:
		return s.Keyword, nil, append(append(append(others, s.Reads...), s.Writes...), s.Updates...)
	}
	return "", nil, nil
}

func statementDigest(stmt fortran.Stmt) digest {
	keyword, target, others := operands(stmt, make([]fortran.Expr, 0, 8))
	d := emptyDigest.word(keyword)
	if target != nil {
		d = d.expression(target)
	}
	for _, e := range others {
		d = d.expression(e)
	}
	return d
}

// A codeReader sees the statements of loops as they stay when code is moved, reformatted,
// relabelled or annotated.
type codeReader struct {
	annotated map[*fortran.File][]string // the lines of files that annotate has written to, else nil
}

func newCodeReader() codeReader { return codeReader{map[*fortran.File][]string{}} }

func (r codeReader) walk(do *fortran.Do, visit func(fortran.Stmt)) {
	fortran.Walk(do.Body, func(stmt fortran.Stmt) bool {
		switch stmt.(type) {
		case *fortran.Continue, *fortran.Directive:
			return false
		}
		if r.markedLine(stmt.Info().Pos) != "" {
			return false
		}
		visit(stmt)
		return true
	})
}

// markedLine gives the line of pos if annotate wrote it, else "".
func (r codeReader) markedLine(pos fortran.Pos) string {
	lines, known := r.annotated[pos.File]
	if !known {
		if pos.File != nil && rewrite.MayHoldMarks(pos.File) {
			lines = pos.File.Lines()
		}
		r.annotated[pos.File] = lines
	}
	if pos.Line < 1 || int(pos.Line) > len(lines) || !rewrite.Marked(lines[pos.Line-1]) {
		return ""
	}
	return lines[pos.Line-1]
}

// digest covers the DO statement and the body.
func (r codeReader) digest(do *fortran.Do) digest {
	d := statementDigest(do)
	r.walk(do, func(stmt fortran.Stmt) { d = d.number(uint64(statementDigest(stmt))) })
	return d
}

// loopIDs names each loop after its procedure and its own code, so that edits elsewhere leave
// the name alone. Identical loops are numbered in source order.
func loopIDs(loops []*parallel.Loop) map[*parallel.Loop]string {
	names := make([]string, len(loops))
	inShares(len(loops), func(_, from, to int) {
		reader := newCodeReader()
		for i, loop := range loops[from:to] {
			d := reader.digest(loop.Do).word(path.Base(loop.Do.Pos.File.Path)).word(qualifiedName(loop.Procedure))
			names[from+i] = procedureName(loop.Procedure) + "-" + d.short(8)
		}
	})
	ids := make(map[*parallel.Loop]string, len(loops))
	taken := uniqueNames{}
	for i, loop := range loops {
		ids[loop] = taken.claim(names[i])
	}
	return ids
}

type uniqueNames map[string]int

func (u uniqueNames) claim(name string) string {
	if u[name]++; u[name] > 1 {
		return fmt.Sprintf("%s-%d", name, u[name])
	}
	return name
}

// qualifiedName gives "host/procedure" for an internal procedure. The module is left out, since
// procedures move between modules more often than two in one file share a name.
func qualifiedName(procedure *fortran.Procedure) string {
	if procedure == nil || procedure.Host == nil {
		return procedureName(procedure)
	}
	return procedure.Host.Name + "/" + procedure.Name
}

// controlText gives what follows DO, in one spelling: "i = 1, n".
func controlText(do *fortran.Do) string {
	var parts []string
	for _, c := range do.Controls {
		text := fmt.Sprintf("%s = %s, %s", c.Index, c.Lower, c.Upper)
		if c.Step != nil {
			text += ", " + c.Step.String()
		}
		parts = append(parts, text)
	}
	if do.While != nil {
		parts = append(parts, "while ("+do.While.String()+")")
	}
	return strings.Join(parts, "; ")
}
