package price

import (
	"cmp"
	"slices"
)

// A finding is what a search learned about the assignments that cost less than its cutoff.
type finding struct {
	values assignment // the cheapest one found, or nil
	cost   amount     // its cost, or else the cutoff
	bound  amount     // no assignment costs less; at most cost
}

func (f *finding) closed() bool { return f.bound >= f.cost }

func (f *finding) offer(values assignment, cost amount) {
	if values != nil && cost < f.cost {
		f.values, f.cost = values, cost
	}
}

func (f *finding) raise(bound amount) { f.bound = min(max(f.bound, bound), f.cost) }

// absorb takes in the result of another search of the same assignments.
func (f *finding) absorb(g finding) {
	f.offer(g.values, g.cost)
	f.raise(g.bound)
}

// search looks for the cheapest assignment below cutoff, a whole cost, until the desk is spent.
func (n *Network) search(d *desk, cutoff amount) finding {
	f := finding{cost: cutoff}
	cold, guess := n.tighten(d, &f)
	if !f.closed() && !d.spent() {
		n.divide(d, cold, guess, &f)
	}
	return f
}

// tighten raises the bound by ascent for as long as that promises to close the gap. It returns a copy
// of n at temperature 0, and the best assignment that it saw, whatever the cutoff.
func (n *Network) tighten(d *desk, f *finding) (cold *Network, guess assignment) {
	n.setTemperature(d, 0)
	n.sweep(d, n.allLabels(), plain)
	bound := n.bound(d)
	if f.raise(n.ceil(bound)); f.closed() {
		return nil, nil
	}
	guessCost := unreachable
	round := func() {
		values, cost := n.round(d)
		if f.offer(values, cost); cost < guessCost {
			guess, guessCost = values, cost
		}
	}
	if len(n.labels) <= 8 {
		round()
	}
	t := n.scale / tHot * tCool
	for stage := 0; !f.closed(); stage++ {
		t = min(t/tCool, (f.cost-bound)/tHot)
		n.settle(d, t, tPasses)
		cold = n.cooled(d, 1)
		last := bound
		bound = cold.bound(d)
		if f.raise(n.ceil(bound)); f.closed() {
			break
		}
		stalled := stage > 0 && (bound-last)*tStall < f.cost-n.unit-bound || t < n.unit/4096 || d.spent()
		if stage == 0 || stalled {
			round()
		}
		if stalled {
			break
		}
	}
	return cold, guess
}

// divide goes on where ascent ends, by the first means that applies.
func (n *Network) divide(d *desk, cold *Network, guess assignment, f *finding) {
	pruned := cold.prune(d, f.cost)
	if c := newCutter(cold, pruned); c.worthCutting() {
		f.absorb(c.searchParts(d, f.cost))
		return
	}
	if d.off&Clusters == 0 && len(n.portsOf) >= tMinCluster {
		if cold.localize(d, guess, f); f.closed() || d.spent() {
			return
		}
	}
	n.branch(d, cold, pruned, f)
}

var tMinCluster = envInt("MINC", 500)

// prune marks the values and the patterns whose choice alone lifts the bound to cutoff.
func (n *Network) prune(d *desk, cutoff amount) pruning {
	pruned := n.noPruning()
	if d.off&Pruning != 0 {
		return pruned
	}
	// Costs are whole, so an assignment below the cutoff exceeds the bound by room at most.
	room := cutoff - n.unit - n.bound(d)
	for f, factor := range n.factors {
		low := n.energy[n.cheapest(int32(f))]
		for i := factor.patterns.lo; i < factor.patterns.hi; i++ {
			pruned.pattern[i] = n.energy[i]-low > room
		}
	}
	for i := range n.labels {
		l := &n.labels[i]
		for v, excess := range n.excess(d, l) {
			pruned.value[int(l.values.lo)+v] = excess > room
		}
	}
	return pruned
}

// excess returns, for each value of a label, by how much choosing it lifts the bound, less the least
// such lift. The temperature must be 0.
func (n *Network) excess(d *desk, l *label) []amount {
	scores := n.poll(d, l)
	n.restore(d, l)
	low := slices.Min(scores)
	for v := range scores {
		scores[v] -= low
	}
	return scores
}

