package maxsat

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"
)

// randomFormula draws clauses near the threshold of satisfiability, with repeats and tautologies.
func randomFormula(r *rand.Rand, vars int, heaviest int64) *Formula {
	f := &Formula{}
	for range vars {
		f.NewVar()
	}
	lit := func() Lit { return Lit((1 + r.IntN(vars)) * (1 - 2*r.IntN(2))) }
	for range r.IntN(5 * vars) {
		clause := []Lit{lit(), lit(), lit()}
		f.AddHard(clause[:min(3, 1+r.IntN(30))]...)
	}
	for range r.IntN(2 * vars) {
		f.AddSoft(lit(), r.Int64N(heaviest+1))
	}
	return f
}

func bruteForce(f *Formula) int64 {
	best, m := Infinite, make(Model, f.vars)
models:
	for bits := range 1 << f.vars {
		for v := range m {
			m[v] = bits>>v&1 == 1
		}
		for i := range f.ends {
			if !slices.ContainsFunc(f.hard(i), m.Holds) {
				continue models
			}
		}
		cost, _ := f.Cost(m)
		best = min(best, cost)
	}
	return best
}

func checkOptimum(t *testing.T, s Solver, f *Formula, want int64) {
	t.Helper()
	got, err := s.Solve(t.Context(), f, Options{})
	if err != nil || got.Bound != want || (got.Model == nil) != (want == Infinite) {
		t.Fatalf("got %+v and error %v, want cost %d on %+v", got, err, want, f)
	}
	if cost, err := f.Cost(got.Model); got.Model != nil && (err != nil || cost != want || got.Cost != want) {
		t.Fatalf("%+v costs %d with error %v, want %d on %+v", got, cost, err, want, f)
	}
}

func TestGophersatAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for i := range 3000 {
		f := randomFormula(r, 1+r.IntN(11), []int64{1, 9, 1 << 58}[i%3])
		want := bruteForce(f)
		checkOptimum(t, Gophersat(), f, want)

		below := 1 + r.Int64N(min(want, 1<<60)*2+1)
		got, err := Gophersat().Solve(t.Context(), f, Options{Below: below})
		if err != nil || got.Bound != min(want, below) || want < below && (got.Model == nil || got.Cost != want) {
			t.Fatalf("below %d: got %+v and error %v, want cost %d on %+v", below, got, err, want, f)
		}
	}
}

func TestGophersatAgreesWithClasp(t *testing.T) {
	clasp := installed(t, "clasp")
	r := rand.New(rand.NewPCG(6, 6))
	for range 60 {
		f := randomFormula(r, 45, 5)
		want, err := clasp.Solve(t.Context(), f, Options{})
		if err != nil {
			t.Fatal(err)
		}
		checkOptimum(t, Gophersat(), f, want.Bound)
	}
}

func TestGophersatIsDeterministicAndConcurrent(t *testing.T) {
	var group errgroup.Group
	results := make([]Result, 6)
	for i := range results {
		group.Go(func() (err error) {
			results[i], err = Gophersat().Solve(t.Context(), pigeons(7), Options{})
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.Bound != 1 || !slices.Equal(r.Model, results[0].Model) {
			t.Errorf("got %+v beside %+v", r, results[0])
		}
	}
}

// pigeons wants each of n pigeons in one of n-1 holes, the last pigeon least.
func pigeons(n int) *Formula {
	f := &Formula{}
	holes := make([][]Lit, n-1)
	for pigeon := range n {
		homeless := f.NewVar()
		f.AddSoft(-homeless, int64(1+9*min(1, n-1-pigeon)))
		clause := []Lit{homeless}
		for h := range holes {
			in := f.NewVar()
			for _, other := range holes[h] {
				f.AddHard(-in, -other)
			}
			holes[h], clause = append(holes[h], in), append(clause, in)
		}
		f.AddHard(clause...)
	}
	return f
}

func TestGophersatKeepsItsBestModelWhenStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := Gophersat().Solve(ctx, pigeons(30), Options{Review: func(Model) int64 {
		go cancel()
		return 0
	}})
	if err != nil || got.Model == nil || got.Cost != 1 || got.Bound != 0 {
		t.Errorf("got cost %d, bound %d and error %v", got.Cost, got.Bound, err)
	}
}

func installed(t *testing.T, name string) Solver {
	t.Helper()
	s, err := External(name)
	if err != nil {
		t.Skip(err)
	}
	return s
}
