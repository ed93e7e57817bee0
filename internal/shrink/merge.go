package shrink

import (
	"math/bits"
	"slices"

	"github.com/urepair-sat/urepair/internal/model"
)

// merge keeps one row of each set that agrees on values and weights, and adds the weights up. No
// optimum is lost: giving every copy the repair of the cheapest one breaks no rule.
// It also returns, for each merged row, the rows that it stands for.
func merge(p *model.Problem) (*model.Problem, model.Buckets) {
	rows, w := p.Rows(), p.Width
	shift := 63 - bits.Len(uint(rows))
	// A slot holds half of the hash beside the row, so that a probe seldom reads another row.
	type slot struct {
		hash   uint32
		merged int32
	}
	slots := make([]slot, 1<<(64-shift))
	mergedOf := make([]int32, rows)
	var first []int32
	for t := range rows {
		values, weights := p.Row(t), p.Weights[t*w:(t+1)*w]
		var h uint64
		for a, v := range values {
			h = model.Scramble(h + uint64(v) + uint64(weights[a])<<24)
		}
		i := h >> shift
		for ; slots[i].merged != 0; i = (i + 1) & uint64(len(slots)-1) {
			if slots[i].hash != uint32(h) {
				continue
			}
			if s := int(first[slots[i].merged-1]); slices.Equal(values, p.Row(s)) && slices.Equal(weights, p.Weights[s*w:(s+1)*w]) {
				break
			}
		}
		if slots[i].merged == 0 {
			first = append(first, int32(t))
			slots[i] = slot{uint32(h), int32(len(first))}
		}
		mergedOf[t] = slots[i].merged - 1
	}

	copies := model.Bucket(mergedOf, len(first))
	m := &model.Problem{Width: w, Deps: p.Deps, Domain: p.Domain,
		Values: make([]model.Value, 0, len(first)*w), Weights: make([]model.Weight, 0, len(first)*w)}
	for i, t := range first {
		m.Values = append(m.Values, p.Row(int(t))...)
		for _, weight := range p.Weights[int(t)*w : int(t+1)*w] {
			if weight != model.Pinned {
				weight *= model.Weight(len(copies.At(i)))
			}
			m.Weights = append(m.Weights, weight)
		}
	}
	return m, copies
}
