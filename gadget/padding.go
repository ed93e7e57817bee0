package gadget

import (
	"fmt"
	"slices"
)

// padded widens a gadget, leaving the header and rules to the caller. Every row gets a private value in
// each new column, and an enforcing group guards each of those, so that they all must change. That adds
// a constant to the budget. The main rows come first.
//
// No value of g may start with prefix, which marks the made-up ones.
func (g *Gadget) padded(width int, prefix string) (*Gadget, error) {
	old := len(g.Header)
	cells := float64(g.rows) * float64(width-old)
	rows, err := countRows(float64(g.rows)+cells*(float64(g.Budget)+cells+1), width)
	if err != nil {
		return nil, err
	}
	p := *g
	p.Budget = g.Budget + int64(cells)
	p.rows, p.distinct = rows, g.rows+int64(cells)
	private := func(row int64, column int) string { return fmt.Sprintf("p%d_%d", column+1, row+1) }
	p.blocks = func(yield func(block) bool) {
		var i int64
		for b := range g.table() {
			row := slices.Clone(b.row)
			for j := old; j < width; j++ {
				row = append(row, private(i, j))
			}
			if i++; !yield(repeat(1, row...)) {
				return
			}
		}
		for i := range g.rows {
			for j := old; j < width; j++ {
				guard := slices.Repeat([]string{fmt.Sprintf("%s%d_%d", prefix, j+1, i+1)}, width)
				guard[j] = private(i, j)
				if !yield(repeat(p.Budget+1, guard...)) {
					return
				}
			}
		}
	}
	return &p, nil
}
