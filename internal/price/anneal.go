package price

var (
	tStride = amount(envInt("S", 20))
	tFocus  = envInt("FOCUS", 8)
	tPasses = envInt("PASSES", 2)
	tHot    = amount(envInt("HOT", 32))
	tCool   = amount(envInt("COOL", 4))
	tStall  = amount(envInt("STALL", 4))
	tLive   = amount(envInt("LIVE", 8))
)

// sweep reprices the given labels once.
func (n *Network) sweep(d *desk, labels []int32, step stride) {
	for i, l := range labels {
		if i%256 == 255 && d.stopped() {
			return
		}
		n.update(d, &n.labels[l], step)
	}
}

func (n *Network) allLabels() []int32 {
	all := make([]int32, len(n.labels))
	for l := range all {
		all[l] = int32(l)
	}
	return all
}

// settle brings the prices near their best at one temperature. A label that is sure of its value has
// next to no effect, so between passes over all labels it dwells on those in doubt.
func (n *Network) settle(d *desk, t amount, passes int) {
	n.setTemperature(d, t)
	all := n.allLabels()
	var doubtful []int32
	for range passes {
		n.sweep(d, all, plain)
		doubtful = doubtful[:0]
		ports := 1
		for l := range n.labels {
			if _, margin := n.doubt(&n.labels[l]); margin < tLive*t {
				doubtful = append(doubtful, int32(l))
				ports += n.labels[l].ports.len()
			}
		}
		for range min(tFocus, 2*len(n.portsOf)/ports) {
			n.sweep(d, doubtful, tStride)
		}
	}
}

// cooled returns a copy of n at temperature 0, after some sweeps that take the slack of the soft
// minima out of the prices.
func (n *Network) cooled(d *desk, sweeps int) *Network {
	c := n.fork()
	c.setTemperature(d, 0)
	all := c.allLabels()
	for range sweeps {
		c.sweep(d, all, plain)
	}
	return c
}
