package fdgraph

import "slices"

// A Core is one of the six rule sets that are proven NP-hard directly.
type Core string

// The cores.
const (
	CorePath           Core = "A->B->C"
	CoreInStar         Core = "A->B<-C"
	CoreFromMatching   Core = "A<->B->C"
	CoreToMatching     Core = "A->B<->C"
	CoreDoubleMatching Core = "A<->B->C<->D"
	CoreSCC            Core = "scc" // three or more attributes that all determine each other
)

// A Witness shows why a component is NP-hard: a set of its attributes that induces a core and is
// convex, which means that no chain of rules leaves the set and comes back.
type Witness struct {
	Core       Core     `json:"core"`
	Attributes []string `json:"attributes"` // in the core's own order: those that play A, B, C...
}

// hardConvexSet follows the three cases in the proof of the lemma "Existence of a hard convex set".
// The rules must be unary, weakly connected, and neither a common lhs nor a matching.
func (o *order) hardConvexSet() (Core, []int) {
	if p := slices.IndexFunc(o.sccs, func(scc []int) bool { return len(scc) > 2 }); p >= 0 {
		return CoreSCC, o.sccs[p]
	}
	if p := slices.IndexFunc(o.sccs, func(scc []int) bool { return len(scc) == 2 }); p >= 0 {
		return o.aroundMatching(p)
	}
	return o.aroundJoin()
}

// aroundMatching is case 2: a two-attribute SCC with its nearest successor, or else its nearest
// predecessor. Nothing lies between the two, so their union is convex.
func (o *order) aroundMatching(p int) (Core, []int) {
	var from, to []int
	if after := o.topological(func(q int) bool { return o.precedes(p, q) }); len(after) > 0 {
		from, to = o.sccs[p], o.sccs[after[0]]
	} else {
		before := o.predecessors(p)
		from, to = o.sccs[before[len(before)-1]], o.sccs[p]
	}
	attributes := slices.Concat(from, to)
	switch {
	case len(from) == 1:
		return CoreToMatching, attributes
	case len(to) == 1:
		return CoreFromMatching, attributes
	default:
		return CoreDoubleMatching, attributes
	}
}

// aroundJoin is case 3, where each SCC is one attribute: one that two others determine, with the last
// two of those in topological order.
func (o *order) aroundJoin() (Core, []int) {
	for c := range o.sccs {
		before := o.predecessors(c)
		if len(before) < 2 {
			continue
		}
		a, b := before[len(before)-2], before[len(before)-1]
		if o.precedes(a, b) {
			return CorePath, slices.Concat(o.sccs[a], o.sccs[b], o.sccs[c])
		}
		return CoreInStar, slices.Concat(o.sccs[a], o.sccs[c], o.sccs[b])
	}
	panic("fdgraph: connected acyclic rules that determine no attribute twice have a common left side")
}

// predecessors returns the SCCs that determine q, in topological order.
func (o *order) predecessors(q int) []int {
	return o.topological(func(p int) bool { return o.precedes(p, q) })
}

// topological returns the wanted SCCs, each before those that it determines. Sorting by the size of
// the closure does that, since an SCC's closure strictly contains those of its successors.
func (o *order) topological(wanted func(p int) bool) []int {
	var sccs []int
	for p := range o.sccs {
		if wanted(p) {
			sccs = append(sccs, p)
		}
	}
	slices.SortStableFunc(sccs, func(p, q int) int { return o.size[q] - o.size[p] })
	return sccs
}
