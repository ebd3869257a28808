// Package ruleform is the console's editor for a rule of the map tree. It turns
// "requests to this URL do that" into Sling's nodes and patterns, and back.
// (The rows of an imported list are written by store/format/internal/redirect.)
//
// A [Form] has two halves, both text. [PlainFields] holds the plain fields, and
// [Raw] the node's Sling properties. [Open] fills both from a node, and
// [Form.Plan] turns whichever half was edited into store operations.
//
// # How a redirect rule is written
//
// Say the plain fields redirect www.example.com/blog, and everything below it, to
// /news, keeping the rest of the path. Then Plan
//
//  1. parses the fields into a plainRule (parse.go);
//  2. makes its pattern and its properties (write_pattern.go);
//  3. puts those in a node below the host's, which it creates if need be
//     (place_node.go);
//  4. asks the engine whether the rule wins its requests, and pads the pattern
//     until it does, since Sling tries the longest first (precedence.go);
//  5. refuses a target that loops, has no page or is redirected again
//     (target_checks.go).
//
// The result is
//
//	/etc/map/https/www.example.com.443/blog
//	    sling:match     blog(/.*)?$
//	    sling:redirect  /news$1
//	    sling:status    301
//
// Nothing here predicts what a rule does: each step is applied to a snapshot in
// memory, and put to the engine. read.go goes the other way, from a node to a
// plainRule. A node that it cannot read opens with the raw half alone.
//
// The package also describes rules for the list of hosts ([Summarize], [Hosts]),
// and writes the redirect that a moved page leaves behind ([MoveRedirect]).
package ruleform
