// Package exact solves a piece with a MaxSAT solver, adding clauses lazily.
//
// The formula is always a relaxation, so the solver's bound holds for the piece. Each model is chased:
// its conflicts become clauses, and mending them gives a repair. That ends when the two meet.
package exact

import (
	"context"
	"errors"
	"fmt"

	"github.com/urepair-sat/urepair/encode"
	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/model"
	"github.com/urepair-sat/urepair/maxsat"
)

// Solve returns a cheapest repair of p, whose pins must not clash, and a lower bound equal to its
// cost. A nil solver means gophersat. start is a valid repair, returned unless another is cheaper, or nil.
//
// If ctx ends first, or an external solver gives up, Solve returns the best repair so far and the bound
// that has been proven.
func Solve(ctx context.Context, p *model.Problem, solver maxsat.Solver, start model.Kept) (best model.Kept, bound model.Weight, err error) {
	if solver == nil {
		solver = maxsat.Gophersat()
	}
	l := loop{p: p, cost: model.Pinned}
	if start != nil {
		l.offer(start)
	}
	if err := l.run(ctx, solver); err != nil {
		return nil, 0, err
	}
	if l.best == nil || l.cost > l.bound && start == nil {
		kept := p.KeepAll()
		chase.Mend(p, kept)
		l.offer(kept)
	}
	if l.bound > l.cost {
		return nil, 0, errFalseClaim
	}
	return l.best, l.bound, nil
}

var errFalseClaim = errors.New("the solver claims that no repair is as cheap as one that exists, so it cannot be trusted")

type loop struct {
	p           *model.Problem
	formula     *encode.Lazy
	best        model.Kept
	cost, bound model.Weight
}

func (l *loop) run(ctx context.Context, solver maxsat.Solver) error {
	if l.formula, _ = encode.NewLazy(ctx, l.p); l.formula == nil {
		return nil // out of time
	}
	review := func(m maxsat.Model) int64 {
		l.review(m)
		return int64(l.cost)
	}
	for l.bound < l.cost && ctx.Err() == nil {
		result, err := solver.Solve(ctx, &l.formula.Formula, maxsat.Options{Below: int64(l.cost), Review: review})
		if err != nil {
			return err
		}
		if result.Bound == maxsat.Infinite {
			return errFalseClaim
		}
		l.bound = max(l.bound, model.Weight(result.Bound))
		if result.Model == nil {
			return nil
		}
		if _, err := l.formula.Formula.Cost(result.Model); err != nil {
			return fmt.Errorf("the solver's answer is wrong: %w", err)
		}
		if valid := l.review(result.Model); valid {
			return nil
		}
	}
	return nil
}

// review forbids a model's conflicts, offers the repair nearest to it, and reports whether it had none.
func (l *loop) review(m maxsat.Model) (valid bool) {
	kept := l.formula.Kept(m)
	conflicts := chase.Conflicts(l.p, kept, 0)
	for _, conflict := range conflicts {
		l.formula.Forbid(conflict)
	}
	if conflicts != nil {
		chase.Mend(l.p, kept)
	}
	chase.Restore(l.p, kept)
	l.offer(kept)
	return conflicts == nil
}

func (l *loop) offer(kept model.Kept) {
	if cost := l.p.Cost(kept); cost < l.cost {
		l.best, l.cost = kept, cost
	}
}
