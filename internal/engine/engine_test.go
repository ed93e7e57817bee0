package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/model"
	"github.com/urepair-sat/urepair/internal/oracle"
)

// solve returns the outcome for one problem, after checking that it is a valid and proven repair.
func solve(t *testing.T, p *model.Problem, o Options) Outcome {
	t.Helper()
	outcomes, err := Solve(t.Context(), []*model.Problem{p}, o)
	if err != nil {
		t.Fatal(err)
	}
	out := outcomes[0]
	if !chase.Run(p, out.Kept).Valid() || p.Cost(out.Kept) != out.Cost || out.Bound != out.Cost {
		t.Fatalf("not a proven repair: %+v\nof %+v", out, p)
	}
	return out
}

func TestAgreesWithBruteForce(t *testing.T) {
	for _, shape := range oracle.Shapes {
		t.Run(shape.Name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			for range 200 {
				p := oracle.Random(r, shape.Width, shape.Deps, oracle.RandomMix(r))
				want, feasible := oracle.Optimum(p)
				if !feasible {
					continue
				}
				out := solve(t, p, Options{})
				if out.Cost != want {
					t.Fatalf("cost %d, want %d, for %+v", out.Cost, want, p)
				}
				if tractable := shape.Kind == oracle.CommonLHS || shape.Kind == oracle.Matching; tractable && out.Method != MethodPoly {
					t.Fatalf("method %s for %+v", out.Method, p)
				}
			}
		})
	}
}
