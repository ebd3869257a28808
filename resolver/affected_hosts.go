package resolver

import (
	"path"
	"slices"
	"strings"
)

// unknownHost stands for the hosts that no rule names, where localhost has rules.
var unknownHost = Request{Scheme: "https", Host: "any.example", Port: 443}

// OnEveryHost returns a request for path on each host that may answer it in its
// own way: the known hosts, those to which a vanity path there is bound, each
// host of a pattern for which there is content, and last two that stand for all
// hosts without rules, localhost and any.example.
func (r *Resolver) OnEveryHost(path string) []Request {
	return r.withFurtherHosts(slices.Clone(r.rules.origins()), path)
}

// withFurtherHosts appends to some known hosts those that OnEveryHost lists after them,
// and makes each a request for path.
func (r *Resolver) withFurtherHosts(hosts []Request, path string) []Request {
	further := slices.Clone(r.claimsTo(vanityKey(path)).hosts)
	for _, tenant := range r.tenants() {
		further = append(further, tenant.start)
	}
	seen := map[string]bool{}
	for _, host := range append(further, localhost, unknownHost) {
		origin := host.Origin()
		if _, known := r.Host(origin); !known && !seen[origin] {
			seen[origin] = true
			hosts = append(hosts, host)
		}
	}
	for i := range hosts {
		hosts[i].Path = path
	}
	return hosts
}

// A claimSummary sums up the vanity paths that have one key.
type claimSummary struct {
	hosts      []Request // those that they are bound to
	extensions []string  // those of their targets
}

// claimsTo sums the claims to a vanity key up. If there are many, it does so only once.
func (r *Resolver) claimsTo(key string) claimSummary {
	claims := r.tree.claimsAt(key)
	if len(claims) <= scanLimit {
		return summarizeClaims(claims)
	}
	if cached, ok := r.affected.claims.Load(key); ok {
		return cached.(claimSummary)
	}
	summary := summarizeClaims(claims)
	r.affected.claims.Store(key, summary)
	return summary
}

func summarizeClaims(claims []Vanity) claimSummary {
	var origins, extensions []string
	for _, claim := range claims {
		if claim.Bound() {
			origins = append(origins, claim.Origin())
		}
		if extension := path.Ext(claim.Target); extension != "" {
			extensions = append(extensions, extension)
		}
	}
	summary := claimSummary{extensions: withoutRepeats(extensions)}
	for _, origin := range withoutRepeats(origins) {
		if req, err := ParseRequest(origin); err == nil {
			summary.hosts = append(summary.hosts, req)
		}
	}
	return summary
}

// A tenant is a host for which a rule that picks its target by the host has
// content. With (.+).example.com → /content/$1, each child of /content makes one.
type tenant struct {
	rule  ruleTarget
	start Request // the host, and the beginning of the path
	tree  string  // what takes the place of that beginning; "" if the rule changes the rest
}

func (r *Resolver) tenants() []tenant { return r.affected.tenants.get(r.findTenants) }

func (r *Resolver) findTenants() []tenant {
	var tenants []tenant
	for _, rule := range r.rules.entryPoints().hostTargets {
		invert := rule.entry.pattern.Inverse(rule.replacement)
		for _, tree := range r.treesPickedBy(rule) {
			keys := invert(path.Join(tree, samplePage))
			if len(keys) == 0 {
				keys = invert(path.Join(tree, PagePath(anyName)))
			}
			for _, key := range keys {
				start, passesRestOn := strings.CutSuffix(key, samplePage)
				req, ok := parsePartialLookupKey(start)
				if !ok {
					continue
				}
				found := tenant{rule: rule, start: req}
				if passesRestOn {
					found.tree = tree
				}
				tenants = append(tenants, found)
			}
		}
	}
	return tenants
}

// appendHostTargets appends the entry's targets that may depend on a part of the host.
func (e *entry) appendHostTargets(dst []ruleTarget) []ruleTarget {
	if e.external || e.analyze().hostGroups == 0 {
		return dst
	}
	for _, replacement := range e.replacements {
		if strings.HasPrefix(replacement, "/") && strings.Contains(replacement, "$") {
			dst = append(dst, ruleTarget{e, replacement})
		}
	}
	return dst
}

// hostGroups returns how many groups the entry's pattern has in its scheme and host.
func (e *entry) hostGroups() int {
	origin, _ := splitPattern(e.pattern.String())
	named := strings.Count(origin, "(?<") - strings.Count(origin, "(?<=") - strings.Count(origin, "(?<!")
	return strings.Count(origin, "(") - strings.Count(origin, "(?") + named
}

// treesPickedBy returns the paths that a target may stand for, with a child of
// the tree in place of each segment that the host may fill in. They end before
// the first segment that is left to the request's path.
func (r *Resolver) treesPickedBy(rule ruleTarget) []string {
	trees := []string{"/"}
	groupsLeft := rule.entry.analyze().hostGroups
	for segment := range strings.SplitSeq(rule.replacement, "/") {
		before, _, hasGroup := strings.Cut(segment, "$")
		if hasGroup && groupsLeft <= 0 {
			break
		}
		groupsLeft -= strings.Count(segment, "$")
		var next []string
		for _, tree := range trees {
			if !hasGroup {
				next = append(next, path.Join(tree, segment))
				continue
			}
			for child := range r.tree.Node(tree).Children() {
				if child.name != ContentNode && strings.HasPrefix(child.name, before) {
					next = append(next, Join(tree, child.name))
				}
			}
		}
		trees = next
	}
	return trees
}

// tenantEntryPoints returns, on each tenant's host, the entry points of the other
// targets of its rule. Those are the trees that the tenants fall back on.
func (r *Resolver) tenantEntryPoints() []entryPoint {
	var points []entryPoint
	for _, tenant := range r.tenants() {
		own, _ := replacementPrefix(tenant.rule.replacement)
		for _, point := range tenant.rule.entry.analyze().entryPoints {
			// Running the rule backwards from the tenants' folder finds each host by itself.
			findsHosts := point.kind == byPattern && strings.HasPrefix(own, point.target)
			if findsHosts || point.replacement == tenant.rule.replacement {
				continue
			}
			start := tenant.start
			start.Path = point.start.Path
			point.start = start
			point.tenant = &tenant
			points = append(points, point)
		}
	}
	return points
}

// tenantTree returns the tree that a replacement stands for on the host of a
// tenant's entry point, if the rest of a request is looked up below it as it is
// below the entry point's own target. Otherwise it returns "".
func (p *entryPoint) tenantTree(replacement string) string {
	if p.tenant == nil || p.tenant.rule.replacement != replacement {
		return ""
	}
	if p.kind != toSubtree || p.start != p.tenant.start || !strings.HasSuffix(p.target, "/") {
		return ""
	}
	return p.tenant.tree
}
