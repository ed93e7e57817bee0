package gadget

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Triple has one element from each of the sets X, Y and Z. Equal names in different positions are
// different elements.
type Triple [3]string

// Triples is an instance of three-dimensional matching: are there disjoint triples that cover every
// element? The elements are those that occur, and a repeated triple counts once.
type Triples []Triple

// String returns one triple a line.
func (s Triples) String() string {
	var b strings.Builder
	for _, t := range s {
		fmt.Fprintln(&b, t[0], t[1], t[2])
	}
	return b.String()
}

type element struct {
	side int
	name string
}

func (t Triple) element(side int) element { return element{side, t[side]} }

// distinct returns the triples without repeats.
func (s Triples) distinct() Triples {
	seen := map[Triple]bool{}
	return slices.DeleteFunc(slices.Clone(s), func(t Triple) bool {
		repeated := seen[t]
		seen[t] = true
		return repeated
	})
}

// sides returns how many elements occur in each position.
func (s Triples) sides() (sizes [3]int) {
	seen := map[element]bool{}
	for _, t := range s {
		for side := range t {
			if !seen[t.element(side)] {
				seen[t.element(side)] = true
				sizes[side]++
			}
		}
	}
	return sizes
}

// size returns q, the number of elements on each side.
func (s Triples) size() (int, error) {
	if len(s) == 0 {
		return 0, errors.New("there is no triple")
	}
	sizes := s.sides()
	if sizes[0] != sizes[1] || sizes[0] != sizes[2] {
		return 0, fmt.Errorf("the first, second and third positions hold %d, %d and %d different elements, "+
			"and the reduction needs equally many in each", sizes[0], sizes[1], sizes[2])
	}
	return sizes[0], nil
}

// perfect reports whether the triples cover q elements a side, each once.
func (s Triples) perfect(q int) bool { return len(s) == q && s.sides() == [3]int{q, q, q} }

// restricted checks the two conditions of R3DM. Limited intersection: two triples share at most one
// element. Triangle-freeness: no three elements are joined pairwise by three different triples.
func (s Triples) restricted() bool {
	holder := map[[2]element]int{} // for two elements, the triple that holds both
	partners := map[element][]element{}
	for i, t := range s {
		for side := range t {
			u, v := t.element(side), t.element((side+1)%3)
			if _, taken := holder[[2]element{u, v}]; taken {
				return false
			}
			holder[[2]element{u, v}], holder[[2]element{v, u}] = i, i
			partners[u], partners[v] = append(partners[u], v), append(partners[v], u)
		}
	}
	// A triangle has an element on each side, so it has a pair from X and Y, and its third is in Z.
	for i, t := range s {
		x, y := t.element(0), t.element(1)
		if len(partners[y]) < len(partners[x]) {
			x, y = y, x
		}
		for _, z := range partners[x] {
			if j, joined := holder[[2]element{y, z}]; joined && j != i {
				return false
			}
		}
	}
	return true
}

// restrict returns an instance of R3DM that has a perfect matching exactly when s has. Triple i
// becomes the five from 5i on: a matching takes the first three if it took triple i, else the last two.
// The names of the new elements start with a, b and c.
func (s Triples) restrict() Triples {
	var r Triples
	for i, t := range s {
		a1, a2 := name("a1_", i+1), name("a2_", i+1)
		b1, b2 := name("b1_", i+1), name("b2_", i+1)
		c1, c2 := name("c1_", i+1), name("c2_", i+1)
		r = append(r, Triple{t[0], b1, c1}, Triple{a1, t[1], c2}, Triple{a2, b2, t[2]}, Triple{a1, b2, c1}, Triple{a2, b1, c2})
	}
	return r
}

// prefixed returns the triples with x_, y_ and z_ before their names, which keeps them apart from the
// values that the reduction makes up and from anything that a spreadsheet would run.
func (s Triples) prefixed() Triples {
	r := make(Triples, len(s))
	for i, t := range s {
		r[i] = Triple{"x_" + t[0], "y_" + t[1], "z_" + t[2]}
	}
	return r
}
