package resolver

import (
	"slices"
	"strings"
)

// A Mapping is one value of the setting resource.resolver.mapping, as Sling reads it.
type Mapping struct {
	Inside, Outside    string // a path in the tree, and what stands for it in a URL
	Incoming, Outgoing bool   // the directions in which it applies
}

// ParseMapping reads a mapping such as "/content/:/". The operator ">" makes it
// incoming, "<" outgoing, and ":" or "-" both. No text is an error: a mistyped
// mapping just means something else.
func ParseMapping(text string) Mapping {
	at := mappingOperator(text)
	if at < 0 {
		return Mapping{Inside: text, Outside: text, Incoming: true, Outgoing: true}
	}
	return Mapping{Inside: text[:at], Outside: text[at+1:], Incoming: text[at] != '<', Outgoing: text[at] != '>'}
}

// mappingOperator returns the offset of the last ":", "<" or ">" that has text on
// both sides, or else that of the first "-" after the first byte, or else -1.
func mappingOperator(text string) int {
	if len(text) < 2 {
		return -1
	}
	if i := strings.LastIndexAny(text[1:len(text)-1], ":<>"); i >= 0 {
		return 1 + i
	}
	if i := strings.IndexByte(text[1:], '-'); i >= 0 {
		return 1 + i
	}
	return -1
}

// settingDrafts returns the entries that an environment's settings give, in the
// order in which Sling reads them: virtual URLs, then mappings.
func settingDrafts(settings *Settings, environmentPath string) (incoming, outgoing []draft) {
	virtualIn, virtualOut := virtualURLDrafts(settings.VirtualURLs, environmentPath)
	mappingIn, mappingOut := mappingDrafts(settings.Mappings, environmentPath)
	return append(virtualIn, mappingIn...), append(virtualOut, mappingOut...)
}

// virtualURLDrafts returns an entry in each direction for each virtual URL.
func virtualURLDrafts(texts []string, environmentPath string) (incoming, outgoing []draft) {
	for _, text := range effectiveVirtualURLs(texts) {
		// A virtual URL is written the other way round, as "outside:inside".
		pair := ParseMapping(text)
		outside := pair.Inside
		inside := pair.Outside
		if outside == inside {
			continue
		}
		source := Source{Kind: FromSetting, Path: environmentPath, Text: text}
		toInside := entry{replacements: []string{inside}, source: source}
		toOutside := entry{replacements: []string{outside}, source: source}
		incoming = append(incoming, draft{anyHostPattern + outside + "$", toInside})
		outgoing = append(outgoing, draft{"^" + inside + "$", toOutside})
	}
	return incoming, outgoing
}

// mappingDrafts returns an incoming entry for each outside, and an outgoing
// entry for each inside.
func mappingDrafts(texts []string, environmentPath string) (incoming, outgoing []draft) {
	for _, text := range texts {
		mapping := ParseMapping(text)
		source := Source{Kind: FromSetting, Path: environmentPath, Text: text}
		if mapping.Incoming && mapping.Outside != "" {
			incoming = addReplacement(incoming, anyHostPattern+mapping.Outside, mapping.Inside, source)
		}
		if mapping.Outgoing && mapping.Inside != mapping.Outside {
			outgoing = addReplacement(outgoing, mapping.Inside, mapping.Outside, source)
		}
	}
	for i := range outgoing {
		d := &outgoing[i]
		// In links, the last mapping comes first.
		slices.Reverse(d.replacements)
		slices.Reverse(d.sources)
		d.source = d.sources[0]
		// Sling adds to an entry with the same pattern only if the inside begins with "^".
		d.replaces = !strings.HasPrefix(d.pattern, "^")
	}
	return incoming, outgoing
}

// addReplacement extends the draft with this pattern, starting one if need be.
func addReplacement(drafts []draft, pattern, replacement string, source Source) []draft {
	i := slices.IndexFunc(drafts, func(d draft) bool { return d.pattern == pattern })
	if i < 0 {
		i = len(drafts)
		drafts = append(drafts, draft{pattern, entry{source: source}})
	}
	drafts[i].replacements = append(drafts[i].replacements, replacement)
	drafts[i].sources = append(drafts[i].sources, source)
	return drafts
}

// effectiveVirtualURLs drops each pair that shares a side with a later one.
func effectiveVirtualURLs(texts []string) []string {
	var kept []string
	for _, text := range texts {
		pair := ParseMapping(text)
		kept = slices.DeleteFunc(kept, func(earlier string) bool {
			other := ParseMapping(earlier)
			return other.Inside == pair.Inside || other.Outside == pair.Outside
		})
		kept = append(kept, text)
	}
	return kept
}
