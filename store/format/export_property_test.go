package format

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// awkward is text that means something in XML, DocView, JSON or a file name.
var awkward = []string{
	"a", "A", "www.example.com", ".80", "404", "-", "_", "__", "_x0020_", "_jcr_", "jcr:", "xml:", "xmlns", "x:y", ":", ".dir", ".xml",
	".content.xml", "%2f", "%", " ", "\t", "\n", "\r", "\x01", "\x7f", "\u0085", "\u2028", "\ufeff", "\uffff", "é", "e\u0301", "Ã©", "日本", "😀",
	`\`, `\.`, `\d+`, `\u0041`, `\0`, "[", "]", "[2]", "[^a]+", "{", "{Long}", "a{1,2}", ",", "(.*)", "(a|b)", "$", "*", "?", "#", "+", "=",
	"<", ">", "&", "&lt;", "]]>", `"`, "'", "${x}", "jcr:uuid", "jcr:root", "SLING:ordered", "sling:match", "security:acl",
}

// An awkwardSite is a random site in the making.
type awkwardSite struct {
	*rand.Rand
	ops []store.Op
}

func (s *awkwardSite) text() (text string) {
	for range 1 + s.IntN(3) {
		text += awkward[s.IntN(len(awkward))]
	}
	return text
}

func (s *awkwardSite) value(prefix string) resolver.Value {
	if s.IntN(2) == 0 {
		return resolver.Text(prefix + s.text())
	}
	list := resolver.Texts()
	for range s.IntN(3) {
		list.Items = append(list.Items, []string{prefix + s.text(), prefix, ""}[s.IntN(3)])
	}
	return list
}

// grow adds a subtree whose nodes each have some of the properties that props makes.
func (s *awkwardSite) grow(path string, depth int, props func() map[string]resolver.Value) {
	var kept resolver.Props
	for name, value := range resolver.NewProps(props()).All() {
		if s.IntN(2) == 0 {
			kept = kept.With(name, value)
		}
	}
	s.ops = append(s.ops, store.Set{Path: path, Props: kept})
	for range depth {
		s.grow(path+"/"+s.text(), depth-1, props)
	}
}

func (s *awkwardSite) rule() map[string]resolver.Value {
	return map[string]resolver.Value{
		resolver.PropMatch: s.value(""), resolver.PropInternalRedirect: s.value("/content/"),
		[]string{resolver.PropRedirect, "note"}[s.IntN(2)]: s.value("https://example.org/"),
		resolver.PropStatus: resolver.Long(301 + s.Int64N(8)),
	}
}

func (s *awkwardSite) page() map[string]resolver.Value {
	return map[string]resolver.Value{
		resolver.PropAlias: s.value(""), resolver.PropVanityPath: s.value("/"),
		resolver.PropRedirect: resolver.Bool(s.IntN(2) == 0), resolver.PropVanityOrder: resolver.Long(s.Int64N(5) - 2),
	}
}

func newAwkwardSite(t *testing.T, seed uint64) *resolver.Resolver {
	s := awkwardSite{Rand: rand.New(rand.NewPCG(seed, 4))}
	location := []string{"/etc/map", "/conf/acme/_a_b/map.prod", "/conf/acme/routes"}[seed%3]
	for _, host := range []string{"/https/example.com.443", "/http/localhost.80", "/http/" + s.text()} {
		s.grow(location+host, 3, s.rule)
	}
	s.grow("/content", 3, s.page)
	s.ops = append(s.ops, store.Set{Path: resolver.Join(resolver.EnvironmentsPath, resolver.DefaultEnvironment), Props: resolver.NewProps(map[string]resolver.Value{
		"resource.resolver.map.location":                   resolver.Text(location),
		"resource.resolver.mapping":                        resolver.Texts("/content/</"+s.text(), "/:/"),
		"resource.resolver.vanity.precedence":              resolver.Bool(seed%2 == 0),
		"resource.resolver.default.vanity.redirect.status": resolver.Long(307),
		"placeHolderKeyValuePairs":                         s.value("x="),
	})})
	return defaultOf(t, new(resolver.Tree), s.ops)
}

