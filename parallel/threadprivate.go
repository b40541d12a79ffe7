package parallel

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"doall/depend"
	"doall/fortran"
)

// No clause reaches a COMMON work array that a callee names, but a THREADPRIVATE directive does.
// That changes the block for the whole program, so this file chooses the blocks once all loops are judged.

// The C library takes all thread-local storage from the stack of every thread.
const largestThreadStorage = largestStack / 2

// A claim is a loop that is parallel if each thread has its own copy of some blocks.
type claim struct {
	*judgement // as it would then be
	blocks     []*fortran.Area
	fillings   []depend.Filling // by block
}

// claimOf tries an inhibited loop again without the blocks that hold it back. It returns nil if that does not help.
func claimOf(j *judgement, options Options) *claim {
	if j.Verdict != Inhibited || j.Existing || len(j.carried) != len(j.Inhibitors) || j.loop.HasAlternateReturns() {
		return nil
	}
	c := &claim{}
	for _, v := range j.carried {
		if block := v.Symbol.Area; block != nil && !slices.Contains(c.blocks, block) && mayBeThreadPrivate(block) {
			if filling, ok := j.loop.Fills(block); ok {
				c.blocks, c.fillings = append(c.blocks, block), append(c.fillings, filling)
			}
		}
	}
	if len(c.blocks) == 0 {
		return nil
	}
	options.perThread = c.blocks
	if c.judgement = judge(j.loop, options); c.Verdict == Inhibited ||
		slices.ContainsFunc(c.remedies, func(r remedy) bool { return slices.Contains(c.blocks, r.variable.Symbol.Area) }) {
		return nil
	}
	c.inner = j.inner
	for _, block := range c.blocks {
		declared := block.CommonBlock()
		c.StackBytes += declared.Bytes
		c.ThreadPrivate = append(c.ThreadPrivate, Declaration{Block: block.Name, Below: declared.Ends})
		c.Assumptions = append(c.Assumptions, "COMMON /"+block.Name+"/ is declared threadprivate in every unit, and the scan holds the whole program")
	}
	c.measure(options)
	return c
}

func mayBeThreadPrivate(block *fortran.Area) bool {
	const forbidding = fortran.Target | fortran.Pointer | fortran.Volatile | fortran.Interoperable | fortran.InNamelist | fortran.ThreadPrivate
	if block.Name == "" {
		return false
	}
	declared := block.CommonBlock()
	return len(declared.Ends) > 0 && !declared.Equivalence && declared.Bytes > 0 &&
		!slices.ContainsFunc(declared.Members, func(s *fortran.Symbol) bool { return s.Attrs&forbidding != 0 || s.Type.Derived != nil })
}

// isPerThread reports whether the loop is judged with a copy of the variable for each thread.
func (j *judgement) isPerThread(v *depend.Variable) bool {
	return slices.Contains(j.perThread, v.Symbol.Area) && !v.InBounds && !v.MovesBounds
}

// grantThreadPrivate gives their verdicts to the claims that can be proven together and repay it,
// and inhibits the other loops that touch their blocks. The loops must have been ranked.
func (pl *placer) grantThreadPrivate(analysis *depend.Analysis) {
	var claims []*claim
	for _, p := range analysis.Procedures {
		for _, l := range p.Loops {
			if c := claimOf(pl.judged[l], pl.options); c != nil {
				was := pl.judged[l]
				c.Cost, c.Measured, c.starts, c.swept = was.Cost, was.Measured, was.starts, was.swept
				claims = append(claims, c)
			}
		}
	}
	slices.SortStableFunc(claims, func(a, b *claim) int { return cmp.Compare(b.Cost, a.Cost) })
	for len(claims) > 0 {
		granted := outermost(claims)
		tests, refused := pl.prove(analysis, granted)
		if len(refused) > 0 {
			claims = slices.DeleteFunc(claims, func(c *claim) bool {
				return slices.ContainsFunc(c.blocks, func(block *fortran.Area) bool { return refused[block] })
			})
		} else if loser := cheapestDisplaced(granted, tests); loser != nil {
			claims = slices.DeleteFunc(claims, func(c *claim) bool { return c == loser })
		} else {
			pl.grant(granted, tests)
			return
		}
	}
}

func cheapestDisplaced(claims []*claim, blocks map[*fortran.Area][]string) *claim {
	for _, c := range slices.Backward(claims) {
		for block := range blocks {
			if c.isDisplacedBy(block) {
				return c
			}
		}
	}
	return nil
}

// isDisplacedBy reports whether the loop's directive is wrong once the block is threadprivate.
func (j *judgement) isDisplacedBy(block *fortran.Area) bool {
	return j.Verdict != Inhibited && !slices.Contains(j.perThread, block) &&
		(j.loop.Touches(block) || j.loop.HasAlternateReturns() && namesBlock(j.sharing(), j.Do.Scope, block))
}

// namesBlock reports whether a directive names the block or one of its members.
func namesBlock(directive string, scope *fortran.Scope, block *fortran.Area) bool {
	words := strings.FieldsFunc(directive, func(r rune) bool { return strings.ContainsRune(" (),:/", r) })
	return slices.ContainsFunc(words, func(word string) bool {
		symbol := scope.Lookup(word)
		return word == block.Name || symbol != nil && symbol.Area == block
	})
}

