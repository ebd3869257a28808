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

// A PluginError is why a node's plugin could not be built.
type PluginError struct {
	Name string
	Err  error
}

func (e *PluginError) Error() string {
	return fmt.Sprintf("the plugin %q cannot run: %v", e.Name, e.Err)
}
func (e *PluginError) Unwrap() error { return e.Err }

// An instance is the plugin of one map node.
type instance struct {
	name string
	plugin.Plugin
	trees    []string
	examples []plugin.Example
}

// guarded runs a plugin's code, and turns its panic into an error.
func guarded(run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its plugin panicked: %v", cause)
		}
	}()
	return run()
}

func (x *extensions) instantiate(props Props) (*instance, error) {
	p := &instance{name: props.Text(PropPlugin)}
	factory := x.plugins[p.name]
	if factory == nil {
		return nil, &PluginError{p.name, fmt.Errorf("the known ones are %s", strings.Join(slices.Sorted(maps.Keys(x.plugins)), ", "))}
	}
	err := guarded(func() (err error) {
		if p.Plugin, err = factory(props); err != nil {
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

// drafts returns the node's entries. The error is that of its plugin, in which
// case it has none.
func (m mapNode) drafts(x *extensions) (incoming, outgoing []draft, err error) {
	if !m.Props().Has(PropPlugin) {
		return m.incoming(), m.outgoing(), nil
	}
	p, err := x.instantiate(m.props)
	if err != nil {
		return nil, nil, err
	}
	// With an empty replacement, an entry gives the rest of the text.
	source := Source{Kind: FromRule, Path: m.path}
	incoming = []draft{{m.slashed(fillPort(m.key)), entry{plugin: p, replacements: []string{""}, source: source, analysis: new(atomic.Pointer[patternAnalysis])}}}
	if looksLikeRegex(m.key) || m.closed() {
		return incoming, nil, nil
	}
	url, external := keyToURL(m.key)
	e := entry{plugin: p, replacements: []string{strings.TrimSuffix(url, "/") + "/"}, external: external, source: source}
	for _, tree := range p.trees {
		outgoing = append(outgoing, draft{Quote(strings.TrimSuffix(tree, "/") + "/"), e})
	}
	return incoming, outgoing, nil
}

// forPlugin returns the request as a plugin sees it. The headers that the plugin
// reads are added to vary.
func (r Request) forPlugin(rest string, vary *[]string) plugin.Request {
	return plugin.Request{
		Scheme: r.Scheme, Host: r.Host, Path: r.Path, Query: r.Query, Rest: rest,
		Header: func(name string) string {
			if name = textproto.CanonicalMIMEHeaderKey(name); !slices.Contains(*vary, name) {
				*vary = append(*vary, name)
			}
			return r.Header.Get(name)
		},
	}
}

// askPlugins goes on from a plugin whose key matches until an entry answers, and
// notes in the result what only a plugin can say.
func (result *Result) askPlugins(req Request, contenders []*entry, won match, trace *tracer) (targets []string, _ match, err error) {
	subject, vary := req.Subject(), result.Vary
	for err == nil && won.entry != nil && won.entry.plugin != nil {
		e, question := won.entry, req.forPlugin(subject[won.span.End:], &vary)
		var answer plugin.Answer
		if err = guarded(func() (err error) { answer, err = e.plugin.Resolve(question); return err }); err != nil {
			return nil, match{}, &RuleError{e.source, err}
		}
		result.Vary = vary
		if answer.Redirect != "" {
			result.Kind, result.Status, result.DropQuery = Redirect, cmp.Or(answer.Status, statusFound), answer.DropQuery
		}
		target := cmp.Or(answer.Redirect, answer.Path)
		trace.plugin(e, answer.Why, target != "")
		if target != "" {
			return []string{validText(target)}, won, nil
		}
		contenders = contenders[slices.Index(contenders, e)+1:]
		targets, won, err = firstMatch(nil, contenders, subject)
	}
	return targets, won, err
}

// askMappers is askPlugins for a link.
func askMappers(path string, from Request, candidates []*entry, won match, trace *tracer) (urls []string, _ match, err error) {
	for err == nil && won.entry != nil && won.entry.plugin != nil {
		e, rest, linked := won.entry, "", false
		if mapper, ok := e.plugin.Plugin.(plugin.Mapper); ok {
			err = guarded(func() (err error) {
				rest, linked, err = mapper.Map(path, from.forPlugin("", new([]string)))
				return err
			})
		}
		if err != nil {
			return nil, match{}, &RuleError{e.source, err}
		}
		if trace.plugin(e, "", linked); linked {
			return []string{e.replacements[0] + validText(rest)}, won, nil
		}
		candidates = candidates[slices.Index(candidates, e)+1:]
		urls, won, err = firstMatch(nil, candidates, path)
	}
	return urls, won, err
}

// exampleRequests returns each of the plugin's examples as a request like this one.
func (p *instance) exampleRequests(req Request) []Request {
	requests := []Request{req}
	for _, example := range p.examples {
		if header, err := ParseHeader(example.Header); err == nil {
			req.Query, req.Header = example.Query, header
			requests = append(requests, req)
		}
	}
	return requests
}

// Variants returns requests like req, with the query and header of each example
// of each plugin whose key matches it, or one of its internal hops.
func (r *Resolver) Variants(req Request) (variants []Request) {
	if !r.UsesHeaders() {
		return nil
	}
	trace := &tracer{resolver: r}
	_, _, _ = r.resolve(req, trace, asSling) // The hops up to an error count too.
	for _, subject := range trace.subjects {
		for _, e := range r.rules.incoming.appendCandidates(nil, subject) {
			if e.plugin != nil && e.matches(subject) {
				variants = append(variants, e.plugin.exampleRequests(req)[1:]...)
			}
		}
	}
	return variants
}
