// Package traffic counts what a gateway is asked for. It needs no database.
//
// A [Counter] keeps a cell for each recent URL, and a request costs it one atomic
// addition. All else waits for [Counter.Drain], which reads the clock, works out
// which aliases the URLs went through, and returns a [Batch] for the store to
// add up. A [Flusher] does that at intervals, and keeps what it cannot deliver.
//
// Clients choose URLs, so the room for them is fixed and the rare give way to the
// frequent: a URL's hits are a lower bound. Totals are exact, and so are the hits
// of the rule or vanity path that takes a request.
package traffic
