// Package maxsat holds weighted partial MaxSAT formulas, the WCNF formats, and solvers: gophersat,
// which needs nothing installed, and external programs. It knows nothing of tables.
package maxsat

import (
	"fmt"
	"slices"
)

// A Lit is a literal as DIMACS writes it: a variable's number, from 1, negated for "false".
type Lit int32

func (l Lit) variable() int { return int(max(l, -l)) }

// A Model gives the value of variable v at index v-1.
type Model []bool

// Holds reports whether l is true in m.
func (m Model) Holds(l Lit) bool { return m[l.variable()-1] == (l > 0) }

// A Formula has hard clauses, which a model must satisfy, and soft literals, whose weights it pays
// where they are false. The zero Formula is empty.
type Formula struct {
	vars int
	lits []Lit // the hard clauses, end to end
	ends []int
	soft []soft
}

type soft struct {
	lit    Lit
	weight int64
}

// NewVar adds a variable and returns its positive literal.
func (f *Formula) NewVar() Lit {
	f.vars++
	return Lit(f.vars)
}

// AddHard adds a hard clause over variables from NewVar.
func (f *Formula) AddHard(clause ...Lit) {
	f.lits = append(f.lits, clause...)
	f.ends = append(f.ends, len(f.lits))
}

// AddSoft makes it cost weight to falsify l. Weights must not be negative, and their sum must stay
// below Infinite. For a longer soft clause, add a hard one with a new variable, and its negation here.
func (f *Formula) AddSoft(l Lit, weight int64) {
	if weight != 0 {
		f.soft = append(f.soft, soft{l, weight})
	}
}

// Cost returns the weight that m pays. It is an error if m is too short or breaks a hard clause.
func (f *Formula) Cost(m Model) (int64, error) {
	if len(m) < f.vars {
		return 0, fmt.Errorf("the model has %d of the formula's %d variables", len(m), f.vars)
	}
	for i := range f.ends {
		if !slices.ContainsFunc(f.hard(i), m.Holds) {
			return 0, fmt.Errorf("the model breaks the hard clause %v", f.hard(i))
		}
	}
	var cost int64
	for _, s := range f.soft {
		if !m.Holds(s.lit) {
			cost += s.weight
		}
	}
	return cost, nil
}

func (f *Formula) hard(i int) []Lit {
	if i == 0 {
		return f.lits[:f.ends[0]]
	}
	return f.lits[f.ends[i-1]:f.ends[i]]
}
