package gadget

import (
	"fmt"
	"slices"

	"github.com/urepair-sat/urepair/fdgraph"
)

// VertexCover reduces "has the graph a vertex cover of at most k vertices?" to A <-> B -> C.
// The graph must have no loop, and k must not exceed its number of vertices.
func VertexCover(graph *Graph, k int) (*Gadget, error) {
	return coverGadget(graph, k, fromMatchingRules())
}

// Path is [VertexCover] with the rules A -> B -> C, for which the paper only cites a proof. The same
// table and budget serve, because reading a cover off a repair needs no B -> A.
func Path(graph *Graph, k int) (*Gadget, error) {
	return coverGadget(graph, k, edges("A", "B", "B", "C"))
}

func fromMatchingRules() []fdgraph.Rule { return edges("A", "B", "B", "A", "B", "C") }

// A coverProblem is an instance of vertex cover.
type coverProblem struct {
	vertices int
	edges    []Edge
	k        int
}

func newCoverProblem(graph *Graph, k int) (coverProblem, error) {
	if err := graph.check(); err != nil {
		return coverProblem{}, err
	}
	if i := slices.IndexFunc(graph.Edges, Edge.loop); i >= 0 {
		return coverProblem{}, fmt.Errorf("%s: vertex %d has a loop, and the reduction needs two different ends; "+
			"that vertex is in every cover, so remove its edges and lower k by 1", graph.place(i), graph.Edges[i][0])
	}
	if k < 0 || k > graph.Vertices {
		return coverProblem{}, fmt.Errorf("k is %d, but must be from 0 to the number of vertices, %d", k, graph.Vertices)
	}
	return coverProblem{graph.Vertices, graph.simpleEdges(), k}, nil
}

// coverGadget gives each vertex anchors that cost M to agree on C = 0 and M+1 to agree on C = 1, which
// puts it in the cover. Each edge has L rows that cost 1 each if an end is in the cover, and 2 if not.
func coverGadget(graph *Graph, k int, rules []fdgraph.Rule) (*Gadget, error) {
	p, err := newCoverProblem(graph, k)
	if err != nil {
		return nil, err
	}
	v, e := float64(p.vertices), float64(len(p.edges))
	rows, err := countRows(v*(2*((v+1)*e+v+1)+1)+(v+1)*e, 3)
	if err != nil {
		return nil, err
	}
	n, m := int64(p.vertices), int64(len(p.edges))
	edgeCopies := n + 1                  // the paper's L
	anchorCopies := edgeCopies*m + n + 1 // the paper's M
	return &Gadget{
		Header:   []string{"A", "B", "C"},
		Rules:    rules,
		Budget:   anchorCopies*n + edgeCopies*m + int64(k),
		about:    fmt.Sprintf("Vertex cover: vertices %d, edges %d, k %d", n, m, k),
		rows:     rows,
		distinct: 2*n + m,
		blocks: func(yield func(block) bool) {
			for i := range p.vertices {
				v := name("v", i+1)
				if !all(yield, repeat(anchorCopies+1, v, v, "0"), repeat(anchorCopies, v, v, "1")) {
					return
				}
			}
			for _, e := range p.edges {
				if !yield(repeat(edgeCopies, name("v", e[0]), name("v", e[1]), "1")) {
					return
				}
			}
		},
		answer:   func() *bool { return exists(p.vertices, 2, p.solvedBy) },
		readBack: p.readBack,
	}, nil
}

// solvedBy checks a set of vertices, given as 0 or 1 for each.
func (p coverProblem) solvedBy(chosen []int) bool {
	size := 0
	for _, c := range chosen {
		size += c
	}
	return size <= p.k && !slices.ContainsFunc(p.edges, func(e Edge) bool { return chosen[e[0]-1]+chosen[e[1]-1] == 0 })
}

func (p coverProblem) readBack(repaired [][]string) (*Solution, error) {
	label := labels(repaired, 1, 2)
	chosen, cover := make([]int, p.vertices), []int{}
	for i := range chosen {
		if label[name("v", i+1)] == "1" {
			chosen[i] = 1
			cover = append(cover, i+1)
		}
	}
	if !p.solvedBy(chosen) {
		return nil, unsound("a vertex cover")
	}
	return &Solution{Cover: cover}, nil
}
