// Package exporttest holds only tests. They install each export for Sling on a
// real server, then a later version over it, and require the server's answers to
// equal Waymark's. They live here because package format may not import net/http.
package exporttest
