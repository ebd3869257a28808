package contentpackage

import (
	"fmt"
	"hash/crc32"

	"github.com/waymark/waymark/resolver"
)

// orderChecksum returns a checksum of the entries in which the order of rules
// shows, or "" if it shows in none. It decides between incoming entries of one
// pattern, and between the replacements of an outgoing entry.
//
// A running resolver does not notice that nodes have changed places, but reads
// all its rules again when a property changes. So a package carries this in one.
func orderChecksum(engine *resolver.Resolver) string {
	var ordered []byte
	incoming := engine.WithoutVanities().Incoming()
	for i := 1; i < len(incoming); i++ {
		first := incoming[i-1]
		if first.Pattern == incoming[i].Pattern && incoming[i].Source.Kind == resolver.FromRule {
			ordered = fmt.Appendf(ordered, "%q %q %d\n", first.Pattern, first.Replacements, first.Status)
		}
	}
	for _, entry := range engine.Outgoing() {
		if len(entry.Replacements) > 1 && entry.Source.Kind == resolver.FromRule {
			ordered = fmt.Appendf(ordered, "%q %q\n", entry.Pattern, entry.Replacements)
		}
	}
	if ordered == nil {
		return ""
	}
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(ordered))
}
