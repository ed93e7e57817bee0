// Package engine finds the cheapest repair of each component of the rules, and proves it.
//
// It shrinks the components to pieces and works on those in rounds of growing effort, so that a hard
// piece cannot starve the others. Only the end of the context depends on time: short of that, the
// outcome is the same on every run and for any number of jobs.
package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/urepair-sat/urepair/internal/crew"
	"github.com/urepair-sat/urepair/internal/model"
	"github.com/urepair-sat/urepair/internal/price"
	"github.com/urepair-sat/urepair/internal/shrink"
	"github.com/urepair-sat/urepair/maxsat"
)

// A Task is one component. Its pins must not clash, and all tasks count weights in one unit.
type Task struct {
	Problem *model.Problem
	Texts   [][]string       // by column and value
	Others  func() [][]int32 // the table's other columns, as evidence among tied repairs; may be nil
}

// Options steer Solve.
type Options struct {
	Jobs       int
	Seed       uint64
	MaxSATOnly bool          // send every piece straight to the MaxSAT solver
	Solver     maxsat.Solver // nil for gophersat
	Budget     *model.Weight // stop once the cost is within it or the bound beyond it
	Progress   func(Progress)

	off price.Techniques
}

// The methods, from the lightest up.
const (
	MethodPoly   = "poly"
	MethodBounds = "bounds"
	MethodMaxSAT = "maxsat"
)

// An Outcome is a valid repair of a task and a lower bound on all its repairs.
type Outcome struct {
	Kept        model.Kept
	Cost, Bound model.Weight
	Method      string // the heaviest that a piece needed
	BySolver    bool   // the bound rests on the word of Options.Solver
}

// firstEffort is what a piece may spend in the first round, in the price solver's measure: about a second.
const firstEffort = 8 << 20

// Solve returns an outcome for each task. When ctx ends it returns the best that it has, without error.
func Solve(ctx context.Context, tasks []Task, o Options) ([]Outcome, error) {
	ctx, fail := context.WithCancel(ctx)
	defer fail()
	e := &run{Options: o, crew: crew.New(max(o.Jobs, 1)), fail: fail}
	byTask := make([][]job, len(tasks))
	e.crew.Each(len(tasks), func(i int) {
		for _, piece := range shrink.Split(tasks[i].Problem) {
			byTask[i] = append(byTask[i], job{Piece: piece})
		}
	})
	var open []*job
	for _, jobs := range byTask {
		for i := range jobs {
			open = append(open, &jobs[i])
		}
	}
	slices.SortStableFunc(open, func(a, b *job) int { return cmp.Compare(len(b.Values), len(a.Values)) })
	e.tally.Pieces, e.tally.report = len(open), o.Progress

	for effort := int64(firstEffort); len(open) > 0; effort = min(2*effort, 1<<50) {
		e.crew.Each(len(open), func(i int) { e.advance(ctx, open[i], effort) })
		if ctx.Err() != nil || e.tally.decides(o.Budget) {
			break
		}
		open = slices.DeleteFunc(open, func(j *job) bool { return j.finished })
	}
	if e.err != nil {
		return nil, e.err
	}

	outcomes := make([]Outcome, len(tasks))
	e.crew.Each(len(tasks), func(i int) { outcomes[i] = e.collect(tasks[i], byTask[i]) })
	return outcomes, nil
}

// collect puts the repairs of a task's pieces together.
func (e *run) collect(t Task, jobs []job) Outcome {
	out := Outcome{Kept: t.Problem.KeepAll(), Method: MethodPoly}
	if e.MaxSATOnly {
		out.Method = MethodMaxSAT
	}
	for _, j := range jobs {
		j.Expand(j.kept, out.Kept)
		out.Cost += j.cost
		out.Bound += j.bound
		out.BySolver = out.BySolver || j.bySolver
		if out.Method != MethodMaxSAT && j.method != MethodPoly {
			out.Method = j.method
		}
	}
	return out
}
