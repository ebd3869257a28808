package lint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// bindVanity replaces one of a node's vanity paths by a URL on a host.
func bindVanity(summary, carrier string, node *resolver.Node, v resolver.Vanity, host resolver.Request) *Fix {
	value, _ := node.Props().Get(resolver.PropVanityPath)
	value.Items[slices.Index(value.Items, v.Value)] = fmt.Sprintf("%s://%s:%d%s", host.Scheme, host.Host, host.Port, v.Key)
	return &Fix{summary, []Edit{{Path: carrier, Set: map[string]resolver.Value{resolver.PropVanityPath: value}}}}
}

// closeRedirect moves a named node's redirect to a child that captures the rest
// of the path, so that the target keeps the slash after its host. That makes the
// pattern longer, so it is not offered where it could overtake other children.
func closeRedirect(entry resolver.Entry, node *resolver.Node) *Fix {
	target := entry.Replacements[0]
	if node.Props().Has(resolver.PropMatch) || node.Len() > 0 || strings.Contains(target, "$") {
		return nil
	}
	path := entry.Source.Path
	return &Fix{"Redirect (.*) to " + target + "$1", []Edit{
		{Path: path, Remove: []string{resolver.PropRedirect, resolver.PropStatus}},
		{Path: resolver.Join(path, "everything"), Set: map[string]resolver.Value{
			resolver.PropMatch:    resolver.Text("(.*)"),
			resolver.PropRedirect: resolver.Text(target + "$1"),
			resolver.PropStatus:   resolver.Long(int64(entry.Status)),
		}},
	}}
}

// shortenChain sends a rule straight to where a request for it ends up. The
// request's path ends in rest, which the rule passes on. It is not offered where
// browsers would remember for good what a later hop says only for now.
func shortenChain(entry resolver.Entry, journey resolver.Journey, rest string) *Fix {
	temporary := func(hop resolver.Hop) bool {
		return hop.Result.Kind == resolver.Redirect && !permanent(hop.Result.Status)
	}
	if permanent(entry.Status) && slices.ContainsFunc(journey.Hops, temporary) {
		return nil
	}
	old, group := strings.CutSuffix(entry.Replacements[0], "$1")
	target, passedOn := strings.CutSuffix(endOf(journey), rest)
	if !passedOn || strings.Contains(old, "$") || group && rest == "" {
		return nil
	}
	summary, target := "Redirect straight to "+target, resolver.QuoteReplacement(target)
	if group {
		target += "$1"
	}
	return &Fix{summary, []Edit{{Path: entry.Source.Path, Set: map[string]resolver.Value{resolver.PropRedirect: resolver.Text(target)}}}}
}

func permanent(status int) bool { return status == 301 || status == 308 }
