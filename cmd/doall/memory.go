package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	comfortableHeap = 740 << 20
	leastGrowth     = 30 // per cent
)

// tuneMemory suits the runtime to a program that keeps much of what it allocates until it ends,
// unless the user has settings for it.
func tuneMemory() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(-1)
	startOnHugePages()
	growStack(0)
	const shortRun = 50 * time.Millisecond
	time.AfterFunc(shortRun, func() {
		growOnHugePages(comfortableHeap + comfortableHeap/10)
		runtime.GC() // a first cycle, without which the runtime paces the next one badly
		paceCollector()
	})
}

// growStack makes the stack large at once, while it holds few frames. Doubling it step by step
// in the parser takes a twentieth of a small scan.
//
//go:noinline
func growStack(at int) byte {
	var room [40 << 10]byte
	room[at] = 1
	return room[len(room)-1-at]
}

// paceCollector collects only when the heap has outgrown both a comfortable size and its live data.
// A memory limit would collect without pause as live data nears it, and a fixed GOGC would start
// early and overshoot. It does not return.
func paceCollector() {
	const interval = 10 * time.Millisecond
	const leastHeap = 4 << 20 // that the runtime reckons with
	start := readHeap()
	for size := start.objects; ; size = start.live {
		limit := max(comfortableHeap, start.live+start.live*leastGrowth/100)
		for readHeap().allocated-start.allocated+size < limit {
			time.Sleep(interval)
		}
		// A goal that is already passed starts a cycle in which the heap hardly grows.
		cycles, goal := readHeap().cycles, limit-limit/20
		debug.SetGCPercent(int(100*goal/max(start.live, leastHeap)) - 100)
		for start = readHeap(); start.cycles == cycles; start = readHeap() {
			time.Sleep(interval)
		}
		debug.SetGCPercent(-1)
	}
}

type heapState struct {
	objects   uint64 // bytes in use, with garbage that has not been swept
	live      uint64 // bytes that the last cycle kept
	allocated uint64 // bytes since the program started
	cycles    uint64
}

// heapSamples is reused, since whoever allocates during a cycle has to help with it.
var heapSamples = []metrics.Sample{
	{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/live:bytes"},
	{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/cycles/total:gc-cycles"},
}

func readHeap() heapState {
	metrics.Read(heapSamples)
	value := func(i int) uint64 { return heapSamples[i].Value.Uint64() }
	return heapState{value(0), value(1), value(2), value(3)}
}
