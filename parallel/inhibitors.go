package parallel

import (
	"fmt"

	"doall/depend"
	"doall/fortran"
)

// This file puts what stands in the way into words.

func endAt(place depend.Place, write bool) End {
	end := End{Pos: place.Pos, Width: place.Width, Write: write}
	for _, call := range place.Calls {
		end.Calls = append(end.Calls, CallStep{Pos: call.Pos, Callee: call.Name})
	}
	return end
}

func endOf(a *depend.Access) End { return endAt(a.Place(), a.Write) }

func (j *judgement) ofObstacle(o depend.Obstacle) Inhibitor {
	place, name := o.Place(), o.Name
	end := endAt(place, false)
	i := Inhibitor{Proven: o.Certain, Source: end, Sink: end}
	who, by := "the loop", ""
	if len(place.Calls) > 0 {
		who, by, i.Variable = place.Procedure.Name, place.Calls[0].Name, place.Calls[0].Name
	}
	moveOut := func(what string) string {
		if by != "" {
			return "move the call of " + by + " out of the loop, or " + what + " out of " + who
		}
		return "move " + what + " out of the loop"
	}
	switch o.Kind {
	case depend.InputOutput:
		i.Kind, i.Blocker = IO, who+" does input or output"
		i.Message, i.Advice = i.Blocker+" ("+name+"), which must stay in order", moveOut("the "+name)
		if name == "WRITE" || name == "PRINT" {
			i.Blocker = who + " writes output"
			i.Message, i.Advice = i.Blocker+", which must stay in order", i.Advice+": keep the values in an array and write them afterwards"
		}
	case depend.Termination:
		i.Kind, i.Blocker = Stop, who+" may stop the program"
		i.Message, i.Advice = i.Blocker+", and later iterations must then not have run", "set a flag instead, and stop after the loop"
	case depend.HiddenState, depend.Messaging:
		i.Kind, i.Variable, i.Blocker = Stateful, name, name+" has hidden state"
		if o.Kind == depend.Messaging {
			i.Blocker = name + " communicates with other processes"
		}
		i.Message, i.Advice = i.Blocker+", so the order of its calls matters", moveOut("the call of "+name)
	case depend.StaticLocal:
		i.Kind, i.Variable, i.Blocker = SavedState, name, who+" may read "+name+" before setting it"
		i.Message, i.Advice = i.Blocker+", and so may count on static storage", "set "+name+" at the start of "+who
	case depend.StaticData:
		i.Kind, i.Variable, i.Blocker = SavedState, place.Text, who+" writes global data"
		if place.Variable != nil {
			i.Variable, i.Source.Write, i.Sink.Write = place.Variable.Name, true, true
			i.Blocker = who + " writes " + i.Variable
		}
		i.Message, i.Advice = i.Blocker+", which all threads share", "pass what it changes as arguments, so that each iteration can have its own"
	case depend.UnknownCall:
		i.Kind, i.Variable, i.Blocker = UnknownCall, name, name+" has no source"
		i.Message = "what " + name + " reads and writes is not known"
		i.Advice = "add the source of " + name + " to the scan, or describe it in doall.toml"
		if s := j.Do.Scope.Lookup(name); by == "" && s != nil && s.Attrs&(fortran.Dummy|fortran.Pointer) != 0 {
			i.Blocker, i.Advice = name+" may be any procedure", "scan the whole program, or give "+name+" a PURE interface"
		}
	case depend.HiddenCall:
		i.Kind, i.Variable, i.Blocker = UnknownCall, name, "type "+name+" has a finalizer or defined operations"
		i.Message, i.Advice = who+" handles a value of type "+name+", which may call its finalizer or defined assignment or I/O", moveOut("that")
	default:
		j.describeForm(&i, o, who, moveOut)
	}
	return i
}

