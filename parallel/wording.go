package parallel

import (
	"fmt"

	"doall/depend"
)

// This file holds the phrases that inhibitors and findings share.

func iterationBefore(distance int64, unknown string) string {
	switch {
	case distance == 1:
		return "the previous iteration"
	case distance > 1:
		return fmt.Sprintf("the iteration %d before", distance)
	}
	return unknown
}

// mention names an access: "a(i-1)", or "x(k) in smooth".
func mention(x *depend.Access) string {
	place := x.Place()
	if len(place.Calls) > 0 {
		return place.Text + " in " + place.Procedure.Name
	}
	return place.Text
}

// reference is mention, with the name that the loop has for a callee's dummy: "u (as x(k) in smooth)".
func reference(a *depend.Access) string {
	place := a.Place()
	if len(place.Calls) > 0 && a.IsArgument() && place.Variable.Name != a.Name() {
		return a.Name() + " (as " + place.Text + " in " + place.Procedure.Name + ")"
	}
	return mention(a)
}

// doing gives the verb for an access.
func doing(x *depend.Access, proven bool) string {
	verb := either(x.Write, "overwrite", "read")
	return either(proven, verb+"s", "may "+verb)
}

// done gives the verb for the access at the far end of a dependence.
func done(x *depend.Access) string { return either(x.Write, "stores in", "reads as") }

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
