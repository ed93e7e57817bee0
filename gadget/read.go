package gadget

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxLine leaves room for a whole formula on one line.
const maxLine = 64 << 20

// errEnd, from the function that eachLine calls, ends the file early.
var errEnd = errors.New("end of the source")

// eachLine passes on the words of each line that has any, and puts the line's number before an error.
func eachLine(r io.Reader, use func(line int, words []string) error) error {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxLine)
	line := 1
	for ; scanner.Scan(); line++ {
		words := strings.Fields(strings.TrimPrefix(scanner.Text(), "\ufeff"))
		if len(words) == 0 {
			continue
		}
		if err := use(line, words); errors.Is(err, errEnd) {
			return nil
		} else if err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d: it is longer than %d MiB", line, maxLine>>20)
	}
	return scanner.Err()
}

// ReadTriples reads one triple a line, as three names with spaces between. A line that starts with # is
// a comment.
func ReadTriples(r io.Reader) (Triples, error) {
	var triples Triples
	err := eachLine(r, func(_ int, words []string) error {
		if strings.HasPrefix(words[0], "#") {
			return nil
		}
		if len(words) != 3 {
			return fmt.Errorf(`expected a triple such as "x y z", found %s`, excerpt(words...))
		}
		if i := slices.IndexFunc(words, unprintable); i >= 0 {
			return fmt.Errorf("the name %s is not printable UTF-8 text", excerpt(words[i]))
		}
		triples = append(triples, Triple(words))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return triples, nil
}

func unprintable(word string) bool {
	return !utf8.ValidString(word) || strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsPrint(r) })
}

// excerpt quotes the start of some words for a message.
func excerpt(words ...string) string { return fmt.Sprintf("%.40q", strings.Join(words, " ")) }

// number parses a vertex, a literal or a count.
func number(word string) (int, error) {
	n, err := strconv.ParseInt(word, 10, 32)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("the number %s is too large", excerpt(word))
	} else if err != nil {
		return 0, fmt.Errorf("expected a whole number, found %s", excerpt(word))
	}
	return int(n), nil
}
