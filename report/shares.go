package report

import (
	"runtime"
	"sync"
)

// inShares splits 0 to n-1 into runs, at most one for each core, and calls work for them all at once.
// The runs are numbered in order. A short range is one run.
func inShares(n int, work func(share, from, to int)) {
	const shortestRun = 64
	shares := min(max(n/shortestRun, 1), runtime.GOMAXPROCS(0), maxShares)
	var others sync.WaitGroup
	for i := 1; i < shares; i++ {
		others.Go(func() { work(i, n*i/shares, n*(i+1)/shares) })
	}
	work(0, 0, n/shares)
	others.Wait()
}

const maxShares = 16
