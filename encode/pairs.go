package encode

import "github.com/urepair-sat/urepair/maxsat"

// writePairs states an open side for every pair of some rows that could come to agree on it.
func (g *generator) writePairs(s side, rows []int32) {
	for _, row := range rows {
		for _, a := range s.left {
			if !g.plan.derived[a] {
				g.keep(g.p.Cell(int(row), a)) // now, so that every pair is the same size
			}
		}
	}
	if n := int64(len(rows)); g.stream.measuring() {
		g.stream.repeat(n*(n-1)/2, func() { g.writePair(s, rows[0], rows[1]) })
		return
	}
	for i := 0; i < len(rows) && g.stream.ctx.Err() == nil; i++ {
		for _, other := range rows[i+1:] {
			g.writePair(s, rows[i], other)
		}
	}
}

// writePair says that two rows differ somewhere on the left, or agree on the right.
func (g *generator) writePair(s side, one, other int32) {
	var clause []maxsat.Lit
	for _, a := range s.left {
		c, d := g.p.Cell(int(one), a), g.p.Cell(int(other), a)
		if !g.plan.derived[a] {
			// Their values are equal, and an erased one takes a placeholder that nothing shares.
			clause = append(clause, -g.keep(c), -g.keep(d))
			continue
		}
		x, y := g.cells[c], g.cells[d]
		for i := range x.bits {
			differ := g.out.NewVar()
			g.out.AddHard(-differ, x.bit(i), y.bit(i))
			g.out.AddHard(-differ, -x.bit(i), -y.bit(i))
			clause = append(clause, differ)
		}
	}
	agree := g.out.NewVar()
	g.out.AddHard(append(clause, agree)...)
	for _, b := range s.right {
		// A cell of a block that is not live has no number, and so no bits.
		x, y := g.cells[g.p.Cell(int(one), b)], g.cells[g.p.Cell(int(other), b)]
		for i := range x.bits {
			g.out.AddHard(-agree, -x.bit(i), y.bit(i))
			g.out.AddHard(-agree, x.bit(i), -y.bit(i))
		}
	}
}
