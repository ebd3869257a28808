// Package provider holds the built-in sources of resources other than the tree.
// Mount one with [resolver.WithProvider], and requests resolve to its resources
// as they do to nodes.
//
//   - [Files] and [Folder] provide a file system (files.go).
//   - [Merged] provides the search paths, laid over one another (merged.go).
//   - [Handler] provides a resource that stands for an HTTP handler (handler.go).
package provider
