// Package regression holds no code, only instance directories: yes and no instances of every
// reduction, and the paper's examples. Their answers come from brute force on the source problem.
//
// Regenerate them with
//
//	go generate ./instances/regression
package regression

//go:generate go test -run TestUpToDate -update
