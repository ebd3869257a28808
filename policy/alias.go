package policy

import (
	"context"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
)

const maxAliasLength = 255 // in bytes

// CheckAlias says what would come of adding an alias to a page. Takeovers are
// looked for in every environment; the URLs are those of env.
//
// Here, and when it is saved, an alias is refused if:
//
//   - the user may not edit the page (authorise.go);
//   - it is empty, "." or "..", holds one of / ? # or a control character, or is
//     longer than 255 bytes, or the page would have over 100 aliases (validate.go);
//   - the user is an author, and somebody else's sibling has it as its name or
//     alias, or a URL that reaches somebody else's page or a redirect would then
//     lead elsewhere, or one that is reserved or that a rule singles out, or any
//     sibling has the same alias (takeover.go);
//   - it adds an error finding, such as a conflict with the name of a sibling of the
//     user's own, or fails a saved check (confirm.go).
//
// An admin may take an address over, and can force an invalid value, an error or a failing check.
func (p *Policy) CheckAlias(ctx context.Context, user, env, page, alias string) Verdict {
	return p.check(ctx, user, env, newValue{prop: aliasProp(), page: guard.ContainingPage(page), value: alias})
}

func aliasProp() valueProp {
	return valueProp{
		name:        resolver.PropAlias,
		plural:      "aliases",
		maxLength:   maxAliasLength,
		checkSyntax: resolver.CheckAlias,
		tryOnHosts:  tryAliasOnHosts,
	}
}

// tryAliasOnHosts says on which of a page's hosts its alias works.
func tryAliasOnHosts(r *resolver.Resolver, page, alias string) Verdict {
	parent, _ := resolver.Split(page)
	byOrigin := map[string][]resolver.Request{}
	for _, address := range guard.Addresses(r, resolver.Join(parent, alias)) {
		byOrigin[address.Origin()] = append(byOrigin[address.Origin()], address)
	}
	var results hostResults
	for _, origin := range servingOrigins(r, page) {
		if addresses := byOrigin[origin]; len(addresses) > 0 {
			req, works := firstThatOpens(r, addresses, page)
			results.add(req, works)
		}
	}
	return results.verdict(r)
}

// firstThatOpens returns a request for the first of the addresses that opens a
// page. If none does, it returns the first address and false.
func firstThatOpens(r *resolver.Resolver, addresses []resolver.Request, page string) (resolver.Request, bool) {
	for _, address := range addresses {
		if req, ok := requestThatOpens(r, address, page); ok {
			return req, true
		}
	}
	return addresses[0], false
}
