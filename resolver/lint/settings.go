package lint

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

func (p *pass) checkSettings() {
	if p.other != nil {
		return
	}
	settings, path := p.site.Settings(), p.environmentPath()
	for _, text := range slices.Concat(settings.Mappings, settings.VirtualURLs) {
		rule := resolver.ParseMapping(text)
		f := Finding{Code: SuspectSetting, Path: path, Detail: text}
		switch why := misreading(text, rule); {
		case why == "":
		case rule.Inside == text:
			p.report(f, "Sling finds no two sides in the setting %s, because %s.", text, why)
		default:
			p.report(f, "Sling reads the setting %s as “%s” and “%s”, because %s.", text, rule.Inside, rule.Outside, why)
		}
	}
	for _, text := range settings.Mappings {
		p.checkMapping(text, Finding{Code: InvalidPattern, Path: path, Detail: text})
	}
	if settings.VanityPaths && deniesAll(settings) {
		f := Finding{Code: SuspectSetting, Path: path, Detail: "deny list"}
		p.report(f, "A deny list with no allow list switches every vanity path off: allow / to keep the rest.")
	}
}

func deniesAll(settings resolver.Settings) bool {
	return len(settings.VanityDeny) > 0 && len(settings.VanityAllow) == 0
}

// misreading says why a rule splits where it was hardly meant to, or returns "".
func misreading(text string, rule resolver.Mapping) string {
	operator := strings.TrimSuffix(strings.TrimPrefix(text, rule.Inside), rule.Outside)
	inside := strings.NewReplacer("(?<", "", "(?>", "").Replace(rule.Inside)
	switch {
	case strings.Contains(text, "&lt;") || strings.Contains(text, "&gt;"):
		return "an XML entity stands where < or > was meant"
	case operator == ":" && strings.HasPrefix(rule.Outside, "//") && strings.HasSuffix(strings.TrimSuffix(rule.Inside, "s"), "http"):
		return "it splits at the colon of the URL"
	case operator == ":" && strings.ContainsAny(inside, "<>"):
		return "it splits at its last colon"
	case operator == "-" && (!strings.HasSuffix(rule.Inside, "/") || !strings.HasPrefix(rule.Outside, "/")):
		return "it has no :, < or > between two sides and so splits at its dash"
	case operator == "" && strings.ContainsAny(text, ":<>"):
		return "its operator has nothing on one side"
	}
	return ""
}

func (p *pass) checkMapping(text string, f Finding) {
	rule := resolver.ParseMapping(text)
	var entries []resolver.Entry
	if rule.Incoming && rule.Outside != "" {
		entries = append(entries, resolver.Entry{Pattern: "^[^/]+/[^/]+" + rule.Outside, Replacements: []string{rule.Inside}})
	}
	if rule.Outgoing && rule.Inside != rule.Outside {
		entries = append(entries, resolver.Entry{Pattern: rule.Inside, Replacements: []string{rule.Outside}})
	}
	for _, entry := range entries {
		if err := resolver.CheckPattern(entry.Pattern); err != nil {
			p.report(f, "Sling drops the setting %s, because its pattern %s does not compile (%v).", text, entry.Pattern, err)
		} else {
			p.checkReplacements(entry, f)
		}
	}
}
