// Package prefer chooses, among repairs of one cost, one that is likely to be the truth.
//
// It is a local search over repaired tables, each of which satisfies the dependencies. One move
// lets a row choose again which cells to give up (row.go). The other hands a group of rows to a value
// that lost its vote (vote.go, trial.go). A move stands if it lowers the cost, or keeps the cost and
// raises the likelihood (likelihood.go, spelling.go, evidence.go). Effort is counted, never timed.
package prefer

import (
	"slices"

	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/model"
)

// Effort is counted in visits to a cell or a group. The allowance grows with the table, so that every
// row gets its turn, and its fixed part buys a small table further rounds.
const (
	baseEffort    = 1 << 20
	effortPerCell = 16
)

var (
	maxRounds = 3.0
	again     = 0.0
)

// Improve turns a valid choice of kept cells, in place, into a valid one that costs no more and is
// likelier. texts gives the text of each value, by column. others returns the codes of the table's
// other columns, and is called at most once, for a close call. Either may be nil. The seed only decides
// between repairs that are equally likely.
func Improve(p *model.Problem, texts [][]string, others func() [][]int32, seed uint64, kept model.Kept) {
	if !erases(p, kept, model.Pinned) {
		return
	}
	t := newTable(p)
	s := newSearch(t, newJudge(t, texts, others, seed))
	chased := chase.Run(p, kept)
	for round := 0; round < int(maxRounds) && chased.Valid(); round++ {
		// Loading forgets the labels that earlier moves left with no kept cell to force them.
		t.load(kept, chased)
		s.judge.beginRound(kept)
		s.moveRows()
		s.moveGroups()
		if again > 0 {
			s.moveRows()
		}
		next := t.kept()
		if slices.Equal(next, kept) {
			break
		}
		if chased = chase.Run(p, next); chased.Valid() {
			copy(kept, next)
		}
		if t.effort > baseEffort {
			break
		}
	}
	if erases(p, kept, 0) {
		chase.Restore(p, kept)
	}
}

// erases reports whether kept leaves out a value that weighs no more than limit.
func erases(p *model.Problem, kept model.Kept, limit model.Weight) bool {
	for c, keep := range kept {
		if !keep && p.Values[c] != model.Missing && p.Weights[c] <= limit {
			return true
		}
	}
	return false
}

// A search holds the buffers of the moves.
type search struct {
	*table
	judge *judge
	fit   fitter
	rows  rowSearch
	trial trial
	limit int // of effort
}

func newSearch(t *table, j *judge) *search {
	return &search{
		table: t,
		judge: j,
		fit:   newFitter(t),
		rows:  rowSearch{state: make([]cellState, t.width)},
		limit: 4*baseEffort + effortPerCell*len(t.p.Values),
	}
}

func (s *search) tired() bool { return s.effort > s.limit }
