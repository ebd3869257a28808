// Package redirect turns the rows of a redirect list into rules of a map tree,
// and back. (A rule typed into the console is written by web/internal/ruleform.)
//
// The row
//
//	https://www.example.com/old.html,/new.html,301
//
// becomes a child of its host's node, with the path as an escaped pattern that
// ends in "$":
//
//	/etc/map/https/www.example.com.443/old-html
//	    sling:match     old\.html$
//	    sling:redirect  /new.html
//	    sling:status    301
//
// A source that is only a path, such as /old.html, is for every host. Its rule
// goes below the node any-host. Sources that differ only in the value of one
// query parameter, such as /index.php?id=1 and /index.php?id=2, share one node of
// the query plugin.
//
// Sling tries the longest pattern first, so a new rule may lose to a broader one.
// [Plan] asks the engine whether each rule wins, and pads its pattern until it
// does. [List] finds the rules that Plan would write again, for an export, and
// [Prune] deletes those that a list lacks.
package redirect
