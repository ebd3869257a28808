// Package reserved holds the list of addresses that no author may take, because a
// real server answers them whether or not Waymark has a copy of what is there.
//
// An entry that begins with a slash is a path. It covers that path with any
// extension, and all below it. Any other entry is a name, such as "robots", and
// covers that name with any extension, in any folder.
package reserved

import (
	"fmt"
	"path"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

// Where the list is stored. Without the property, the defaults apply.
const (
	Path = "/conf/waymark/reserved"
	Prop = "addresses"
)

// MaxEntries is the length of the longest list.
const MaxEntries = 500

// A List is the reserved paths and names.
type List []string

// Defaults returns Sling's and AEM's own trees and consoles, the assets, and the
// files that browsers and crawlers ask for.
func Defaults() List {
	return List{
		"/adobe", "/aem", "/api", "/apps", "/bin", "/conf", "/crx", "/dav", "/dispatcher", "/etc",
		"/etc.clientlibs", "/graphql", "/home", "/libs", "/mnt", "/services", "/system", "/tmp", "/var",
		"/assets.html", "/editor.html", "/sites.html",
		"/content/dam", "/content/experience-fragments", "/content/usergenerated",
		".well-known", "ads.txt", "apple-touch-icon", "favicon", "j_security_check", "robots",
		"saml_login", "sitemap", "sitemap-index", "sitemap_index",
	}
}

// Read returns the list that applies in a tree.
func Read(tree *resolver.Tree) List {
	props := tree.Node(Path).Props()
	if !props.Has(Prop) {
		return Defaults()
	}
	return props.Texts(Prop)
}

// CheckEntry says why text cannot be an entry, or returns nil.
func CheckEntry(text string) error {
	switch {
	case text == "" || text == "/":
		return fmt.Errorf("%q names no address: write a path such as /shop, or a name such as robots", text)
	case len(text) > resolver.MaxPathLength:
		return fmt.Errorf("a reserved address can be at most %d bytes long", resolver.MaxPathLength)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) || text != strings.TrimSpace(text):
		return fmt.Errorf("%.80q holds invisible characters: write one address on each line", text)
	case strings.Contains(text, "://") || strings.ContainsAny(text, "*?#"):
		return fmt.Errorf("%.80q is a URL or a pattern: write a plain path, which covers all below it on every host", text)
	case IsName(text) && strings.Contains(text, "/"):
		return fmt.Errorf("%.80q is neither a path nor a name: begin it with a slash", text)
	case text != path.Clean(text):
		return fmt.Errorf("%.80q is no plain path: write %.80s", text, path.Clean(text))
	}
	return nil
}

// IsName reports whether an entry is a name, and not a path.
func IsName(entry string) bool { return !strings.HasPrefix(entry, "/") }

// Matching returns the entries that cover a clean, absolute path.
func (l List) Matching(path string) []string {
	var matching []string
	for _, entry := range l {
		if covers(entry, path) {
			matching = append(matching, entry)
		}
	}
	return matching
}

func covers(entry, path string) bool {
	if !IsName(entry) {
		return overlaps(entry, path)
	}
	for inFolder := true; inFolder; {
		_, path, inFolder = strings.Cut(path, "/")
		if path != "" && overlaps(entry, path) {
			return true
		}
	}
	return false
}

// overlaps reports whether path goes on from entry, or entry is path with an
// extension: whoever has /ads also has /ads.txt.
func overlaps(entry, path string) bool {
	if rest, ok := strings.CutPrefix(path, entry); ok {
		return rest == "" || strings.ContainsAny(rest[:1], "/.;")
	}
	rest, ok := strings.CutPrefix(entry, path)
	return ok && path != "/" && strings.HasPrefix(rest, ".")
}
