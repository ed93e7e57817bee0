// Command consumer stands for a user's program. install-checks builds it as a module of its own, to
// see that the library starts its gophersat workers from any executable that imports it.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/urepair-sat/urepair"
)

func main() {
	// Only a refutation by the solver shows that one change is not enough.
	in, err := urepair.NewInput([]string{"zip", "city", "state"}, [][]string{
		{"60614", "Chicago", "IL"},
		{"60614", "Boston", "MA"},
		{"02116", "Boston", "MA"},
		{"02116", "Chicago", "IL"},
	}, "zip -> city", "city -> state")
	if err != nil {
		log.Fatal(err)
	}
	result, err := urepair.Repair(context.Background(), in, urepair.Options{MaxSATOnly: true})
	if err != nil {
		log.Fatal(err)
	}
	got := fmt.Sprintf("%s at cost %s by %s", result.Status, result.Cost, result.Components[0].Method)
	if want := "optimal at cost 2 by maxsat"; got != want {
		log.Fatalf("got %s, want %s", got, want)
	}
	fmt.Println(got)
}
