package urepair

import (
	"context"
	"fmt"

	"github.com/urepair-sat/urepair/internal/exact"
	"github.com/urepair-sat/urepair/internal/shrink"
)

// solve sends every piece to the MaxSAT solver.
func (j *job) solve(ctx context.Context, o Options) (solutions []solution, prover string, err error) {
	for _, p := range j.parts {
		s := solution{kept: p.problem.KeepAll(), method: "maxsat"}
		for _, piece := range shrink.Split(p.problem) {
			kept, bound, err := exact.Solve(ctx, piece.Problem, o.Solver, nil)
			if err != nil {
				return nil, "", err
			}
			piece.Expand(kept, s.kept)
			if s.bound += bound; o.Solver != nil && bound > 0 {
				prover = fmt.Sprint(o.Solver)
			}
		}
		solutions = append(solutions, s)
	}
	return solutions, prover, nil
}
