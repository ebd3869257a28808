// Package resolver turns URLs into pages and pages into links exactly as Apache
// Sling does, and can say why.
//
// A [Tree] is an immutable repository. An [Editor] makes a new version that
// shares everything untouched with the old one, and [Diff] finds the difference
// at the cost of the edit. Rules, aliases and vanity paths are nothing but the
// "sling:" properties of the tree's nodes.
//
// A [Resolver] is a tree under one environment's [Settings]. It answers two
// questions: [Resolver.Resolve] says where a request leads, and [Resolver.Link]
// how to link to a path. A [Snapshot] holds a Resolver for each environment
// that a tree describes, and follows edits by recompiling only what they touch.
//
// Sling sorts its rules into a table and tries one after another. Here the
// rules are filed under the text that their patterns begin with, so only the
// few that could match are tried, in Sling's order.
//
// A [Trace] comes from an observer on the same code that gives the answer.
//
// Everything but an Editor is immutable, and is read without locks.
package resolver
