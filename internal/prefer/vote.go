package prefer

import (
	"cmp"
	"slices"

	"github.com/urepair-sat/urepair/internal/model"
)

var (
	// maxRivals is how many losing values of one vote get a trial.
	maxRivals = 6
	// closeVote is the share of the winner's weight that a loser needs for a trial. It is below one
	// because the other columns of the rows may make up the difference.
	closeVote = 0.5
)

// A dissent is a row that lost the vote of a group on one column: it either took the group's label or
// left the group.
type dissent struct {
	group  int32
	column int32
	value  model.Value
	row    int32
	paid   model.Weight
}

// A challenge proposes a losing value as the label of a group in one column.
type challenge struct {
	side   *side
	group  int32
	column int
	value  model.Value
	gain   float64   // what the value's rows paid
	losers []dissent // of the group, in every column
}

// moveGroups gives a trial to the values that narrowly lost a vote.
func (s *search) moveGroups() {
	var dissents []dissent
	var rivals []challenge
	for _, d := range s.sides {
		if s.tired() {
			return
		}
		dissents = s.dissents(dissents[:0], d)
		for group := range runs(dissents, func(x dissent) int32 { return x.group }) {
			for vote := range runs(group, func(x dissent) int32 { return x.column }) {
				rivals = s.rivals(rivals[:0], d, vote)
				for _, c := range rivals {
					if c.losers = group; !s.tired() && s.isClose(c) {
						s.attempt(c)
					}
				}
			}
		}
	}
}

// dissents appends those of one side, sorted by group, column and value.
func (s *search) dissents(list []dissent, d *side) []dissent {
	for _, row := range s.dirty {
		tuple, values, weights := s.tuple(row), s.values(row), s.weights(row)
		var toLeave model.Weight
		left := false
		s.fit.undo(0)
		for _, a := range d.left {
			if changed(values[a], tuple[a]) {
				left, toLeave = true, toLeave+weights[a]
				s.fit.set(a, values[a], nil)
			} else {
				s.fit.set(a, tuple[a], nil)
			}
		}
		for _, b := range d.rights {
			if changed(values[b], tuple[b]) {
				list = append(list, dissent{s.group(d, tuple), int32(b), values[b], row, weights[b]})
			}
		}
		if !left {
			continue
		}
		home := s.group(d, s.fit.tuple)
		if head := d.head(home); head != none {
			for _, b := range d.rights {
				if changed(values[b], s.tuple(head)[b]) {
					list = append(list, dissent{home, int32(b), values[b], row, toLeave})
				}
			}
		}
	}
	s.effort += len(s.dirty) * (len(d.left) + len(d.rights))
	slices.SortFunc(list, func(x, y dissent) int {
		if x.group != y.group {
			return int(x.group - y.group)
		}
		return int(cmp.Or(x.column-y.column, int32(x.value-y.value), x.row-y.row))
	})
	return list
}

// rivals appends the strongest losers of one vote: the heaviest, then the commonest elsewhere.
func (s *search) rivals(list []challenge, d *side, vote []dissent) []challenge {
	for backers := range runs(vote, func(x dissent) int32 { return int32(x.value) }) {
		c := challenge{side: d, group: vote[0].group, column: int(vote[0].column), value: backers[0].value}
		for _, x := range backers {
			c.gain += float64(x.paid)
		}
		list = append(list, c)
	}
	counts := s.columns[vote[0].column].counts
	slices.SortFunc(list, func(x, y challenge) int {
		return cmp.Or(cmp.Compare(y.gain, x.gain), int(counts[y.value].held-counts[x.value].held), int(x.value-y.value))
	})
	return list[:min(len(list), maxRivals)]
}

// isClose estimates whether a challenge could gain as much as the rows that keep the label would pay.
func (s *search) isClose(c challenge) bool {
	head := c.side.head(c.group)
	if head == none || s.tuple(head)[c.column] == c.value {
		return false
	}
	var stake float64
	for row := head; row != none; row = c.side.links[row].next {
		s.effort++
		values, weights := s.values(row), s.weights(row)
		if values[c.column] != s.tuple(row)[c.column] {
			continue
		}
		least := weights[c.column]
		for _, a := range c.side.left {
			if values[a] != model.Missing {
				least = min(least, weights[a])
			}
		}
		if stake += float64(least); stake*closeVote > c.gain {
			return false
		}
	}
	return true
}

// runs yields the stretches of a list that have one key.
func runs(list []dissent, key func(dissent) int32) func(yield func([]dissent) bool) {
	return func(yield func([]dissent) bool) {
		for from, to := 0, 0; from < len(list); from = to {
			for to < len(list) && key(list[to]) == key(list[from]) {
				to++
			}
			if !yield(list[from:to]) {
				return
			}
		}
	}
}
