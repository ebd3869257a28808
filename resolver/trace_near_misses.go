package resolver

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxRivals = 8
	maxMisses = 3
	// closeEnough is how many bytes past the winner a pattern must agree with
	// the text to count as a near miss.
	closeEnough = 3
)

// A rivalry gathers the entries that matched a text too, or nearly did, each
// with the reason why it lost.
type rivalry struct {
	*tracer
	text  string
	won   match
	notes []Note
}

func (v *rivalry) note(source Source, format string, args ...any) {
	known := v.won.entry != nil && source == v.won.entry.source ||
		slices.ContainsFunc(v.notes, func(n Note) bool { return n.Source == source })
	if known || len(v.notes) == maxRivals {
		return
	}
	_, label := v.name(source)
	if source.Kind == FromVanity {
		label += " of " + source.Path
	}
	v.notes = append(v.notes, Note{Subject: label, Text: fmt.Sprintf(format, args...), Source: source})
}

// addContenders explains the entries that the index could not rule out.
func (v *rivalry) addContenders(contenders []*entry) {
	var failed []*entry
	afterWinner := false
	for _, e := range contenders {
		if e == v.won.entry {
			afterWinner = true
			continue
		}
		switch _, matches, err := e.pattern.Find(v.text); {
		case err != nil:
			// One runaway pattern is all the waiting that a trace can afford.
			v.note(e.source, "Comes later, and would take too long to match")
			return
		case matches && afterWinner:
			v.note(e.source, "Also matches, but %s", v.whyLater(e))
		case matches && e.plugin != nil: // it has a step of its own
		case matches:
			v.note(e.source, "Matches, but is skipped because its target is malformed")
		case !afterWinner:
			failed = append(failed, e)
		}
	}
	for _, e := range failed[:min(len(failed), maxMisses)] {
		if e.source.Kind != FromVanity {
			v.note(e.source, "Begins alike, but its pattern %s does not match", e.pattern)
		}
	}
}

func (v *rivalry) whyLater(e *entry) string {
	winner := v.won.entry
	winnerIsVanity, isVanity := winner.source.Kind == FromVanity, e.source.Kind == FromVanity
	switch {
	case winnerIsVanity && !isVanity && v.resolver.settings.VanityPrecedence:
		return "vanity paths go first in this environment"
	case e.length < winner.length && isVanity && !winnerIsVanity:
		return fmt.Sprintf("is hidden: its pattern is shorter (%d against %d)", e.length, winner.length)
	case e.length < winner.length:
		return fmt.Sprintf("its pattern is shorter (%d against %d)", e.length, winner.length)
	case e.length > winner.length:
		return "it has to wait for the vanity paths of a deeper path"
	case isVanity != winnerIsVanity:
		return "a rule goes before a vanity path of the same length"
	case comparePatterns(winner, e) != 0:
		return "its pattern is as long and comes later in the alphabet"
	case e.order < winner.order:
		return fmt.Sprintf("its vanity order is lower (%d against %d)", e.order, winner.order)
	}
	return "it has the same pattern and comes later"
}

// addSharers explains the other rules that were merged into an outgoing entry.
func (v *rivalry) addSharers(chosen int) {
	for i, source := range v.won.entry.sources {
		if source != v.won.entry.sourceOf(chosen) && len(v.notes) < maxMisses {
			_, label := v.name(source)
			text := "Serves the same tree, as " + v.won.entry.replacements[i]
			v.notes = append(v.notes, Note{Subject: label, Text: text, Source: source})
		}
	}
}

// addIgnoredVanities explains the claims to the request's own vanity key that
// were never in the running.
func (v *rivalry) addIgnoredVanities(req Request) {
	group := v.resolver.tree.vanities.Get(vanityKey(req.Path))
	if group == nil {
		return
	}
	elsewhere := 0
	for _, claim := range group.claims {
		source := claim.source()
		switch {
		case len(v.notes) == maxRivals:
			return
		case !v.resolver.settings.VanityPaths:
			v.note(source, "Vanity paths are switched off in this environment")
		case !v.resolver.AllowsVanity(claim.Carrier):
			v.note(source, "Its page is outside this environment's allow list")
		case strings.HasSuffix(claim.Prefix, ".-1"):
			v.note(source, "Never matches, because its URL has no port")
		case claim.Bound() && elsewhere < maxMisses && !strings.HasPrefix(v.text, claim.Prefix+"/"):
			v.note(source, "Is bound to %s", claim.Origin())
			elsewhere++
		}
	}
}

// addVariants explains the rules that would win for a slightly different request.
func (v *rivalry) addVariants(req Request) {
	try := func(variant Request, why string) {
		if e := v.resolver.rules.firstRuleFor(variant); e != nil && variant != req && !e.matches(v.text) {
			v.note(e.source, "%s", why)
		}
	}
	slashed, lower := req, req
	slashed.Path += "/"
	try(slashed, "Would match with a slash at the end")
	lower.Host, lower.Path = strings.ToLower(req.Host), strings.ToLower(req.Path)
	try(lower, "Would match in lower case")
	if v.won.entry != nil && v.won.entry.source.Kind == FromRule {
		return
	}
	otherHost, hadWWW := strings.CutPrefix(req.Host, "www.")
	if !hadWWW {
		otherHost = "www." + req.Host
	}
	for _, host := range [...]string{req.Host, otherHost} {
		for _, scheme := range [...]string{"https", "http"} {
			variant := Request{Scheme: scheme, Host: host, Port: defaultPort(scheme), Path: req.Path}
			try(variant, "Is for "+variant.Origin()+", not "+req.Origin())
		}
	}
}

// addMisses explains the patterns that follow the text further than the winner
// does, and then part from it. The text's path begins at offset pathStart.
func (v *rivalry) addMisses(t table, pathStart int) {
	for _, miss := range t.buckets.Misses(v.text, max(v.won.span.End, pathStart+1)+closeEnough, maxMisses) {
		source := miss.Value.entries[0].source
		if miss.At == len(v.text) {
			v.note(source, "Longer, but the address ends before its pattern does")
			continue
		}
		start := strings.LastIndexByte(v.text[:miss.At], '/') + 1
		segment := v.text[start:segmentEnd(v.text, start)]
		if word, _, _ := strings.Cut(segment, "."); start+len(word) > miss.At && utf8.ValidString(word) {
			segment = word
		}
		v.note(source, "Longer, but differs from “%s” on", segment)
	}
}
