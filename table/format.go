package table

import (
	"fmt"
	"strconv"
	"strings"
)

// Options override what Read would detect. The zero value detects everything.
type Options struct {
	// Encoding is a name such as "utf-16le", "windows-1251" or "shift_jis". A byte-order mark
	// outranks it.
	Encoding string
	// Separator is an ASCII character. Comma, semicolon, tab and bar are detected.
	Separator rune
	// HeaderLine is the line on which the table starts, counting from 1. Lines above it are a title.
	HeaderLine int
	// NoHeader makes the first line a row, and names the columns "1", "2" and so on.
	NoHeader bool
	// NoQuotes makes the double quote an ordinary character.
	NoQuotes bool
	// Recognize, if set, reports whether a header has the columns that the caller expects. Where
	// the separator or the header's line is in doubt, a reading that it accepts is preferred.
	Recognize func(header []string) bool
}

// A Format says how a table's file was saved.
type Format struct {
	Encoding        string // a name that Options.Encoding accepts
	EncodingGuessed bool   // it is not UTF-8, and neither a mark nor an option said so
	BOM             bool
	Gzip            bool
	Separator       rune
	SeparatorLine   bool   // the file opens with Excel's "sep=" line
	LineEnd         string // of the table's first line: "\n", "\r\n", "\r", or "" if it has none
	HeaderLine      int    // the line on which the table starts
	Title           bool   // there is text above the header
	NoHeader        bool
	NoQuotes        bool
	BlankLines      int // between the header and the last row
	ShortRows       int // with fewer fields than the header
}

// String lists how the format differs from comma-separated UTF-8 with a header on the first line.
// It is empty if it does not.
func (f Format) String() string {
	var parts []string
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	add(f.Gzip, "gzip")
	add(f.BOM, f.Encoding+" with a byte-order mark")
	add(f.EncodingGuessed, f.Encoding+" (a guess)")
	add(!f.BOM && !f.EncodingGuessed && f.Encoding != "UTF-8", f.Encoding)
	add(f.Separator != ',' || f.SeparatorLine, separatorName(f.Separator)+"-separated")
	add(f.SeparatorLine, `a "sep=" line`)
	add(f.LineEnd == "\r\n", "CRLF line ends")
	add(f.LineEnd == "\r", "CR line ends")
	add(f.Title && !f.NoHeader, fmt.Sprintf("a title above the header on line %d", f.HeaderLine))
	add(f.Title && f.NoHeader, fmt.Sprintf("a title above the first row on line %d", f.HeaderLine))
	add(f.NoHeader, "no header")
	add(f.NoQuotes, "no quoting")
	add(f.BlankLines > 0, counted(f.BlankLines, "blank line"))
	add(f.ShortRows > 0, counted(f.ShortRows, "short row"))
	return strings.Join(parts, ", ")
}

func separatorName(separator rune) string {
	switch separator {
	case ',':
		return "comma"
	case ';':
		return "semicolon"
	case '\t':
		return "tab"
	case '|':
		return "bar"
	}
	return strconv.QuoteRune(separator)
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