// usesUnderOpenMP reports whether a procedure with directives touches the block, or has it in a clause.
func usesUnderOpenMP(p *depend.Procedure, block *fortran.Area) (uses bool) {
	fortran.Walk(p.Source.Body, func(stmt fortran.Stmt) bool {
		d, isDirective := stmt.(*fortran.Directive)
		uses = uses || isDirective && namesBlock(d.Text, d.Scope, block)
		return !uses
	})
	return uses || p.Touches(block)
}

// outermost leaves out the claims that may run within another.
func outermost(claims []*claim) []*claim {
	within := runsWithin(claims)
	return slices.DeleteFunc(slices.Clone(claims), func(c *claim) bool { return within(c.loop) })
}

// runsWithin returns a test for the loops that lie in the body of a claim, or in a callee of it.
func runsWithin(claims []*claim) func(*depend.Loop) bool {
	claimed, called := map[*depend.Loop]bool{}, map[*depend.Procedure]bool{}
	isClaimed := func(l *depend.Loop) bool {
		for l != nil && !claimed[l] {
			l = l.Parent
		}
		return l != nil
	}
	var enter func(p *depend.Procedure)
	enter = func(p *depend.Procedure) {
		for _, call := range p.Calls() {
			if !called[call.Callee] && (called[p] || isClaimed(call.Loop)) {
				called[call.Callee] = true
				enter(call.Callee)
			}
		}
	}
	for _, c := range claims {
		claimed[c.loop] = true
	}
	for _, c := range claims {
		enter(c.loop.Procedure)
	}
	return func(l *depend.Loop) bool { return called[l.Procedure] || isClaimed(l.Parent) }
}

// prove returns the run-time tests that each block needs, and the blocks that must stay shared.
func (pl *placer) prove(analysis *depend.Analysis, claims []*claim) (tests map[*fortran.Area][]string, refused map[*fortran.Area]bool) {
	tests, refused = map[*fortran.Area][]string{}, map[*fortran.Area]bool{}
	threaded := slices.DeleteFunc(slices.Clone(analysis.Procedures), func(p *depend.Procedure) bool { return !holdsDirective(p.Source.Body) })
	room := int64(largestThreadStorage)
	for _, first := range claims {
		for _, block := range first.blocks {
			if _, done := tests[block]; done {
				continue
			}
			var own []*claim
			var fillings []depend.Filling
			for _, c := range claims {
				if at := slices.Index(c.blocks, block); at >= 0 {
					own, fillings = append(own, c), append(fillings, c.fillings[at])
				}
			}
			var proven bool
			tests[block], proven = analysis.Scratch(block, fillings)
			bytes := block.CommonBlock().Bytes
			if !proven || bytes > room || slices.ContainsFunc(threaded, func(p *depend.Procedure) bool { return usesUnderOpenMP(p, block) }) ||
				pl.options.MinWork > 0 && !pl.repays(analysis, block, own) {
				refused[block] = true
			} else {
				room -= bytes
			}
		}
	}
	return tests, refused
}

// repays reports whether the claims on a block hold more work than the loops that would lose their directive to it.
func (pl *placer) repays(analysis *depend.Analysis, block *fortran.Area, claims []*claim) bool {
	gain, within := 0.0, runsWithin(claims)
	for _, c := range claims {
		if pl.objection(c.judgement) == "" {
			gain += c.Cost
		}
	}
	var loss func(j *judgement) float64
	loss = func(j *judgement) (lost float64) {
		switch {
		case within(j.loop) || !j.loop.Touches(block):
		case j.Verdict != Inhibited && pl.objection(j) == "":
			return j.Cost
		default:
			for _, inner := range j.inner {
				lost += loss(inner)
			}
		}
		return lost
	}
	for _, p := range analysis.Procedures {
		for _, l := range p.Loops {
			if l.Parent == nil {
				gain -= loss(pl.judged[l])
			}
		}
	}
	return gain > 0
}

func (pl *placer) grant(claims []*claim, tests map[*fortran.Area][]string) {
	for _, c := range claims {
		for _, block := range c.blocks {
			c.require(tests[block])
		}
		*pl.judged[c.loop] = *c.judgement
	}
	blocks := slices.SortedFunc(maps.Keys(tests), func(a, b *fortran.Area) int { return strings.Compare(a.Name, b.Name) })
	for _, j := range pl.judged {
		for _, block := range blocks {
			if !j.isDisplacedBy(block) {
				continue
			}
			owner := claims[slices.IndexFunc(claims, func(c *claim) bool { return slices.Contains(c.blocks, block) })]
			blocker := "COMMON /" + block.Name + "/ is to be threadprivate"
			j.inhibitHere(Threading, "/"+block.Name+"/", blocker,
				fmt.Sprintf("%s for the loop at %s, so other threads would not see this loop's copy", blocker, owner.Do.Pos),
				"drop --threadprivate, or give this loop storage of its own")
			j.inhibit()
		}
	}
}
