package gadget

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/urepair-sat/urepair/fdgraph"
)

// maxDrawn bounds each size of a random source, which is held in memory.
const maxDrawn = 1_000_000

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func checkRange(what string, count, low int, high float64) error {
	if high = min(high, maxDrawn); count < low || float64(count) > high {
		return fmt.Errorf("cannot draw %d %s: the number must be from %d to %.0f", count, what, low, high)
	}
	return nil
}

// RandomGraph draws a graph uniformly from the simple graphs of the given size.
func RandomGraph(seed uint64, vertices, edges int) (*Graph, error) {
	if err := checkRange("vertices", vertices, 1, maxDrawn); err != nil {
		return nil, err
	}
	if err := checkRange("edges", edges, 0, float64(vertices)*float64(vertices-1)/2); err != nil {
		return nil, err
	}
	r, g, seen := newRand(seed), &Graph{Vertices: vertices}, map[Edge]bool{}
	for len(g.Edges) < edges {
		if e := (Edge{1 + r.IntN(vertices), 1 + r.IntN(vertices)}).sorted(); !e.loop() && !seen[e] {
			seen[e] = true
			g.Edges = append(g.Edges, e)
		}
	}
	return g, nil
}

// RandomFormula draws each clause uniformly and independently.
func RandomFormula(seed uint64, variables, clauses int) (*Formula, error) {
	if err := checkRange("variables", variables, 3, maxDrawn); err != nil {
		return nil, err
	}
	if err := checkRange("clauses", clauses, 0, maxDrawn); err != nil {
		return nil, err
	}
	r, f := newRand(seed), &Formula{Variables: variables}
	for len(f.Clauses) < clauses {
		var clause [3]int
		for i := range clause {
			clause[i] = (1 + r.IntN(variables)) * (1 - 2*r.IntN(2))
		}
		if f.checkClause(clause[:]) == nil {
			f.Clauses = append(f.Clauses, clause)
		}
	}
	return f, nil
}

// RandomTriples draws different triples over the given number of elements a side. The elements are dealt
// evenly, so that each occurs; no matching is planted.
func RandomTriples(seed uint64, elements, triples int) (Triples, error) {
	if err := checkRange("elements a side", elements, 1, maxDrawn); err != nil {
		return nil, err
	}
	q := float64(elements)
	if err := checkRange("triples", triples, elements, q*q*q); err != nil {
		return nil, err
	}
	r, s := newRand(seed), make(Triples, triples)
	for side := range 3 {
		for i, card := range r.Perm(triples) {
			s[i][side] = strconv.Itoa(1 + card%elements)
		}
	}
	seen := map[Triple]bool{}
	for i := range s {
		for seen[s[i]] {
			for side := range 3 {
				s[i][side] = strconv.Itoa(1 + r.IntN(elements))
			}
		}
		seen[s[i]] = true
	}
	return s, nil
}

// RandomInstance draws a table without a budget over the witness core of the first hard component of the
// rules. Each cell is uniform over the given number of values.
func RandomInstance(seed uint64, rules []fdgraph.Rule, rows, values int) (*Instance, error) {
	witnesses, err := hardWitnesses(rules)
	if err != nil {
		return nil, err
	}
	header := witnesses[0].Attributes
	if err := checkRange("rows", rows, 1, 4*maxDrawn/float64(len(header))); err != nil {
		return nil, err
	}
	if err := checkRange("values", values, 1, maxDrawn); err != nil {
		return nil, err
	}
	r, in := newRand(seed), &Instance{Header: header, Rules: induced(rules, header), Budget: NoBudget}
	for range rows {
		row := make([]string, len(header))
		for j := range row {
			row[j] = name("v", 1+r.IntN(values))
		}
		in.Rows = append(in.Rows, row)
	}
	return in, nil
}

// induced returns a minimal cover of the unary rules that hold among the attributes of a witness.
func induced(rules []fdgraph.Rule, witness []string) []fdgraph.Rule {
	var implied []fdgraph.Rule
	for _, a := range witness {
		for _, b := range fdgraph.Closure(rules, a) {
			if slices.Contains(witness, b) {
				implied = append(implied, edges(a, b)...)
			}
		}
	}
	return fdgraph.Classify(implied)[0].Rules
}
