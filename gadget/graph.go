package gadget

import (
	"fmt"
	"strings"
)

// An Edge joins two vertices, in no direction.
type Edge [2]int

func (e Edge) loop() bool { return e[0] == e[1] }

// sorted returns the one spelling that both directions of an edge share.
func (e Edge) sorted() Edge { return Edge{min(e[0], e[1]), max(e[0], e[1])} }

// A Graph has the vertices 1 to Vertices. An edge that is listed again, either way round, counts once.
type Graph struct {
	Vertices int
	Edges    []Edge

	lines []int // where each edge was read
}

// String returns the graph in DIMACS form.
func (g *Graph) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "p edge %d %d\n", g.Vertices, len(g.Edges))
	for _, e := range g.Edges {
		fmt.Fprintf(&b, "e %d %d\n", e[0], e[1])
	}
	return b.String()
}

func (g *Graph) check() error {
	if g.Vertices < 0 {
		return fmt.Errorf("a graph cannot have %d vertices", g.Vertices)
	}
	for i, e := range g.Edges {
		for _, v := range e {
			if v < 1 || v > g.Vertices {
				return fmt.Errorf("%s: there is no vertex %d: they are 1 to %d", g.place(i), v, g.Vertices)
			}
		}
	}
	return nil
}

// place says where to find an edge.
func (g *Graph) place(edge int) string {
	if len(g.lines) == len(g.Edges) {
		return name("line ", g.lines[edge])
	}
	return name("edge ", edge+1)
}

// simpleEdges returns the edges without loops and repeats.
func (g *Graph) simpleEdges() []Edge {
	var simple []Edge
	seen := map[Edge]bool{}
	for _, e := range g.Edges {
		if !e.loop() && !seen[e.sorted()] {
			seen[e.sorted()] = true
			simple = append(simple, e)
		}
	}
	return simple
}

// adjacency is a map because a file can declare any number of isolated vertices in one line.
func adjacency(edges []Edge) map[int][]int {
	adjacent := map[int][]int{}
	for _, e := range edges {
		adjacent[e[0]] = append(adjacent[e[0]], e[1])
		adjacent[e[1]] = append(adjacent[e[1]], e[0])
	}
	return adjacent
}

// walk visits the edges of a breadth-first tree from a vertex.
func walk(adjacent map[int][]int, start int, visit func(from, to int)) {
	seen := map[int]bool{start: true}
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, to := range adjacent[queue[0]] {
			if !seen[to] {
				seen[to] = true
				visit(queue[0], to)
				queue = append(queue, to)
			}
		}
	}
}
