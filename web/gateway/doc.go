// Package gateway puts a site's mappings to work on HTTP requests.
//
// Each request is resolved by the [resolver.Resolver] that is current at that
// moment. The gateway answers a redirect itself. Any other request has its path
// replaced by the resolved one and is handed on: to an origin server or a plain
// preview ([New]), or to a handler of yours ([Middleware]).
//
// The gateway faces the public, and so is stricter than Sling. It hands on no
// path with a ".." segment, nothing of any environment's map tree and nothing of
// /conf/waymark, and lets no request choose the host of a redirect.
//
// It needs no database and takes no lock.
package gateway
