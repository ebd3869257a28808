// Package traffic counts what a gateway is asked for. It needs no database.
//
// A [Counter] keeps a cell for each recent URL, and a request costs it one atomic
// addition. All else waits for a [Flusher]. At intervals, that works out which
// aliases the URLs went through, and hands a [Batch] to the store to add up. It
// keeps what it cannot deliver.
//
// Clients choose URLs, so the number of cells is fixed and rare URLs give way to
// frequent ones: a URL's hits are a lower bound. Totals are exact, and so are the
// hits of the rule or vanity path that takes a request.
package traffic
