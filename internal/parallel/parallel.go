// Package parallel spreads the turns of a loop over several cores.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do(i) for each i below n, on at most jobs goroutines, and waits for all the calls.
func For(jobs, n int, do func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(jobs, n) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
