// Package urepair repairs a table against functional dependencies with the fewest cell changes, and
// proves that no cheaper repair exists.
//
// Describe the job with an [Input], from rows and rule strings ([NewInput]) or from the packages
// table and fdgraph, which read files. [Check] finds the broken rules and [Repair] mends them.
//
// Values are compared as text, exactly. A missing cell, by default an empty one, is an unknown of
// its own: it equals no other cell, costs nothing, and is filled where the rules force its value.
// A changed cell takes the value that the rules force, or else a placeholder that occurs nowhere
// in the table.
//
// Every function is safe for concurrent use, and none modifies its input.
package urepair
