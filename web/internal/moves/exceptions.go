package moves

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/ruleform"
)

// findExceptions finds what a redirect at an address must leave alone. For /a,
// that may be a rule for /a/old, a vanity path /a/sale, or the page /a.v2. It
// returns a negative lookahead for each. Move redirects below the address are
// returned apart, since they need only stay ahead.
func findExceptions(r *resolver.Resolver, address resolver.Request) (string, []ruleform.MoveRedirect) {
	patterns, deeper := rulesBelow(r, address)
	patterns = slices.Concat(patterns, vanitiesBelow(r, address), dottedSiblings(r, address))
	slices.Sort(patterns)
	var lookaheads strings.Builder
	for _, pattern := range slices.Compact(patterns) {
		lookaheads.WriteString("(?!" + pattern + ")")
	}
	return lookaheads.String(), deeper
}

// rulesBelow finds the entries whose pattern goes on from an address with a slash
// or a dot. It returns the rest of each pattern, and the move redirects apart.
func rulesBelow(r *resolver.Resolver, address resolver.Request) (patterns []string, deeper []ruleform.MoveRedirect) {
	key := strings.TrimSuffix(address.Subject(), address.Path) + resolver.Quote(address.Path)
	for _, entry := range r.WithoutVanities().Incoming() {
		rest, ok := cutPatternPrefix(entry.Pattern, key)
		if !ok || !startsWithAny(rest, `/.\`) {
			continue
		}
		if redirect, ok := ruleform.ReadMoveRedirect(r, entry.Source.Path); ok {
			deeper = append(deeper, redirect)
		} else {
			patterns = append(patterns, rest)
		}
	}
	return patterns, deeper
}

// vanitiesBelow returns, for each working vanity path at or below an address, a
// pattern for what follows the address.
func vanitiesBelow(r *resolver.Resolver, address resolver.Request) (patterns []string) {
	for vanity := range r.Tree().Vanities() {
		rest, ok := strings.CutPrefix(vanity.Key, address.Path)
		if !ok || (rest != "" && rest[0] != '/') {
			continue
		}
		req := address
		req.Path = resolver.PagePath(vanity.Key)
		if isAnsweredBy(r, req, vanity.Carrier) {
			patterns = append(patterns, resolver.Quote(rest)+`(?:\.|$)`)
		}
	}
	return patterns
}

// dottedSiblings returns a pattern for each ending, such as ".v2", that makes
// another page's address of this one.
func dottedSiblings(r *resolver.Resolver, address resolver.Request) (patterns []string) {
	folder, name := resolver.Split(address.Path)
	parent := address
	parent.Path = strings.TrimSuffix(folder, "/") + "/"
	result, _ := r.WithoutVanities().Resolve(parent) // What fails has no pages.
	if result.Kind != resolver.Found {
		return nil
	}
	for sibling := range r.Tree().Node(result.Path).Children() {
		for _, other := range nameAndAliases(sibling) {
			if strings.HasPrefix(other, name+".") {
				patterns = append(patterns, resolver.Quote(other[len(name):])+`(?:[./;]|$)`)
			}
		}
	}
	return patterns
}

// cutPatternPrefix takes a quoted prefix off a pattern. In either, a dot or a
// slash may be escaped or not.
func cutPatternPrefix(pattern, prefix string) (rest string, ok bool) {
	rest = strings.TrimPrefix(pattern, "^")
	for prefix != "" {
		prefix = trimOptionalEscape(prefix)
		rest = trimOptionalEscape(rest)
		size := 1
		if prefix[0] == '\\' && len(prefix) > 1 {
			size = 2 // an escape, with its character
		}
		rest, ok = strings.CutPrefix(rest, prefix[:size])
		if !ok {
			return "", false
		}
		prefix = prefix[size:]
	}
	return rest, true
}

func trimOptionalEscape(pattern string) string {
	if strings.HasPrefix(pattern, `\.`) || strings.HasPrefix(pattern, `\/`) {
		return pattern[1:]
	}
	return pattern
}

func startsWithAny(text, chars string) bool {
	return text != "" && strings.ContainsAny(text[:1], chars)
}
