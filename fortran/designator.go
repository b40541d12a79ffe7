package fortran

// A role is what a statement does with a reference.
type role uint8

const (
	asValue role = iota
	asVariable
	asSubroutine
)

// variable reads a designator that is stored into.
func (p *parser) variable() *Designator {
	start := p.at
	d, ok := p.reference(asVariable).(*Designator)
	if !ok {
		p.reject(start, "this is not a variable")
	}
	if root := d.Parts[0].Symbol; root.Kind == Constant || root.Kind == ProcedureName && root.Attrs&Pointer == 0 {
		p.reject(start, root.Name+" is not a variable")
	}
	return d
}

// reference reads what starts with a name: a designator, a call or a constructor.
func (p *parser) reference(role role) Expr {
	start := p.at
	name := p.name()
	next := p.peek()
	if isQuote(next) && (len(name) == 1 && isRadix(name[0]) || name[len(name)-1] == '_') && p.at == start+len(name) {
		return p.characterLiteral(start)
	}
	if p.expansion != nil {
		if actual := p.expansion.actual(p, name); actual != nil {
			return actual
		}
	}
	symbol, inDoubt := p.scope.find(name)
	switch {
	case role == asSubroutine && !p.atComponent(),
		role == asValue && next == '(' && !p.isSubscripted(symbol, inDoubt):
		return p.namedCall(name, symbol, inDoubt, start, role == asSubroutine)
	case symbol == nil && role == asVariable && !inDoubt && !p.scope.isUnread():
		// What is assigned to is no constant of a library.
		symbol = p.newSymbol(p.scope.home(), name, start)
		p.requireType(symbol)
	case symbol == nil || inDoubt:
		symbol = p.undeclared(name, start, inDoubt)
	}
	return p.designator(symbol, name, start, role)
}

// atComponent reports whether a "%" follows any subscripts here.
func (c cursor) atComponent() bool {
	for c.peek() == '(' || c.peek() == '[' {
		c.skipItem()
	}
	return c.peek() == '%'
}

// isSubscripted reports whether the parentheses after a name hold subscripts or a substring range.
func (p *parser) isSubscripted(symbol *Symbol, inDoubt bool) bool {
	if symbol == nil || inDoubt || symbol.Kind == Unresolved {
		return p.encloses(':') || p.atComponent()
	}
	return symbol.Kind != ProcedureName && symbol.Scope != p.libraryScope && (symbol.Kind != Variable || symbol.Dims != nil || p.encloses(':'))
}

// whole gives the designator of a whole variable whose name ends here.
func (p *parser) whole(symbol *Symbol, start int) *Designator {
	d := p.designators.new()
	d.Type, d.Rank = symbol.Type, symbol.rank()
	if p.owns(symbol) {
		if symbol.whole == nil {
			symbol.whole = (*[1]Part)(p.partLists.take(1))
			symbol.whole[0].Symbol = symbol
		}
		symbol.flags |= isReferenced
	}
	if symbol.whole != nil {
		d.Parts = symbol.whole[:]
	} else {
		d.Parts = p.partLists.take(1)
		d.Parts[0].Symbol = symbol
	}
	p.place(&d.ExprInfo, start)
	return d
}

func (p *parser) designator(symbol *Symbol, name string, start int, role role) Expr {
	if p.expansion != nil && p.expansion.defining {
		p.addAttrs(symbol, InStatementFunction)
	}
	if owner := symbol.Scope; owner != nil && owner.Procedure != nil && owner.Procedure != p.scope.Procedure && symbol.Kind == Variable {
		p.addAttrs(symbol, Captured)
	}
	if symbol.Kind == ProcedureName {
		p.job.escapes = append(p.job.escapes, symbol)
	}
	var d *Designator
	if c := p.peek(); c != '(' && c != '%' && c != '[' && (c != '.' || symbol.Type.Base != Derived) {
		d = p.whole(symbol, start)
	} else {
		d = p.designators.new()
	}
	if name != symbol.Name {
		d.spelling = &spelling{alias: name}
	}
	if d.Parts != nil {
		d.Piece = symbol.namesPiece()
		return d
	}
	if p.owns(symbol) {
		symbol.flags |= isReferenced
	}
	mayBeStored := role == asVariable || start == p.variableAt
	base := len(p.parts)
	finish := func(end int) {
		d.Parts = p.partLists.pop(&p.parts, base)
		at := p.at
		p.at = end
		p.place(&d.ExprInfo, start)
		p.at = at
	}
	for p.part(d, symbol); ; {
		end := p.at
		member := p.memberName(d.Type)
		if member == "" {
			break
		}
		t := d.Type.Derived
		if t != nil {
			if symbol = t.component(member); symbol != nil {
				if symbol.flags&isProcedureComponent != 0 && role != asVariable && (p.peek() == '(' || role == asSubroutine) {
					finish(end)
					return p.componentCall(d, symbol, start, role == asSubroutine)
				}
				p.part(d, symbol)
				continue
			}
			if ancestor := t.ancestor(member); ancestor != nil {
				d.Type = ancestor.asType()
				d.setPiece(member)
				continue
			}
			if t.binding(member) != nil || t.specificBindings(member) != nil {
				finish(end)
				return p.boundCall(d, member, start, role == asSubroutine)
			}
		}
		switch {
		case d.Type.isIntrinsic():
			finish(end)
			return p.inquiry(d, member, start, mayBeStored && (role == asVariable || p.atArgumentEnd()))
		case t != nil && t.isKnown():
			p.reject(end, "type "+t.Name+" has no component "+member)
		case !p.atComponent() && (role == asSubroutine || role == asValue && p.peek() == '(' && !p.encloses(':')):
			finish(end)
			return p.boundCall(d, member, start, role == asSubroutine)
		}
		p.part(d, &Symbol{Name: member, Kind: Unresolved, Pos: p.pos(end)})
	}
	finish(p.at)
	d.Piece = d.Piece || len(d.Parts) == 1 && symbol.namesPiece()
	return d
}

