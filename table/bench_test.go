package table_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/urepair-sat/urepair/table"
)

// addressFile writes a table of seven columns, from unique to nearly constant.
func addressFile(b *testing.B, rows int) (path string, size int) {
	b.Helper()
	r := rand.New(rand.NewPCG(1, 2))
	text := bytes.NewBufferString("id,name,gender,area,zip,city,state\n")
	for id := range rows {
		name, zip := r.IntN(5000), r.IntN(40000)
		fmt.Fprintf(text, "%d,Firstname%d,%c,%d,%05d,Springfield %d,S%d\n", id, name, "FM"[name%2], 200+zip%300, zip, zip%9000, zip%50)
	}
	path = filepath.Join(b.TempDir(), "table.csv")
	if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
		b.Fatal(err)
	}
	return path, text.Len()
}

// BenchmarkRoundTrip reads a file, interns every column on one core and writes it with 3% of the
// rows edited.
func BenchmarkRoundTrip(b *testing.B) {
	for _, rows := range []int{6000, 1_000_000} {
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			path, size := addressFile(b, rows)
			var edits []table.Edit
			for row := 0; row < rows; row += 33 {
				edits = append(edits, table.Edit{Row: row, Column: 5, Value: "Shelbyville"})
			}
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for b.Loop() {
				t, err := table.ReadFile(path, table.Options{})
				if err != nil {
					b.Fatal(err)
				}
				for col := range t.Header() {
					t.Codes(col)
				}
				if err := t.Write(io.Discard, edits); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
