package gadget

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// A File is one file of an instance directory.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Files returns the gadget as an instance directory: table.csv, fds.txt, expected.json if it has a
// budget, and weights.csv if some cell does not cost 1.
func (g *Gadget) Files() []File {
	files := []File{{"table.csv", g.writeTable}, {"fds.txt", g.writeRules}}
	if g.Budget != NoBudget {
		files = append(files, File{"expected.json", g.writeExpected})
	}
	if g.weighted || g.Rows() < g.rows {
		files = append(files, File{"weights.csv", g.writeWeights})
	}
	return files
}

func (g *Gadget) writeTable(w io.Writer) error {
	return g.writeCSV(w, func(b block) []string { return b.row })
}

func (g *Gadget) writeWeights(w io.Writer) error {
	return g.writeCSV(w, func(b block) []string {
		if g.weighted {
			return b.weights
		}
		return slices.Repeat([]string{strconv.FormatInt(b.copies, 10)}, len(b.row))
	})
}

func (g *Gadget) writeCSV(w io.Writer, record func(block) []string) error {
	out := csv.NewWriter(w)
	if err := out.Write(g.Header); err != nil {
		return err
	}
	for b := range g.table() {
		if err := out.Write(record(b)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (g *Gadget) writeRules(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "#", g.about)
	for _, r := range g.Rules {
		fmt.Fprintln(out, r)
	}
	return out.Flush()
}

func (g *Gadget) writeExpected(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		Budget       int64 `json:"budget"`
		WithinBudget *bool `json:"within_budget,omitempty"`
	}{g.Budget, g.WithinBudget()})
}
