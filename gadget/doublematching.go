package gadget

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urepair-sat/urepair/fdgraph"
)

// DoubleMatching reduces "has this A <-> B -> C instance a repair within its budget?" to
// A <-> B -> C <-> D. The proof trades one cell for another, so every cell must cost 1: the source may
// have neither weights nor missing cells.
func DoubleMatching(source *Instance) (*Gadget, error) {
	core, err := doubleMatchingCore(source)
	if err != nil {
		return nil, err
	}
	g, err := source.project(core).padded(4, unusedPrefix(source.Rows))
	if err != nil {
		return nil, err
	}
	g.Header = []string{"A", "B", "C", "D"}
	g.Rules = append(fromMatchingRules(), edges("C", "D", "D", "C")...)
	g.about = fmt.Sprintf("Double matching from A <-> B -> C: rows %d, budget %d", len(source.Rows), source.Budget)
	g.readBack = func(repaired [][]string) (*Solution, error) { return unpad(source, core, repaired) }
	return g, nil
}

// doubleMatchingCore checks the preconditions, and returns the columns that play A, B and C.
func doubleMatchingCore(source *Instance) ([]string, error) {
	core, err := source.core()
	switch {
	case err != nil:
		return nil, err
	case core == nil || core.Core != fdgraph.CoreFromMatching:
		return nil, errors.New("the source's rules must be equivalent to A <-> B -> C, under any names")
	case source.Budget == NoBudget:
		return nil, errors.New("the source has no budget")
	case source.Weights != nil:
		return nil, errors.New("the source has weights, and the reduction needs every cell to cost 1")
	}
	used := columns(source.Header, core.Attributes)
	for i, row := range source.Rows {
		if j := slices.Index(cellsAt(row, used), ""); j >= 0 {
			return nil, fmt.Errorf("row %d of the source has no value for %q, and the reduction needs every cell to cost 1",
				i+1, core.Attributes[j])
		}
	}
	return core.Attributes, nil
}

// unusedPrefix returns a text that no cell starts with.
func unusedPrefix(rows [][]string) string {
	prefix := "e"
	for _, row := range rows {
		for _, cell := range row {
			for strings.HasPrefix(cell, prefix) {
				prefix += "e"
			}
		}
	}
	return prefix
}

// unpad restricts the main rows to A, B and C. That alone can exceed the source's budget, since a row may
// keep its private D by taking the C of its enforcing group. As in the proof, a group of rows that has
// lost all its C-values takes one of them back, which pays for that D.
func unpad(source *Instance, core []string, repaired [][]string) (*Solution, error) {
	used := columns(source.Header, core)
	b, c := used[1], used[2]
	rows := source.update(repaired, []int{0, 1, 2}, used)

	label := map[string]string{}
	for i, row := range rows {
		if _, seen := label[row[b]]; !seen || row[c] == source.Rows[i][c] {
			label[row[b]] = source.Rows[i][c]
		}
	}
	var cost int64
	for i, row := range rows {
		row[c] = label[row[b]]
		cost += changes(source.Rows[i], row)
	}
	if cost > source.Budget || !consistent(source.Header, source.Rules, rows) {
		return nil, unsound("a repair of the source within its budget")
	}
	return &Solution{Repair: rows}, nil
}
