// Package fleet keeps gateways on other machines in step with one console,
// through NATS JetStream, which does all the replicating.
//
// The [Console] is the only writer. It keeps three things in JetStream: a
// snapshot of the whole tree, the patches that lead on from it, each filed
// under the version that it applies to, and a head that names the latest
// version. A [Follower] reads the head, and asks for the patch from its own
// version until it is there. If a patch is missing, it starts from the snapshot.
//
// Both sides compare what is with what should be, when woken and once a second
// besides. So a lost message or an outage needs no code of its own: the next
// round makes up for it.
//
// Followers report back in two ways. Their status is a plain message, since the
// next one replaces it. Their traffic waits in a stream until the console has
// saved it.
package fleet
