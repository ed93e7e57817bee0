package urepair_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/urepair-sat/urepair"
	"github.com/urepair-sat/urepair/fdgraph"
	"github.com/urepair-sat/urepair/table"
)

func ExampleRepair() {
	in, err := urepair.NewInput([]string{"zip", "city"}, [][]string{
		{"02134", "Boston"},
		{"02134", "Bostn"},
		{"02134", "Boston"},
		{"02134", ""},
	}, "zip -> city")
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := urepair.Repair(ctx, in, urepair.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "at cost", result.Cost)
	for _, c := range result.Changes {
		fmt.Printf("row %d: %q %s to %q by %s, as in %d rows\n", c.Row, c.Old, c.Kind, c.New, c.Rule, c.Support)
	}
	// Output:
	// optimal at cost 1
	// row 1: "Bostn" changed to "Boston" by zip -> city, as in 2 rows
	// row 3: "" filled to "Boston" by zip -> city, as in 2 rows
}

// One trusted cell outweighs two cheap ones.
func ExampleWeights() {
	in, err := urepair.NewInput([]string{"sku", "price"}, [][]string{
		{"K-7", "19.90"},
		{"K-7", "19.90"},
		{"K-7", "21.50"},
	}, "sku -> price")
	if err != nil {
		log.Fatal(err)
	}
	in.Weights = urepair.Weights{
		Columns: map[string]urepair.Cost{"sku": urepair.Pinned},
		Cells:   map[string][]urepair.Cost{"price": {urepair.Unit / 4, urepair.Unit / 2, 10 * urepair.Unit}},
	}
	result, err := urepair.Repair(context.Background(), in, urepair.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Cost, result.Rows())
	// Output: 0.75 [[K-7 21.50] [K-7 21.50] [K-7 21.50]]
}

// A file comes back as it was saved, but for the changed cells.
func ExampleResult_WriteTable() {
	t, err := table.Read(strings.NewReader("dept;floor\n\"Sales\";2\nSales;2\n\nSales;22\n"), table.Options{})
	if err != nil {
		log.Fatal(err)
	}
	in := urepair.Input{
		Table:   t,
		Rules:   []fdgraph.Rule{{Left: []string{"dept"}, Right: "floor"}},
		Weights: urepair.Weights{Columns: map[string]urepair.Cost{"dept": urepair.Pinned}},
	}
	result, err := urepair.Repair(context.Background(), in, urepair.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := result.WriteTable(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// dept;floor
	// "Sales";2
	// Sales;2
	//
	// Sales;2
}

// With a budget, the search may stop as soon as the answer is known.
func ExampleResult_Within() {
	in, err := urepair.NewInput([]string{"A", "B"}, [][]string{{"a", "1"}, {"a", "2"}, {"a", "3"}}, "A -> B")
	if err != nil {
		log.Fatal(err)
	}
	budget := urepair.Unit
	result, err := urepair.Repair(context.Background(), in, urepair.Options{Budget: &budget})
	if err != nil {
		log.Fatal(err)
	}
	within, decided := result.Within(budget)
	fmt.Println("within:", within, "decided:", decided)
	// Output: within: false decided: true
}

func ExampleCheck() {
	in, err := urepair.NewInput([]string{"zip", "city", "state"}, [][]string{
		{"97201", "Portland", "OR"},
		{"97201", "", "ME"},
	}, "zip -> city", "city -> state")
	if err != nil {
		log.Fatal(err)
	}
	violations, err := urepair.Check(in)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range violations {
		fmt.Println(v.Rule, v.Key, v.Variants, "through a missing cell:", v.ThroughMissing)
	}
	// Output: city -> state [Portland] [{OR [0]} {ME [1]}] through a missing cell: true
}

func ExampleDiff() {
	header := []string{"zip", "city"}
	in, err := urepair.NewInput(header, [][]string{{"02134", "Bostn"}, {"02134", ""}})
	if err != nil {
		log.Fatal(err)
	}
	edited, err := table.New(header, [][]string{{"02134", "Boston"}, {"02134", "Boston"}})
	if err != nil {
		log.Fatal(err)
	}
	changes, err := urepair.Diff(in, edited)
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range changes {
		fmt.Println("row", c.Row, c.Kind, "at cost", c.Cost)
	}
	// Output:
	// row 0 changed at cost 1
	// row 1 filled at cost 0
}
