package gadget

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urepair-sat/urepair/fdgraph"
)

// ThreeDM reduces "have the triples a perfect matching?" to a cycle of arity columns, at least three.
// Triples that break a condition of R3DM go through the reduction to R3DM first.
func ThreeDM(triples Triples, arity int) (*Gadget, error) {
	if arity < 3 {
		return nil, fmt.Errorf("the arity is %d, but a hard cycle has at least 3 columns", arity)
	}
	p, err := newMatchingProblem(triples)
	if err != nil {
		return nil, err
	}
	g, err := p.gadget()
	if err != nil || arity == 3 {
		return g, err
	}
	if g, err = g.padded(arity, "e"); err != nil {
		return nil, err
	}
	g.Header, g.Rules = cycle(arity)
	return g, nil
}

// cycle returns the columns A1 to Ac, and rules by which each determines the next.
func cycle(arity int) (header []string, rules []fdgraph.Rule) {
	for j := range arity {
		header = append(header, name("A", j+1))
		rules = append(rules, edges(name("A", j+1), name("A", (j+1)%arity+1))...)
	}
	return header, rules
}

// A matchingProblem is an instance of 3DM, with the instance of R3DM that stands for it.
type matchingProblem struct {
	source     Triples
	q          int
	restricted Triples
}

func newMatchingProblem(triples Triples) (matchingProblem, error) {
	p := matchingProblem{source: triples.distinct()}
	var err error
	if p.q, err = p.source.size(); err != nil {
		return p, err
	}
	if p.restricted = p.source.prefixed(); p.restricted.restricted() {
		return p, nil
	}
	if p.restricted = p.restricted.restrict(); !p.restricted.restricted() {
		return p, errors.New("the reduction to R3DM broke a condition of R3DM; keep the triples as a counter-example")
	}
	return p, nil
}

// gadget builds the table over three columns. The four rows of a triple cost 3 if it is matched and 8
// if not; the enforcing groups keep them from holding on to their fresh constants.
func (p matchingProblem) gadget() (*Gadget, error) {
	m, q := int64(len(p.restricted)), int64(p.restricted.sides()[0])
	budget := 8*m - 5*q
	rows, err := countRows(float64(m)*(4+3*float64(budget+1)), 3)
	if err != nil {
		return nil, err
	}
	header, rules := cycle(3)
	return &Gadget{
		Header:   header,
		Rules:    rules,
		Budget:   budget,
		about:    fmt.Sprintf("3DM: elements a side %d, triples %d; as R3DM: %d and %d", p.q, len(p.source), q, m),
		rows:     rows,
		distinct: 7 * m,
		blocks: func(yield func(block) bool) {
			for i, t := range p.restricted {
				if !all(yield, tripleRows(i+1, t, budget+1)...) {
					return
				}
			}
		},
		answer:   p.bruteForce,
		readBack: p.readBack,
	}, nil
}

// tripleRows returns a triple's own row, its three auxiliary rows and their enforcing groups.
func tripleRows(number int, t Triple, enforcing int64) []block {
	rows := []block{repeat(1, t[:]...)}
	var groups []block
	for side := range t {
		constant, filler := fmt.Sprintf("k%d_%d", side+1, number), fmt.Sprintf("d%d_%d", side+1, number)
		auxiliary, guard := t, Triple{filler, filler, filler}
		auxiliary[side], guard[side] = constant, constant
		rows, groups = append(rows, repeat(1, auxiliary[:]...)), append(groups, repeat(enforcing, guard[:]...))
	}
	return slices.Concat(rows, groups)
}

// bruteForce tries every subset of the source's triples.
func (p matchingProblem) bruteForce() *bool {
	var subset Triples
	return exists(len(p.source), 2, func(chosen []int) bool {
		subset = subset[:0]
		for i, t := range p.source {
			if chosen[i] == 1 {
				subset = append(subset, t)
			}
		}
		return subset.perfect(p.q)
	})
}

// readBack takes the triples that are target tuples of the repair. It reads a padded table too: the
// budget is also a lower bound, so releasing a captured row cannot be what creates such a target.
func (p matchingProblem) readBack(repaired [][]string) (*Solution, error) {
	targets := map[Triple]bool{}
	for _, row := range repaired {
		targets[Triple(row[:3])] = true
	}
	stride := len(p.restricted) / len(p.source)
	var matching Triples
	for i, t := range p.source {
		if targets[p.restricted[i*stride]] {
			matching = append(matching, t)
		}
	}
	if !matching.perfect(p.q) {
		return nil, unsound("a perfect matching")
	}
	return &Solution{Matching: matching}, nil
}
