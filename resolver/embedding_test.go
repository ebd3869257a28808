package resolver

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestEmbeddingPageRunsAndLinksLittle(t *testing.T) {
	page, err := os.ReadFile("../docs/reference/embedding.md")
	must(t, err)
	block := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language+"\n")
		text, _, _ := strings.Cut(rest, "```")
		return text
	}
	program := filepath.Join(t.TempDir(), "main.go")
	must(t, os.WriteFile(program, []byte(block("go")), 0o600))
	goTool := func(args ...string) string {
		output, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
		if err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, output)
		}
		return string(output)
	}
	if got := goTool("run", program); got != block("text") {
		t.Errorf("the program prints %q, and the page says %q", got, block("text"))
	}
	linked := goTool("list", "-deps", program)
	for name, want := range map[string]bool{"waymark/resolver\n": true, "bbolt": false, "casbin": false, "a-h/templ": false} {
		if strings.Contains(linked, name) != want {
			t.Errorf("links %q: %t, want %t", name, !want, want)
		}
	}
}

func TestParseTreeNamesWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		``: "not JSON", `{"a": {`: "not JSON", `{} {}`: "not JSON", ` []`: "JSON object", "{\"a\": \"\xdc\"}": "not UTF-8",
		`{"a/b": {}}`: `"a/b" in /`, `{"..": {}}`: `".."`, `{"a": {"b": [{}]}}`: `"b" in /a`,
		strings.Repeat(`{"a":`, 300) + "1" + strings.Repeat("}", 300): "levels deep",
	} {
		if _, err := ParseTree([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
	root := parseTree(t, "\uFEFF{\"z\": {}, \"gone\": null, \"a\": {}}\r\n").Root()
	if root.ChildAt(0).Name() != "z" || root.Len() != 2 || !root.Props().IsEmpty() {
		t.Errorf("the root has %d children, the first %q, and %v", root.Len(), root.ChildAt(0).Name(), root.Props())
	}
}
