package engine

import (
	"sync"

	"github.com/urepair-sat/urepair/internal/model"
)

// Progress sums up the pieces. Cost counts only those that have been started.
type Progress struct {
	Done, Pieces int
	Cost, Bound  model.Weight
}

// A tally keeps the sums, and reports them one call at a time.
type tally struct {
	mu sync.Mutex
	Progress
	report func(Progress)
}

func (t *tally) add(change Progress) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Done += change.Done
	t.Cost += change.Cost
	t.Bound += change.Bound
	if t.report != nil {
		t.report(t.Progress)
	}
}

// decides reports, between rounds, whether the sums settle the question of a budget.
func (t *tally) decides(budget *model.Weight) bool {
	return budget != nil && (t.Cost <= *budget || t.Bound > *budget)
}
