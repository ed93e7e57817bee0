package engine

import (
	"context"
	"sync"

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
	crew  *crew.Crew
	tally tally

	fail   context.CancelFunc
	failed sync.Once
	err    error
}

// A job is a piece with what is known of it so far.
type job struct {
	shrink.Piece
	kept        model.Kept
	cost, bound model.Weight
	method      string
	bySolver    bool
	finished    bool
	prices      *price.Solver
}

// advance works on a piece for one round. Afterwards the piece has a valid repair, even if ctx has ended.
func (e *run) advance(ctx context.Context, j *job, effort int64) {
	if e.MaxSATOnly {
		e.askSolver(ctx, j)
		return
	}
	if j.kept == nil {
		if kept, bound := poly.Solve(ctx, j.Problem); kept != nil {
			e.record(j, MethodPoly, kept, bound, true)
			return
		}
		kept := j.KeepAll()
		chase.Mend(j.Problem, kept)
		if e.record(j, MethodBounds, kept, 0, false); j.finished || ctx.Err() != nil {
			return
		}
		j.prices = price.NewSolver(j.Problem, kept, e.crew, e.off)
		j.prices.Ascend(ctx)
		e.record(j, MethodBounds, j.prices.Kept, j.prices.Bound, false)
	}
	// Whoever names a solver wants it to close the gaps, so then nothing branches in front of it.
	stuck := e.Solver != nil
	if !j.finished && !stuck {
		stuck = !j.prices.Search(ctx, effort)
		e.record(j, MethodBounds, j.prices.Kept, j.prices.Bound, false)
	}
	if !j.finished && stuck && ctx.Err() == nil {
		e.askSolver(ctx, j)
	}
}

// askSolver leaves a piece to the MaxSAT solver for the rest of the time.
func (e *run) askSolver(ctx context.Context, j *job) {
	kept, bound, err := exact.Solve(ctx, j.Problem, e.Solver, j.kept)
	if err != nil {
		e.failed.Do(func() { e.err = err })
		e.fail()
		return
	}
	j.bySolver = e.Solver != nil && bound > j.bound
	e.record(j, MethodMaxSAT, kept, max(bound, j.bound), true)
}

// record notes a piece's new state; last says that no method is left to try.
func (e *run) record(j *job, method string, kept model.Kept, bound model.Weight, last bool) {
	cost := j.Cost(kept)
	change := Progress{Cost: cost - j.cost, Bound: bound - j.bound}
	if !j.finished && (last || bound >= cost) {
		j.finished, j.prices, change.Done = true, nil, 1
	}
	j.method, j.kept, j.cost, j.bound = method, kept, cost, bound
	e.tally.add(change)
}
