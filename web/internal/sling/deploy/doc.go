// Package deploy sends a running server the rules and URL properties that differ
// from Waymark's, and sees that they take effect. It never creates, moves, deletes
// or publishes a page.
//
// # The steps
//
//  1. Read what the deploy would write over, since Sling has no conditional write (read.go).
//  2. Plan (plan.go). An item is held if it changed on the server since the pull, if a
//     repository cannot store it (names.go), if it would cut Waymark off, or if it needs
//     a page that the server lacks (safety.go). The rest make the target: the base as
//     it is to become.
//  3. Turn the target into forms (forms.go, fields.go), and note them in the store
//     as [mirror.Unconfirmed].
//  4. Send the forms, read back, and ask the affected URLs until they agree (deploy.go).
//     Only then is the note removed, and the changes are live.
//
// A run that follows a kill or an outage finds the note, takes what has arrived for
// its own, sends the rest, and asks the URLs of both runs.
package deploy
