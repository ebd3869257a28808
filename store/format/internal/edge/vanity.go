package edge

import (
	"errors"
	"io"
	"iter"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
)

// WriteVanityList writes the vanity paths that work, one a line, as the AEM
// dispatcher reads them.
func WriteVanityList(w io.Writer, engine *resolver.Resolver) ([]Note, error) {
	var lines []string
	var notes []Note
	for v, err := range vanities(engine) {
		if err == nil && !fitsLine(v.Key) {
			err = errors.New("a line cannot hold it")
		}
		if err != nil {
			notes = append(notes, leftOutNote(sourceOf(v), ", since "+err.Error()))
			continue
		}
		lines = append(lines, v.Key+"\n")
	}
	slices.Sort(lines)
	_, err := io.WriteString(w, strings.Join(slices.Compact(lines), ""))
	return sortedUnique(notes), err
}

func fitsLine(text string) bool {
	return !strings.ContainsFunc(text, breaksLine) && strings.TrimSpace(text) == text
}

func breaksLine(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }

func sourceOf(v resolver.Vanity) resolver.Source {
	return resolver.Source{Kind: resolver.FromVanity, Path: v.Target, Text: v.Value}
}

// vanities yields each vanity path, with an error that says why if it works on no origin.
func vanities(engine *resolver.Resolver) iter.Seq2[resolver.Vanity, error] {
	return func(yield func(resolver.Vanity, error) bool) {
		origins := vanityOrigins(engine)
		for v := range engine.Tree().Vanities() {
			if !yield(v, checkVanity(engine, v, origins)) {
				return
			}
		}
	}
}

// vanityOrigins returns the origins on which visitors look for a vanity path. If
// the map tree serves pages on an origin that it names, they are the named ones.
// Otherwise the unlisted ones count too.
func vanityOrigins(engine *resolver.Resolver) []string {
	var named []string
	others := []string{"https://" + unlistedHost}
	for _, known := range engine.Hosts() {
		if known.Pattern {
			others = append(others, known.Origin)
		} else {
			named = append(named, known.Origin)
		}
	}
	servesNamedOrigin := func(m resolver.Mount) bool {
		return m.Source.Kind == resolver.FromRule && slices.Contains(named, m.At.Origin())
	}
	if slices.ContainsFunc(engine.Mounts(), servesNamedOrigin) {
		return named
	}
	return append(named, others...)
}

// checkVanity returns nil if a vanity path works on one of the origins, bare or
// with its page's extension, and else the reason why not.
func checkVanity(engine *resolver.Resolver, v resolver.Vanity, origins []string) error {
	if !engine.AllowsVanity(v.Carrier) {
		return errors.New("the environment's settings switch it off")
	}
	if v.Bound() {
		origins = []string{v.Origin()}
	}
	var winner resolver.Source
	for _, origin := range origins {
		req, err := resolver.ParseRequest(origin)
		if err != nil {
			continue
		}
		for _, extension := range [...]string{"", path.Ext(resolver.PagePath(v.Target))} {
			req.Path = v.Key + extension
			result, err := engine.Resolve(req)
			if err == nil && result.Source == sourceOf(v) {
				return nil
			}
			if winner == (resolver.Source{}) && result.Source.Kind != resolver.FromSetting {
				winner = result.Source
			}
		}
	}
	return shadowedBy(winner)
}
