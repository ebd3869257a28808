package format

import (
	"io"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// environmentOf reads a whole site from Sling JSON, and returns one of its environments.
func environmentOf(t *testing.T, content, name string) *resolver.Resolver {
	t.Helper()
	tree, err := resolver.ParseTree([]byte(content))
	must(t, err)
	site, err := resolver.NewSnapshot(tree).Resolver(name)
	must(t, err)
	return site
}

func notesOf(t *testing.T, site *resolver.Resolver, opts ExportOptions) (text string) {
	t.Helper()
	notes, err := Export(io.Discard, site, opts)
	must(t, err)
	for _, note := range notes {
		text += note.String() + "\n"
	}
	return text
}

func TestConfigFolderNamesTheTierFirst(t *testing.T) {
	for name, want := range map[string]string{
		"prod.publish": "config.publish.prod/", "author.dev": "config.author.dev/", "eu.prod.publish": "config.publish.eu.prod/",
		"stage": "config.stage/", "default": "config/",
	} {
		site := environmentOf(t, `{"conf": {"waymark": {"environments": {"`+name+`": {}}}}}`, name)
		for _, format := range []ExportFormat{ExportOSGi, ExportOSGiVariables} {
			if got := notesOf(t, site, ExportOptions{Format: format}); !strings.Contains(got, "reads this as "+want) {
				t.Errorf("%s as %s: got %s, want %s", name, format, got, want)
			}
		}
	}
}

func TestExportsSayWhatDoesNotReachAServer(t *testing.T) {
	site := environmentOf(t, `{
		"conf": {
			"waymark": {"environments": {"default": {
				"resource.resolver.map.location": "/conf/acme", "resource.resolver.default.vanity.redirect.status": "moved",
				"placeHolderKeyValuePairs": ["HOST=a.test"]}}},
			"acme": {"r": {"jcr:primaryType": "sling:Mapping", "note": "x", "sling:match": "http/$[env:HOST].80", "sling:redirect": "/1"}}},
		"content": {
			"a": {"sling:alias": "a2"}, "b": {"sling:alias": "usługi"}, "c[1]": {}, "d.pdf": {"jcr:primaryType": "nt:file"},
			"security:acl": {}}}`, "")
	for _, c := range []struct {
		format     ExportFormat
		path, want string
	}{
		{ExportPackage, "", "/conf/acme: warning: This folder may hold more than rules, so the order and the deletions"},
		{ExportPackage, "", "/conf/acme/r: info: Written as a sling:OrderedFolder"},
		{ExportRepoinit, "", "Cloud Service, which tries it on an empty repository"},
		{ExportRepoinit, "", `/content/b: warning: Left out, since "usługi" holds a character beyond Latin-1`},
		{ExportOSGi, "", "warning: resource.resolver.default.vanity.redirect.status is left out"},
		{ExportOSGiVariables, "", "/conf/acme/r: warning: A server takes $[env:HOST] from its process"},
		{ExportOSGiVariables, "", "only once it reads its rules again"},
		{ExportJSON, "", "/: warning: This is an exact copy for Waymark"},
		{ExportJSON, "/content", "/content/c[1]: warning: A server refuses the name"},
		{ExportJSON, "/content", "/content/d.pdf: warning: A server refuses this node"},
		{ExportJSON, "/content", "/content: warning: Its children are listed under SLING:ordered, which a server reads only from a file named *.ordered-json"},
	} {
		if got := notesOf(t, site, ExportOptions{Format: c.format, Path: c.path}); !strings.Contains(got, c.want) {
			t.Errorf("%s: got\n%swant %s", c.format, got, c.want)
		}
	}
}

func TestRenamingThatWouldChangeARuleIsRefused(t *testing.T) {
	// The children move up beside "(a|b)$", where the two halves would make one placeholder.
	site := environmentOf(t, `{"etc": {"map": {"http": {"$[x:y;default=(a|b)$": {"c]": {"sling:redirect": "/d"}}}}}}`, "")
	for _, opts := range []ExportOptions{{Format: ExportPackage}, {Format: ExportJSON, Path: "/etc"}} {
		_, err := Export(io.Discard, site, opts)
		if store.KindOf(err) != store.Invalid || !strings.Contains(err.Error(), "would mean something else") {
			t.Errorf("%s: got %v", opts.Format, err)
		}
	}
}
