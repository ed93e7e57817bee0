package gadget

import (
	"fmt"
	"slices"
	"strconv"
)

// MultiwayCut reduces "does removing at most k edges disconnect the three terminals from each other?"
// to A -> B <- C. If the graph is not bipartite, every edge is subdivided first.
func MultiwayCut(graph *Graph, terminals [3]int, k int) (*Gadget, error) {
	p, err := newCutProblem(graph, terminals, k)
	if err != nil {
		return nil, err
	}
	vertices, oriented := p.bipartite()
	v, e := float64(vertices), float64(len(oriented))
	rows, err := countRows(3*(v+1)*(2*float64(k)+1)+3*e, 3)
	if err != nil {
		return nil, err
	}
	n, m := int64(vertices), int64(len(oriented))
	anchorCopies := 2*int64(k) + 1 // the paper's H
	return &Gadget{
		Header: []string{"A", "B", "C"},
		Rules:  edges("A", "B", "C", "B"),
		Budget: 2*n*anchorCopies + 2*m + 2*int64(k),
		about: fmt.Sprintf("Multiway cut: vertices %d, edges %d, subdivided %t, terminals %d,%d,%d, k %d",
			p.vertices, len(p.edges), vertices > p.vertices, terminals[0], terminals[1], terminals[2], k),
		rows:     rows,
		distinct: 3*n + 3*m,
		blocks: func(yield func(block) bool) {
			for v := 1; v <= vertices; v++ {
				if !all(yield, p.anchors(v, anchorCopies)...) {
					return
				}
			}
			for _, e := range oriented {
				u, w := name("v", e[0]), name("v", e[1])
				if !all(yield, repeat(1, u, "1", w), repeat(1, u, "2", w), repeat(1, u, "3", w)) {
					return
				}
			}
		},
		answer:   p.bruteForce,
		readBack: p.readBack,
	}, nil
}

// A cutProblem is an instance of multiway cut with three terminals.
type cutProblem struct {
	vertices  int
	edges     []Edge
	terminals [3]int
	k         int
}

func newCutProblem(graph *Graph, terminals [3]int, k int) (cutProblem, error) {
	if err := graph.check(); err != nil {
		return cutProblem{}, err
	}
	for i, t := range terminals {
		if t < 1 || t > graph.Vertices {
			return cutProblem{}, fmt.Errorf("terminal %d is not a vertex: they are 1 to %d", t, graph.Vertices)
		}
		if slices.Contains(terminals[:i], t) {
			return cutProblem{}, fmt.Errorf("terminal %d is given twice, and the three must differ", t)
		}
	}
	if k < 0 {
		return cutProblem{}, fmt.Errorf("k is %d, but must not be negative", k)
	}
	return cutProblem{graph.Vertices, graph.simpleEdges(), terminals, k}, nil
}

// anchors returns the rows that make a vertex take one colour, and a terminal its own.
func (p cutProblem) anchors(v int, copies int64) []block {
	var blocks []block
	for colour, terminal := range p.terminals {
		b := repeat(copies, name("v", v), strconv.Itoa(colour+1), name("v", v))
		if v == terminal {
			b.copies *= 2
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// bipartite returns a graph with the same minimum cut whose edges all lead from one side to the other.
// New vertices are numbered after the old ones.
func (p cutProblem) bipartite() (vertices int, oriented []Edge) {
	side := p.twoColour()
	if slices.ContainsFunc(p.edges, func(e Edge) bool { return side[e[0]] == side[e[1]] }) {
		for i, e := range p.edges {
			middle := p.vertices + i + 1
			oriented = append(oriented, Edge{e[0], middle}, Edge{e[1], middle})
		}
		return p.vertices + len(p.edges), oriented
	}
	for _, e := range p.edges {
		if side[e[0]] < 0 {
			e = Edge{e[1], e[0]}
		}
		oriented = append(oriented, e)
	}
	return p.vertices, oriented
}

// twoColour puts the ends of the edges on sides 1 and -1, opposite each other if that can be done.
func (p cutProblem) twoColour() map[int]int {
	adjacent, side := adjacency(p.edges), map[int]int{}
	for _, e := range p.edges {
		if side[e[0]] == 0 {
			side[e[0]] = 1
			walk(adjacent, e[0], func(from, to int) { side[to] = -side[from] })
		}
	}
	return side
}

// bruteForce tries every way to assign the other vertices to the terminals.
func (p cutProblem) bruteForce() *bool {
	var colours []int
	return exists(p.vertices-len(p.terminals), 3, func(free []int) bool {
		colours = colours[:0]
		for v := 1; v <= p.vertices; v++ {
			colour := slices.Index(p.terminals[:], v)
			if colour < 0 {
				colour, free = free[0], free[1:]
			}
			colours = append(colours, colour)
		}
		size := 0
		for _, e := range p.edges {
			if colours[e[0]-1] != colours[e[1]-1] {
				size++
			}
		}
		return size <= p.k
	})
}

// readBack cuts the edges whose ends took different colours. If such an edge was subdivided, the repair
// paid for one of its halves.
func (p cutProblem) readBack(repaired [][]string) (*Solution, error) {
	colour := labels(repaired, 0, 1)
	cut, rest := []Edge{}, []Edge{}
	for _, e := range p.edges {
		if colour[name("v", e[0])] != colour[name("v", e[1])] {
			cut = append(cut, e)
		} else {
			rest = append(rest, e)
		}
	}
	if len(cut) > p.k || p.connectsTerminals(rest) {
		return nil, unsound("a multiway cut")
	}
	return &Solution{Cut: cut}, nil
}

func (p cutProblem) connectsTerminals(edges []Edge) (connects bool) {
	adjacent := adjacency(edges)
	for _, t := range p.terminals {
		walk(adjacent, t, func(_, to int) { connects = connects || slices.Contains(p.terminals[:], to) })
	}
	return connects
}
