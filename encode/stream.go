package encode

import (
	"context"
	"slices"

	"github.com/urepair-sat/urepair/maxsat"
)

// A stream numbers and counts a formula as it is generated, and hands on its clauses without
// storing them.
type stream struct {
	ctx context.Context
	to  consumer // nil to measure only

	vars, clauses, literals, weight int64
}

type consumer interface {
	AddHard(clause ...maxsat.Lit)
	AddSoft(l maxsat.Lit, weight int64)
}

func (s *stream) measuring() bool { return s.to == nil }

func (s *stream) NewVar() maxsat.Lit {
	s.vars++
	return maxsat.Lit(s.vars) // may wrap while measuring, and then the formula is refused
}

func (s *stream) AddHard(clause ...maxsat.Lit) {
	s.clauses, s.literals = s.clauses+1, s.literals+int64(len(clause))
	if !s.measuring() {
		s.to.AddHard(clause...)
	}
}

func (s *stream) AddSoft(l maxsat.Lit, weight int64) {
	s.clauses, s.literals, s.weight = s.clauses+1, s.literals+1, s.weight+weight
	if !s.measuring() {
		s.to.AddSoft(l, weight)
	}
}

// repeat counts the hard clauses and variables of one call as if there had been n.
func (s *stream) repeat(n int64, write func()) {
	before := *s
	write()
	s.vars += (n - 1) * (s.vars - before.vars)
	s.clauses += (n - 1) * (s.clauses - before.clauses)
	s.literals += (n - 1) * (s.literals - before.literals)
}

// An audit tests a model on the clauses that it is given.
type audit struct {
	model  maxsat.Model
	broken []maxsat.Lit // the first hard clause that fails
	cost   int64
}

func (a *audit) AddHard(clause ...maxsat.Lit) {
	if a.broken == nil && !slices.ContainsFunc(clause, a.model.Holds) {
		a.broken = slices.Clone(clause)
	}
}

func (a *audit) AddSoft(l maxsat.Lit, weight int64) {
	if !a.model.Holds(l) {
		a.cost += weight
	}
}
