package urepair

import (
	"strings"

	"github.com/urepair-sat/urepair/fdgraph"
	"github.com/urepair-sat/urepair/table"
)

// An Input is a table with the rules that it should satisfy.
//
// A column name in Rules or Weights matches despite letter case, outer spaces and Unicode normal
// form, when only one column fits.
type Input struct {
	Table   *table.Table
	Rules   []fdgraph.Rule
	Weights Weights

	// Missing lists other spellings of a missing value, beside the empty cell.
	Missing []string
	// NoMissing makes every cell, the empty one too, an ordinary value. It excludes Missing.
	NoMissing bool
}

// Weights gives the cost of changing each cell, by column name. A column that it leaves out costs
// [Unit] a cell, and a cell that costs [Pinned] never changes. A missing cell costs nothing
// whatever its weight; if it is pinned, it is not filled in.
type Weights struct {
	// Cells holds, for a column, one cost for each row of the table.
	Cells map[string][]Cost
	// Columns holds one cost for a whole column. It overrides Cells.
	Columns map[string]Cost
}

// NewInput returns the Input for rows of text and rules such as "zip -> city", "a, b -> c, d",
// "a <-> b" or "-> country".
func NewInput(header []string, rows [][]string, rules ...string) (Input, error) {
	t, err := table.New(header, rows)
	if err != nil {
		return Input{}, err
	}
	if len(rules) == 0 {
		return Input{Table: t}, nil
	}
	parsed, err := fdgraph.Parse(strings.Join(rules, "\n"), fdgraph.ParseOptions{Header: header})
	if err != nil {
		return Input{}, err
	}
	return Input{Table: t, Rules: parsed}, nil
}
