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
func WriteVanityList(w io.Writer, site *resolver.Resolver) (notes []Note, err error) {
	var lines []string
	for v, err := range vanities(site) {
		if err == nil && (strings.ContainsFunc(v.Key, breaksLine) || strings.TrimSpace(v.Key) != v.Key) {
			err = errors.New("a line cannot hold it")
		}
		if err != nil {
			notes = append(notes, leftOut(sourceOf(v), "", err.Error()))
		} else {
			lines = append(lines, v.Key+"\n")
		}
	}
	slices.Sort(lines)
	_, err = io.WriteString(w, strings.Join(slices.Compact(lines), ""))
	return sorted(notes), err
}

func breaksLine(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }

func sourceOf(v resolver.Vanity) resolver.Source {
	return resolver.Source{Kind: resolver.FromVanity, Path: v.Target, Text: v.Value}
}

// vanities yields each vanity path, and why it works on none of the site's hosts if so.
func vanities(site *resolver.Resolver) iter.Seq2[resolver.Vanity, error] {
	return func(yield func(resolver.Vanity, error) bool) {
		hosts := siteHosts(site)
		for v := range site.Tree().Vanities() {
			if !yield(v, whyHidden(site, v, hosts)) {
				return
			}
		}
	}
}

// siteHosts returns the origins on which visitors look for a vanity path: those
// that the map tree names, if it serves pages on any, and else any other too.
func siteHosts(site *resolver.Resolver) []string {
	var named []string
	others := []string{"https://" + unlistedName}
	for _, known := range site.Hosts() {
		if known.Pattern {
			others = append(others, known.Origin)
		} else {
			named = append(named, known.Origin)
		}
	}
	serves := func(m resolver.Mount) bool {
		return m.Source.Kind == resolver.FromRule && slices.Contains(named, m.At.Origin())
	}
	if slices.ContainsFunc(site.Mounts(), serves) {
		return named
	}
	return append(named, others...)
}

func whyHidden(site *resolver.Resolver, v resolver.Vanity, origins []string) error {
	if !site.AllowsVanity(v.Carrier) {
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
		for _, req.Path = range [...]string{v.Key, v.Key + path.Ext(resolver.PagePath(v.Target))} {
			result, err := site.Resolve(req)
			if err == nil && result.Source == sourceOf(v) {
				return nil
			}
			if winner == (resolver.Source{}) && result.Source.Kind != resolver.FromSetting {
				winner = result.Source
			}
		}
	}
	return takenBy(winner)
}
