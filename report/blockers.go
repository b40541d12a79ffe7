package report

import (
	"cmp"
	"fmt"
	"slices"

	"doall/parallel"
)

// A blocker is one root cause, with the loops that it holds back.
type blocker struct {
	Cause   string  `json:"cause"`
	Kind    string  `json:"kind"`
	Loops   int     `json:"loops"`
	Alone   int     `json:"alone"` // loops in which it is the only obstacle
	Cost    float64 `json:"cost"`  // of those, a nest counting once
	weight  float64 // the cost as it counts in the ranking
	example *parallel.Loop
}

func causeOf(inhibitor parallel.Inhibitor) string {
	return cmp.Or(inhibitor.Blocker, inhibitor.Message)
}

// soleCause gives the one root cause of all the loop's inhibitors, or "".
func soleCause(loop *parallel.Loop) string {
	if len(loop.Inhibitors) == 0 {
		return ""
	}
	cause := causeOf(loop.Inhibitors[0])
	if slices.ContainsFunc(loop.Inhibitors, func(i parallel.Inhibitor) bool { return causeOf(i) != cause }) {
		return ""
	}
	return cause
}

// blockers ranks root causes by what each alone holds back: its share of such loops plus its
// share of their cost. Loops that already run under a directive are held back by nothing.
func (s *scan) blockers() []*blocker {
	var list []*blocker
	byCause := map[string]*blocker{}
	lastSeenIn := map[*blocker]*parallel.Loop{}
	var allAlone, allWeight float64
	for _, loop := range s.ranked(func(l *parallel.Loop) bool { return !l.Existing && !covered(l) }) {
		for _, inhibitor := range loop.Inhibitors {
			b := byCause[causeOf(inhibitor)]
			if b == nil {
				b = &blocker{Cause: causeOf(inhibitor), Kind: inhibitor.Kind.String(), example: loop}
				byCause[b.Cause] = b
				list = append(list, b)
			}
			if lastSeenIn[b] != loop {
				lastSeenIn[b] = loop
				b.Loops++
			}
		}
		if cause := soleCause(loop); cause != "" {
			b := byCause[cause]
			if b.Alone++; b.Alone == 1 {
				b.example = loop
			}
			allAlone++
			if loop.Parent == nil || soleCause(loop.Parent) != cause {
				b.Cost += s.cost(loop)
				b.weight += s.weight(loop)
				allWeight += s.weight(loop)
			}
		}
	}
	score := func(b *blocker) float64 { return float64(b.Alone)/max(allAlone, 1) + b.weight/max(allWeight, 1e-9) }
	slices.SortStableFunc(list, func(a, b *blocker) int {
		return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(b.Loops, a.Loops))
	})
	return list
}

// telling keeps the blockers that say more than the row of a single loop does.
func telling(blockers []*blocker, listsEveryLoop bool) []*blocker {
	return slices.DeleteFunc(blockers, func(b *blocker) bool { return b.Loops == 1 && (listsEveryLoop || b.Alone == 0) })
}

func (b *blocker) reach() string {
	switch {
	case b.Alone == 0:
		return "one of several obstacles in " + count(b.Loops, "loop")
	case b.Alone == b.Loops:
		return "the only obstacle in " + count(b.Alone, "loop")
	}
	return fmt.Sprintf("the only obstacle in %s, one of several in %s", count(b.Alone, "loop"), number(b.Loops-b.Alone))
}
