package price

// What one factor contributes: the energy of its patterns, and its opinion of one port's states.

// unreachable stands for the energy of no configuration at all. Two of it add up without overflow.
const unreachable amount = 1 << 61

// term returns what a slot adds to the energy of a pattern, and leaves in d.sums what each of its
// states would add. A slot with no active port adds nothing.
func (n *Network) term(d *desk, s *slot, pattern mask) amount {
	kept, erased := amount(0), s.weight
	switch {
	case s.key&pattern != 0:
		erased = n.infinity
	case s.key != 0:
		kept = n.infinity
	}
	if int(s.states) > cap(d.sums) {
		d.sums = make([]amount, 2*s.states)
	}
	sums := d.sums[:s.states]
	for i := range sums {
		sums[i] = erased
	}
	if s.own != none {
		sums[s.own] = kept
	}
	active := false
	for _, p := range n.ports[s.ports.lo:s.ports.hi] {
		if p.left&pattern == p.left {
			active = true
			for i, q := range n.prices[p.at:][:len(sums)] {
				sums[i] += q
			}
		}
	}
	if !active {
		return 0
	}
	low := sums[0]
	for _, sum := range sums[1:] {
		low = n.heat.min(low, sum)
	}
	return low
}

// addTerm adds a slot's term to the energy of each pattern that keeps the cells of left.
func (n *Network) addTerm(d *desk, s *slot, left mask, to []amount) {
	f := n.factors[s.factor].patterns
	energy := to[f.lo:f.hi]
	d.clock++
	for i, pattern := range n.patterns[f.lo:f.hi] {
		if pattern&left != left {
			continue
		}
		bits := pattern & s.reads
		if d.first(bits) {
			d.terms[bits] = n.term(d, s, bits)
		}
		energy[i] += d.terms[bits]
	}
}

// withdraw takes a port's slot out of the patterns in which the port is active, until addTerm puts
// it back. It writes the factor's opinion: its cost for each state of the port, without that port's
// price.
func (n *Network) withdraw(d *desk, p *port, opinion []amount) {
	s := &n.slots[p.slot]
	f := n.factors[s.factor].patterns
	energy := n.energy[f.lo:f.hi]
	prices := n.prices[p.at:][:len(opinion)]
	inactive := unreachable
	d.clock++
	d.seen = d.seen[:0]
	patterns := n.patterns[f.lo:f.hi]
	for i, pattern := range patterns {
		if pattern&p.left != p.left {
			inactive = n.heat.min(inactive, energy[i])
		} else if bits := pattern & s.reads; d.first(bits) {
			d.seen = append(d.seen, bits)
			d.rest[bits] = energy[i]
		} else {
			d.rest[bits] = n.heat.min(d.rest[bits], energy[i])
		}
	}
	for i := range opinion {
		opinion[i] = inactive
	}
	for _, bits := range d.seen {
		term := n.term(d, s, bits)
		d.terms[bits] = term
		rest := d.rest[bits] - term
		for i, sum := range d.sums[:len(opinion)] {
			opinion[i] = n.heat.min(opinion[i], rest+sum-prices[i])
		}
	}
	for i, pattern := range patterns {
		if pattern&p.left == p.left {
			energy[i] -= d.terms[pattern&s.reads]
		}
	}
}

// setTemperature restates the prices and the energies at another temperature.
func (n *Network) setTemperature(d *desk, t amount) {
	n.heat = newTemperature(t)
	for i := range n.ports {
		if p := &n.ports[i]; p.label != none {
			n.normalize(n.pricesOf(p))
		}
	}
	copy(n.energy, n.base)
	for i := range n.slots {
		n.addTerm(d, &n.slots[i], 0, n.energy)
	}
	d.work += int64(len(n.ports)) / 2
}

// normalize shifts a port's prices so that their soft minimum is 0. An inactive port, which may
// assume any state, then adds nothing to the energy.
func (n *Network) normalize(prices []amount) {
	low := prices[0]
	for _, q := range prices[1:] {
		low = n.heat.min(low, q)
	}
	for i, q := range prices {
		prices[i] = min(q-low, n.infinity)
	}
}

// cheapest returns the index of a factor's pattern of least energy.
func (n *Network) cheapest(f int32) int32 {
	s := n.factors[f].patterns
	best := s.lo
	for i := s.lo + 1; i < s.hi; i++ {
		if n.energy[i] < n.energy[best] {
			best = i
		}
	}
	return best
}
