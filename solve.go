package urepair

import (
	"context"

	"github.com/urepair-sat/urepair/internal/chase"
)

// solve returns a valid solution for each part, with no bound.
func (j *job) solve(context.Context, Options) (solutions []solution, prover string, err error) {
	for _, p := range j.parts {
		kept := p.problem.KeepAll()
		chase.Mend(p.problem, kept)
		solutions = append(solutions, solution{kept: kept, method: "bounds"})
	}
	return solutions, "", nil
}
