package worker

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/urepair-sat/urepair/internal/cnf"
)

// A message is a count and that many 32-bit words. Both ends are the same build, so it has no version.

func send(w io.Writer, words []int32) error {
	message := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+4*len(words)), uint32(len(words)))
	for _, word := range words {
		message = binary.LittleEndian.AppendUint32(message, uint32(word))
	}
	_, err := w.Write(message)
	return err
}

func receive(r io.Reader) ([]int32, error) {
	var count uint32
	if err := binary.Read(r, binary.LittleEndian, &count); err != nil {
		return nil, err
	}
	words := make([]int32, count)
	return words, binary.Read(r, binary.LittleEndian, words)
}

func packQuery(q Query) []int32 {
	words := []int32{int32(q.Vars)}
	for _, clause := range q.Clauses {
		words = append(words, int32(len(clause)))
		for _, l := range clause {
			words = append(words, int32(l))
		}
	}
	return words
}

func unpackQuery(words []int32) Query {
	q := Query{Vars: int(words[0])}
	lits := make([]cnf.Lit, len(words)-1)
	for i := range lits {
		lits[i] = cnf.Lit(words[i+1])
	}
	for len(lits) > 0 {
		n := lits[0]
		q.Clauses, lits = append(q.Clauses, lits[1:1+n]), lits[1+n:]
	}
	return q
}

// The first word of an answer says what the others are.
const (
	modelFollows = iota
	coreFollows
	errorFollows
)

func packAnswer(a Answer, err error) []int32 {
	if err != nil {
		return append([]int32{errorFollows}, []rune(err.Error())...)
	}
	if a.Model == nil {
		return append([]int32{coreFollows}, a.Core...)
	}
	words := make([]int32, 1+len(a.Model))
	words[0] = modelFollows
	for v, value := range a.Model {
		if value {
			words[1+v] = 1
		}
	}
	return words
}

func unpackAnswer(words []int32) (Answer, error) {
	switch words[0] {
	case errorFollows:
		return Answer{}, errors.New(string(words[1:]))
	case coreFollows:
		return Answer{Core: words[1:]}, nil
	}
	model := make([]bool, len(words)-1)
	for v := range model {
		model[v] = words[1+v] == 1
	}
	return Answer{Model: model}, nil
}
