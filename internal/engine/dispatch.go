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
	"github.com/urepair-sat/urepair/internal/worker"
	"github.com/urepair-sat/urepair/poly"
)

// A run is one call of Solve.
type run struct {
	Options
	crew   *crew.Crew
	ledger ledger
	began  time.Time
	late   bool // the search ended for lack of time
}

// A job is a piece with what is known of it so far.
type job struct {
	shrink.Piece
	standing
	bySolver bool
	prices   *price.Solver
	rounds   int  // of search
	stuck    bool // prices can do no more for it
}

// dispatch takes the jobs, which come largest first, through the methods. It leaves each with a repair.
func (e *run) dispatch(ctx context.Context, jobs []*job) error {
	if !e.MaxSATOnly {
		e.crew.Each(len(jobs), func(i int) { e.start(ctx, jobs[i]) })
		var cancel context.CancelFunc
		ctx, cancel = e.leaveTime(ctx)
		defer cancel()
		defer func() { e.late = ctx.Err() != nil }()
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

// leaveTime ends the search early where turning a repair into a table would overrun the deadline. That
// passes over the rows and the changes much as getting this far did, and takes up to twice as long.
func (e *run) leaveTime(ctx context.Context) (context.Context, context.CancelFunc) {
	const slack = 300 * time.Millisecond
	if deadline, ok := ctx.Deadline(); ok && 2*time.Since(e.began) > slack {
		return context.WithDeadline(ctx, deadline.Add(slack-2*time.Since(e.began)))
	}
	return ctx, func() {}
}

// start solves a piece of a tractable shape, and gives any other a first repair.
func (e *run) start(ctx context.Context, j *job) {
	method := MethodPoly
	kept, bound := poly.Solve(ctx, j.Problem, 0)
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
			e.ledger.record(&j.standing, standing{kept, cost, bound, j.method})
		})
		if j.prices.Ascend(); len(j.Values) > smallPiece && !j.proven() {
			return
		}
	}
	// Whoever names a solver wants it to close the gaps, so then no search goes in front of it.
	if j.stuck = e.Solver != nil; !j.stuck {
		e.search(ctx, j)
	}
	if j.stuck || j.proven() {
		j.prices.Close()
		j.prices = nil
	}
}

const (
	// firstPatience is what the polynomial search gets in the first round, if it gave up at the start.
	firstPatience = 30_000_000
	// A tiny piece that outlasts the prices is a tight knot, where learned clauses often do better.
	// firstAllowance is what gophersat gets for it in the first round.
	tinyPiece, firstAllowance = 1 << 11, 20_000
)

// search gives a turn to each method that suits the piece. Turns grow with each round.
func (e *run) search(ctx context.Context, j *job) {
	round := min(j.rounds, 16)
	if j.rounds++; j.proven() {
		return
	}
	if kept, bound := poly.Solve(ctx, j.Problem, firstPatience<<(2*round)); kept != nil && j.Cost(kept) == bound {
		e.ledger.record(&j.standing, standing{kept, bound, bound, MethodPoly})
		return
	}
	if j.stuck = !j.prices.Search(); j.stuck || j.proven() || len(j.Values) > tinyPiece {
		return
	}
	ctx, cancel := worker.WithAllowance(ctx, firstAllowance<<round)
	defer cancel()
	// Prices can do without it, as they must where no worker can be started.
	if kept, bound, err := exact.Solve(ctx, j.Problem, nil, j.kept); err == nil {
		if cost := j.Cost(kept); cost < j.cost || bound > j.bound {
			j.prices.Adopt(kept, bound)
			e.ledger.record(&j.standing, standing{kept, cost, max(bound, j.bound), MethodMaxSAT})
		}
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
