package format

import (
	"slices"
	"strings"
	"unicode"
)

// The roles that only a title gives, and that nobody picks.
const (
	roleOffTime        Role = "off time"
	roleOnTime         Role = "on time"
	roleMatchType      Role = "match type"
	roleRegex          Role = "regex"
	roleIgnoreCase     Role = "ignore case"
	roleQuery          Role = "query string"
	roleCacheControl   Role = "cache control"
	roleEnabled        Role = "enabled"
	roleVanityRedirect Role = "vanity redirect"
	roleVanityOrder    Role = "vanity order"
)

// roleOfTitle returns the role of a column by its usual names, or RoleSkip. A
// vague name has its role only if no other column has that.
func roleOfTitle(title string) (role Role, vague bool) {
	title, _, _ = strings.Cut(strings.ToLower(title), "(")
	word := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return r
		}
		return -1
	}, title)
	if strings.Contains(title, "/") {
		return RoleSkip, false // "/old" is a value
	}
	stem := word
	for _, noun := range []string{"urls", "url", "uri", "paths", "path", "address", "link", "page"} {
		stem = strings.TrimSuffix(stem, noun)
	}
	switch strings.TrimPrefix(stem, "sling") {
	case "source", "src", "from", "old", "original", "legacy", "request", "redirectfrom", "redirectsource":
		return RoleSource, false
	case "target", "dest", "destination", "to", "new", "redirectto", "redirectsto", "redirecttarget":
		return RoleTarget, false
	case "redirect", "location", "final":
		return RoleTarget, true
	case "statuscode", "httpstatus", "httpcode", "httpstatuscode", "redirectcode", "redirectstatus", "responsecode":
		return RoleStatus, false
	case "status", "code", "type", "redirecttype":
		return RoleStatus, true
	case "content", "resource", "node", "jcr":
		return RolePage, false
	case "":
		if word != "" {
			return RolePage, !strings.HasPrefix(word, "page")
		}
	case "alias", "aliases":
		return RoleAlias, false
	case "vanity", "vanities":
		return RoleVanity, false
	}
	return roleOfOption(word), false
}

func roleOfOption(word string) Role {
	switch word {
	case "offtime", "untildate", "until", "validuntil", "expiry", "expires", "expirydate", "expiration", "expirationdate", "enddate":
		return roleOffTime
	case "ontime", "effectivefrom", "validfrom", "startdate":
		return roleOnTime
	case "matchtype":
		return roleMatchType
	case "regex", "regexp", "isregex":
		return roleRegex
	case "ignorecase", "caseinsensitive":
		return roleIgnoreCase
	case "querystring", "preservequerystring":
		return roleQuery
	case "cachecontrol":
		return roleCacheControl
	case "enabled", "active":
		return roleEnabled
	case "vanityredirect":
		return roleVanityRedirect
	case "vanityorder", "slingvanityorder":
		return roleVanityOrder
	}
	return RoleSkip
}

// rolesOfHeader returns the role of each title.
func rolesOfHeader(titles []string) []Role {
	roles, fallbacks := make([]Role, len(titles)), make([]Role, len(titles))
	for i, title := range titles {
		var vague bool
		if roles[i], vague = roleOfTitle(title); vague {
			roles[i], fallbacks[i] = RoleSkip, roles[i]
		}
	}
	has := func(role Role) bool { return slices.Contains(roles, role) }
	for i, role := range fallbacks {
		if role != "" && !has(role) {
			roles[i] = role
		}
	}
	recast := func(from, to Role) {
		if i := slices.Index(roles, from); i >= 0 {
			roles[i] = to
		}
	}
	switch addresses := has(RoleAlias) || has(RoleVanity); {
	case !addresses && has(RoleSource):
		recast(RolePage, RoleSkip)
	case !addresses: // "URL, redirect to"
		recast(RolePage, RoleSource)
	case !has(RolePage) && !has(RoleSource): // "vanity path, target"
		recast(RoleTarget, RolePage)
	}
	return roles
}

// isHeader reports whether the titles name all the columns that a list needs.
func isHeader(titles []string) bool { return suffice(rolesOfHeader(titles)) }

func suffice(roles []Role) bool {
	has := func(role Role) bool { return slices.Contains(roles, role) }
	return has(RoleSource) && has(RoleTarget) || has(RolePage) && (has(RoleAlias) || has(RoleVanity))
}
