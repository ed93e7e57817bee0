package urepair

import (
	"context"
	"fmt"
	"slices"

	"github.com/urepair-sat/urepair/internal/engine"
	"github.com/urepair-sat/urepair/internal/model"
	"github.com/urepair-sat/urepair/internal/parallel"
	"github.com/urepair-sat/urepair/internal/prefer"
	"github.com/urepair-sat/urepair/maxsat"
)

// solve returns a solution for each part, and names the solver on whose word a bound rests, if any.
func (j *job) solve(ctx context.Context, o Options) (solutions []solution, prover string, err error) {
	outcomes, err := engine.Solve(ctx, j.tasks(), j.engineOptions(o))
	if err != nil {
		return nil, "", err
	}
	parallel.For(j.jobs, len(j.parts), func(i int) {
		p := j.parts[i]
		prefer.Improve(ctx, p.problem, j.textOf(p), o.Seed, outcomes[i].Kept)
	})
	for _, outcome := range outcomes {
		solutions = append(solutions, solution{kept: outcome.Kept, bound: outcome.Bound, method: outcome.Method})
		if outcome.BySolver && o.Solver != nil {
			prover = solverName(o.Solver)
		}
	}
	return solutions, prover, nil
}

// textOf returns the text behind a part.
func (j *job) textOf(p *part) prefer.Source {
	text := prefer.Source{Texts: p.texts, Cell: j.table.Cell}
	for a := range j.header {
		if !slices.Contains(p.columns, a) {
			text.Others = append(text.Others, a)
		}
	}
	return text
}

func solverName(s maxsat.Solver) string {
	if named, ok := s.(fmt.Stringer); ok {
		return named.String()
	}
	return "external solver"
}

func (j *job) tasks() []engine.Task {
	tasks := make([]engine.Task, len(j.parts))
	for i, p := range j.parts {
		tasks[i] = engine.Task{Problem: p.problem, Texts: p.texts, Others: func() [][]int32 { return j.others(p) }}
	}
	return tasks
}

// others returns the codes of the columns outside a part.
func (j *job) others(p *part) [][]int32 {
	codes := make([][]int32, len(j.header))
	parallel.For(j.jobs, len(codes), func(a int) {
		if !slices.Contains(p.columns, a) {
			codes[a] = j.columns[a]().Codes
		}
	})
	return slices.DeleteFunc(codes, func(c []int32) bool { return c == nil })
}

func (j *job) engineOptions(o Options) engine.Options {
	options := engine.Options{Jobs: cores(o.Jobs), Seed: o.Seed, MaxSATOnly: o.MaxSATOnly, Solver: o.Solver}
	if o.Budget != nil {
		options.Budget = new(min(j.weight(*o.Budget), model.MaxTotal))
	}
	if o.Progress != nil {
		options.Progress = func(p engine.Progress) {
			o.Progress(Progress{Done: p.Done, Pieces: p.Pieces, Cost: j.cost(p.Cost), LowerBound: j.cost(p.Bound)})
		}
	}
	return options
}
