package maxsat

import (
	"bytes"
	"fmt"
	"strconv"
)

// modelText gathers the words of one model. They are bits if they hold no character but 0 and 1. Signed
// literals of two variables or more always do, and with one variable "1 0" is the only doubt.
type modelText struct {
	text        []byte
	words       int
	bits        int
	signed      bool
	lastWasBits bool
}

func (t *modelText) empty() bool { return t.words == 0 }

func (t *modelText) add(line []byte, vars int) error {
	for word := range bytes.FieldsSeq(line) {
		t.signed = t.signed || len(bytes.Trim(word, "01")) > 0 || vars == 1 && t.words == 1
		t.words, t.bits = t.words+1, t.bits+len(word)
		t.text = append(append(t.text, word...), ' ')
	}
	if len(t.text) > 1<<20+16*vars {
		return errTooMany(vars)
	}
	return nil
}

// whole reports whether the model is complete or has met its terminator.
func (t *modelText) whole(vars int) bool {
	if t.signed {
		return t.words >= vars || bytes.HasSuffix(t.text, []byte(" 0 "))
	}
	return t.bits >= vars
}

// take returns the model and starts the next.
func (t *modelText) take(vars int) (Model, error) {
	text, signed := t.text, t.signed
	*t = modelText{text: text[:0], lastWasBits: !signed}
	if signed {
		return parseLiterals(text, vars)
	}
	model := Model{}
	for _, c := range text {
		if c != ' ' {
			model = append(model, c == '1')
		}
	}
	if vars == 0 && len(model) == 1 && !model[0] {
		return Model{}, nil // a bare terminator
	}
	if len(model) > vars {
		return nil, errTooMany(vars)
	}
	return model, checkCount(len(model), vars)
}

func parseLiterals(text []byte, vars int) (Model, error) {
	model, given, count := make(Model, vars), make([]bool, vars), 0
	for word := range bytes.FieldsSeq(text) {
		n, err := strconv.ParseInt(string(bytes.Replace(word, []byte("x"), nil, 1)), 10, 32)
		v := max(n, -n)
		switch {
		case string(word) == "-" && bytes.HasSuffix(text, []byte("- ")): // cut in the middle of a literal
		case err != nil:
			return nil, fmt.Errorf("%.40q in the model is not a literal", word)
		case v > int64(vars):
			return nil, errTooMany(vars)
		case v == 0:
		case !given[v-1]:
			model[v-1], given[v-1], count = n > 0, true, count+1
		case model[v-1] != (n > 0) && !bytes.HasSuffix(text, fmt.Appendf(nil, " %s ", word)):
			return nil, fmt.Errorf("the model makes variable %d both true and false", v)
		}
	}
	return model, checkCount(count, vars)
}

func checkCount(count, vars int) error {
	if count < vars {
		return fmt.Errorf("%w, or belongs to another formula: it has %d of %d variables", errTruncated, count, vars)
	}
	return nil
}

func errTooMany(vars int) error {
	return fmt.Errorf("the model belongs to another formula: this one has only %d variables", vars)
}

// z3Model gathers "(define-fun k!7 () Bool true)" entries, and the cost that follows them. z3 leaves out
// the variables that do not matter, so if some are missing, only that last line shows the model is whole.
type z3Model struct {
	model   Model
	entries int
	pending int // the variable whose value comes next
	cost    int64
	closed  bool
}

func (z *z3Model) add(line []byte, vars int) error {
	if z.model != nil && z.pending == 0 && len(line) > 0 && (line[0] == '[' || '0' <= line[0] && line[0] <= '9') {
		z.cost, z.closed = parseCost(line), true
	}
	for word := range bytes.FieldsSeq(line) {
		if name, ok := bytes.CutPrefix(word, []byte("k!")); ok {
			v, err := strconv.Atoi(string(name))
			if err != nil || v < 1 {
				continue
			}
			if v > vars {
				return errTooMany(vars)
			}
			if z.model == nil {
				z.model, z.cost = make(Model, vars), unknownCost
			}
			z.pending, z.closed = v, false
		} else if value := string(word); z.pending != 0 && (value == "true)" || value == "false)") {
			z.model[z.pending-1], z.pending, z.entries = value == "true)", 0, z.entries+1
		}
	}
	return nil
}

func (z *z3Model) check() error {
	if !z.closed && z.entries < len(z.model) {
		return fmt.Errorf("%w: z3's closing line with the cost is missing", errTruncated)
	}
	return nil
}
