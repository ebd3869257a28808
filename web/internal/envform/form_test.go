package envform

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func snapshotWith(t *testing.T, props resolver.Props) *resolver.Snapshot {
	t.Helper()
	tree, err := resolver.ParseTree([]byte(`{}`))
	if err != nil {
		t.Fatal(err)
	}
	editor := tree.Edit()
	if err := editor.Put(Path("prod.publish"), props); err != nil {
		t.Fatal(err)
	}
	return resolver.NewSnapshot(editor.Commit())
}

func TestEverySettingHasAField(t *testing.T) {
	names := []string{Mappings, VirtualURLs}
	for _, s := range settings() {
		names = append(names, s.name, s.oldName)
	}
	for name := range resolver.SettingDefaults().All() {
		if !slices.Contains(names, name) {
			t.Errorf("%s has no field", name)
		}
	}
}

func TestOddSettingsSurviveTheEditOfAnother(t *testing.T) {
	odd := resolver.NewProps(map[string]resolver.Value{
		Mappings:                        resolver.Texts("/content/-/", "/", "/a/<https://a.test/", " /b/ : /", "(:/", ""),
		VirtualURLs:                     resolver.Text("/-/home"),
		VanityStatus:                    resolver.Text("200"),
		Variables:                       resolver.Texts("nothing", " a = b"),
		prefix + "vanitypath.whitelist": resolver.Texts("relative"),
		"other":                         resolver.Long(1),
	})
	form := Parse(Open("prod.publish", odd).Values())
	form.Text[MapLocation] = "/etc/map.prod/"
	got, errs := form.Plan(snapshotWith(t, odd))
	if want := odd.With(MapLocation, resolver.Text("/etc/map.prod")); got != want || len(errs) > 0 {
		t.Errorf("%v differ, with the errors %v", got.Changed(want), errs)
	}
	form.Text[VanityAllow] = ""
	if got, _ = form.Plan(snapshotWith(t, odd)); len(resolver.ReadSettings(got).VanityAllow) > 0 {
		t.Error("the emptied list lives on under its old name")
	}
}

func TestRefusedFields(t *testing.T) {
	snapshot := snapshotWith(t, resolver.Props{})
	for _, c := range [][3]string{
		{Name, "publish.prod", "prod.publish already"}, {Name, "default", "already"}, {Name, "a/b", "such as"}, {Name, "", "such as"},
		{MapLocation, "etc/map", "such as"}, {MapLocation, "/conf", "themselves"}, {MapLocation, "/", "such as"},
		{Variables, "a", "name=value"}, {Variables, "a=1\r\na = 2", "twice"}, {Variables, "a=\u200bb", "invisible"},
		{SearchPath, "/apps, /libs", "line of its own"}, {Namespaces, "jcr:", "no colon"}, {VanityStatus, "200", "301"},
	} {
		form := Open("", resolver.Props{})
		form.New, form.Text[Name] = true, "stage"
		form.Text[c[0]] = c[1]
		if _, errs := form.Plan(snapshot); len(errs) != 1 || errs[c[0]] == nil || !strings.Contains(errs[c[0]].Error(), c[2]) {
			t.Errorf("%s = %q has the errors %v, want %q", c[0], c[1], errs, c[2])
		}
	}
}

func TestARowIsRefusedOrReadAsTyped(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	side := func() (text string) {
		for range random.IntN(4) {
			text += []string{"/", "a", "é", ":", "<", ">", "-"}[random.IntN(7)]
		}
		return text
	}
	accepted := 0
	for range 2000 {
		row := Row{Inside: "/" + side(), Direction: string(":<>"[random.IntN(3)]), Outside: side()}
		rows := Rows{Virtual: row.Direction == bothWays && random.IntN(2) == 0, List: []Row{row}}
		want := resolver.Mapping{Inside: row.Inside, Outside: row.Outside, Incoming: row.Direction != "<", Outgoing: row.Direction != ">"}
		if rows.Virtual {
			want.Inside, want.Outside = want.Outside, want.Inside
		}
		err := rows.check(0)
		if (err == nil) != (resolver.ParseMapping(rows.Text(0)) == want) {
			t.Fatalf("%+v is stored as %q, with the error %v", rows, rows.Text(0), err)
		}
		if err == nil {
			accepted++
		}
	}
	if accepted < 200 {
		t.Errorf("only %d rows were accepted", accepted)
	}
}

func TestAnEvictedVirtualURLSaysSo(t *testing.T) {
	got := openRows([]string{"/a:/content/a", "/b:/content/a"}, true).Explanations()
	if !strings.HasPrefix(got[0], "No effect") || !strings.HasPrefix(got[1], "A request for exactly /b opens /content/a,") {
		t.Errorf("the explanations are %q", got)
	}
}

func TestButtons(t *testing.T) {
	for button, want := range map[string]string{
		"raise 1": "/b:/ /a:/", "raise 0": "/a:/ /b:/", "remove 0": "/b:/", "remove 2": "/a:/ /b:/", "remove -1": "/a:/ /b:/",
	} {
		values := Form{Rules: openRows([]string{"/a:/", "/b:/"}, false)}.Values()
		values.Set("rule-button", button)
		if got := strings.Join(Parse(values).Rules.texts(), " "); got != want {
			t.Errorf("%q leaves %q, want %q", button, got, want)
		}
	}
}
