// Package guard finds takeovers: URLs that a change of aliases and vanity paths
// would take from somebody else's page, or from a redirect.
//
// # An example
//
// The host a.example serves /content/a, and falls back on /content/shared for
// what it does not find there. So https://a.example/about opens the page
// /content/shared/about. An author gives their own page, /content/a/mine, the
// alias "about". No sibling has that name, and Sling would accept it. But the
// URL would then open the author's page, since /content/a is tried first.
// [Guard.Find] reports that URL, and the page that would lose it.
//
// # How it searches
//
// The guard does not predict what the engine will do. It makes a list of URLs
// that the change could affect, and asks the engine where each leads before and
// after. A URL too many on the list costs only time; one too few is a takeover
// that goes unseen.
//
//  1. cause.go lists the aliases and vanity paths that the change adds, removes
//     or alters. Each goes through the next steps in every environment.
//  2. alias.go and vanity.go turn one such value into addresses: the requests,
//     without an extension, that could pass through it.
//  3. extension.go adds to each address the extensions that could make a
//     difference: the usual ones, those that rules mention, and those in the
//     names of nearby resources. It also adds the queries and headers that
//     plugins tell apart.
//  4. search.go resolves each request in both snapshots. It is a takeover if the
//     request reached somebody else's page or a redirect, and the result changes.
//
// A new value that somebody else's page has too is also a takeover, even if no
// URL changes: one would as soon as the rules or the settings let it through.
//
// Steps 2 and 3 need to know the hosts, extensions and targets that the rules
// mention. rule_index.go gathers those once for each version of the rules.
package guard
