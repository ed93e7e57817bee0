package price

import (
	"context"
	"fmt"
	"os"
	"strconv"

	"github.com/urepair-sat/urepair/internal/chase"
	"github.com/urepair-sat/urepair/internal/crew"
	"github.com/urepair-sat/urepair/internal/model"
)

func envInt(k string, d int) int {
	if v, err := strconv.Atoi(os.Getenv(k)); err == nil {
		return v
	}
	return d
}

var debug = envInt("DEBUG", 0)

// Techniques is a set of the solver's optional techniques. None of them may change an optimum.
type Techniques uint

// The techniques.
const (
	Pruning  Techniques = 1 << iota // ruling out choices by their excess over the bound
	Clusters                        // searching the places of the gap apart
)

// A Solver narrows the gap on one piece, a step at a time.
type Solver struct {
	Kept  model.Kept // the best repair so far
	Cost  model.Weight
	Bound model.Weight

	relaxation *relaxation
	layout     *layout
	crew       *crew.Crew
	off        Techniques
}

// NewSolver starts from a valid repair.
func NewSolver(p *model.Problem, kept model.Kept, c *crew.Crew, off Techniques) *Solver {
	s := &Solver{Kept: kept, Cost: p.Cost(kept), crew: c, off: off}
	s.relaxation = newRelaxation(p, kept)
	return s
}

func (s *Solver) closed() bool { return s.Bound >= s.Cost }

func (s *Solver) raise(bound amount) { s.Bound = min(max(s.Bound, s.relaxation.weight(bound)), s.Cost) }

// try makes a repair of an assignment, and reports whether the relaxation grew by what it overlooked.
func (s *Solver) try(d *desk, values assignment) (grown bool) {
	r := s.relaxation
	kept := s.layout.kept(d, r.p, values)
	if r.p.Cost(kept) >= s.Cost {
		return false
	}
	if conflicts := chase.Conflicts(r.p, kept, 0); conflicts != nil {
		for _, cells := range conflicts {
			grown = r.learn(cells) || grown
		}
		chase.Mend(r.p, kept)
	}
	if cost := r.p.Cost(kept); cost < s.Cost {
		s.Kept, s.Cost = kept, cost
	}
	return grown
}

func (s *Solver) rebuild() {
	old := s.layout
	s.layout = s.relaxation.build()
	if old != nil {
		s.layout.inherit(old)
	}
}

var tRootHot, tRootCold, tSlack = amount(envInt("RHOT", 16)), amount(envInt("RCOLD", 256)), amount(envInt("SLACK", 2))

func (s *Solver) log(d *desk, what string, bound amount) {
	r := s.relaxation
	if debug > 0 && r.p.Rows() > debug {
		fmt.Printf("%s rows %d lb %.2f bound %d cost %d ports %d states %d work %d\n", what, r.p.Rows(), float64(bound)/float64(s.layout.unit), s.Bound, s.Cost, len(s.layout.ports), len(s.layout.prices), d.work)
	}
}

// Ascend narrows the gap as far as prices alone can.
func (s *Solver) Ascend(ctx context.Context) {
	d := openDesk(newShop(ctx, s.crew, s.off), 1<<62)
	defer d.close()
	r := s.relaxation
	s.rebuild()
	n := s.layout
	n.setTemperature(d, 0)
	for range 2 {
		n.sweep(d, n.allLabels(), plain)
		if s.raise(n.bound(d)); s.closed() {
			return
		}
	}
	s.log(d, "hard", n.bound(d))
	for t := n.scale / tRootHot; t >= max(n.scale/tRootCold, 1) && !d.stopped(); t /= 2 {
		n := s.layout
		n.settle(d, t, 2)
		bound := n.cooled(d, 1).bound(d)
		if s.raise(bound); s.closed() {
			return
		}
		values, _ := n.round(d)
		grown := s.try(d, values)
		s.log(d, "anneal", bound)
		if s.closed() {
			return
		}
		if r.spread(d, n, tSlack*t) > 0 || grown {
			s.rebuild()
		}
	}
}

// Search narrows the gap further, for about the given effort. It reports whether more effort would help.
func (s *Solver) Search(ctx context.Context, effort int64) bool {
	d := openDesk(newShop(ctx, s.crew, s.off), effort)
	defer d.close()
	r := s.relaxation
	for !s.closed() && !d.spent() {
		f := s.layout.search(d, s.layout.ceil(r.amount(s.Cost)))
		s.raise(f.bound)
		grown := f.values != nil && s.try(d, f.values)
		s.log(d, fmt.Sprint("search ", f.cost/s.layout.unit), f.bound)
		if !grown {
			return !f.closed()
		}
		r.spread(d, s.layout, tSlack*s.layout.heat.t)
		s.rebuild()
	}
	return true
}
