package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver/mapkey"
)

// A tool is a program that exports lists. The same cells mean different things to each.
type tool string

// The tools. The lists of Edge Delivery and Shopify are plain.
const (
	toolPlain               tool = ""
	toolRedirectManager     tool = "ACS Redirect Manager"
	toolCloudflare          tool = "Cloudflare's bulk redirects"
	toolRedirection         tool = "the WordPress plugin Redirection"
	toolYoast               tool = "Yoast SEO"
	toolRankMath            tool = "Rank Math"
	toolSafeRedirectManager tool = "Safe Redirect Manager"
)

// toolOfHeader returns the tool that writes these titles.
func toolOfHeader(titles []string) tool {
	words := make([]string, len(titles))
	for i, title := range titles {
		words[i] = wordOf(title)
	}
	hasAny := func(wanted ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) })
	}
	// The first three of Redirect Manager's titles are not enough, since Waymark exports those too.
	beginsLikeRedirectManager := hasAny("sourceurl") && hasAny("statuscode")
	switch {
	case hasAny("evaluateuri", "ignorecontextprefix", "contextprefixignored"),
		beginsLikeRedirectManager && hasAny("offtime", "ontime", "untildate", "redirectuntil", "matchtype"):
		return toolRedirectManager
	case hasAny("subpathmatching"):
		return toolCloudflare
	case hasAny("enableregex"):
		return toolSafeRedirectManager
	case hasAny("origin") && hasAny("format"):
		return toolYoast
	case hasAny("matching") && hasAny("destination"):
		return toolRankMath
	case hasAny("regex") && hasAny("code"):
		return toolRedirection
	}
	return toolPlain
}

// recognizeUntitled gives a table with no header the roles of a tool whose rows it
// has, and reports whether there is one.
func (l *layout) recognizeUntitled() bool {
	isFlag := func(cell string) bool { return isOneOf(cell, "", "true", "false") }
	isDigitFlag := func(cell string) bool { return cell == "0" || cell == "1" }
	isNumber := func(cell string) bool {
		_, err := strconv.Atoi(cell)
		return err == nil
	}
	onlyFlagsFrom := func(first int) bool {
		for i := first; i < len(l.roles); i++ {
			if !l.always(i, isFlag) {
				return false
			}
		}
		return len(l.roles) > first
	}
	var roles []Role
	switch {
	case l.mostly(0, mapkey.HasHost) && l.mostly(1, mapkey.HasScheme) && !l.mostly(2, isFlag) && onlyFlagsFrom(3):
		l.tool = toolCloudflare
		roles = []Role{RoleSource, RoleTarget, RoleStatus, roleQuery, roleSubdomains, roleSubpaths, roleKeepSuffix}
	case l.always(2, isDigitFlag) && l.mostly(3, isNumber) && !l.mostly(0, isNumber):
		l.tool = toolRedirection
		roles = []Role{RoleSource, RoleTarget, roleRegex, RoleStatus, roleAction, roleRemark, roleRemark, roleEnabled}
	case l.mostly(2, isNumber) && l.always(3, func(cell string) bool { return isOneOf(cell, "plain", "regex") }):
		l.tool = toolYoast
		roles = []Role{RoleSource, RoleTarget, RoleStatus, roleMatchType}
	case l.always(2, isMatchType) && l.mostly(4, isNumber):
		l.tool = toolRankMath
		roles = []Role{
			roleRemark, RoleSource, roleMatchType, RoleTarget, RoleStatus, roleRemark, roleEnabled, roleIgnoreCase,
		}
	}
	copy(l.roles, roles)
	return roles != nil
}

// trimsSlashes reports whether the tool ignores the first and the final slash of a
// source, and the first of a target.
func (t tool) trimsSlashes() bool {
	return t == toolYoast || t == toolRankMath || t == toolSafeRedirectManager
}

// withFirstSlash returns an address of a tool that trims slashes as a URL or a path.
func withFirstSlash(address string) string {
	if address == "" || strings.HasPrefix(address, "/") || mapkey.HasScheme(address) {
		return address
	}
	return "/" + address
}
