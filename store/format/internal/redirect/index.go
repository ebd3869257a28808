package redirect

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// A rule is a redirect, with the node of the map tree that holds it.
type rule struct {
	Redirect
	path    string // of the node
	match   string // its sling:match
	literal bool   // it has one source and a fixed target; if not, Redirect has a pattern or means nothing
}

// A ruleIndex holds the redirects that an environment's map tree has already.
type ruleIndex struct {
	env      *resolver.Resolver
	rules    []rule          // every node that redirects, in document order
	bySource map[Source]rule // of two rules for one source, the one that works on more hosts

	// hostRules holds the working rules that are for one host, by their source
	// without that host. A rule for every host must not replace them.
	hostRules map[Source][]rule

	hostNodes  map[mapkey.Origin]string // the node below which an origin's rules go
	queryNodes map[queryGroup]rule      // one rule of each node of the query plugin
	allOrigins []mapkey.Origin          // where a rule for every host has to win

	withoutRedirects *resolver.Resolver // caches contentEnv
}

func newRuleIndex(env *resolver.Resolver) *ruleIndex {
	x := &ruleIndex{
		env:        env,
		bySource:   map[Source]rule{},
		hostRules:  map[Source][]rule{},
		hostNodes:  map[mapkey.Origin]string{},
		queryNodes: map[queryGroup]rule{},
	}
	x.addChildren(env.MapRoot(), env.Tree().Node(env.MapRoot()), "")
	everyHostNode := x.hostNodes[mapkey.Origin{}]
	for _, host := range env.Hosts() {
		req, err := resolver.ParseRequest(host.Origin)
		if err == nil && host.Path != everyHostNode {
			x.allOrigins = append(x.allOrigins, mapkey.OriginOf(req))
		}
	}
	x.allOrigins = append(x.allOrigins, otherHost())
	return x
}

// addChildren indexes the nodes below parent, whose keys begin with keyPrefix.
func (x *ruleIndex) addChildren(parentPath string, parent *resolver.Node, keyPrefix string) {
	for child := range parent.Children() {
		path := resolver.Join(parentPath, child.Name())
		props := child.Props()
		if props.Has(resolver.PropPlugin) {
			x.addPluginNode(path, props)
		} else if props.Has(resolver.PropRedirect) {
			x.addRedirectNode(path, props)
		}

		key := keyPrefix + child.Name()
		if len(props.Texts(resolver.PropMatch)) > 0 {
			key = keyPrefix + props.Text(resolver.PropMatch)
		}
		if strings.HasSuffix(key, "$") {
			continue // Sling ignores its children.
		}
		origin, rest, ok := cutOriginKey(key + "/")
		if ok && rest == "" && x.hostNodes[origin] == "" {
			x.hostNodes[origin] = path
		}
		x.addChildren(path, child, key+"/")
	}
}

func (x *ruleIndex) addRedirectNode(path string, props resolver.Props) {
	r := rule{path: path, match: props.Text(resolver.PropMatch)}
	compiled, _ := x.env.Rule(path)
	if len(compiled.Incoming) == 1 && strings.HasSuffix(r.match, "$") {
		entry := compiled.Incoming[0]
		source, oneSource := sourceOfPattern(entry.Pattern)
		target, fixedTarget := resolver.UnquoteReplacement(entry.Replacements[0])
		r.Redirect = Redirect{Source: source, Target: target, Status: entry.Status}
		r.literal = oneSource && fixedTarget
		if source, ok := patternSourceOf(entry.Pattern); ok && !r.literal {
			r.Redirect = Redirect{Source: source, Target: entry.Replacements[0], Status: entry.Status}
		}
	}
	x.add(r)
}

func (x *ruleIndex) add(r rule) {
	x.rules = append(x.rules, r)
	rival, taken := x.bySource[r.Source]
	if r.Source.isPattern() && (!taken || len(r.match) > len(rival.match)) {
		x.bySource[r.Source] = r
	}
	if !r.literal {
		return
	}
	if !taken || len(x.lostOrigins(x.env, r.Redirect)) < len(x.lostOrigins(x.env, rival.Redirect)) {
		x.bySource[r.Source] = r
	}
	if !isEveryHost(r.Source.Origin) && r.worksOn(x.env, r.Source.Origin) {
		x.addHostRule(r)
	}
}

func (x *ruleIndex) addHostRule(r rule) {
	source := r.Source.onEveryHost()
	x.hostRules[source] = append(x.hostRules[source], r)
}

// worksOn reports whether env answers at an origin as the redirect says.
func (r Redirect) worksOn(env *resolver.Resolver, origin mapkey.Origin) bool {
	result, _ := env.Resolve(r.Source.requestOn(origin)) // An error is no redirect.
	return result.Kind == resolver.Redirect && result.Target == r.Target && result.Status == r.Status
}

// originsToWin lists where a rule for an origin, or for every host, has to win.
func (x *ruleIndex) originsToWin(origin mapkey.Origin) []mapkey.Origin {
	if isEveryHost(origin) {
		return x.allOrigins
	}
	return []mapkey.Origin{origin}
}

// lostOrigins lists where env does not answer as a redirect says, though it
// should. A host with its own redirect for the path is right to keep that.
func (x *ruleIndex) lostOrigins(env *resolver.Resolver, r Redirect) (lost []mapkey.Origin) {
	for _, origin := range x.originsToWin(r.Source.Origin) {
		isOnOrigin := func(own rule) bool { return own.Source.Origin == origin }
		keepsItsOwn := isEveryHost(r.Source.Origin) && slices.ContainsFunc(x.hostRules[r.Source], isOnOrigin)
		if !keepsItsOwn && !r.worksOn(env, origin) {
			lost = append(lost, origin)
		}
	}
	return lost
}

// describeLoss says where a source is answered by something else, and by what.
func describeLoss(env *resolver.Resolver, source Source, lost []mapkey.Origin) string {
	names := make([]string, len(lost))
	for i, origin := range lost {
		names[i] = origin.String()
		if origin == otherHost() {
			names[i] = "hosts without rules"
		}
	}
	reason := "Sling does not match it"
	if first := firstMatch(env, source.requestOn(lost[0])); first.Kind != "" {
		reason = "Sling tries " + first.String() + " first"
	}
	return "it has no effect on " + strings.Join(names, ", ") + ", where " + reason
}

// firstMatch returns what gave the first entry that matches a request, if any does.
func firstMatch(env *resolver.Resolver, req resolver.Request) resolver.Source {
	_, trace, _ := env.TraceResolve(req) // The steps before an error still count.
	for _, step := range trace {
		if step.Kind == resolver.StepRule {
			return step.Source
		}
	}
	return resolver.Source{}
}
