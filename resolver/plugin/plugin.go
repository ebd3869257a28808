// Package plugin lets code decide where a request goes.
//
// A map node with a sling:plugin property names a [Factory], which builds a
// [Plugin] from the node's other properties. The plugin takes the node's place
// in the sorted table: when the node's key matches a request, it answers with a
// resource or a redirect, or passes the request on to the next rule.
//
// Sling has no plugins, and ignores the property.
//
// plugin.go has the interfaces. The [Builtin] plugins each choose one of several
// targets (choice.go): by Accept-Language (language.go), or by a header, cookie
// or query parameter (selector.go).
package plugin

// A Config is the properties of a plugin's node.
type Config interface {
	Has(name string) bool
	Text(name string) string
	Texts(name string) []string
	Int(name string) (int64, bool)
	Bool(name string) bool
}

// A Factory builds a plugin, or says in plain words what is wrong with its
// configuration. It is called again whenever the node changes.
type Factory func(Config) (Plugin, error)

// A Plugin answers the requests that its node's key matches. It must be safe
// for concurrent use. An error or a panic fails only that request.
type Plugin interface {
	Resolve(Request) (Answer, error)
}

// A Request is the part of an HTTP request that a plugin sees.
type Request struct {
	Scheme, Host string
	Path         string // percent-decoded
	Query        string // as it was sent
	Rest         string // the end of the path, after what the key matched

	// Header returns a header's value, or "". Each header that is asked for is
	// reported as one on which the answer depends.
	Header func(name string) string
}

// An Answer is a plugin's decision: a Path or a Redirect. One with neither passes
// the request on to the next rule.
type Answer struct {
	Path      string // to look up in the tree
	Redirect  string // a URL, or a path that is then mapped
	Status    int    // of the redirect; 0 means 302
	DropQuery bool   // the redirect does not pass the request's query on
	Why       string // for the trace, such as "Accept-Language prefers de"
}

// A Mapper is a plugin that also makes links.
type Mapper interface {
	// Trees lists the paths below which Map is asked.
	Trees() []string
	// Map returns what follows the node's own URL in the link to a path, or
	// reports false to pass. The request is that for the linking page.
	Map(path string, from Request) (rest string, ok bool, err error)
}

// An Example is the query and header of a request that a plugin answers.
type Example struct {
	Query  string
	Header string // as "Name: value"
}

// An Exemplar is a plugin that lists example requests, so that previews and the
// linter can try each of its answers.
type Exemplar interface {
	Examples() []Example
}
