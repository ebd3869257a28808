package resolver

import (
	"slices"
	"strings"
)

// A Mapping is one rule of the settings, as Sling reads it.
type Mapping struct {
	Inside, Outside    string
	Incoming, Outgoing bool
}

// ParseMapping reads a rule such as "/content/:/". No text is an error: a
// mistyped rule just means something else.
func ParseMapping(text string) Mapping {
	if len(text) > 2 {
		if at := 1 + strings.LastIndexAny(text[1:len(text)-1], ":<>"); at > 0 {
			return Mapping{text[:at], text[at+1:], text[at] != '<', text[at] != '>'}
		}
	}
	if at := 1 + strings.IndexByte(text[min(1, len(text)):], '-'); at > 0 {
		return Mapping{text[:at], text[at+1:], true, true}
	}
	return Mapping{text, text, true, true}
}

// settingDrafts returns the entries that an environment's virtual URLs and
// rules give, in their order of arrival.
func settingDrafts(settings *Settings, environment string) (incoming, outgoing []draft) {
	from := func(text string) Source { return Source{Kind: FromSetting, Path: environment, Text: text} }
	for _, text := range survivingVirtualURLs(settings.VirtualURLs) {
		// The sides of a virtual URL stand the other way round.
		pair := ParseMapping(text)
		if outside, inside := pair.Inside, pair.Outside; outside != inside {
			incoming = append(incoming, draft{anyHostPattern + outside + "$", entry{replacements: []string{inside}, source: from(text)}})
			outgoing = append(outgoing, draft{"^" + inside + "$", entry{replacements: []string{outside}, source: from(text)}})
		}
	}
	var in, out []draft
	for _, text := range settings.Mappings {
		rule := ParseMapping(text)
		if rule.Incoming && rule.Outside != "" {
			in = addReplacement(in, anyHostPattern+rule.Outside, rule.Inside, from(text))
		}
		if rule.Outgoing && rule.Inside != rule.Outside {
			out = addReplacement(out, rule.Inside, rule.Outside, from(text))
		}
	}
	for i := range out {
		slices.Reverse(out[i].replacements)
		slices.Reverse(out[i].sources)
		out[i].source, out[i].replaces = out[i].sources[0], !strings.HasPrefix(out[i].pattern, "^")
	}
	return append(incoming, in...), append(outgoing, out...)
}

// addReplacement extends the draft with this pattern, starting one if need be.
func addReplacement(drafts []draft, pattern, replacement string, source Source) []draft {
	i := slices.IndexFunc(drafts, func(d draft) bool { return d.pattern == pattern })
	if i < 0 {
		i, drafts = len(drafts), append(drafts, draft{pattern, entry{source: source}})
	}
	drafts[i].replacements = append(drafts[i].replacements, replacement)
	drafts[i].sources = append(drafts[i].sources, source)
	return drafts
}

// survivingVirtualURLs drops each pair that shares a side with a later one.
func survivingVirtualURLs(texts []string) []string {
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