func defaultOf(t *testing.T, tree *resolver.Tree, ops []store.Op) *resolver.Resolver {
	t.Helper()
	tree, err := store.Apply(tree, ops)
	must(t, err)
	site, err := resolver.NewSnapshot(tree).Resolver("")
	must(t, err)
	return site
}

// behaviour lists the nodes in order with their properties, the compiled tables,
// and the answers to questions drawn from them. Node types may change. If rules
// may have been renamed, it leaves out their nodes and their paths.
func behaviour(site *resolver.Resolver, renamed bool) []string {
	var lines []string
	roots := []string{"/content", resolver.EnvironmentsPath}
	if !renamed {
		roots = append(roots, site.MapRoot())
	}
	for _, root := range roots {
		for path, node := range site.Tree().Walk(root) {
			links, err := site.Map(path, resolver.Request{})
			props, _ := node.Props().Without("jcr:primaryType").MarshalJSON()
			lines = append(lines, fmt.Sprintf("%q %s %q %v", path, props, links.URLs, err))
		}
	}
	for _, entry := range append(site.Incoming(), site.Outgoing()...) {
		if renamed && entry.Source.Kind == resolver.FromRule {
			entry.Source.Path = ""
		}
		lines = append(lines, fmt.Sprintf("%#v", entry))
		for _, request := range entry.Samples() {
			result, err := site.Resolve(request)
			if renamed {
				lines = append(lines, fmt.Sprint(request, result.Kind, result.Path, result.PathInfo, result.Target, result.Status, err != nil))
				continue
			}
			lines = append(lines, fmt.Sprint(request, result, err))
		}
	}
	return lines
}

func TestExportThenImportChangesNothing(t *testing.T) {
	seeds := uint64(60)
	if testing.Short() {
		seeds = 6
	}
	for seed := range seeds {
		site := newAwkwardSite(t, seed)
		location := site.Settings().MapLocation
		for _, trip := range []roundTrip{
			{location, "", []ExportFormat{ExportPackage}, true},
			{location, location, []ExportFormat{ExportJSON}, true},
			{"/", "", []ExportFormat{ExportJSON}, false},
			{resolver.EnvironmentsPath, "", []ExportFormat{ExportOSGi, ExportOSGiVariables}, false},
		} {
			t.Run(fmt.Sprint(seed, trip.formats), func(t *testing.T) {
				imported := trip.run(t, site)
				if diff := cmp.Diff(behaviour(site, trip.renames), behaviour(imported, trip.renames)); diff != "" {
					t.Fatalf("(-before +after):\n%s", diff)
				}
				if !trip.renames {
					return
				}
				for path, node := range imported.Tree().Walk(location) {
					if strings.ContainsAny(node.Name(), "[]|*\t\n") {
						t.Errorf("a server refuses the name of %q", path)
					}
				}
				// All names are legal by now, so a second trip keeps every node too.
				if diff := cmp.Diff(behaviour(imported, false), behaviour(trip.run(t, imported), false)); diff != "" {
					t.Fatalf("the second time (-before +after):\n%s", diff)
				}
			})
		}
	}
}

// A roundTrip exports a part of a site, deletes it, and imports the export.
type roundTrip struct {
	lost, path string // what is deleted before the import, and what is exported
	formats    []ExportFormat
	renames    bool // the export gives rules legal names
}

func (trip roundTrip) run(t *testing.T, site *resolver.Resolver) *resolver.Resolver {
	t.Helper()
	var source Source
	for _, format := range trip.formats {
		info, err := format.Info()
		must(t, err)
		file, _ := exportTwice(t, site, ExportOptions{Format: format, Path: trip.path})
		if strings.HasSuffix(info.FileName, ".json") && !json.Valid([]byte(file)) {
			t.Fatalf("%s is not strict JSON", format)
		}
		source = append(source, Input{Name: info.FileName, Path: info.FileName, FS: fstest.MapFS{info.FileName: {Data: []byte(file)}}})
	}
	imp, err := Read(source, Options{At: trip.path})
	must(t, err)
	return defaultOf(t, site.Tree(), append([]store.Op{store.Graft{Path: trip.lost, Replace: true}}, imp.Ops...))
}
