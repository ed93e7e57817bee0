package regression

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var update = flag.Bool("update", false, "rewrite the instance directories")

// A set holds the text of each file by its path, with slashes.
type set map[string]string

func TestUpToDate(t *testing.T) {
	want := build()
	if *update {
		if err := want.replace(); err != nil {
			t.Fatal(err)
		}
	}
	got, err := onDisk()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(got, want); diff != "" {
		t.Errorf("the regression set is stale; run go generate ./instances/regression (-on disk +generated):\n%s", diff)
	}
}

// onDisk reads every file in a subdirectory.
func onDisk() (set, error) {
	files := set{}
	err := fs.WalkDir(os.DirFS("."), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.Contains(path, "/") {
			return err
		}
		text, err := os.ReadFile(path)
		files[path] = strings.ReplaceAll(string(text), "\r\n", "\n") // git may check out either
		return err
	})
	return files, err
}

// replace makes the set the only content of the subdirectories.
func (s set) replace() error {
	entries, err := os.ReadDir(".")
	for _, entry := range entries {
		if entry.IsDir() {
			err = errors.Join(err, os.RemoveAll(entry.Name()))
		}
	}
	for path, text := range s {
		err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666))
	}
	return err
}
