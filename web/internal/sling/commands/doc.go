// Package commands holds the test of waymark's pull, deploy, compare and serve against
// a real Sling. It is here because cmd/waymark cannot import slingtest.
package commands
