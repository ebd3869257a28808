package envform

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

const fuzzed = "prod.publish"

// wantUnchanged saves the form of some properties as it opens.
func wantUnchanged(t *testing.T, props resolver.Props) {
	t.Helper()
	if got, errs := Parse(Open(fuzzed, props).Values()).Plan(snapshotWith(t, props)); got != props || len(errs) > 0 {
		t.Errorf("saving the untouched form changes %v, with the errors %v", got.Changed(props), errs)
	}
}

func FuzzFieldReadsBack(f *testing.F) {
	for i, text := range []string{"/etc/map.prod/", "a = b\r\n# note", "/apps\n/libs/", "jcr\ncq", "", "on", "on", "301", "/content/a", "/content/b/"} {
		f.Add(uint8(i), text)
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		field := settings()[int(which)%len(settings())].name
		wantUnchanged(t, resolver.Props{}.With(field, resolver.Texts(strings.Split(text, "\n")...)))

		values := Open(fuzzed, resolver.Props{}).Values()
		values.Set(field, text)
		saved, errs := Parse(values).Plan(snapshotWith(t, resolver.Props{}))
		if len(errs) > 0 {
			return
		}
		wantUnchanged(t, saved)
		// What the form now shows, typed afresh, means the same.
		shown, afresh := Open(fuzzed, saved), Open(fuzzed, resolver.Props{})
		afresh.Text = shown.Text
		again, errs := afresh.Plan(snapshotWith(t, resolver.Props{}))
		if got := Open(fuzzed, again).Text; !maps.Equal(got, shown.Text) || len(errs) > 0 {
			t.Errorf("%s shows %q, which reads back as %q, with the errors %v", field, shown.Text[field], got[field], errs)
		}
	})
}

func FuzzRowReadsBack(f *testing.F) {
	f.Add("/content/a/", ":", "/", false)
	f.Add("/content/a-b", "<", "/a:b", false)
	f.Add("/content/home", "", "/", true)
	f.Fuzz(func(t *testing.T, inside, direction, outside string, virtual bool) {
		rows := Rows{Virtual: virtual, List: []Row{{Inside: inside, Direction: direction, Outside: outside}}}
		wantUnchanged(t, resolver.Props{}.With(rows.Property(), resolver.Texts(inside+direction+outside)))

		rowsOf := func(form Form) *Rows { return map[bool]*Rows{false: &form.Rules, true: &form.Virtual}[virtual] }
		values := Form{Source: fuzzed, Text: Open(fuzzed, resolver.Props{}).Text, Rules: rows}.Values()
		typed := Parse(values)
		saved, errs := typed.Plan(snapshotWith(t, resolver.Props{}))
		if len(errs) > 0 || rowsOf(typed).Text(0) == "" {
			return
		}
		want, got := rowsOf(typed).List, rowsOf(Open(fuzzed, saved)).List
		if !slices.EqualFunc(want, got, func(a, b Row) bool { b.Was = a.Was; return a == b }) {
			t.Errorf("%+v reads back as %+v", want, got)
		}
	})
}
