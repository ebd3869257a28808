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

// An nginxFile is the lines of the maps, as keys and values that need only quotes.
type nginxFile struct {
	Hosts, URLs, Beginnings [][2]string
	Texts                   []string // each becomes a variable that is taken literally
	PlainPath, OddPath      string
}

// WriteNginx writes maps for nginx's http block.
func WriteNginx(w io.Writer, site *resolver.Resolver) ([]Note, error) {
	t, notes := plan(site, "")
	file := nginxFile{Hosts: t.hosts, PlainPath: plainPath, OddPath: oddPath}
	// A map ignores letter case, so a key lists its spellings for a pattern to choose from.
	spellings := map[string]string{}
	for _, r := range t.urls {
		spellings[strings.ToLower(r.key)] += fmt.Sprintf("%s %s ", r.key, r.answer)
	}
	for _, key := range slices.Sorted(maps.Keys(spellings)) {
		file.URLs = append(file.URLs, [2]string{key, file.literal(spellings[key])})
	}
	for _, r := range slices.Backward(t.beginnings) { // The first pattern that matches wins.
		before, after, carries := strings.Cut(r.String(), restMark)
		value := file.literal(before)
		if carries {
			value += "${waymark_rest}" + file.literal(after)
		}
		file.Beginnings = append(file.Beginnings, [2]string{"~^" + regexp.QuoteMeta(r.key) + "(?<waymark_rest>.+)", value})
	}
	return notes, nginxTemplate.Execute(w, file)
}

// literal returns a value that stands for just this text. nginx has no escape for "$".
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
