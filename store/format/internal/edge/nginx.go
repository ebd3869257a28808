package edge

import (
	_ "embed"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/waymark/waymark/resolver"
)

//go:embed nginx.conf.tmpl
var nginxText string

var nginxTemplate = template.Must(template.New("nginx").Parse(nginxText))

// maxValue keeps a value within the 4096 bytes that nginx reads as one word.
const maxValue = 3000

// An nginxFile is the data for the template. Its keys and values need only be
// put in quotes.
type nginxFile struct {
	Origins, URLs, Prefixes []pair
	Texts                   []string // each becomes a variable that is taken literally
	PlainPath, UnsafePath   string
}

// WriteNginx writes maps for nginx's http block.
func WriteNginx(w io.Writer, engine *resolver.Resolver) ([]Note, error) {
	t, notes := plan(engine, "")
	file := nginxFile{Origins: t.origins, PlainPath: plainPath, UnsafePath: unsafePath}
	// An nginx map ignores letter case. So the value of a key lists each variant of
	// it with its answer, and a pattern in the template picks the right one.
	variants := map[string]string{}
	for _, r := range t.urls {
		variants[strings.ToLower(r.key)] += fmt.Sprintf("%s %s ", r.key, r.answer)
	}
	for _, key := range slices.Sorted(maps.Keys(variants)) {
		file.URLs = append(file.URLs, pair{key, file.literal(variants[key])})
	}
	for _, r := range slices.Backward(t.prefixes) { // The first match wins, so longer prefixes go first.
		before, after, hasRest := strings.Cut(r.String(), restMark)
		value := file.literal(before)
		if hasRest {
			value += "${waymark_rest}" + file.literal(after)
		}
		pattern := "~^" + regexp.QuoteMeta(r.key) + "(?<waymark_rest>.+)"
		file.Prefixes = append(file.Prefixes, pair{pattern, value})
	}
	return notes, nginxTemplate.Execute(w, file)
}

// literal returns a value that nginx expands to exactly this text. It has no escape
// for "$", so a variable stands for that. A long text is split among variables.
func (f *nginxFile) literal(text string) string {
	if value := strings.ReplaceAll(text, "$", "${waymark_dollar}"); len(value) <= maxValue/2 {
		return value
	}
	var value strings.Builder
	for part := range slices.Chunk([]byte(text), maxValue) {
		fmt.Fprintf(&value, "${waymark_text_%d}", len(f.Texts))
		f.Texts = append(f.Texts, string(part))
	}
	return value.String()
}
