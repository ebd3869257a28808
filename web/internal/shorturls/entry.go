// Package shorturls lists every alias, vanity path and redirect rule of an
// environment as the public URL that it makes, and plans changes to them.
//
// An [Entry] is one stored value, with the engine's answer to a request for it.
// A [List] holds the entries of one revision, and is immutable. A [Cache] builds
// lists in the background: after an edit to pages or redirects it asks again about
// only the entries that the edit can reach, and after any other about all.
//
// [Addition.Plan] and [Edit.Plan] return operations. Saving them, and deciding
// who may, is left to the policy.
package shorturls

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
)

// A Kind is what makes a short URL.
type Kind string

// The kinds.
const (
	Alias    Kind = "alias"
	Vanity   Kind = "vanity"
	Redirect Kind = "redirect"
)

// A State says whether a request for a short URL gets the answer that was meant.
type State string

// The states.
const (
	Works    State = "works"
	Hidden   State = "hidden"   // Sling ignores it, or something broader goes first
	Conflict State = "conflict" // another page has the address, or it redirects in a loop
)

// An Entry is one alias, vanity path or redirect rule.
type Entry struct {
	ID    string `json:"id"` // the same for as long as Kind, Node and Value are
	Kind  Kind   `json:"kind"`
	Node  string `json:"node"`  // the node that has the property
	Value string `json:"value"` // as it is stored

	URL     string `json:"url"`               // for people to read; a path if no host serves it
	Pattern bool   `json:"pattern,omitempty"` // URL is a rule's pattern
	Host    string `json:"host,omitempty"`
	Target  string `json:"target"` // the page's path, or where a rule redirects to
	Title   string `json:"title,omitempty"`
	Status  int    `json:"status,omitempty"` // of a redirect

	State  State           `json:"state"`
	Reason string          `json:"reason,omitempty"` // why it does not work
	Rival  resolver.Source `json:"rival,omitzero"`   // what is in the way; a page that is so by its name has no Kind

	probes []resolver.Request // what the engine is asked; none if nothing could ask for it
	text   string             // what a search looks at, in lower case
}

// Example returns a URL that tries the entry, or "".
func (e *Entry) Example() string {
	if len(e.probes) == 0 {
		return ""
	}
	return e.probes[0].URL()
}

// EditableBy reports whether someone with these rights may change the entry.
func (e *Entry) EditableBy(rights policy.Rights) bool {
	return rights.Admin() || e.Kind != Redirect && rights.MayEditPage(e.Node)
}

func (e *Entry) fail(state State, rival resolver.Source, reason string) {
	e.State, e.Rival, e.Reason = state, rival, reason
}

// sealed fills in what follows from the other fields.
func (e *Entry) sealed() *Entry {
	e.ID = digest(string(e.Kind), e.Node, e.Value)
	e.text = strings.ToLower(e.URL + "\n" + e.Target + "\n" + e.Title)
	return e
}

func digest(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:10])
}

// compareURLs is a total order in which a host's http and https URLs stand together.
func compareURLs(a, b *Entry) int {
	if order := strings.Compare(withoutScheme(a.URL), withoutScheme(b.URL)); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.Node, b.Node), strings.Compare(a.ID, b.ID))
}

func withoutScheme(url string) string {
	return strings.TrimPrefix(strings.TrimPrefix(url, "https://"), "http://")
}
