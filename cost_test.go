package urepair_test

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/urepair-sat/urepair"
)

func TestParseCost(t *testing.T) {
	for text, want := range map[string]urepair.Cost{
		"0": 0, "-0": 0, "0e999": 0, "1": urepair.Unit, " +2.50 ": 2_500_000, ".5": 500_000, "3.": 3_000_000,
		"0.000001": 1, "0.1000000000": 100_000, "1e-3": 1000, "1.5E+3": 1500 * urepair.Unit,
		"inf": urepair.Pinned, "Infinity": urepair.Pinned, "9223372036854.775806": urepair.Pinned - 1,
	} {
		if got, err := urepair.ParseCost(text); got != want || err != nil {
			t.Errorf("ParseCost(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for cause, texts := range map[string][]string{
		"not a number":   {"", ".", "e3", "1e", "1,5", "1.2.3", "NaN", "0x10", "1_000", "--1", "+-1", "-x", "١"},
		"negative":       {"-1", "-0.5", "-inf", "-1e30"},
		"decimal places": {"0.0000001", "1e-7"},
		"too large":      {"1e13", "9223372036854.775807", "99999999999999999999999", "1e400", "1e99999"},
	} {
		for _, text := range texts {
			if _, err := urepair.ParseCost(text); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("ParseCost(%q) fails with %v, want %q", text, err, cause)
			}
		}
	}
}

func TestCostIsExactInTextAndJSON(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		cost := urepair.Cost(r.Int64() >> r.IntN(63))
		if got, ok := new(big.Rat).SetString(cost.String()); !ok || got.Cmp(big.NewRat(int64(cost), 1e6)) != 0 {
			t.Fatalf("%d millionths print as %s", int64(cost), cost)
		}
		want := [2]urepair.Cost{cost, urepair.Pinned}
		data, err := json.Marshal(want)
		var got [2]urepair.Cost
		if err != nil || json.Unmarshal(data, &got) != nil || got != want {
			t.Fatalf("%v came back from %s as %v (%v)", want, data, got, err)
		}
	}
}

func FuzzParseCost(f *testing.F) {
	for _, seed := range []string{"1", "0.25", "1e-3", "inf", "-2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cost, err := urepair.ParseCost(text)
		if err != nil || cost == urepair.Pinned || cost == 0 {
			return
		}
		if want, ok := new(big.Rat).SetString(strings.TrimSpace(text)); !ok || want.Cmp(big.NewRat(int64(cost), 1e6)) != 0 {
			t.Errorf("ParseCost(%q) = %s", text, cost)
		}
	})
}
