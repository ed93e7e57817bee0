package gadget

import (
	"fmt"
	"slices"
	"strings"
)

// A Formula is a conjunction of clauses over the variables 1 to Variables. A clause has literals of
// three different variables; a negative literal is a negated variable.
type Formula struct {
	Variables int
	Clauses   [][3]int
}

// String returns the formula in DIMACS form.
func (f *Formula) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "p cnf %d %d\n", f.Variables, len(f.Clauses))
	for _, c := range f.Clauses {
		fmt.Fprintf(&b, "%d %d %d 0\n", c[0], c[1], c[2])
	}
	return b.String()
}

func (f *Formula) check() error {
	if f.Variables < 0 {
		return fmt.Errorf("a formula cannot have %d variables", f.Variables)
	}
	for i, c := range f.Clauses {
		if err := f.checkClause(c[:]); err != nil {
			return fmt.Errorf("clause %d: %w", i+1, err)
		}
	}
	return nil
}

func (f *Formula) checkClause(literals []int) error {
	if len(literals) != 3 {
		return fmt.Errorf("the reduction needs exactly three literals in each clause, and this one has %d", len(literals))
	}
	for i, l := range literals {
		if variable(l) < 1 || variable(l) > f.Variables {
			return fmt.Errorf("there is no variable %d: they are 1 to %d", variable(l), f.Variables)
		}
		if slices.Contains(literals[:i], l) || slices.Contains(literals[:i], -l) {
			return fmt.Errorf("the reduction needs three different variables in each clause, and this one has %d twice", variable(l))
		}
	}
	return nil
}

func variable(literal int) int { return max(literal, -literal) }

// ThreeSAT reduces "is the formula satisfiable?" to A -> B <-> C.
func ThreeSAT(f *Formula) (*Gadget, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	n, m := int64(f.Variables), int64(len(f.Clauses))
	copies := 4*m + 1 // the paper's L
	rows, err := countRows(2*float64(n)*float64(copies)+3*float64(m), 3)
	if err != nil {
		return nil, err
	}
	return &Gadget{
		Header:   []string{"A", "B", "C"},
		Rules:    edges("A", "B", "B", "C", "C", "B"),
		Budget:   copies*n + 4*m,
		about:    fmt.Sprintf("3SAT: variables %d, clauses %d", n, m),
		rows:     rows,
		distinct: 2*n + 3*m,
		blocks: func(yield func(block) bool) {
			for v := 1; v <= f.Variables; v++ {
				x := name("x", v)
				if !all(yield, repeat(copies, x, x, truthValue(v)), repeat(copies, x, x, truthValue(-v))) {
					return
				}
			}
			for i, clause := range f.Clauses {
				if !all(yield, clauseRows(name("c", i+1), clause)...) {
					return
				}
			}
		},
		answer:   func() *bool { return exists(f.Variables, 2, f.satisfiedBy) },
		readBack: f.readBack,
	}, nil
}

// truthValue returns the C-value that makes a literal true.
func truthValue(literal int) string {
	if literal > 0 {
		return name("T", literal)
	}
	return name("F", -literal)
}

// clauseRows pairs each variable with the truth value of the literal before it, so that no row can
// stay as it is, and the three cost 4 only by agreeing on a true literal.
func clauseRows(c string, clause [3]int) []block {
	var rows []block
	for i, l := range clause {
		rows = append(rows, repeat(1, c, name("x", variable(l)), truthValue(clause[(i+2)%3])))
	}
	return rows
}

// satisfiedBy checks an assignment, given as 0 or 1 for each variable.
func (f *Formula) satisfiedBy(truth []int) bool {
	holds := func(l int) bool { return (truth[variable(l)-1] == 1) == (l > 0) }
	return !slices.ContainsFunc(f.Clauses, func(c [3]int) bool { return !slices.ContainsFunc(c[:], holds) })
}

func (f *Formula) readBack(repaired [][]string) (*Solution, error) {
	label := labels(repaired, 1, 2)
	truth, assignment := make([]int, f.Variables), make([]int, f.Variables)
	for v := 1; v <= f.Variables; v++ {
		assignment[v-1] = -v
		if label[name("x", v)] == truthValue(v) {
			truth[v-1], assignment[v-1] = 1, v
		}
	}
	if !f.satisfiedBy(truth) {
		return nil, unsound("a satisfying assignment")
	}
	return &Solution{Assignment: assignment}, nil
}
