package table

import "strings"

// closingQuote returns the position of the quote that closes the one at text[open], or -1.
func closingQuote(text string, open int) int {
	for at := open + 1; ; at += 2 {
		n := strings.IndexByte(text[at:], '"')
		if n < 0 {
			return -1
		}
		if at += n; at+1 == len(text) || text[at+1] != '"' {
			return at
		}
	}
}

// unquote returns the text of a field that starts with a quote. What follows the closing quote
// belongs to it, as in Excel and Python.
func unquote(field string) string {
	if inner := field[1:]; strings.IndexByte(inner, '"') == len(inner)-1 {
		return inner[:len(inner)-1]
	}
	end := closingQuote(field, 0)
	return strings.ReplaceAll(field[1:end], `""`, `"`) + field[end+1:]
}

func quote(value string) string { return `"` + strings.ReplaceAll(value, `"`, `""`) + `"` }

// needsQuotes reports whether a strict writer would quote value.
func needsQuotes(value string, separator byte) bool {
	return breaksField(value, separator) || strings.Contains(value, `"`) || strings.HasPrefix(value, "\ufeff")
}

// breaksField reports whether value holds a character that ends a field.
func breaksField(value string, separator byte) bool {
	return fieldEnd(value, 0, separator) < len(value)
}

// isBlank reports whether a line shows nothing. Old DOS programs end a file with Ctrl-Z.
func isBlank(line string) bool { return strings.TrimLeft(line, " \t\x1a") == "" }
