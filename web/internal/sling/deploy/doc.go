// Package deploy sends a running server the rules and URL properties that differ
// from Waymark's, and sees that they take effect. It never creates, moves, deletes
// or publishes a page.
//
// # The steps
//
//  1. Read what the deploy would write over, since Sling has no conditional write (read.go).
//  2. Plan (plan.go, planner.go). An item is held if it changed on the server since the pull,
//     if a repository cannot store it (names.go), if it would cut Waymark off, or if it needs
//     a page that the server lacks (safety.go). The rest make the target: the base as
//     it is to become.
//  3. Turn the target into forms (forms.go, fields.go, aliases.go). Note each write in the
//     store as [mirror.Unconfirmed], with the URLs that it affects (urls.go), and send the forms.
//  4. Read back, and ask the URLs until they agree (confirm.go). A change is live once its
//     own URLs do, and only then is its note removed.
//
// A run that follows a kill or an outage finds the note, takes what has arrived for
// its own, sends the rest, and asks the URLs of both runs.
package deploy
