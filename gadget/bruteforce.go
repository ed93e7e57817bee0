package gadget

import "math"

// maxCandidates keeps brute force to a small fraction of a second.
const maxCandidates = 1 << 18

// exists reports whether accept holds for some way to give each position one of the choices, counted
// from 0. It returns nil if there are too many ways to try.
func exists(positions, choices int, accept func(choice []int) bool) *bool {
	if math.Pow(float64(choices), float64(positions)) > maxCandidates {
		return nil
	}
	choice := make([]int, positions)
	for !accept(choice) {
		i := 0
		for ; i < positions && choice[i] == choices-1; i++ {
			choice[i] = 0
		}
		if i == positions {
			return new(false)
		}
		choice[i]++
	}
	return new(true)
}
