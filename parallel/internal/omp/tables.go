package omp

import (
	"slices"
	"strings"
	"sync"
)

// Leaves is a set of the constructs that a directive combines.
type Leaves uint32

// The leaves. Other is a directive that stands alone and of which nothing is known but its name.
const (
	Parallel Leaves = 1 << iota
	Do
	Simd
	Loop
	Distribute
	Taskloop
	Sections
	Section
	Single
	Workshare
	Masked // or MASTER
	Critical
	Atomic
	Ordered
	Barrier
	Flush
	Target
	Teams
	Task
	Taskgroup
	TargetData
	Scope
	Other

	// Loops are the leaves that apply to a DO loop.
	Loops = Do | Simd | Loop | Distribute | Taskloop
	// Worksharing are those that deal out work to a team, and end with a barrier.
	Worksharing = Do | Loop | Sections | Single | Workshare | Scope
)

var leafNames = map[string]Leaves{
	"parallel": Parallel, "do": Do, "simd": Simd, "loop": Loop, "distribute": Distribute, "taskloop": Taskloop,
	"sections": Sections, "section": Section, "single": Single, "workshare": Workshare, "master": Masked, "masked": Masked,
	"critical": Critical, "atomic": Atomic, "ordered": Ordered, "barrier": Barrier, "flush": Flush, "target": Target,
	"teams": Teams, "task": Task, "taskgroup": Taskgroup, "scope": Scope,
}

// directives has every directive, the longest names first.
var directives = sync.OnceValue(func() []Directive {
	all := []Directive{{Name: "target data", Leaves: TargetData}}
	for name := range strings.SplitSeq("target update,target enter data,target exit data,taskwait,taskyield,cancel,"+
		"cancellation point,scan,depobj,error,nothing,interop,dispatch,allocate,allocators,tile,unroll,assume,metadirective", ",") {
		all = append(all, Directive{Name: name, Leaves: Other})
	}
	add := func(prefixes []string, names string) {
		for _, prefix := range prefixes {
			for name := range strings.SplitSeq(names, ",") {
				d := Directive{Name: prefix + name}
				for word := range strings.FieldsSeq(d.Name) {
					d.Leaves |= leafNames[word]
				}
				all = append(all, d)
			}
		}
	}
	add([]string{""}, "section,single,critical,atomic,ordered,barrier,flush,target,task,taskgroup,scope,taskloop,taskloop simd")
	add([]string{"", "parallel "}, "do,do simd,loop,sections,workshare,master,masked,master taskloop,masked taskloop,master taskloop simd,masked taskloop simd")
	add([]string{"", "target "}, "parallel,simd,teams,teams loop")
	add([]string{"target parallel "}, "do,do simd,loop")
	add([]string{"", "teams ", "target teams "}, "distribute,distribute simd,distribute parallel do,distribute parallel do simd")
	slices.SortStableFunc(all, func(a, b Directive) int { return len(squeezed(b.Name)) - len(squeezed(a.Name)) })
	return all
})

// clauseHosts gives the leaves that take each clause.
var clauseHosts = sync.OnceValue(func() map[string]Leaves {
	const privatizing = Parallel | Loops | Sections | Single | Target | Teams | Task | Scope
	hosts := map[string]Leaves{}
	for names, leaves := range map[string]Leaves{
		"private allocate":                  privatizing,
		"firstprivate":                      privatizing &^ (Simd | Loop),
		"lastprivate":                       Loops | Sections,
		"shared default":                    Parallel | Teams | Task | Taskloop,
		"reduction":                         Parallel | Loops&^Distribute | Sections | Teams | Scope,
		"in_reduction":                      Task | Taskloop | Target,
		"task_reduction":                    Taskgroup,
		"linear":                            Do | Simd,
		"if":                                Parallel | Simd | Task | Taskloop | Target | TargetData | Teams,
		"num_threads copyin proc_bind":      Parallel,
		"schedule ordered":                  Do,
		"collapse":                          Loops,
		"order":                             Loops &^ Taskloop,
		"bind":                              Loop,
		"nowait":                            Worksharing&^Loop | Target,
		"copyprivate":                       Single,
		"filter":                            Masked,
		"dist_schedule":                     Distribute,
		"num_teams":                         Teams,
		"thread_limit":                      Teams | Target,
		"map device":                        Target | TargetData,
		"use_device_ptr use_device_addr":    TargetData,
		"depend":                            Task | Target | Ordered,
		"threads simd doacross":             Ordered,
		"hint":                              Critical | Atomic,
		"grainsize num_tasks nogroup":       Taskloop,
		"affinity detach":                   Task,
		"final untied mergeable priority":   Task | Taskloop,
		"read write update capture compare": Atomic,

		"safelen simdlen aligned nontemporal":                      Simd,
		"seq_cst acq_rel acquire release relaxed weak fail":        Atomic,
		"defaultmap is_device_ptr has_device_addr uses_allocators": Target,
	} {
		for name := range strings.FieldsSeq(names) {
			hosts[name] = leaves
		}
	}
	return hosts
})
