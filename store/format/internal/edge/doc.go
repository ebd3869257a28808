// Package edge writes a site's redirects and vanity paths for the web servers
// that stand in front of it.
//
// A server that has such a file either answers a request as the engine does, or
// passes it on untouched. It does not run the rules. It looks the request up in
// a table: first the whole URL, then the longest listed beginning of it.
//
// The patterns only say which URLs and beginnings are worth a row. What a row
// answers comes from asking the engine, so order, aliases and Sling's oddities
// are not worked out a second time. Where a rule serves pages or cannot be
// expressed, a row that passes requests on keeps shorter redirects away.
//
// Rows are percent-encoded, and servers compare them with the request as it was
// sent. So a file holds no space, quote, backslash or line break of a user's,
// and nothing that a server has decoded reaches a Location header.
package edge