// describeForm words the obstacles that lie in how the code is written, not in what it computes.
func (j *judgement) describeForm(i *Inhibitor, o depend.Obstacle, who string, moveOut func(string) string) {
	switch name := o.Name; o.Kind {
	case depend.ThreadQuery:
		i.Kind, i.Variable, i.Blocker = Threading, name, who+" calls "+name
		i.Message, i.Advice = i.Blocker+", which acts differently inside a new team", moveOut("the call of "+name)
	case depend.ThreadData:
		i.Kind, i.Variable, i.Blocker = Threading, name, name+" is threadprivate"
		i.Message, i.Advice = who+" uses "+name+", of which each thread has a different copy", "use a local variable or an argument for it"
	case depend.Construct:
		i.Kind, i.Blocker = Threading, who+" holds an OpenMP "+name+" construct"
		i.Message, i.Advice = i.Blocker+", which would bind to the new team", "leave the threads to that construct"
	case depend.VolatileData:
		i.Kind, i.Variable, i.Blocker = Volatile, name, name+" is volatile or a coarray"
		i.Message, i.Advice = i.Blocker+", so it may be read or changed from outside at any time", "work on a local copy of "+name
	case depend.ImageControl:
		i.Kind, i.Blocker = Volatile, who+" synchronizes images"
		i.Message, i.Advice = i.Blocker+" ("+name+")", moveOut("the "+name)
	case depend.Leaving:
		i.Kind, i.Blocker = Exit, name+" leaves the loop"
		i.Message = i.Blocker + ", and later iterations must then not run"
		i.Advice = "find where the loop ends in a loop of its own, or set a flag and test it afterwards"
	case depend.Entering:
		i.Kind, i.Blocker = JumpIn, "a jump leads to "+name
		i.Message, i.Advice = i.Blocker+", and no jump may enter a parallel region", "move the label to a CONTINUE outside the loop"
	case depend.Unportable:
		i.Kind, i.Blocker = NoPlace, "the loop holds "+name
		i.Message, i.Advice = i.Blocker+", which compilers do not make safe in a parallel region", "rewrite it with IF and plain variables, or move it into a subroutine"
	default:
		i.Kind, i.Blocker = Unreadable, "code in "+o.Place().Procedure.Name+" was not read"
		i.Message, i.Advice = "some code was not read, and may do anything: "+name, "see the diagnostics of "+i.Source.Pos.File.Path
	}
}

func (j *judgement) ofDependence(name string, d depend.Dependence) Inhibitor {
	i := Inhibitor{
		Proven: d.Proven, Variable: name, Source: endOf(d.Source), Sink: endOf(d.Sink), Test: d.Test.String(), Distance: d.Distance,
	}
	for _, direction := range d.Directions {
		text := direction.String()
		if len(text) > 1 {
			text = "*"
		}
		i.Directions = append(i.Directions, text)
	}
	if c := d.Collision; c != nil {
		index := j.loop.Index()
		i.Collision = &Collision{
			Source: fmt.Sprintf("%s = %d", index, c.Source), Sink: fmt.Sprintf("%s = %d", index, c.Sink), Element: c.Element, Given: c.Given,
		}
	}
	source, sink, verb := reference(d.Source), reference(d.Sink), doing(d.Sink, d.Proven)
	earlier := iterationBefore(d.Distance, "an earlier iteration")
	switch {
	case !d.Source.Write:
		i.Kind, i.Message = Anti, fmt.Sprintf("%s %s what %s read as %s", sink, verb, earlier, source)
		i.Advice = "read from a copy of " + name + " made before the loop"
	case d.Sink.Write:
		i.Kind, i.Message = Output, fmt.Sprintf("%s %s what %s stored in %s", sink, verb, earlier, source)
		i.Advice = "give each iteration its own part of " + name
	default:
		i.Kind, i.Message = Flow, fmt.Sprintf("%s %s what %s stored in %s", sink, verb, earlier, source)
		i.Advice, i.Path = "this is a recurrence: keep the loop serial, or change the algorithm", carriedPath(j.loop, d)
		if !d.Proven {
			i.Advice = "if no value of " + name + " is meant to pass between iterations, set it in each before it is read"
		}
	}
	i.Blocker = fmt.Sprintf("%s dependence on %s in %s", i.Kind, name, j.Procedure.Name)
	return i
}

