// Package edge exports an environment's redirects and vanity paths for the web
// servers that stand in front of Sling: nginx, Apache and the AEM dispatcher.
//
// A server that has such a file either answers a request as the engine does, or
// passes it on untouched. It does not run the rules. It looks the request up in
// a table: first the whole URL, then the longest listed prefix of it.
//
// The patterns only say which URLs and prefixes are worth a row. What a row
// answers comes from asking the engine, so order, aliases and Sling's oddities
// are not worked out a second time. Where an entry serves pages or cannot be
// expressed, a row that passes requests on keeps shorter redirects away.
//
// The table is made in these steps, which plan.go runs:
//
//  1. Each entry's pattern is reduced to its literal prefixes (prefix.go).
//  2. The prefixes are grouped by origin, as candidates for rows (origin.go).
//  3. Each prefix is given to the first entry that may match below it (route.go).
//  4. The engine is asked what each URL and prefix answers (answer.go).
//  5. Whatever got no row is reported in a note (coverage.go).
//
// For example, a rule that sends http/a.example.80/old/(.+) to
// https://b.example/$1 has the prefix /old/ on the origin http://a.example. Its
// row has the key "http://a.example/old/" and the answer
// "302|https://b.example/<rest>".
//
// Rows are percent-encoded, and servers compare them with the request as it was
// sent. So a file holds no space, quote, backslash or line break of a user's,
// and nothing that a server has decoded reaches a Location header.
package edge
