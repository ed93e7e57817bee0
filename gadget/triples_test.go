package gadget

import (
	"slices"
	"testing"
)

func shared(s, t Triple) (sides []int) {
	for side := range s {
		if s[side] == t[side] {
			sides = append(sides, side)
		}
	}
	return sides
}

// conditions reads the definitions of limited intersection and triangle-freeness directly.
func conditions(s Triples) (limited, triangleFree bool) {
	triangleFree = true
	for i, t := range s {
		for j, u := range s[:i] {
			if len(shared(t, u)) > 1 {
				return false, false
			}
			for _, v := range s[:j] {
				sides := slices.Concat(shared(t, u), shared(u, v), shared(v, t))
				slices.Sort(sides)
				triangleFree = triangleFree && !slices.Equal(sides, []int{0, 1, 2})
			}
		}
	}
	return true, triangleFree
}

// matchable backtracks for the given number of disjoint triples.
func matchable(s Triples, count int) bool {
	if count == 0 || len(s) < count {
		return count == 0
	}
	disjoint := slices.DeleteFunc(slices.Clone(s), func(t Triple) bool { return shared(s[0], t) != nil })
	return matchable(disjoint, count-1) || matchable(s[1:], count)
}

func TestRestrictedMatching(t *testing.T) {
	seen := map[[3]bool]bool{}
	// A perfect matching beside a triangle is rare at random.
	sources := []Triples{{{"1", "1", "2"}, {"1", "2", "1"}, {"2", "1", "1"}, {"2", "2", "3"}, {"3", "3", "1"}}}
	for seed := range uint64(150) {
		q := 2 + int(seed%3)
		sources = append(sources, must(RandomTriples(seed, q, q+int(seed/3%3))))
	}
	for _, s := range sources {
		s, q := s.prefixed(), s.sides()[0]
		limited, triangleFree := conditions(s)
		if s.restricted() != (limited && triangleFree) {
			t.Fatalf("%v: limited %v, triangle-free %v, but restricted %v", s, limited, triangleFree, s.restricted())
		}
		yes := matchable(s, q)
		if got := *must(ThreeDM(s, 3)).WithinBudget(); got != yes {
			t.Fatalf("%v: brute force says %v", s, got)
		}
		seen[[3]bool{limited, triangleFree, yes}] = true

		r, size := s.restrict(), q+2*len(s)
		if limited, triangleFree := conditions(r); !limited || !triangleFree || !r.restricted() {
			t.Fatalf("%v: the image is no instance of R3DM", s)
		}
		if r.sides() != [3]int{size, size, size} || matchable(r, size) != yes {
			t.Fatalf("%v: the image has another size or another answer", s)
		}
	}
	if len(seen) != 6 {
		t.Errorf("some mix of conditions and answer never came up: %v", seen)
	}
}
