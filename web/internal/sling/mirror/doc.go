// Package mirror keeps Waymark's tree in step with a running server's. It does no I/O.
//
// Three trees take part: the server as it was last seen (the base), Waymark's own
// (ours), and the server as it is now (theirs). They are compared by [Item]: a
// page, one of its URL properties, a rule, the order of a folder of rules, or a setting.
//
//	base      ours      theirs    [State.Merge]
//	angebote  angebote  aktionen  takes the server's
//	angebote  aktionen  angebote  keeps ours, which waits to be deployed
//	angebote  aktionen  aktionen  has nothing to do
//	angebote  aktionen  sale      keeps ours, and records a [Conflict]
//
// After a merge the base is always theirs. So what waits to be deployed is simply
// what differs between the base and ours ([State.Differences]), less the conflicts.
// A conflict is only a mark on an item, which an admin takes off ([State.KeepOurs])
// or makes pointless by changing ours ([State.TakeServers]).
//
// Save a merge's ops before its state. If the process dies in between, the next
// merge finds ours equal to theirs, and has nothing to do.
package mirror
