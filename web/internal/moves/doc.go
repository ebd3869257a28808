// Package moves works out what else has to change when a page is moved or renamed,
// so that every URL that worked still leads to it.
//
// Say https://de.example serves /content/de, and the page /content/de/a becomes
// /content/de/b. In each environment, [Move] then
//
//  1. rewrites the rules and settings that name /content/de/a (targets.go);
//  2. deletes a redirect that an earlier move left at /b, which would hide the
//     page there (earlier_redirects.go);
//  3. points the redirects of earlier moves, and those that name the URL
//     https://de.example/a, straight at the new place, so that no chain grows;
//  4. redirects each address that the page has left, if asked to (redirects.go).
//
// Last, it updates the saved checks that name the page (checks.go). Step 4 writes
// one [ruleform.MoveRedirect] for each address, which covers the pages below too:
//
//	/etc/map/https/de.example.443/a
//	    sling:match     a([./;].*)?$
//	    sling:redirect  /content/de/b$1
//	    sling:status    301
//
// An address, in this package, is a request for a page without its extension. A
// page has several if it has aliases, or if several hosts serve it. Nothing is
// predicted: every address is put to the engine, before and after.
//
// [Create] does step 2 for a new page, and [ReferencesTo] finds what deleting one
// would affect. [Redirect] does step 4 for a page that was moved on the server.
package moves
