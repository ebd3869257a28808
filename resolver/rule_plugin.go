package resolver

import (
	"cmp"
	"fmt"
	"maps"
	"net/textproto"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/waymark/waymark/resolver/plugin"
)

// A PluginError is the error for a rule whose plugin could not be built.
type PluginError struct {
	Name string
	Err  error
}

func (e *PluginError) Error() string {
	return fmt.Sprintf("the plugin %q cannot run: %v", e.Name, e.Err)
}

func (e *PluginError) Unwrap() error { return e.Err }

// A pluginInstance is the plugin of one rule.
type pluginInstance struct {
	name string
	plugin.Plugin
	trees    []string         // if it is a plugin.Mapper
	examples []plugin.Example // if it is a plugin.Exemplar
}

// catchPanic runs a plugin's code, and turns its panic into an error.
func catchPanic(run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its plugin panicked: %v", cause)
		}
	}()
	return run()
}

// newPlugin builds the plugin that a rule's properties name and configure.
func (ext *extensions) newPlugin(props Props) (*pluginInstance, error) {
	p := &pluginInstance{name: props.Text(PropPlugin)}
	factory := ext.plugins[p.name]
	if factory == nil {
		known := slices.Sorted(maps.Keys(ext.plugins))
		return nil, &PluginError{p.name, fmt.Errorf("the known ones are %s", strings.Join(known, ", "))}
	}
	err := catchPanic(func() (err error) {
		p.Plugin, err = factory(props)
		if err != nil {
			return err
		}
		if mapper, ok := p.Plugin.(plugin.Mapper); ok {
			p.trees = slices.Compact(slices.Sorted(slices.Values(mapper.Trees())))
		}
		if exemplar, ok := p.Plugin.(plugin.Exemplar); ok {
			p.examples = exemplar.Examples()
		}
		return nil
	})
	if err != nil {
		return nil, &PluginError{p.name, err}
	}
	return p, nil
}

// pluginDrafts returns the entries of a rule that names a plugin: one incoming,
// and one outgoing for each tree that the plugin makes links to.
func (m mapNode) pluginDrafts(ext *extensions) (incoming, outgoing []draft, err error) {
	p, err := ext.newPlugin(m.props)
	if err != nil {
		return nil, nil, err
	}
	source := Source{Kind: FromRule, Path: m.path}
	incoming = []draft{{m.incomingPattern(), entry{
		plugin:       p,
		replacements: []string{""}, // An entry with no replacement would never count as a match.
		source:       source,
		analysis:     new(atomic.Pointer[patternAnalysis]),
	}}}
	if looksLikeRegex(m.key) || m.ignoresChildren() {
		return incoming, nil, nil
	}

	url, external := keyToURL(m.key)
	url = strings.TrimSuffix(url, "/") + "/"
	toURL := entry{plugin: p, replacements: []string{url}, external: external, source: source}
	for _, tree := range p.trees {
		outgoing = append(outgoing, draft{Quote(strings.TrimSuffix(tree, "/") + "/"), toURL})
	}
	return incoming, outgoing, nil
}

// forPlugin returns the request as a plugin sees it. The headers that the plugin
// reads are added to vary.
func (r Request) forPlugin(rest string, vary *[]string) plugin.Request {
	return plugin.Request{
		Scheme: r.Scheme,
		Host:   r.Host,
		Path:   r.Path,
		Query:  r.Query,
		Rest:   rest,
		Header: func(name string) string {
			name = textproto.CanonicalMIMEHeaderKey(name)
			if !slices.Contains(*vary, name) {
				*vary = append(*vary, name)
			}
			return r.Header.Get(name)
		},
	}
}

// resolveWithPlugins takes over from firstMatch when the winner is a plugin. It
// asks that plugin and, if it passes, goes on to the later candidates until one
// answers. It sets the result's Vary and, for a plugin's redirect, its Kind,
// Status and DropQuery.
func resolveWithPlugins(
	result *Result, req Request, candidates []*entry, winner match, trace *tracer,
) (targets []string, _ match, err error) {
	lookupKey := req.Subject()
	vary := result.Vary // a copy, so that result can stay on the caller's stack
	for winner.isPlugin() {
		e := winner.entry
		pluginReq := req.forPlugin(lookupKey[winner.span.End:], &vary)
		var answer plugin.Answer
		err = catchPanic(func() (err error) {
			answer, err = e.plugin.Resolve(pluginReq)
			return err
		})
		if err != nil {
			return nil, match{}, &RuleError{e.source, err}
		}
		result.Vary = vary
		if answer.Redirect != "" {
			result.Kind = Redirect
			result.Status = cmp.Or(answer.Status, statusFound)
			result.DropQuery = answer.DropQuery
		}
		target := cmp.Or(answer.Redirect, answer.Path)
		trace.plugin(e, answer.Why, target != "")
		if target != "" {
			return []string{validText(target)}, winner, nil
		}
		candidates = candidates[slices.Index(candidates, e)+1:]
		targets, winner, err = firstMatch(nil, candidates, lookupKey)
	}
	return targets, winner, err
}

// mapWithPlugins is resolveWithPlugins for a link.
func mapWithPlugins(
	path string, from Request, candidates []*entry, winner match, trace *tracer,
) (urls []string, _ match, err error) {
	for winner.isPlugin() {
		e := winner.entry
		var rest string
		var answered bool
		if mapper, ok := e.plugin.Plugin.(plugin.Mapper); ok {
			err = catchPanic(func() (err error) {
				rest, answered, err = mapper.Map(path, from.forPlugin("", new([]string)))
				return err
			})
		}
		if err != nil {
			return nil, match{}, &RuleError{e.source, err}
		}
		trace.plugin(e, "", answered)
		if answered {
			return []string{e.replacements[0] + validText(rest)}, winner, nil
		}
		candidates = candidates[slices.Index(candidates, e)+1:]
		urls, winner, err = firstMatch(nil, candidates, path)
	}
	return urls, winner, err
}

// exampleRequests returns req, and then req with the query and header of each of
// the plugin's examples.
func (p *pluginInstance) exampleRequests(req Request) []Request {
	requests := []Request{req}
	for _, example := range p.examples {
		if header, err := ParseHeader(example.Header); err == nil {
			req.Query = example.Query
			req.Header = header
			requests = append(requests, req)
		}
	}
	return requests
}

// Variants returns requests for the same URL path that plugins may answer
// differently. Each is req with the query and header of one example of a plugin
// whose key matches req, or one of its internal hops.
func (r *Resolver) Variants(req Request) (variants []Request) {
	if !r.UsesHeaders() {
		return nil
	}
	trace := &tracer{resolver: r}
	_, _, _ = r.resolve(req, trace, anyRedirectHost) // The hops up to an error count too.
	for _, lookupKey := range trace.lookupKeys {
		for _, e := range r.rules.incoming.appendCandidates(nil, lookupKey) {
			if e.plugin != nil && e.matches(lookupKey) {
				variants = append(variants, e.plugin.exampleRequests(req)[1:]...)
			}
		}
	}
	return variants
}
