package instances_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/urepair-sat/urepair/instances"
)

// directory writes an instance with one file added or replaced.
func directory(t *testing.T, name, content string) string {
	t.Helper()
	dir := t.TempDir()
	files := map[string]string{"table.csv": "A,B\n1,x\n1,y\n", "fds.txt": "a -> b\n"}
	files[name] = content
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestLoad(t *testing.T) {
	got, err := instances.Load(directory(t, "weights.csv", "B\n2\ninf\n"), instances.Options{NoMissing: true})
	if err != nil {
		t.Fatal(err)
	}
	in := got.Input
	if text := fmt.Sprint(in.Table.Len(), in.Rules, in.Weights.Cells, in.NoMissing); text != "2 [A -> B] map[B:[2 inf]] true" || got.Expected != (instances.Expected{}) {
		t.Errorf("got %s, expecting %+v", text, got.Expected)
	}
}

func TestExpected(t *testing.T) {
	const want = `{"cost":1.5,"budget":2,"within_budget":true,"no_missing":{"lower":3,"upper":4}}`
	got, err := instances.Load(directory(t, "expected.json", "\ufeff"+`{"host":"x",`+want[1:]), instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if text, err := json.Marshal(got.Expected); err != nil || string(text) != want {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"table.csv", "A,B\n1,\"x\n", "line 2: unclosed quote"},
		{"fds.txt", "\nA -> C\n", `line 2: unknown column "C"`},
		{"weights.csv", "B\n1\n", "its number of rows is 1"},
		{"expected.json", "", "line 1"},
		{"expected.json", "{\n\"cost\": 1,\n}", "line 3"},
		{"expected.json", "[1]", "expected an object"},
		{"expected.json", `{"cost": -1}`, `"cost": "-1" is negative`},
		{"expected.json", `{"no_missing": {"costs": 1}}`, `"no_missing": "costs": unknown key; did you mean "cost"?`},
		{"expected.json", `{"within_budget": true}`, `"within_budget" needs a "budget"`},
		{"expected.json", `{"lower": 2, "upper": 1}`, `"lower" is above`},
	} {
		_, err := instances.Load(directory(t, c.name, c.content), instances.Options{})
		if want := c.name + ": " + c.want; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
