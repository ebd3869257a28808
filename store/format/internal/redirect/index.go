package redirect

import (
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format/internal/table"
)

// A Redirect sends one source to a target.
type Redirect struct {
	Source Source
	Target string
	Status int
}

// anywhere returns the same source on every host.
func (s Source) anywhere() Source { return Source{Path: s.Path, Param: s.Param} }

// A rule is a redirect in a node of the map tree.
type rule struct {
	Redirect
	path, match string
	literal     bool // its source and its target are
}

// A survey is what a map tree holds.
type survey struct {
	site     *resolver.Resolver
	rules    []rule            // every node that redirects, in document order
	bySource map[Source]rule   // of two for one source, one that answers
	owners   map[Source][]rule // by the source on every host, those that are for one host
	hosts    map[Origin]string // the nodes that can take a host's rules
	families map[family]rule   // one rule of each node of the query plugin
	probed   []Origin          // where a rule for every host has to win
}

func newSurvey(site *resolver.Resolver) *survey {
	s := &survey{site: site, bySource: map[Source]rule{}, owners: map[Source][]rule{}, hosts: map[Origin]string{}, families: map[family]rule{}}
	s.visit(site.MapRoot(), site.Tree().Node(site.MapRoot()), "")
	for _, host := range site.Hosts() {
		if req, err := resolver.ParseRequest(host.Origin); err == nil && host.Path != s.hosts[Origin{}] {
			s.probed = append(s.probed, originOf(req))
		}
	}
	s.probed = append(s.probed, otherHost())
	return s
}

// otherHost stands for the hosts that have no rules of their own.
func otherHost() Origin { return Origin{"https", "other.invalid", 443} }

// visit surveys the children of a node, whose keys begin with prefix.
func (s *survey) visit(parent string, node *resolver.Node, prefix string) {
	for child := range node.Children() {
		path, props := resolver.Join(parent, child.Name()), child.Props()
		key := prefix + child.Name()
		if len(props.Texts(resolver.PropMatch)) > 0 {
			key = prefix + props.Text(resolver.PropMatch)
		}
		if props.Has(resolver.PropPlugin) {
			s.addQueryRules(path, props)
		} else if props.Has(resolver.PropRedirect) {
			s.addRule(path, props)
		}
		if strings.HasSuffix(key, "$") {
			continue
		}
		if o, rest, ok := cutKey(key + "/"); ok && rest == "" && s.hosts[o] == "" {
			s.hosts[o] = path
		}
		s.visit(path, child, key+"/")
	}
}

func (s *survey) addRule(path string, props resolver.Props) {
	r := rule{path: path, match: props.Text(resolver.PropMatch)}
	if compiled, _ := s.site.Rule(path); len(compiled.Incoming) == 1 && strings.HasSuffix(r.match, "$") {
		entry := compiled.Incoming[0]
		var exact bool
		r.Source, exact = readSource(entry.Pattern)
		r.Target, r.literal = resolver.UnquoteReplacement(entry.Replacements[0])
		r.Status, r.literal = entry.Status, r.literal && exact
	}
	s.add(r)
}

func (s *survey) add(r rule) {
	s.rules = append(s.rules, r)
	if !r.literal {
		return
	}
	if rival, taken := s.bySource[r.Source]; !taken || len(s.losses(s.site, r.Redirect)) < len(s.losses(s.site, rival.Redirect)) {
		s.bySource[r.Source] = r
	}
	if !r.Source.Origin.isAny() && answers(s.site, r.Source.Origin, r.Redirect) {
		s.owners[r.Source.anywhere()] = append(s.owners[r.Source.anywhere()], r)
	}
}

// answers reports whether the site answers on a host as a redirect says.
func answers(site *resolver.Resolver, o Origin, r Redirect) bool {
	result, _ := site.Resolve(r.Source.on(o))
	return result.Kind == resolver.Redirect && result.Target == r.Target && result.Status == r.Status
}

// hostsOf lists the hosts on which a rule for an origin has to win.
func (s *survey) hostsOf(o Origin) []Origin {
	if o.isAny() {
		return s.probed
	}
	return []Origin{o}
}

// winner returns the source of the first entry that matches a request, if any does.
func winner(site *resolver.Resolver, req resolver.Request) resolver.Source {
	_, trace, _ := site.TraceResolve(req)
	for _, step := range trace {
		if step.Kind == resolver.StepRule {
			return step.Source
		}
	}
	return resolver.Source{}
}

// losses lists the hosts on which a site does not answer as a redirect says. A
// host with its own redirect for the path is right to keep that.
func (s *survey) losses(site *resolver.Resolver, r Redirect) (lost []Origin) {
	for _, o := range s.hostsOf(r.Source.Origin) {
		owned := r.Source.Origin.isAny() && slices.ContainsFunc(s.owners[r.Source.anywhere()], func(own rule) bool { return own.Source.Origin == o })
		if !owned && !answers(site, o, r) {
			lost = append(lost, o)
		}
	}
	return lost
}

// An Omission is a redirecting node that a list cannot hold.
type Omission struct{ Path, Reason string }

// List returns the site's redirects that read back as they are, in document
// order, and the redirecting nodes that would not.
func List(site *resolver.Resolver) (listed []Redirect, omitted []Omission) {
	s := newSurvey(site)
	for _, r := range s.rules {
		if reason := s.obstacle(r); reason != "" {
			omitted = append(omitted, Omission{r.path, reason})
		} else {
			listed = append(listed, r.Redirect)
		}
	}
	return listed, omitted
}

// obstacle says why a rule cannot be a row of a list, or returns "".
func (s *survey) obstacle(r rule) string {
	if !r.literal {
		return "it is not a redirect from one URL to a fixed target"
	}
	if s.bySource[r.Source].path != r.path {
		return "another rule is for the same URL"
	}
	if lost := s.losses(s.site, r.Redirect); len(lost) > 0 {
		return describeLoss(s.site, r.Source, lost)
	}
	if !r.readsBack() {
		return "its source, target or status is not one that a list can give"
	}
	return ""
}

func (r Redirect) readsBack() bool {
	sources, _ := ParseSources(r.Source.String(), nil)
	target, targetErr := ParseTarget(table.Trim(ShowTarget(r.Target)))
	_, statusErr := ParseStatus(strconv.Itoa(r.Status))
	return slices.Equal(sources, []Source{r.Source}) && target == r.Target && !r.Source.Is(target) && targetErr == nil && statusErr == nil
}

// describeLoss says where a source is answered by something else, and by what.
func describeLoss(site *resolver.Resolver, source Source, lost []Origin) string {
	names := make([]string, len(lost))
	for i, o := range lost {
		if names[i] = o.String(); o == otherHost() {
			names[i] = "hosts without rules"
		}
	}
	rival := "Sling does not match it"
	if first := winner(site, source.on(lost[0])); first.Kind != "" {
		rival = "Sling tries " + first.String() + " first"
	}
	return "it has no effect on " + strings.Join(names, ", ") + ", where " + rival
}

// Unmangled returns the source as a site's rules see it: with "jcr:content" for
// "_jcr_content".
func (s Source) Unmangled(site *resolver.Resolver) Source {
	if strings.Contains(s.Path, "/_") {
		if _, trace, _ := site.TraceResolve(otherHost().at(s.Path)); len(trace) > 0 && trace[0].Kind == resolver.StepUnmangle {
			s.Path = trace[0].After
		}
	}
	return s
}
