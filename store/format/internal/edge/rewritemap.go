package edge

import (
	"bufio"
	"fmt"
	"io"

	"github.com/waymark/waymark/resolver"
)

// WriteRewriteMap writes a text map for Apache's mod_rewrite. The rules that use
// it shorten a URL to its last slash or dot until they find a row.
func WriteRewriteMap(w io.Writer, engine *resolver.Resolver) ([]Note, error) {
	t, notes := plan(engine, "/.")
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "# Redirects and vanity paths from Waymark, for the rules in its docs/operations/edge.md.\n\n# Hosts\n")
	for _, line := range t.origins {
		fmt.Fprintln(out, line.Key, line.Value)
	}
	fmt.Fprint(out, "\n# Whole URLs\n")
	for _, r := range t.urls {
		fmt.Fprintln(out, r.key, r.answer)
	}
	fmt.Fprint(out, "\n# Beginnings\n")
	for _, r := range t.prefixes {
		fmt.Fprintln(out, r.key+restMark, r.answer)
	}
	return notes, out.Flush()
}