func (j *judgement) ofFinding(f *finding) Inhibitor {
	v, d, r := f.variable, f.dependence, f.refusal
	// Only a dependence that no subscript could remove is put down to a work array.
	if r.unsearched && (d.Proven || d.Test == depend.Storage || v.Unnamed != nil) && j.loop.LooksLikeScratch(v) {
		r.wouldServe = "private"
	}
	// Without the P-test, it is open whether a read sees the earlier iteration's store or its own.
	mayBeOwnValue := r.unsearched && r.wouldServe == "" && d.Distance == 0 && !d.Sink.Write && firstWrite(v).Node.Index() < d.Sink.Node.Index()
	if mayBeOwnValue {
		d.Proven, d.Collision = false, nil
	}
	i := j.ofDependence(d.Source.Name(), d)
	if d.Source.IsArgument() || !d.Source.InCallee() {
		i.Variable = d.Source.Name()
	} else if s := d.Source.Place().Variable; s != nil {
		i.Variable = s.Name
	}
	switch {
	case d.MayAlias:
		j.describeAlias(&i, d)
	case d.Test == depend.Budget:
		i.Message += "; the analysis ran out of steps"
		i.Advice = "split the loop, or simplify its subscripts"
	case d.Statement != "":
		i.Advice = "if it is true, state it above the loop: !doall: assume " + d.Statement
		if r.obstacle != "" && r.wouldServe == "a reduction" {
			i.Advice = "a reduction would do, but " + r.obstacle + ": " + r.advice + "; or, " + i.Advice
		}
	case r.lastValue && (isScalar(v) || i.Kind != Output || d.Test == depend.Storage || r.wouldServe != "" && d.Proven):
		i.Kind, i.Proven, i.Blocker, i.Path = LastValue, false, v.Name+" is needed after the loop in "+j.Procedure.Name, nil
		i.Message = v.Name + " could be private, but it may be read after the loop, and the last iteration does not set all that the others do"
		i.Advice = "use a local variable in the loop, or set " + v.Name + " after it"
	case r.obstacle != "" && (r.wouldServe != "" && (isScalar(v) || r.wouldServe != "private" || d.Test == depend.Storage || d.Proven) || v.Unnamed != nil && v.Unnamed.InCallee() && !v.Unnamed.IsArgument()):
		if r.wouldServe != "" {
			i.Kind, i.Path, i.Blocker, i.Advice = NoClause, nil, r.obstacle, r.advice
			i.Message = i.Variable + " would have to be " + r.wouldServe + ", but " + r.obstacle
		}
		if s := d.Source.Place(); s.Variable != nil && s.Variable.Scope != nil && s.Variable.Scope.Procedure == s.Procedure &&
			s.Procedure != j.Procedure && s.Variable.Attrs&(fortran.Saved|fortran.Initialized) != 0 && s.Variable.Area == nil {
			i.Kind, i.Message = SavedState, r.obstacle+", and all threads would share it"
			i.Blocker, i.Advice = r.obstacle, r.advice
		} else if block := v.Symbol.Area; block != nil && block.Name != "" && v.Unnamed != nil && v.Unnamed.InCallee() && (r.wouldServe == "private" || mayBeOwnValue) {
			i.Advice += "; if /" + block.Name + "/ holds only work space, try --threadprivate"
		}
	case !d.Proven && d.Test >= depend.Exact && !isScalar(v):
		i.Advice = "the subscripts could not be told apart; `doall slice` on either line shows where their values come from"
	}
	if d.AliasedAt.File != nil {
		i.Message += "; the call at " + d.AliasedAt.String() + " makes them overlap"
		i.Advice = "pass separate storage at " + d.AliasedAt.String()
	}
	return i
}

func (j *judgement) describeAlias(i *Inhibitor, d depend.Dependence) {
	source, sink := d.Source.Name(), d.Sink.Name()
	i.Kind, i.Path = Alias, nil
	i.Message = reference(d.Source) + " and " + reference(d.Sink) + " may be the same storage"
	i.Blocker = source + " may overlap " + sink
	i.Advice = "move the loop into a subroutine that takes them as plain array arguments, or make them allocatable"
	if source == sink {
		i.Message = source + " may point to the same storage in different iterations"
		i.Blocker, i.Advice = "where "+source+" points is not known", "make it allocatable, or index one array"
	}
}
