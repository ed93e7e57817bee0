package maxsat

import (
	"context"
	"math"
)

// Infinite is the Bound of a formula whose hard clauses have no model.
const Infinite int64 = math.MaxInt64

// A Solver finds a cheapest model. It must be safe for concurrent use.
type Solver interface {
	// Solve returns when it has proven its result. If ctx ends first, it returns what it has, with a
	// nil error.
	Solve(ctx context.Context, f *Formula, o Options) (Result, error)
}

// Options offer a Solver shortcuts. It may ignore them.
type Options struct {
	// Below, if positive, says that only cheaper models are of interest: the solver may stop once its
	// bound gets there.
	Below int64
	// Review, if not nil, may be shown the models met on the way. It may add to the formula, which
	// the solver must then respect, and it returns a new Below.
	Review func(Model) (below int64)
}

// A Result is optimal if it has a Model and its Cost equals its Bound.
type Result struct {
	Model Model // the cheapest found, or nil
	Cost  int64 // of Model
	Bound int64 // no model costs less
}
