// Package compare asks a running server about URLs, and holds its answers against Waymark's.
// It changes nothing on either side.
//
// [Run] chooses the URLs that matter (choose.go), asks them, and finds the cause of each
// difference (explain.go). [Ask] only asks.
//
// A GET is the truth for a redirect's status and Location (ask.go), but it does not name the
// page that it finds. The Felix console does, and it gives links too (console.go). Without
// the console, the page is told by its JSON (json.go). What cannot be told either way is
// [Unchecked], and never counts as agreeing.
package compare
