package prefer

import (
	"math"

	"github.com/urepair-sat/urepair/internal/model"
)

var (
	// closeCall is the lead in log likelihood that the other columns might overturn.
	closeCall = 4.0
	// Reading the other columns takes a pass over the table. That is cheap up to cheapRows, and each
	// close call pays for rowsPerCall more.
	cheapRows   = 1 << 15
	rowsPerCall = 64
	// maxPeers is how many rows with a value speak for it, and maxPairs how many pairs of rows show
	// whether two columns go together.
	maxPeers   = 16
	maxPairs   = 256
	wAff, wSrc = 1.0, 1.0
)

// evidence is what the columns outside the problem say. One may go with a column of the problem, so
// that a row is likelier to have the value of the rows that it resembles. And one may name the row's
// source, so that the rows of a source that is often wrong are likelier to be wrong again.
type evidence struct {
	*table
	fetch   func() [][]int32
	calls   int
	others  []other
	kept    model.Kept // as the round began
	moving  []bool     // by row: in the trial under way, and so no witness
	kin     []*kin     // by column, made on demand
	sources []*source  // by column, made on demand in each round
}

type other struct {
	codes  []int32 // by row
	rows   []int32 // by code, how many rows have it
	chance float64 // that two rows agree
}

// kin holds the other columns that go with one column.
type kin struct {
	byValue model.Buckets
	bonds   []bond
}

type bond struct {
	*other
	strength float64 // the share of rows with one value that agree in other, beyond chance
}

// A source is the other column that best tells where one column is wrong, if any does.
type source struct {
	*other
	wrong, seen []int32 // by code
	rate        float64
}

func (e *evidence) beginRound(kept model.Kept) {
	e.kept = kept
	clear(e.sources)
}

// consulted reports whether the other columns get a say against a lead, and reads them if need be.
func (e *evidence) consulted(lead float64) bool {
	if math.Abs(lead) > closeCall {
		return false
	}
	if e.calls++; e.fetch != nil && e.p.Rows() <= cheapRows+rowsPerCall*e.calls {
		for _, codes := range e.fetch() {
			if o := newOther(codes); o.chance > 0 && o.chance < 1 {
				e.others = append(e.others, o)
			}
		}
		e.fetch, e.kin, e.sources = nil, make([]*kin, e.width), make([]*source, e.width)
	}
	return len(e.others) > 0
}

func newOther(codes []int32) other {
	o := other{codes: codes}
	var pairs float64
	for _, code := range codes {
		for int(code) >= len(o.rows) {
			o.rows = append(o.rows, 0)
		}
		pairs += float64(o.rows[code])
		o.rows[code]++
	}
	o.chance = 2 * pairs / float64(len(codes)) / float64(len(codes)-1)
	return o
}

// lead returns how much likelier the rows are to have the tuples x than the tuples y, as a logarithm.
func (e *evidence) lead(rows []int32, x, y []label) float64 {
	var resemblance, blame float64
	differing := 0
	for i, row := range rows {
		for a, v := range e.values(row) {
			x, y := x[i*e.width+a], y[i*e.width+a]
			if x == y || !e.known(a, x) && !e.known(a, y) {
				continue
			}
			differing++
			resemblance += e.resemblance(row, a, x) - e.resemblance(row, a, y)
			switch v {
			case model.Missing:
			case x:
				blame -= e.suspicion(row, a)
			case y:
				blame += e.suspicion(row, a)
			}
		}
	}
	// The cells of one move tell much the same story of resemblance, so it counts once.
	return wAff*resemblance/float64(max(1, differing)) + wSrc*blame
}

