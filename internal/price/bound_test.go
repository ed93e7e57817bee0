package price

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/crew"
	"github.com/urepair-sat/urepair/internal/oracle"
)

// The proof must not depend on ascent being right.
func TestAnyPricesGiveALowerBound(t *testing.T) {
	d := openDesk(shop{crew: crew.New(1)}, math.MaxInt64)
	defer d.close()
	r := rand.New(rand.NewPCG(7, 7))
	tight := 0
	for _, shape := range oracle.Shapes {
		for range 30 {
			p := oracle.Random(r, shape.Width, shape.Deps, oracle.RandomMix(r))
			optimum, feasible := oracle.Optimum(p)
			if !feasible {
				continue
			}
			kept := p.KeepAll()
			chase.Mend(p, kept)
			relaxation := newRelaxation(p, kept, 0)
			n := relaxation.build()
			for range 20 {
				n.setTemperature(d, 0)
				n.sweep(d, n.allLabels(), plain)
				for i := range n.prices {
					n.prices[i] += r.Int64N(n.unit >> r.IntN(6))
				}
				n.setTemperature(d, 0)
				if bound := relaxation.weight(n.lowerBound(d)); bound > optimum {
					t.Fatalf("bound %d above the optimum %d of %+v", bound, optimum, p)
				} else if bound == optimum && bound > 0 {
					tight++
				}
			}
		}
	}
	if tight < 1000 {
		t.Errorf("only %d bounds were tight, so the test shows little", tight)
	}
}

func TestWideSumDoesNotWrap(t *testing.T) {
	var sum wideSum
	for range 4 {
		sum.add(math.MaxInt64)
	}
	if got := sum.clamp(100); got != 100 {
		t.Errorf("a huge sum clamps to %d", got)
	}
	for range 4 {
		sum.add(-math.MaxInt64)
	}
	if sum.add(7); sum.clamp(100) != 7 {
		t.Errorf("the sum came back to %d, not 7", sum.clamp(100))
	}
	if sum.add(-8); sum.clamp(100) != 0 {
		t.Errorf("a negative sum clamps to %d", sum.clamp(100))
	}
}
