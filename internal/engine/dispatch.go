package engine

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/crew"
	"github.com/urepair-sat/urepair/internal/exact"
	"github.com/urepair-sat/urepair/internal/model"
	"github.com/urepair-sat/urepair/internal/price"
	"github.com/urepair-sat/urepair/internal/shrink"
	"github.com/urepair-sat/urepair/poly"
)

// A run is one call of Solve.
type run struct {
	Options
	crew   *crew.Crew
	ledger ledger
}

// A job is a piece with what is known of it so far.
type job struct {
	shrink.Piece
	standing
	bySolver bool
	prices   *price.Solver
	stuck    bool // prices can do no more for it
}

// dispatch takes the jobs, which come largest first, through the methods. It leaves each with a repair.
func (e *run) dispatch(ctx context.Context, jobs []*job) error {
	if !e.MaxSATOnly {
		e.crew.Each(len(jobs), func(i int) { e.start(ctx, jobs[i]) })
		for {
			open := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return j.proven() || j.stuck })
			if ctx.Err() != nil || e.ledger.decides(e.Budget) {
				return nil
			}
			if len(open) == 0 {
				break
			}
			if !e.round(ctx, open) {
				return nil
			}
		}
	}
	return e.askSolver(ctx, slices.DeleteFunc(jobs, (*job).proven))
}

// start solves a piece of a tractable shape, and gives any other a first repair.
func (e *run) start(ctx context.Context, j *job) {
	method := MethodPoly
	kept, bound := poly.Solve(ctx, j.Problem)
	if kept == nil {
		method, kept = MethodBounds, j.KeepAll()
		chase.Mend(j.Problem, kept)
	}
	e.ledger.record(&j.standing, standing{kept, j.Cost(kept), bound, method})
}

// grace is how long a round may take to wind up once the context ends. Some steps on a huge piece take
// longer, and cannot stop halfway without spoiling a bound, so they finish unheard.
const grace = 150 * time.Millisecond

// round narrows each gap with prices, and reports whether it got through.
func (e *run) round(ctx context.Context, jobs []*job) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		e.crew.Each(len(jobs), func(i int) { e.narrow(ctx, jobs[i]) })
	}()
	select {
	case <-done:
		return true
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(grace):
	}
	e.ledger.seal()
	return false
}

// smallPiece is the most cells with which a piece is searched before every other has a bound.
const smallPiece = 1 << 14

func (e *run) narrow(ctx context.Context, j *job) {
	if ctx.Err() != nil {
		return
	}
	if j.prices == nil {
		j.prices = price.NewSolver(ctx, j.Problem, j.kept, e.crew, e.off, func(kept model.Kept, cost, bound model.Weight) {
			e.ledger.record(&j.standing, standing{kept, cost, bound, MethodBounds})
		})
		if j.prices.Ascend(); len(j.Values) > smallPiece && !j.proven() {
			return
		}
	}
	// Whoever names a solver wants it to close the gaps, so then no search goes in front of it.
	if j.stuck = e.Solver != nil || !j.prices.Search(); j.stuck || j.proven() {
		j.prices.Close()
		j.prices = nil
	}
}

// askSolver leaves pieces to the MaxSAT solver. It has no rounds, so the smallest go first.
func (e *run) askSolver(ctx context.Context, jobs []*job) (failure error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var failed sync.Once
	e.crew.Each(len(jobs), func(i int) {
		j := jobs[len(jobs)-1-i]
		kept, bound, err := exact.Solve(ctx, j.Problem, e.Solver, j.kept)
		if err != nil {
			failed.Do(func() { failure = err })
			cancel()
			return
		}
		j.bySolver = e.Solver != nil && bound > j.bound
		e.ledger.record(&j.standing, standing{kept, j.Cost(kept), max(bound, j.bound), MethodMaxSAT})
	})
	return failure
}
