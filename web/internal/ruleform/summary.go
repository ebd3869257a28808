package ruleform

import (
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Summary says in plain words what a node of the map tree does.
type Summary struct {
	Origin   string   // empty unless its key names one host
	Requests string   // the URL that it is for, or else its pattern
	Pattern  bool     // Requests is a pattern
	Does     string   // such as "Serves pages from"; the Targets complete it
	Targets  []string // repository paths, or one URL
	Status   int      // of a redirect
	Example  string   // a URL to try; empty if none is known
	Plugin   string   // the name of what decides, if Sling does not
	Choices  []Choice // of a built-in plugin; the fallback is last, and has no value
	Fault    error    // why Sling drops or ignores it
}

// Summarize describes the node at path.
func Summarize(r *resolver.Resolver, path string) Summary {
	var s Summary
	if in, ok := read(r, catchAll(r, path)); ok {
		s.Origin, s.Requests, s.Example = in.String(), in.url(), in.url()
		s.Does, s.Targets, s.Status = in.does(), in.trees, in.status
		if !in.serves() {
			s.Targets = []string{in.target}
		}
		return s
	}
	rule, _ := r.Rule(path)
	if f, ok := ReadForward(r, path); ok {
		s.Origin, s.Requests, s.Example = f.From.Origin(), f.From.Origin()+showPath(f.From.Path), f.From.URL()+".html"
		s.describeEffect(r.Tree().Node(path).Props(), rule)
		s.Does, s.Targets = "Redirects, with the pages below it, to", []string{f.Target}
		return s
	}
	node := r.Tree().Node(path)
	s.Requests, s.Pattern = rule.Key, true
	if rule.Ignored {
		s.Requests = keyPart(node)
	}
	if o, rest, ok := cutOrigin(childKey(r, path)); ok {
		_, literal := resolver.Unquote(rest)
		s.Origin, s.Requests, s.Pattern = o.String(), o.String()+"/"+rest, !literal
		if !isNamed(node) {
			s.Requests = strings.TrimSuffix(s.Requests, "/")
		}
	}
	s.describeEffect(node.Props(), rule)
	if requests := Probes(r, path); len(requests) > 0 {
		s.Example = requests[0].URL()
	}
	if node.Props().Has(resolver.PropPlugin) {
		s.describePlugin(node.Props(), rule)
	}
	_, s.Fault = fault(r, path)
	return s
}

func (in intent) does() string {
	switch {
	case in.serves() && in.exact:
		return "Shows the page"
	case in.serves():
		return "Serves pages from"
	case in.exact:
		return "Redirects to"
	case in.keepRest:
		return "Redirects everything, keeping the path, to"
	}
	return "Redirects everything to"
}

func (s *Summary) describeEffect(props resolver.Props, rule resolver.Rule) {
	s.Targets = props.Texts(resolver.PropInternalRedirect)
	switch {
	case props.Has(resolver.PropRedirect):
		s.Does, s.Targets = "Redirects to", []string{props.Text(resolver.PropRedirect)}
	case len(s.Targets) == 0:
		s.Does = "Has no effect of its own"
	case len(rule.Incoming) == 0 && len(rule.Outgoing) > 0:
		s.Does = "Makes the links for"
	default:
		s.Does = "Rewrites the path to"
	}
	for _, entry := range rule.Incoming {
		s.Status = entry.Status
	}
}
