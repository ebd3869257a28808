package ruleform

import "github.com/waymark/waymark/resolver"

// PlainRedirect returns the form for a new rule that redirects exactly one URL.
func PlainRedirect(from, to, status string) Form {
	return Form{Friendly: Friendly{URL: from, Scope: Exact, Action: Redirect, Target: to, Status: status}}
}

// Probes returns some requests that the rule at path is meant for.
func Probes(r *resolver.Resolver, path string) []resolver.Request { return examples(r, path) }
