package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urepair-sat/urepair"
	"github.com/urepair-sat/urepair/fdgraph"
	"github.com/urepair-sat/urepair/gadget"
	"github.com/urepair-sat/urepair/instances"
	"github.com/urepair-sat/urepair/internal/load"
	"github.com/urepair-sat/urepair/table"
)

// A sourceInstance is a repair problem that a reduction starts from.
type sourceInstance struct {
	*gadget.Instance
	table    *table.Table
	expected instances.Expected
}

func (f *gadgetFlags) doubleMatching(env *env) (*reduction, error) {
	core, err := fdgraph.Parse("A <-> B -> C", fdgraph.ParseOptions{})
	if err != nil {
		return nil, err
	}
	source, err := f.instance(env, core)
	if err != nil {
		return nil, err
	}
	if source.Budget == gadget.NoBudget && f.random() {
		source.Budget = int64(len(source.Rows))
	}
	g, err := gadget.DoubleMatching(source.Instance)
	if err != nil && source.Budget == gadget.NoBudget {
		err = fmt.Errorf("%w (a budget comes from its %s, or from --k)", err, load.ExpectedFile)
	}
	return &reduction{g, f.saved(tableFile, source), source.table}, f.blame(err)
}

func (f *gadgetFlags) lift(env *env) (*reduction, error) {
	if !f.rules.given() {
		return nil, usagef("lift needs the rules to lift to: give --fds FILE or --fd RULE")
	}
	rules, err := f.rules.load(env, nil)
	if err != nil {
		return nil, err
	}
	source, err := f.instance(env, rules)
	if err != nil {
		return nil, err
	}
	g, err := gadget.Lift(source.Instance, rules)
	r := &reduction{g, f.saved(tableFile, source), source.table}
	// The optimum is the same, so all that is known of the source is true of the gadget.
	if source.expected != (instances.Expected{}) {
		write := func(w io.Writer) error { return json.NewEncoder(w).Encode(source.expected) }
		r.extra = append(r.extra, gadget.File{Name: load.ExpectedFile, Write: write})
	}
	return r, f.blame(err)
}

// instance reads the source directory, or draws a table over the witness core of some rules.
func (f *gadgetFlags) instance(env *env, rules []fdgraph.Rule) (source sourceInstance, err error) {
	if f.random() {
		source, err = f.drawInstance(rules)
	} else {
		source, err = f.readInstance(env)
	}
	if err != nil {
		return source, err
	}
	if f.fs.Changed("k") {
		budget, err := urepair.ParseCost(fmt.Sprint(f.k))
		if err != nil {
			return source, usagef("--k: %w", err)
		}
		rebudget(&source.expected, budget)
	}
	if e := source.expected; e.Budget != nil {
		source.Budget, source.WithinBudget = int64(*e.Budget/urepair.Unit), e.WithinBudget
		if e.Cost != nil {
			source.WithinBudget = new(*e.Cost <= *e.Budget)
		}
	}
	return source, nil
}

// rebudget replaces the budget, and forgets any answer that was about another.
func rebudget(e *instances.Expected, budget urepair.Cost) {
	if e.Budget == nil || *e.Budget != budget {
		e.Budget, e.WithinBudget = &budget, nil
	}
	if e.NoMissing != nil {
		rebudget(e.NoMissing, budget)
	}
}

func (f *gadgetFlags) drawInstance(rules []fdgraph.Rule) (sourceInstance, error) {
	rows, values := f.sizes(func(rows float64) float64 { return max(2, rows/3) })
	in, err := gadget.RandomInstance(f.seed, rules, rows, values)
	if err != nil {
		return sourceInstance{}, f.blame(err)
	}
	t, err := table.New(in.Header, in.Rows)
	return sourceInstance{Instance: in, table: t}, err
}

func (f *gadgetFlags) readInstance(env *env) (sourceInstance, error) {
	from, err := os.Stat(f.from)
	if err != nil || !from.IsDir() {
		return sourceInstance{}, fmt.Errorf("%s: not an instance directory, which holds %s and %s", f.from, load.TableFile, load.RulesFile)
	}
	if to, err := os.Stat(f.output); err == nil && os.SameFile(from, to) {
		return sourceInstance{}, usagef("-o: %s is the source, which the gadget would replace; name another directory", f.output)
	}
	loaded, err := instances.Load(f.from, instances.Options{})
	if err != nil {
		return sourceInstance{}, err
	}
	for _, warning := range loaded.Warnings {
		env.warnf("%s", warning)
	}
	t := loaded.Input.Table
	in := &gadget.Instance{
		Header: t.Header(), Rows: tableRows(t), Rules: loaded.Input.Rules,
		Weights: weightTexts(t, loaded.Input.Weights.Cells), Budget: gadget.NoBudget,
	}
	return sourceInstance{in, t, loaded.Expected}, nil
}

func tableRows(t *table.Table) [][]string {
	width := len(t.Header())
	cells := make([]string, 0, width*t.Len())
	for row := range t.Len() {
		for column := range width {
			cells = append(cells, t.Cell(row, column))
		}
	}
	return slices.Collect(slices.Chunk(cells, width))
}

// weightTexts spells out the weight of each cell, or returns nil if every one is 1.
func weightTexts(t *table.Table, weights map[string][]urepair.Cost) [][]string {
	header, unit := t.Header(), true
	texts := make([][]string, t.Len())
	for row := range texts {
		for _, column := range header {
			weight := urepair.Unit
			if weights[column] != nil {
				weight = weights[column][row]
			}
			texts[row], unit = append(texts[row], weight.String()), unit && weight == urepair.Unit
		}
	}
	if unit {
		return nil
	}
	return texts
}