// resemblance returns the log of how much likelier a row's other cells are if it has x in column a.
func (e *evidence) resemblance(row int32, a int, x label) (score float64) {
	if !e.known(a, x) {
		return 0
	}
	k := e.kinOf(a)
	peers := k.byValue.At(int(x))
	for _, b := range k.bonds {
		asked, agree := 0, 0
		for i := 0; i < len(peers); i += 1 + len(peers)/maxPeers {
			if peer := peers[i]; peer != row && (e.moving == nil || !e.moving[peer]) {
				asked++
				if b.codes[peer] == b.codes[row] {
					agree++
				}
			}
		}
		if e.effort += asked; asked > 0 {
			usual := float64(b.rows[b.codes[row]]) / float64(len(b.codes))
			score += math.Log(1 - b.strength + b.strength*float64(agree)/float64(asked)/usual)
		}
	}
	return score
}

func (e *evidence) kinOf(a int) *kin {
	if e.kin[a] != nil {
		return e.kin[a]
	}
	values := make([]int32, e.p.Rows())
	for row := range values {
		values[row] = int32(e.p.Row(row)[a])
	}
	k := &kin{byValue: model.Bucket(values, e.p.Domain[a])}
	var pairs [][2]int32
	for row := 0; row < len(values); row += 1 + len(values)/maxPairs {
		if values[row] == int32(model.Missing) {
			continue
		}
		peers := k.byValue.At(int(values[row]))
		if peer := peers[model.Scramble(uint64(row+1))>>32%uint64(len(peers))]; int(peer) != row {
			pairs = append(pairs, [2]int32{int32(row), peer})
		}
	}
	for i := range e.others {
		o, agree := &e.others[i], 0.0
		for _, pair := range pairs {
			if o.codes[pair[0]] == o.codes[pair[1]] {
				agree++
			}
		}
		n := float64(len(pairs))
		if excess := agree - n*o.chance; excess > 1+2*math.Sqrt(n*o.chance*(1-o.chance)) {
			k.bonds = append(k.bonds, bond{o, excess / (n*(1-o.chance) + 1)})
		}
	}
	e.effort += len(values) + len(pairs)*len(e.others)
	e.kin[a] = k
	return k
}

// suspicion returns the log odds that a row's source gets column a wrong, against those of any row.
func (e *evidence) suspicion(row int32, a int) float64 {
	s := e.sourceOf(a)
	if s.other == nil {
		return 0
	}
	const prior = 4 // rows at the usual rate
	code := s.codes[row]
	wrong, seen := float64(s.wrong[code]), float64(s.seen[code]-1)
	if !e.kept[e.p.Cell(int(row), a)] {
		wrong-- // a row is no witness in its own case
	}
	rate := (wrong + prior*s.rate) / (seen + prior)
	return math.Log(rate / (1 - rate) * (1 - s.rate) / s.rate)
}

func (e *evidence) sourceOf(a int) *source {
	if e.sources[a] != nil {
		return e.sources[a]
	}
	best, bestSpread := &source{}, 3.0
	for i := range e.others {
		if o := &e.others[i]; 4*len(o.rows) <= len(o.codes) {
			s := e.tally(o, a)
			if spread := s.spread(); spread > bestSpread {
				best, bestSpread = s, spread
			}
		}
	}
	e.sources[a] = best
	return best
}

func (e *evidence) tally(o *other, a int) *source {
	s := &source{other: o, wrong: make([]int32, len(o.rows)), seen: make([]int32, len(o.rows))}
	wrong, seen := 0, 0
	for row, code := range o.codes {
		if c := row*e.width + a; e.p.Values[c] != model.Missing {
			s.seen[code]++
			seen++
			if !e.kept[c] {
				s.wrong[code]++
				wrong++
			}
		}
	}
	e.effort += len(o.codes)
	s.rate = (float64(wrong) + 0.5) / float64(seen+1)
	return s
}

// spread says by how many standard deviations the sources' error rates differ more than chance would
// have them: a chi-squared test.
func (s *source) spread() float64 {
	sum, freedom := 0.0, -1.0
	for code, seen := range s.seen {
		if seen > 0 {
			expected := float64(seen) * s.rate
			off := float64(s.wrong[code]) - expected
			sum += off * off / (expected*(1-s.rate) + 0.5)
			freedom++
		}
	}
	return (sum - freedom) / math.Sqrt(2*max(1, freedom))
}
