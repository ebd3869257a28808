package impact

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A difference is a candidate for a row. Of those for one address in one
// environment, the report has only the gravest, in its most ordinary form.
type difference struct {
	Row
	address addressKey
	form    int  // how unusual the form of the address is; 0 for its ordinary one
	mark    mark // set once it is in a tally
}

// An addressKey is what all the forms of one address have in common. That of a
// link has only the page.
type addressKey struct {
	request resolver.Request // with no selectors, extension, suffix or final slash
	source  resolver.Source  // the rule or vanity path that takes it
	page    string           // the page that it opens, which tells logo.png from logo.svg
	exact   bool             // request is an observed URL, and stands for no other form
}

// addressOf returns the address of which a request is a form, given its answer in
// the version that has the address.
func addressOf(req resolver.Request, a answer) (key addressKey, form int) {
	key = addressKey{request: req, source: a.source}
	if a.End == Page {
		key.page = a.Path
	}
	path := req.Path
	_, suffix, _ := strings.Cut(a.PathInfo, "/")
	if dot := strings.IndexByte(a.PathInfo, '.'); dot == 0 && suffix != "" {
		path = strings.TrimSuffix(path, "/"+suffix)
	} else if start := strings.Index(path, ".html/"); start >= 0 && a.End != Page {
		path = path[:start]
	}
	path = strings.TrimSuffix(path, "/")
	name := strings.LastIndexByte(path, '/') + 1
	if dot := strings.IndexByte(path[name:], '.'); dot >= 0 {
		path = strings.TrimSuffix(path[:name+dot], "/")
	}
	key.request.Path = path
	return key, rankForm(req.Path[len(path):], a)
}

// rankForm says how unusual an ending is. A page is mostly asked for with ".html",
// and anything else bare. After those, the shorter ending goes first.
func rankForm(ending string, a answer) int {
	ordinary := []string{"", "/", ".html", ".json"}
	opensPageByName := a.End == Page && a.Location == "" && a.source.Kind != resolver.FromVanity
	if opensPageByName && ending == ".html" {
		return 0
	}
	if i := slices.Index(ordinary, ending); i >= 0 {
		return 1 + i
	}
	return 1 + len(ordinary) + len(ending)
}

// compareDifferences puts those with hits first, then goes by kind, most hits and
// address, real hosts first. The forms of one address follow each other, the most
// ordinary first.
func compareDifferences(a, b *difference) int {
	bothOrNeitherObserved := (a.Hits > 0) == (b.Hits > 0)
	if bothOrNeitherObserved && a.Kind != b.Kind {
		return cmp.Compare(a.Kind.rank(), b.Kind.rank())
	}
	if a.Hits != b.Hits {
		return cmp.Compare(b.Hits, a.Hits)
	}
	x := &a.address.request
	y := &b.address.request
	if isStandIn(*x) != isStandIn(*y) {
		if isStandIn(*x) {
			return 1
		}
		return -1
	}
	if order := cmp.Or(
		strings.Compare(x.Scheme, y.Scheme),
		strings.Compare(x.Host, y.Host),
		strings.Compare(x.Path, y.Path),
		cmp.Compare(a.form, b.form),
	); order != 0 {
		return order
	}
	return cmp.Or(
		strings.Compare(a.Subject, b.Subject),
		strings.Compare(a.Header.String(), b.Header.String()),
		strings.Compare(a.Environment, b.Environment),
	)
}
