package fdgraph

import (
	"strings"
	"unicode"
)

// A Rule is a functional dependency: rows that agree on every column of Left agree on Right.
// An empty Left makes Right a constant column.
type Rule struct {
	Left  []string
	Right string
}

// String returns the rule in the native syntax, such as "zip, country -> city". Names are quoted
// where they need it, so the text is one line that Parse reads back as the same rule. A line break
// in a name becomes a space, which still matches its column.
func (r Rule) String() string {
	if len(r.Left) == 0 {
		return "-> " + quoteName(r.Right)
	}
	left := make([]string, len(r.Left))
	for i, name := range r.Left {
		left[i] = quoteName(name)
	}
	return strings.Join(left, ", ") + " -> " + quoteName(r.Right)
}

// quoteName returns name as the rule syntax writes it.
func quoteName(name string) string {
	if isBare(name) {
		return name
	}
	return `"` + strings.NewReplacer(`"`, `""`, "\r", " ", "\n", " ").Replace(name) + `"`
}

// isBare reports whether name can stand in a rule without quotes, whatever its neighbours.
func isBare(name string) bool {
	return name != "" && name != emptySet && name == strings.TrimSpace(name) &&
		!strings.ContainsAny(name[:1], "#[{(") && !strings.ContainsAny(name, `,;"<>`+arrowSigns+"\ufeff") &&
		!strings.ContainsFunc(name, unicode.IsControl) && commentStart(name+" x") < 0 && !isDenial(name)
}
