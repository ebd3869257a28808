package lint

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// checkSettings checks the environment's mapping rules, virtual URLs and vanity lists.
func (p *pass) checkSettings() {
	if p.scope.other != nil {
		return // The other version has the same settings, and so the same findings.
	}
	settings := p.site.Settings()
	for _, text := range slices.Concat(settings.Mappings, settings.VirtualURLs) {
		p.checkSplit(text)
	}
	for _, text := range settings.Mappings {
		p.checkMapping(text)
	}
	if settings.VanityPaths && deniesAllVanities(settings) {
		f := Finding{Code: SuspectSetting, Path: p.environmentPath(), Detail: "deny list"}
		p.report(f, "A deny list with no allow list switches every vanity path off: allow / to keep the rest.")
	}
}

func deniesAllVanities(settings resolver.Settings) bool {
	return len(settings.VanityDeny) > 0 && len(settings.VanityAllow) == 0
}

// checkSplit reports a setting that Sling splits into other sides than were meant.
func (p *pass) checkSplit(text string) {
	rule := resolver.ParseMapping(text)
	reason := whyMisread(text, rule)
	if reason == "" {
		return
	}
	f := Finding{Code: SuspectSetting, Path: p.environmentPath(), Detail: text}
	if rule.Inside == text {
		p.report(f, "Sling finds no two sides in the setting %s, because %s.", text, reason)
	} else {
		p.report(f, "Sling reads the setting %s as “%s” and “%s”, because %s.", text, rule.Inside, rule.Outside, reason)
	}
}

// whyMisread says why a rule splits where it was hardly meant to, or returns "".
func whyMisread(text string, rule resolver.Mapping) string {
	operator := strings.TrimSuffix(strings.TrimPrefix(text, rule.Inside), rule.Outside)
	endsInScheme := strings.HasSuffix(rule.Inside, "http") || strings.HasSuffix(rule.Inside, "https")
	betweenSlashes := strings.HasSuffix(rule.Inside, "/") && strings.HasPrefix(rule.Outside, "/")
	// The < or > of a group's syntax was not meant as an operator.
	withoutGroups := strings.NewReplacer("(?<", "", "(?>", "").Replace(rule.Inside)
	switch {
	case strings.Contains(text, "&lt;") || strings.Contains(text, "&gt;"):
		return "an XML entity stands where < or > was meant"
	case operator == ":" && endsInScheme && strings.HasPrefix(rule.Outside, "//"):
		return "it splits at the colon of the URL"
	case operator == ":" && strings.ContainsAny(withoutGroups, "<>"):
		return "it splits at its last colon"
	case operator == "-" && !betweenSlashes:
		return "it has no :, < or > between two sides and so splits at its dash"
	case operator == "" && strings.ContainsAny(text, ":<>"):
		return "its operator has nothing on one side"
	}
	return ""
}

// checkMapping checks the entries that Sling makes of a mapping rule.
func (p *pass) checkMapping(text string) {
	rule := resolver.ParseMapping(text)
	var entries []resolver.Entry
	if rule.Incoming && rule.Outside != "" {
		const anyHost = "^[^/]+/[^/]+"
		entries = append(entries, resolver.Entry{Pattern: anyHost + rule.Outside, Replacements: []string{rule.Inside}})
	}
	if rule.Outgoing && rule.Inside != rule.Outside {
		entries = append(entries, resolver.Entry{Pattern: rule.Inside, Replacements: []string{rule.Outside}})
	}
	f := Finding{Code: InvalidPattern, Path: p.environmentPath(), Detail: text}
	for _, entry := range entries {
		if err := resolver.CheckPattern(entry.Pattern); err != nil {
			p.report(f, "Sling drops the setting %s, because its pattern %s does not compile (%v).", text, entry.Pattern, err)
		} else {
			p.checkReplacements(entry, f)
		}
	}
}