// worthCutting reports whether what is left falls apart or is much smaller.
func (c *cutter) worthCutting() bool {
	free := 0
	for _, ok := range c.free {
		if ok {
			free++
		}
	}
	groups, _ := c.components()
	return groups.Len() != 1 || 3*free < 2*len(c.portsOf)
}

// searchParts searches what is left of the network, one connected part at a time.
func (c *cutter) searchParts(d *desk, cutoff amount) finding {
	groups, groupOf := c.components()
	values, fixed := c.settled(d, groupOf)
	parts, found := make([]part, groups.Len()), make([]finding, groups.Len())
	bound := fixed
	for i := range parts {
		parts[i] = c.cut(d, groups.At(i))
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(len(a.ports), len(b.ports)) })
	for i, p := range parts {
		p.setTemperature(d, 0)
		found[i].bound = p.ceil(p.bound(d))
		bound = min(bound+found[i].bound, cutoff)
	}
	// Each part may use the room that the others' bounds leave. Small ones go first, to narrow it.
	cost := fixed
	for i, p := range parts {
		if bound >= cutoff || d.spent() {
			return finding{cost: cutoff, bound: bound}
		}
		before := found[i].bound
		g := p.search(d, cutoff-bound+before)
		bound += max(g.bound-before, 0)
		if cost = min(cost+g.cost, cutoff); g.values == nil {
			cost = cutoff
		}
		p.lift(g.values, values)
	}
	f := finding{cost: cutoff}
	f.offer(values, cost)
	f.raise(bound)
	return f
}

// settled gives each label its cheapest remaining value, and returns the cost of the factors and
// labels that are in no part.
func (c *cutter) settled(d *desk, groupOf []int32) (assignment, amount) {
	values := make(assignment, len(c.labels))
	var cost amount
	for l, label := range c.labels {
		fee := unreachable
		for v := label.values.lo; v < label.values.hi; v++ {
			if !c.pruned.value[v] && c.fee[v] < fee {
				values[l], fee = v-label.values.lo, c.fee[v]
			}
		}
		if !slices.ContainsFunc(c.portsOf[label.ports.lo:label.ports.hi], func(i int32) bool { return c.free[i] }) {
			cost = min(cost+fee, c.infinity)
		}
	}
	for f, g := range groupOf {
		if g == none {
			cost = min(cost+c.fixedCost(d, int32(f)), c.infinity)
		}
	}
	return values, cost
}

// branch searches with one label at its likeliest value, and then at its others.
func (n *Network) branch(d *desk, cold *Network, pruned pruning, f *finding) {
	label, value := n.pick(pruned)
	bound := f.cost
	for _, chosen := range []bool{true, false} {
		child := pruning{slices.Clone(pruned.value), pruned.pattern}
		for v := label.values.lo; v < label.values.hi; v++ {
			child.value[v] = child.value[v] || (v == value) != chosen
		}
		g := newCutter(cold, child).searchParts(d, f.cost)
		f.offer(g.values, g.cost)
		if bound = min(bound, g.bound); f.closed() {
			break
		}
	}
	f.raise(bound)
}

// pick returns the label in most doubt, counting its ports, and its likeliest remaining value.
func (n *Network) pick(pruned pruning) (picked label, value int32) {
	top := -1.0
	for _, l := range n.labels {
		best, second := int32(none), unreachable
		for v := l.values.lo; v < l.values.hi; v++ {
			switch {
			case pruned.value[v]:
			case best == none:
				best = v
			case n.belief[v] < n.belief[best]:
				best, second = v, n.belief[best]
			default:
				second = min(second, n.belief[v])
			}
		}
		if second == unreachable {
			continue
		}
		margin := float64(second-n.belief[best]) / float64(max(n.heat.t, 1))
		if score := float64(l.ports.len()) / (1 + float64(margin*margin)/4); score > top {
			top, picked, value = score, l, best
		}
	}
	return picked, value
}
