// Package mapkey turns a URL, as a person types it, into the key of a map rule,
// and back. The console's forms and the list importer both use it, so they read
// and write rules alike.
//
// Sling matches a request as the text "scheme/host.port/path". A rule's key is a
// pattern for that text, put together from the rule's node and the nodes above
// it. For the typed URL "Shop.example:8443/old.html":
//
//	ParseURL     the origin https://shop.example:8443, and the rest /old.html
//	Origin.Key   https/shop.example.8443/
//	QuotePath    old\.html
//
// So the key of a rule for exactly that URL is
//
//	https/shop.example.8443/old\.html$
//
// [CutKey] and [UnquotePath] read a key back, and [EscapePath] writes the path
// for a person again. [RedirectStatuses] lists the statuses that a rule may have.
package mapkey
