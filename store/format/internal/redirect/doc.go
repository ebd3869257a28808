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
// A subtree or a regular expression becomes one rule whose pattern has groups.
//
// Sling tries the longest pattern first, so a new rule may lose to a broader one.
// [Import] asks the engine whether each rule wins, and pads its pattern until it
// does. [List] finds the literal rules that Import would write again, for an export.
//
// # The steps of an import
//
//	row.go, import.go       the rows, and what becomes of them: start here
//	wanted*.go, regex.go    from a row to its sources, with example requests
//	repository.go           the URLs of sources that are paths of the repository
//	target.go               a path or a whole URL as the target
//	duplicate.go            one redirect for each source
//	plan.go, query.go       writing the rules
//	padding.go, order.go    making each win where the list says that it does
//	check.go                comparing the engine's answers with the rows
package redirect
