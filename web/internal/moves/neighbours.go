package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// neighbours finds what a forward at an address must not take: rules and vanity
// paths below it, and pages whose name goes on with a dot. It returns lookaheads
// for those, and the forwards below it, which need only stay ahead.
func (s *site) neighbours(address resolver.Request) (spared string, deeper []ruleform.Forward) {
	r := s.current()
	var rests []string
	key := strings.TrimSuffix(address.Subject(), address.Path) + resolver.Quote(address.Path)
	for _, entry := range r.WithoutVanities().Incoming() {
		rest, ok := cutLiteral(entry.Pattern, key)
		if !ok || rest == "" || !strings.ContainsAny(rest[:1], `/.\`) {
			continue
		}
		if f, ok := ruleform.ReadForward(r, entry.Source.Path); ok {
			deeper = append(deeper, f)
		} else {
			rests = append(rests, rest)
		}
	}
	for vanity := range r.Tree().Vanities() {
		rest, ok := strings.CutPrefix(vanity.Key, address.Path)
		if ok && (rest == "" || rest[0] == '/') && takes(r, vanity.Carrier, extended(address, rest+".html")) {
			rests = append(rests, resolver.Quote(rest)+`(?:\.|$)`)
		}
	}
	for _, rest := range dottedSiblings(r, address) {
		rests = append(rests, resolver.Quote(rest)+`(?:[./;]|$)`)
	}
	slices.Sort(rests)
	for _, rest := range slices.Compact(rests) {
		spared += "(?!" + rest + ")"
	}
	return spared, deeper
}

// cutLiteral takes a quoted beginning off a pattern, whose dots may be bare or not.
func cutLiteral(pattern, literal string) (rest string, ok bool) {
	rest = strings.TrimPrefix(pattern, "^")
	for i, part := range strings.Split(strings.ReplaceAll(literal, `\.`, "."), ".") {
		if i > 0 {
			part, rest = "."+part, strings.TrimPrefix(rest, `\`)
		}
		if rest, ok = strings.CutPrefix(rest, part); !ok {
			return "", false
		}
	}
	return rest, true
}

// dottedSiblings returns the endings, such as ".v2", that make another page's
// address of this one.
func dottedSiblings(r *resolver.Resolver, address resolver.Request) (endings []string) {
	folder, name := resolver.Split(address.Path)
	parent := address
	parent.Path = strings.TrimSuffix(folder, "/") + "/"
	result, _ := r.WithoutVanities().Resolve(parent) // What fails has no pages.
	if result.Kind != resolver.Found {
		return nil
	}
	for sibling := range r.Tree().Node(result.Path).Children() {
		for _, other := range names(sibling) {
			if strings.HasPrefix(other, name+".") {
				endings = append(endings, other[len(name):])
			}
		}
	}
	return endings
}
