package price

import (
	"math"
	"math/bits"
	"sync"
)

// Ascent on exact minima sticks at corners far from the best prices. It therefore works on soft
// minima, -T log(e^(-a/T) + e^(-b/T)), whose one peak tends to the best prices as T falls.

const (
	reach     = 12  // in temperatures: a term dearer than this is left out of a soft minimum
	tableStep = 256 // table entries per temperature
	tableBits = 14  // the table's fixed point
)

// corrections holds log(1 + e^-x), rounded so coarsely that every platform gets the same table.
var corrections = sync.OnceValue(func() *[reach * tableStep]uint16 {
	var table [reach * tableStep]uint16
	for i := range table {
		table[i] = uint16(math.Round(math.Log1p(math.Exp(-(float64(i)+0.5)/tableStep)) * (1 << tableBits)))
	}
	return &table
})

// A temperature computes soft minima. The zero value computes exact ones.
type temperature struct {
	t       amount
	cutoff  amount
	inverse uint64
	table   *[reach * tableStep]uint16
}

// maxTemperature keeps the products in a soft minimum within 63 bits.
const maxTemperature = 1 << 48

func newTemperature(t amount) temperature {
	if t < 2 {
		return temperature{}
	}
	t = min(t, maxTemperature)
	return temperature{t, reach * t, math.MaxUint64 / uint64(t), corrections()}
}

func (h *temperature) min(a, b amount) amount {
	low := min(a, b)
	gap := a + b - 2*low
	if gap >= h.cutoff {
		return low
	}
	i, _ := bits.Mul64(uint64(gap*tableStep), h.inverse)
	return low - amount(h.table[i])*h.t>>tableBits
}
