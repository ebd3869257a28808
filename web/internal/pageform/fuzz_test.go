package pageform

import (
	"net/url"
	"slices"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

func FuzzFormReadsBack(f *testing.F) {
	f.Add("a\r\nb", " neu ", "summer", "https://www.example.de", "301", "3")
	f.Add("HTTPS://H.de:443/x?q", "ü", "old.example.de/S%C3%BCd.html?utm=1", "", "", "-0")
	f.Add("/x", "x", "v1.2/docs/", "http://[::1]:81", "", "")
	f.Fuzz(func(t *testing.T, stored, alias, vanity, host, status, order string) {
		tree, blank := readPage(t, `{}`, `{}`)
		save := func(ops ...store.Op) Page {
			var err error
			if tree, err = store.Apply(tree, ops); err != nil {
				t.Skip(err)
			}
			page := Read(tree, blank.path, blank.hosts)
			if ops, errs := page.Ops(posted(t, page.Form(), "")); len(ops) > 0 || len(errs) > 0 {
				t.Fatalf("saving the untouched form gives %v, %v", ops, errs)
			}
			return page
		}
		page := save(store.Set{Path: "/p", Props: resolver.Props{}.With(Alias.Prop(), resolver.Text(stored)).With(Vanity.Prop(), resolver.Text(stored))})
		typed := posted(t, page.Form(), url.Values{
			"alias-1": {alias}, "vanity-1": {vanity}, "vanity-1-host": {host}, FieldStatus: {status}, FieldOrder: {order},
		}.Encode())
		ops, errs := page.Ops(typed)
		if len(errs) > 0 {
			return
		}
		shown := save(ops...).Form()
		for _, kind := range Kinds() {
			want, _ := page.Value(kind, typed.Rows(kind)[1])
			var values []string
			for _, row := range shown.Rows(kind) {
				values = append(values, row.Was.Value)
			}
			if !slices.Equal(values, append([]string{stored}, slices.DeleteFunc([]string{want}, func(v string) bool { return v == "" })...)) {
				t.Fatalf("%q and then %q are stored as %q", stored, want, values)
			}
			if row := shown.Rows(kind)[len(values)-1]; want != "" && kind == Vanity && row.Host != "" {
				if again, err := vanityValue(row.Host, row.Text); again != want || err != nil {
					t.Errorf("%q is shown as %q on %q, which stands for %q (%v)", want, row.Text, row.Host, again, err)
				}
			}
		}
	})
}
