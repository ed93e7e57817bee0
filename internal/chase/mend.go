package chase

import (
	"cmp"
	"slices"

	"github.com/urepair-sat/urepair/internal/model"
)

// votingRounds is how often Mend votes before it gives up on every row. One or two nearly always do.
const votingRounds = 4

// Mend makes kept valid, in place, by erasing cheap cells. Afterwards every pin is kept, and no other
// cell that was erased. The pins must not clash.
//
// Each group votes on its right sides, and the rows that lose are set aside until the rest is valid.
// Their cells then come back one at a time, the least blamed first, each if the chase allows it.
func Mend(p *model.Problem, kept model.Kept) {
	for c, w := range p.Weights {
		kept[c] = kept[c] || w == model.Pinned
	}
	s := newState(p, kept)
	if s.close(); s.valid {
		return
	}
	m := mender{p: p, kept: kept, wanted: slices.Clone(kept), blame: make([]uint8, len(kept)), aside: make([]bool, p.Rows())}
	for round := 0; !s.valid && round <= votingRounds; round++ {
		if round < votingRounds {
			m.vote(s)
		}
		m.setAside(round == votingRounds)
		s = newState(p, kept)
		s.close()
	}
	if s.valid {
		m.bringBack(s)
	}
}

// Restore adds to a valid choice, in place, the erased cells that it can keep as well, heaviest first.
// A solver leaves such cells where they cost nothing, and where it ran out of time.
func Restore(p *model.Problem, kept model.Kept) {
	var erased []model.Cell
	for c, v := range p.Values {
		if !kept[c] && v != model.Missing {
			erased = append(erased, model.Cell(c))
		}
	}
	slices.SortStableFunc(erased, func(x, y model.Cell) int { return cmp.Compare(p.Weights[y], p.Weights[x]) })
	s := newState(p, kept)
	if s.close(); !s.valid {
		return
	}
	s.beginTrials()
	for _, c := range erased {
		kept[c] = s.tryKeep(c)
	}
}

type mender struct {
	p      *model.Problem
	kept   model.Kept
	wanted model.Kept // the choice as it came
	blame  []uint8    // for each cell, how many lost votes it had a part in
	aside  []bool     // for each row
}

// vote blames the rows whose right side is not the heaviest of their group.
func (m *mender) vote(s *state) {
	support := make([]float64, len(s.value))
	below := make([]int32, m.p.Rows())
	var members []int32
	for i := range s.sides {
		d := &s.sides[i]
		top := make([]int32, len(d.head))
		for row := m.p.Rows() - 1; row >= 0; row-- {
			g := s.group(d, row)
			below[row], top[g] = top[g], int32(row+1)
		}
		for _, link := range top {
			for members = members[:0]; link != 0; link = below[link-1] {
				members = append(members, link-1)
			}
			for _, dep := range d.deps {
				m.voteInGroup(s, dep, members, support)
			}
		}
	}
}

// voteInGroup takes support zeroed, and leaves it so.
func (m *mender) voteInGroup(s *state, dep model.Dep, rows []int32, support []float64) {
	winner := class(none)
	for _, row := range rows {
		k := s.class[m.p.Cell(int(row), dep.Right)]
		support[k] += m.stake(int(row), dep)
		if winner == none || support[k] > support[winner] {
			winner = k
		}
	}
	for _, row := range rows {
		right := m.p.Cell(int(row), dep.Right)
		if support[s.class[right]] = 0; s.class[right] == winner {
			continue
		}
		m.aside[row] = true
		m.accuse(right)
		for _, a := range dep.Left {
			m.accuse(m.p.Cell(int(row), a))
		}
	}
}

// stake estimates what a row pays to leave a vote: the weight of its cheapest cell in the dependency.
func (m *mender) stake(row int, dep model.Dep) float64 {
	least := m.p.Weights[m.p.Cell(row, dep.Right)]
	if !m.kept[m.p.Cell(row, dep.Right)] {
		least = 0
	}
	for _, a := range dep.Left {
		if c := m.p.Cell(row, a); m.kept[c] {
			least = min(least, m.p.Weights[c])
		}
	}
	return float64(least)
}

func (m *mender) accuse(c model.Cell) {
	m.blame[c] = min(m.blame[c], 254) + 1
}

// setAside erases all but the pins of the rows that lost a vote, or of all rows.
func (m *mender) setAside(all bool) {
	for row := range m.aside {
		if m.aside[row] = m.aside[row] || all; !m.aside[row] {
			continue
		}
		for c := m.p.Cell(row, 0); c < m.p.Cell(row+1, 0); c++ {
			m.kept[c] = m.p.Weights[c] == model.Pinned
		}
	}
}

func (m *mender) bringBack(s *state) {
	s.beginTrials()
	reach := make([]int, m.p.Width)
	for a := range reach {
		reach[a] = len(m.p.Determined([]int{a}))
	}
	type candidate struct {
		cell  model.Cell
		reach int
		merit float64
	}
	var cells []candidate
	for _, row := range m.rowsByBlame() {
		cells = cells[:0]
		for a := range m.p.Width {
			if c := m.p.Cell(int(row), a); m.wanted[c] && !m.kept[c] {
				cells = append(cells, candidate{c, reach[a], float64(m.p.Weights[c]) / (float64(m.blame[c]) + 0.1)})
			}
		}
		// At equal merit the cell that determines more comes last, since keeping it could cost several.
		slices.SortStableFunc(cells, func(x, y candidate) int {
			return cmp.Or(cmp.Compare(y.merit, x.merit), x.reach-y.reach)
		})
		for _, c := range cells {
			m.kept[c.cell] = s.tryKeep(c.cell)
		}
	}
}

// rowsByBlame returns the rows set aside, the least blamed first.
func (m *mender) rowsByBlame() []int32 {
	var buckets [16][]int32
	for row, aside := range m.aside {
		if !aside {
			continue
		}
		sum := 0
		for _, b := range m.blame[m.p.Cell(row, 0):m.p.Cell(row+1, 0)] {
			sum += int(b)
		}
		i := min(sum/2, len(buckets)-1)
		buckets[i] = append(buckets[i], int32(row))
	}
	return slices.Concat(buckets[:]...)
}
