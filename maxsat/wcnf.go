package maxsat

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// A Format is a dialect of WCNF.
type Format int

const (
	// Classic has a "p wcnf" line, and gives hard clauses the top weight.
	Classic Format = iota
	// Format2022 is that of the MaxSAT Evaluation since 2022: no "p" line, and "h" before hard clauses.
	Format2022
)

// A Header describes the formula that a Writer is about to be given.
type Header struct {
	Comments []string // without line breaks
	Vars     int
	Clauses  int64 // hard and soft
	Top      int64 // more than the sum of the soft weights
}

// A Writer streams a formula as WCNF. Flush reports any error.
type Writer struct {
	out  *bufio.Writer
	hard []byte // what starts a hard clause
}

// NewWriter writes the header.
func NewWriter(w io.Writer, format Format, h Header) *Writer {
	var head []byte
	for _, comment := range h.Comments {
		head = fmt.Appendf(head, "c %s\n", comment)
	}
	hard := []byte("h")
	if format == Classic {
		head = fmt.Appendf(head, "p wcnf %d %d %d\n", h.Vars, h.Clauses, h.Top)
		hard = strconv.AppendInt(nil, h.Top, 10)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	_, _ = out.Write(head) // a bufio.Writer keeps its error for Flush
	return &Writer{out, hard}
}

// AddHard writes a hard clause.
func (w *Writer) AddHard(clause ...Lit) {
	w.finish(append(w.out.AvailableBuffer(), w.hard...), clause...)
}

// AddSoft writes a soft unit clause, whose weight must be positive.
func (w *Writer) AddSoft(l Lit, weight int64) {
	w.finish(strconv.AppendInt(w.out.AvailableBuffer(), weight, 10), l)
}

func (w *Writer) finish(line []byte, clause ...Lit) {
	for _, l := range clause {
		line = strconv.AppendInt(append(line, ' '), int64(l), 10)
	}
	_, _ = w.out.Write(append(line, " 0\n"...))
}

// Flush writes out what is buffered, and returns the first error met so far.
func (w *Writer) Flush() error { return w.out.Flush() }

// WriteWCNF writes f.
func (f *Formula) WriteWCNF(w io.Writer, format Format) error {
	out := NewWriter(w, format, Header{Vars: f.vars, Clauses: int64(len(f.ends) + len(f.soft)), Top: f.top()})
	for i := range f.ends {
		out.AddHard(f.hard(i)...)
	}
	for _, s := range f.soft {
		out.AddSoft(s.lit, s.weight)
	}
	return out.Flush()
}

func (f *Formula) top() int64 {
	top := int64(1)
	for _, s := range f.soft {
		top += s.weight
	}
	return top
}
