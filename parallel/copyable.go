package parallel

import (
	"slices"

	"doall/depend"
	"doall/fortran"
)

// This file holds which variables OpenMP and gfortran can copy for each thread.

// obstacleToClause says why OpenMP cannot give each thread a copy of the variable, if it cannot.
func (j *judgement) obstacleToClause(v *depend.Variable) (obstacle, advice string) {
	s, name := v.Symbol, v.Name
	const useALocal = "use a local variable for it in the loop"
	if a := v.Unnamed; a != nil {
		place := a.Place()
		switch {
		case a.InCallee() && place.Procedure != j.Procedure && !a.IsArgument():
			return unnamedInCallee(place)
		case s.Attrs&(fortran.Pointer|fortran.Pointee) != 0 || s.Type.Derived != nil && a.Name() != name:
			return "what a pointer points to cannot be private", useALocal
		}
		return name + " may share storage with " + place.Text, "use one name for it in the loop"
	}
	switch {
	case !v.Sized:
		return "the size of " + name + " is not declared", "declare " + name + " with its true extent, or use a local array"
	case j.loop.TakesAddress(v):
		return "the loop takes the address of " + name, useALocal
	case s.Kind == fortran.Associate:
		return name + " is an associate name", useALocal
	case s.Attrs&fortran.Optional != 0 || !s.IsInEveryEntry():
		return name + " may be absent", useALocal
	case s.Attrs&fortran.InNamelist != 0:
		return name + " is in a NAMELIST group", useALocal
	case s.Attrs&fortran.InStatementFunction != 0:
		return "a statement function reads " + name, "pass " + name + " to the statement function as an argument"
	case s.Attrs&(fortran.Volatile|fortran.Coarray|fortran.ThreadPrivate|fortran.Pointee|fortran.Protected) != 0 || s.Kind != fortran.Variable && !isProcedurePointer(s),
		s.Attrs&fortran.Result != 0 && s.Area != nil, s.Attrs&fortran.Pointer != 0 && v.Index:
		return "OpenMP allows no clause for " + name, useALocal
	case j.hasUncopiableType(v):
		return "compilers do not reliably copy a variable of the type of " + name, useALocal
	case s.Attrs&(fortran.Dummy|fortran.Allocatable) == fortran.Dummy|fortran.Allocatable && len(s.Dims) == 0:
		return "compilers do not reliably copy an allocatable scalar argument such as " + name, useALocal
	case j.isOfHost(s) && (v.AssumedShape() || s.Attrs&fortran.Result != 0 && len(s.Dims) > 0):
		return "gfortran does not copy " + name + ", an assumed-shape argument or array result of the host", "pass " + name + " as an argument"
	case j.isInHostFrame(s) && (v.AssumedShape() || s.Attrs&fortran.Result != 0 && len(s.Dims) > 0 || isAutomaticText(s) ||
		s.Attrs&fortran.Allocatable != 0 && (len(s.Dims) == 0 || s.Attrs&fortran.Dummy != 0)):
		return "gfortran does not copy " + name + ", which an internal procedure names too", passToInternal(name)
	case isConvertedOnEntry(s) && (v.AssumedShape() || s.Attrs&(fortran.Allocatable|fortran.Pointer) != 0 || s.Type.AssumedLength):
		return "gfortran does not copy " + name + ", which has a descriptor, in a procedure with ENTRY or BIND(C)", useALocal
	case j.loop.MayKeepBounds(v):
		return "the lower bounds of " + name + " may depend on earlier iterations", "assign to a local array that starts at 1"
	case s.Attrs&(fortran.Result|fortran.Allocatable) == fortran.Result && len(s.Dims) > 0 && v.Bytes == 0:
		return "gfortran may crash in copying " + name + ", an array result whose size varies", "use a local array in the loop, and assign it to " + name + " afterwards"
	case v.IsStoredInParts():
		return "gfortran may crash on a copy of " + name + " that is set through %re or %im", "assign all of " + name + " at once, with CMPLX"
	case j.loop.MayBeStrided(v):
		return name + " may be a section with a negative stride, which gfortran cannot copy", "declare " + name + " CONTIGUOUS"
	case j.Do.Scope.NameOf(s) == "":
		return name + " has no name at the DO statement", "declare it outside the loop, or drop its initial value or SAVE"
	}
	v.Name = j.Do.Scope.NameOf(s)
	return "", ""
}

// forCopying adds the obstacle, if there is one, to a clause that carries a value in or out.
func (j *judgement) forCopying(v *depend.Variable, r *refusal) *refusal {
	switch {
	case r.obstacle != "":
	case isEquivalenced(v):
		r.obstacle, r.advice = "compilers do not reliably copy "+v.Name+", which is in an EQUIVALENCE", "use a local variable for it in the loop"
	case isProcedurePointer(v.Symbol):
		r.obstacle, r.advice = "compilers do not reliably copy the procedure pointer "+v.Name, "use a local variable for it in the loop"
	case j.loop.IsOverlaid(v):
		r.obstacle, r.advice = "a call makes "+v.Name+" share storage with another variable", "pass separate storage for "+v.Name
	}
	return r
}

