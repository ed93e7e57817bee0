// Package gadget builds the hardness reductions of Kimelfeld and Livshits, "Optimal Repairs for Unary
// Functional Dependencies: Resolving the Case of Updates".
//
// Each reduction turns a source problem into a table, rules and a budget, such that the source has a
// solution exactly when the table has a repair within the budget. [Gadget.Recover] maps such a repair
// back to a solution. Sources are read from files or drawn at random.
package gadget

import (
	"fmt"
	"iter"
	"strconv"

	"github.com/urepair-sat/urepair/fdgraph"
)

// NoBudget stands for the budget of an instance that has none.
const NoBudget = -1

// A Gadget is the repair problem that a reduction builds. Its rows are produced on demand, so that
// its size is known before any of it takes up memory.
type Gadget struct {
	Header []string
	Rules  []fdgraph.Rule
	Budget int64

	about    string // one line on the source, for the head of the rule file
	rows     int64
	distinct int64 // the number of blocks
	blocks   iter.Seq[block]
	compact  bool
	weighted bool // every block has weights of its own
	anyCost  bool // a repair maps back whatever it costs

	answer   func() *bool                                 // see WithinBudget
	readBack func(repaired [][]string) (*Solution, error) // given a consistent repair within budget
}

// A block is a run of equal rows.
type block struct {
	copies  int64
	row     []string
	weights []string
}

func repeat(copies int64, row ...string) block { return block{copies: copies, row: row} }

// Rows returns the number of rows in the table.
func (g *Gadget) Rows() int64 {
	if g.compact {
		return g.distinct
	}
	return g.rows
}

// Compact returns the gadget with each run of equal rows written once, weighted by its length. The
// optimum is the same, because some optimal repair treats equal rows alike.
func (g *Gadget) Compact() *Gadget {
	c := *g
	c.compact = true
	return &c
}

// WithinBudget reports whether a repair within the budget exists, by brute force on the source and
// without looking at the table. It returns nil if the source is too large for that, or is an
// [Instance] whose answer was not given.
func (g *Gadget) WithinBudget() *bool { return g.answer() }

// table yields the rows in order, each with the number of the paper's rows that it stands for.
func (g *Gadget) table() iter.Seq[block] {
	if g.compact {
		return g.blocks
	}
	return func(yield func(block) bool) {
		for b := range g.blocks {
			for range b.copies {
				if !yield(block{copies: 1, row: b.row, weights: b.weights}) {
					return
				}
			}
		}
	}
}

// maxCells keeps every count far from overflow, and the total weight within what a repair accepts.
const maxCells = 1e12

// countRows converts a row count that was computed in floating point, where it cannot overflow and is
// exact up to maxCells.
func countRows(rows float64, columns int) (int64, error) {
	if rows*float64(columns) > maxCells {
		return 0, fmt.Errorf("the gadget would have %.3g rows of %d columns, too large to write in any form; "+
			"start from a smaller source", rows, columns)
	}
	return int64(rows), nil
}

// name returns a value such as "v12".
func name(prefix string, number int) string { return prefix + strconv.Itoa(number) }

// edges returns the unary rules between the given pairs of attributes.
func edges(pairs ...string) []fdgraph.Rule {
	var rules []fdgraph.Rule
	for i := 0; i < len(pairs); i += 2 {
		rules = append(rules, fdgraph.Rule{Left: []string{pairs[i]}, Right: pairs[i+1]})
	}
	return rules
}

// all yields some blocks, and reports whether to go on.
func all(yield func(block) bool, blocks ...block) bool {
	for _, b := range blocks {
		if !yield(b) {
			return false
		}
	}
	return true
}