// namesPiece reports whether the symbol is an associate name for only some of an object, such as z%re or a substring.
func (s *Symbol) namesPiece() bool {
	selector, isVariable := s.Value.(*Designator)
	return s.Kind == Associate && isVariable && (selector.Piece || selector.Substring != nil)
}

func (p *parser) atArgumentEnd() bool { return p.done() || p.peek() == ',' || p.peek() == ')' }

func (t *DerivedType) ancestor(name string) *DerivedType {
	for t = t.Parent; t != nil && t.Name != name; {
		t = t.Parent
	}
	return t
}

// setPiece says which piece of its object a designator names; "" is all of it.
func (d *Designator) setPiece(name string) {
	if d.Piece = name != ""; d.spelling == nil && d.Piece {
		d.spelling = &spelling{}
	}
	if d.spelling != nil {
		d.spelling.piece = name
	}
}

// memberName takes "%name", or the ".name" of a DEC record.
func (p *parser) memberName(t Type) string {
	if p.accept('%') {
		return p.name()
	}
	if _, isOperator := dottedOperators[p.dottedWord()]; t.Derived != nil && p.peek() == '.' && !isOperator {
		ahead := cursor{p.text, p.at + 1}
		if name := ahead.optionalName(); t.Derived.component(name) != nil {
			p.cursor = ahead
			return name
		}
	}
	return ""
}

// part reads the subscripts of one name of a designator, and brings its type and rank up to date.
func (p *parser) part(d *Designator, symbol *Symbol) {
	part, rank, at := Part{Symbol: symbol}, symbol.rank(), p.at
	if p.peek() == '(' && rank != 0 {
		if part.Subscripts = p.subscripts(); rank > 0 && len(part.Subscripts) != int(rank) {
			p.reject(at, symbol.Name+" has the wrong number of subscripts")
		}
		rank = 0
		for _, subscript := range part.Subscripts {
			if r := subscript.Info().Rank; r < 0 || rank < 0 || symbol.rank() < 0 && r > 0 {
				rank = -1
			} else if r > 0 {
				rank++
			}
		}
	}
	if p.accept('[') {
		p.cosubscripts()
		d.Coindexed = true
	}
	d.Type, d.Rank = symbol.Type, elementalRank(d.Rank, rank)
	d.setPiece("")
	if p.peek() == '(' {
		if d.Type.Base != Character && d.Type.Base != Untyped || !p.encloses(':') {
			p.reject(at, symbol.Name+" is not an array")
		}
		d.Substring = p.substring()
		d.Type = substringType(d.Type, d.Substring)
	}
	p.parts = append(p.parts, part)
}

// cosubscripts reads an image selector, or the cobounds in an ALLOCATE.
func (p *parser) cosubscripts() {
	for more := true; more; more = p.accept(',') || p.accept(':') {
		if p.argumentKeyword() == "stat" {
			p.reject(p.at, "STAT= in an image selector is not supported")
		}
		if !p.accept('*') {
			e := p.expr()
			p.hiddenReads = append(p.hiddenReads, e)
		}
	}
	p.expect(']')
}

func substringType(t Type, r *Range) Type {
	t.Base = Character
	first, last, known := int64(1), int64(t.Size)/t.kind(), true
	if r.Lower != nil {
		first, known = IntValue(r.Lower)
	}
	if r.Upper != nil {
		last = constantOrZero(r.Upper)
	}
	if !known || first < 1 || last < 1 {
		return t.withLength(0)
	}
	return t.withLength(last - first + 1)
}

// inquiry gives %re, %im, %len or %kind of an object.
func (p *parser) inquiry(d *Designator, member string, start int, stored bool) Expr {
	name := member
	switch {
	case d.Type.Base == Complex && (member == "re" || member == "im"):
		if stored {
			d.Type = typeOfKind(Real, d.Type.kind())
			d.setPiece(member)
			p.place(&d.ExprInfo, start)
			return d
		}
		if name = "real"; member == "im" {
			name = "aimag"
		}
	case member != "kind" && (member != "len" || d.Type.Base != Character):
		p.reject(start, d.String()+" has no component "+member)
	}
	return p.intrinsicCall(findIntrinsic(name, false), name, start, actuals{values: []Expr{d}})
}

func (p *parser) subscripts() []Expr {
	base := len(p.expressions)
	p.expect('(')
	for more := true; more; more = p.accept(',') {
		subscript := p.subscript()
		p.expressions = append(p.expressions, subscript)
	}
	p.expect(')')
	return p.exprLists.pop(&p.expressions, base)
}

// subscript reads an expression or a range.
func (p *parser) subscript() Expr {
	start := p.at
	var lower Expr
	if p.peek() != ':' {
		if lower = p.expr(); p.peek() != ':' {
			return lower
		}
	}
	p.at++
	r := &Range{Lower: lower, Upper: p.optionalExpr()}
	if p.accept(':') {
		r.Step = p.expr()
	}
	r.Type, r.Rank = p.source.sizes.of(Integer), 1
	p.place(&r.ExprInfo, start)
	return r
}

func (p *parser) substring() *Range {
	p.expect('(')
	r, ok := p.subscript().(*Range)
	if !ok || r.Step != nil {
		p.fail("a substring range")
	}
	p.expect(')')
	return r
}
