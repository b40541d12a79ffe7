package main

import (
	"os"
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
	const shortRun = 50 * time.Millisecond
	time.AfterFunc(shortRun, func() {
		growOnHugePages(comfortableHeap + comfortableHeap/10)
		paceCollector()
	})
}

// paceCollector collects only when the heap has outgrown both a comfortable size and its live data.
// A memory limit would collect without pause as live data nears it, and a fixed GOGC would start
// early and overshoot. It does not return.
func paceCollector() {
	const interval = 10 * time.Millisecond
	for {
		start := readHeap()
		size := start.live
		for size < max(comfortableHeap, start.live+start.live*leastGrowth/100) {
			time.Sleep(interval)
			size = start.live + readHeap().allocated - start.allocated
		}
		// A goal that is already passed starts a cycle in which the heap hardly grows.
		goal := size - size/20
		cycles := readHeap().cycles
		debug.SetGCPercent(int(100*goal/max(start.live, 4<<20)) - 100)
		for readHeap().cycles == cycles {
			time.Sleep(interval)
		}
		debug.SetGCPercent(-1)
	}
}

type heapState struct {
	live      uint64 // bytes that the last cycle kept
	allocated uint64 // bytes since the start
	cycles    uint64
}

func readHeap() heapState {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/cycles/total:gc-cycles"}}
	metrics.Read(samples)
	return heapState{samples[0].Value.Uint64(), samples[1].Value.Uint64(), samples[2].Value.Uint64()}
}