// gfortran makes a variable of a local EQUIVALENCE group private, but loses or damages
// any value that a clause carries to or from the original.
func isEquivalenced(v *depend.Variable) bool { return v.Symbol.Area != nil && !v.Symbol.Area.Common }

func unnamedInCallee(place depend.Place) (obstacle, advice string) {
	s, callee := place.Variable, place.Procedure.Name
	switch {
	case s.Area != nil && s.Area.Common:
		return callee + " reaches " + s.Name + " through COMMON /" + s.Area.Name + "/", "pass " + s.Name + " to " + callee + " as an argument"
	case s.Scope == nil:
		return callee + " reaches it through a pointer", "pass the data to " + callee + " as an argument"
	case s.Scope.Procedure == nil:
		return callee + " reaches " + s.Name + " in module " + s.Scope.Name, "pass " + s.Name + " to " + callee + " as an argument"
	case s.Scope.Procedure == place.Procedure:
		return callee + " saves " + s.Name + " between calls", "make " + s.Name + " an ordinary local or an argument of " + callee
	}
	return callee + " reaches " + s.Name + " of its host", "pass " + s.Name + " to " + callee + " as an argument"
}

func (j *judgement) isOfHost(s *fortran.Symbol) bool {
	return s.Scope != nil && s.Scope.Procedure != nil && s.Scope.Procedure != j.Procedure
}

func isProcedurePointer(s *fortran.Symbol) bool {
	return s.Kind == fortran.ProcedureName && s.Attrs&(fortran.Pointer|fortran.Dummy) == fortran.Pointer
}

// hasUncopiableType reports whether gfortran cannot be trusted to make even an unset copy of the variable.
func (j *judgement) hasUncopiableType(v *depend.Variable) bool {
	s, t := v.Symbol, v.Symbol.Type
	isPlain := s.Attrs&(fortran.Pointer|fortran.Allocatable|fortran.Result|fortran.ByValue) == 0 && !v.AssumedShape() && !j.isOfHost(s)
	switch {
	case t.Polymorphic || t.Derived != nil && t.Derived.HiddenCalls:
		return true
	case t.Base == fortran.Character && t.Size == 0:
		return !isPlain || s.Attrs&fortran.Dummy != 0 && len(s.Dims) > 0
	case holdsDescriptors(t.Derived):
		return s.Attrs&fortran.Pointer == 0 && (!isPlain || len(s.Dims) > 0 || !holdsOnlyFlatArrays(t.Derived))
	}
	return false
}

// holdsOnlyFlatArrays reports whether every allocatable component is of an intrinsic type and a fixed length.
func holdsOnlyFlatArrays(t *fortran.DerivedType) bool {
	return t == nil || !slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		if c.Attrs&fortran.Allocatable != 0 {
			return c.Type.Derived != nil || c.Type.Size == 0
		}
		return c.Attrs&fortran.Pointer == 0 && !holdsOnlyFlatArrays(c.Type.Derived)
	})
}

func holdsDescriptors(t *fortran.DerivedType) bool {
	return t != nil && slices.ContainsFunc(t.Components, func(c *fortran.Symbol) bool {
		return c.Attrs&(fortran.Pointer|fortran.Allocatable) != 0 || holdsDescriptors(c.Type.Derived)
	})
}

// isInHostFrame reports whether gfortran keeps a variable of this procedure where its internal procedures can reach it.
func (j *judgement) isInHostFrame(s *fortran.Symbol) bool {
	return s.Attrs&fortran.Captured != 0 && !j.isOfHost(s)
}

func passToInternal(name string) string {
	return "pass " + name + " to the internal procedure as an argument"
}

func isAutomaticText(s *fortran.Symbol) bool {
	return s.Type.Base == fortran.Character && s.Type.Size == 0 && s.Attrs&fortran.Dummy == 0
}

// isConvertedOnEntry reports whether a dummy reaches its procedure's body through a wrapper or a C descriptor.
func isConvertedOnEntry(s *fortran.Symbol) bool {
	if s.Attrs&fortran.Dummy == 0 || s.Scope.Procedure == nil {
		return false
	}
	return len(s.Scope.Procedure.Entries) > 0 || s.Scope.Procedure.Traits&fortran.BindC != 0
}

// obstacleToReduction says why gfortran cannot reduce a variable that it can copy, if it cannot.
func (j *judgement) obstacleToReduction(v *depend.Variable) (obstacle, advice string) {
	s := v.Symbol
	if j.isInHostFrame(s) && len(s.Dims) > 0 && (s.Attrs&fortran.Dummy != 0 || v.Bytes == 0 && s.Attrs&fortran.Allocatable == 0) {
		return "gfortran does not reduce " + v.Name + ", which an internal procedure names too", passToInternal(v.Name)
	}
	return "", ""
}

// seesConditionalStores reports whether gfortran can be trusted with lastprivate(conditional:) for a scalar.
func (j *judgement) seesConditionalStores(s *fortran.Symbol) bool {
	return s.Area == nil && (s.Attrs&fortran.Dummy == 0 || !j.isOfHost(s) && !j.isInHostFrame(s) && !isConvertedOnEntry(s))
}
