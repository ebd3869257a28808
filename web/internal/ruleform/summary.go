package ruleform

import (
	"net/url"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/resolver/plugin"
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
	Plugin   string   // the name of the plugin that decides, if one does
	Choices  []Choice // of a built-in plugin; the fallback is last, and has no value
	Err      error    // why Sling drops or ignores it
}

// Summarize describes the node at path.
func Summarize(r *resolver.Resolver, path string) Summary {
	if rule, ok := readRule(r, catchAll(r, path)); ok {
		return rule.summary()
	}
	if redirect, ok := ReadMoveRedirect(r, path); ok {
		return redirect.summary(r)
	}
	return summarizeNode(r, path)
}

func (rule plainRule) summary() Summary {
	url := rule.url()
	s := Summary{Origin: rule.origin.String(), Requests: url, Example: url, Status: rule.status, Targets: rule.trees}
	if !rule.serves() {
		s.Targets = []string{rule.target}
	}
	switch {
	case rule.serves() && rule.exact:
		s.Does = "Shows the page"
	case rule.serves():
		s.Does = "Serves pages from"
	case rule.exact:
		s.Does = "Redirects to"
	case rule.keepRest:
		s.Does = "Redirects everything, keeping the path, to"
	default:
		s.Does = "Redirects everything to"
	}
	return s
}

func (m MoveRedirect) summary(r *resolver.Resolver) Summary {
	compiled, _ := r.Rule(m.Path)
	example := m.From
	example.Path = resolver.PagePath(example.Path)
	return Summary{
		Origin:   m.From.Origin(),
		Requests: m.From.Origin() + mapkey.EscapePath(m.From.Path),
		Does:     "Redirects, with the pages below it, to",
		Targets:  []string{m.Target},
		Status:   compiled.Incoming[0].Status,
		Example:  example.URL(),
	}
}

// summarizeNode describes any node, by its key and its properties.
func summarizeNode(r *resolver.Resolver, path string) Summary {
	compiled, _ := r.Rule(path)
	node := r.Tree().Node(path)
	s := Summary{Requests: compiled.Key, Pattern: true}
	if compiled.Ignored {
		s.Requests = keyPart(node)
	}
	if origin, rest, ok := mapkey.CutKey(childKeyPrefix(r, path)); ok {
		_, literal := resolver.Unquote(rest)
		s.Pattern = !literal
		s.Origin = origin.String()
		s.Requests = s.Origin + "/" + rest
		if !isNamed(node) {
			s.Requests = strings.TrimSuffix(s.Requests, "/")
		}
	}
	s.describeEffect(node.Props(), compiled)
	if probes := Probes(r, path); len(probes) > 0 {
		s.Example = probes[0].URL()
	}
	if node.Props().Has(resolver.PropPlugin) {
		s.describePlugin(node.Props(), compiled)
	}
	_, s.Err = checkCompiles(r, path)
	return s
}

func (s *Summary) describeEffect(props resolver.Props, compiled resolver.Rule) {
	s.Targets = props.Texts(resolver.PropInternalRedirect)
	switch {
	case props.Has(resolver.PropRedirect):
		s.Does = "Redirects to"
		s.Targets = []string{props.Text(resolver.PropRedirect)}
	case len(s.Targets) == 0:
		s.Does = "Has no effect of its own"
	case len(compiled.Incoming) == 0 && len(compiled.Outgoing) > 0:
		s.Does = "Makes the links for"
	default:
		s.Does = "Rewrites the path to"
	}
	for _, entry := range compiled.Incoming {
		s.Status = entry.Status
	}
}

func (s *Summary) describePlugin(props resolver.Props, compiled resolver.Rule) {
	s.Plugin = props.Text(resolver.PropPlugin)
	s.Targets = nil
	if covered, ok := pluginCoverage(compiled); ok {
		s.Origin = covered.origin.String()
		s.Requests = covered.pluginURL()
		s.Pattern = false
		s.Example = s.Requests
	}
	if !isBuiltinPlugin(s.Plugin) {
		s.Does = "Asks the plugin " + s.Plugin
		return
	}

	name := props.Text(plugin.PropName)
	s.Choices = storedChoices(props)
	switch s.Plugin {
	case languagePlugin:
		s.Does = "Chooses by the visitor’s language"
	case queryPlugin:
		s.Does = "Chooses by the query parameter " + name
		if len(s.Choices) > 0 && s.Example != "" && !props.Bool(plugin.PropPatterns) {
			s.Example += "?" + url.Values{name: {s.Choices[0].Value}}.Encode()
		}
	default:
		s.Does = "Chooses by the " + s.Plugin + " " + name
	}
	if fallback := props.Text(plugin.PropFallback); fallback != "" {
		s.Choices = append(s.Choices, Choice{Target: fallback})
	}
	for _, choice := range s.Choices {
		s.Targets = append(s.Targets, choice.Target)
	}
	status, _ := props.Int(plugin.PropStatus)
	s.Status = int(status)
}
