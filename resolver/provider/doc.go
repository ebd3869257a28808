// Package provider holds the built-in sources of resources other than the tree:
// files, a merged view of the search paths, and HTTP handlers. Mount one with
// [resolver.WithProvider].
package provider
