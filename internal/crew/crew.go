// Package crew shares a fixed number of goroutines among nested parallel loops.
package crew

import (
	"sync"
	"sync/atomic"
)

// A Crew lends its idle hands to whichever loop asks.
type Crew struct {
	idle atomic.Int64
}

// New returns a crew that keeps at most jobs goroutines busy, its caller's included.
func New(jobs int) *Crew {
	c := new(Crew)
	c.idle.Store(int64(jobs - 1))
	return c
}

// Idle reports whether a loop started now would get help.
func (c *Crew) Idle() bool { return c.idle.Load() > 0 }

func (c *Crew) hire() bool {
	if !c.Idle() {
		return false
	}
	if c.idle.Add(-1) < 0 {
		c.idle.Add(1)
		return false
	}
	return true
}

// Each calls do for every index below n, in no fixed order, and returns when all calls have.
func (c *Crew) Each(n int, do func(i int)) {
	var next atomic.Int64
	var helpers sync.WaitGroup
	var work func()
	hired := new(atomic.Bool)
	work = func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if i+1 < n && c.hire() {
				hired.Store(true)
				helpers.Go(func() {
					work()
					c.idle.Add(1)
				})
			}
			do(i)
		}
	}
	work()
	if hired.Load() {
		// While this goroutine waits, another may work in its place.
		c.idle.Add(1)
		helpers.Wait()
		c.idle.Add(-1)
	}
}
