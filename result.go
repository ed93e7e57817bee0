package urepair

import (
	"errors"
	"io"

	"github.com/urepair-sat/urepair/fdgraph"
	"github.com/urepair-sat/urepair/table"
)

// A Status says how far a search got.
type Status string

// The statuses of a [Result].
const (
	Optimal    Status = "optimal"    // the repair is valid, and a proven lower bound equals its cost
	Feasible   Status = "feasible"   // the repair is valid, but not proven the cheapest
	Infeasible Status = "infeasible" // the pinned cells contradict the rules: there is no repair
)

// A Result is a repair, verified against the table, with what is proven about it.
type Result struct {
	Status     Status
	Cost       Cost // the sum of the costs of Changes
	LowerBound Cost // no valid repair costs less

	// Changes lists every cell that differs from the input, by row and then by column.
	Changes []Change
	// ChangedCells counts the Changes of kind Changed or Placeholder, PlaceholderCells those of
	// kind Placeholder alone, and FilledCells those of kind Filled.
	ChangedCells, PlaceholderCells, FilledCells int

	// Components describes each group of rules that shares no column with the others.
	Components []Component
	// Prover names the external solver on whose word LowerBound rests. It is empty if this package
	// established the bound itself.
	Prover string
	// Clash lists, if Status is Infeasible, pinned cells that cannot all be kept. None of them can
	// be left out of the list.
	Clash []Cell

	table *table.Table
}

// A Cell is a place in a table. Both numbers count from 0, and the header is not a row.
type Cell struct {
	Row, Column int
}

// A Kind says what became of a cell.
type Kind string

// The kinds of [Change].
const (
	Changed     Kind = "changed"     // it took the value that the rules force
	Placeholder Kind = "placeholder" // it had to change, but the rules force no value
	Filled      Kind = "filled"      // it was missing, and took the value that the rules force
)

// A Change is one rewritten cell, with the evidence for it.
type Change struct {
	Cell
	Old, New string
	Kind     Kind
	Cost     Cost
	// Rule is the rule that forces New or, for a placeholder, the one that Old would break.
	Rule fdgraph.Rule
	// Support counts the rows that agree with this one on the left side of Rule, after the repair,
	// and held New all along. It is 0 for a placeholder.
	Support int
}

// A Component is a group of connected rules, which is repaired apart from the others.
type Component struct {
	fdgraph.Component
	// Method names what settled it: "poly", "bounds" or "maxsat". It is empty if nothing ran.
	Method           string
	Cost, LowerBound Cost
}

// ErrInfeasible is the error of writing a [Result] whose status is [Infeasible].
var ErrInfeasible = errors.New("the pinned cells contradict the rules")

// Within reports whether a repair of at most the given cost exists, and whether that is decided.
func (r *Result) Within(budget Cost) (within, decided bool) {
	within = r.Status != Infeasible && r.Cost <= budget
	return within, within || r.Status == Infeasible || r.LowerBound > budget
}

// Rows returns a copy of the repaired rows, without the header, or nil if there is no repair.
func (r *Result) Rows() [][]string {
	if r.Status == Infeasible {
		return nil
	}
	width := len(r.table.Header())
	cells := make([]string, r.table.Len()*width)
	rows := make([][]string, r.table.Len())
	for i := range rows {
		rows[i] = cells[i*width : (i+1)*width : (i+1)*width]
		for j := range width {
			rows[i][j] = r.table.Cell(i, j)
		}
	}
	for _, c := range r.Changes {
		rows[c.Row][c.Column] = c.New
	}
	return rows
}

// WriteTable writes the repaired table in the form in which it was read: only the bytes of the
// changed cells differ.
func (r *Result) WriteTable(w io.Writer) error {
	if r.Status == Infeasible {
		return ErrInfeasible
	}
	edits := make([]table.Edit, len(r.Changes))
	for i, c := range r.Changes {
		edits[i] = table.Edit{Row: c.Row, Column: c.Column, Value: c.New}
	}
	return r.table.Write(w, edits)
}
