// Package gateway applies an environment's mappings to HTTP requests.
//
// Each request is resolved by the [resolver.Resolver] that is current at that
// moment. The gateway answers a redirect itself. Any other request has its path
// replaced by the resolved one and is passed on: to an origin server or to plain
// stand-in pages ([New]), or to a handler of yours ([Middleware]).
//
// The gateway faces the public, and so is stricter than Sling. It passes on no
// path with a ".." segment and nothing below [resolver.Resolver.ConfigRoots],
// such as a map tree or /conf/waymark. It lets no request choose the host of a
// redirect.
//
// It needs no database and takes no lock.
package gateway
