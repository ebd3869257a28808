package traffic

import (
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// drain returns what was counted since the last drain, dated now. It asks r for the
// aliases and further rules that the URLs go through; nil leaves them out.
//
// The batch is good even with an error, which says that a provider or a plugin
// panicked for some URL. Only that URL's aliases and further rules are then missing.
func (c *Counter) drain(r *resolver.Resolver, now time.Time) (Batch, error) {
	batch := Batch{Time: now.UTC(), Working: make(map[string]uint64), NotFound: make(map[string]uint64)}
	if r != nil {
		batch.Environment = r.Name()
	}
	var firstErr error
	bySource := make(map[resolver.Source]uint64)
	byCell, byOutcome := c.reset()
	for counted, hits := range byCell {
		byOutcome[counted.outcome] += hits
		batch.addURL(counted.request().URL(), counted.kind, hits)
		sources, err := counted.laterSources(r)
		if firstErr == nil {
			firstErr = err
		}
		for _, source := range sources {
			bySource[source] += hits
		}
	}
	for counted, hits := range byOutcome {
		batch.addTotal(counted.kind, hits)
		bySource[counted.source] += hits
	}
	delete(bySource, resolver.Source{}) // These are the requests that no rule or vanity path took.
	batch.Sources = listSources(bySource)
	return batch, firstErr
}

func (b *Batch) addURL(url string, kind resolver.Kind, hits uint64) {
	if len(url) > MaxURLLength {
		return
	}
	if kind == resolver.Missing {
		b.NotFound[url] += hits
	} else {
		b.Working[url] += hits
	}
}

func (b *Batch) addTotal(kind resolver.Kind, hits uint64) {
	switch kind {
	case resolver.Redirect:
		b.Redirected += hits
	case resolver.Missing:
		b.Missing += hits
	default:
		b.Served += hits
	}
}

func (c *cell) request() resolver.Request {
	return resolver.Request{Scheme: c.scheme, Host: c.host, Port: c.port, Path: c.path}
}

// laterSources returns the rules and aliases that the URL goes through after the
// first, which is in its outcome. A trace is slow, so it is made only if there can be any.
func (c *cell) laterSources(r *resolver.Resolver) (sources []resolver.Source, err error) {
	if r == nil {
		return nil, nil
	}
	if !mayHop(r.Tree(), c.source) && !hasAliasOnPath(r.Tree(), c.page) {
		return nil, nil
	}
	defer recoverAs(&err, "finding the aliases and rules of a counted URL")
	result, trace, ruleErr := r.TraceResolve(c.request())
	samePage := c.page == "" || result.Path == c.page
	if ruleErr != nil || result.Source != c.source || !samePage {
		// The tree has changed since, or the result depended on a header or the query.
		return nil, nil
	}
	return sourcesIn(trace, c.source), nil
}

// sourcesIn returns each rule and alias of a trace once, except first.
func sourcesIn(trace []resolver.Step, first resolver.Source) []resolver.Source {
	var sources []resolver.Source
	add := func(source resolver.Source) {
		if source != first && !slices.Contains(sources, source) {
			sources = append(sources, source)
		}
	}
	for _, step := range trace {
		switch step.Kind {
		case resolver.StepRule:
			add(step.Source)
		case resolver.StepWalk:
			for _, note := range step.Notes {
				if note.Source.Kind == resolver.FromAlias {
					add(note.Source)
				}
			}
		}
	}
	return sources
}

// mayHop reports whether a source may hand requests on to the rules again, as a rule
// does whose internal redirect is a whole URL.
func mayHop(tree *resolver.Tree, source resolver.Source) bool {
	if source.Kind != resolver.FromRule {
		return false
	}
	targets := tree.Node(source.Path).Props().Texts(resolver.PropInternalRedirect)
	return slices.ContainsFunc(targets, func(target string) bool { return strings.Contains(target, "://") })
}

// hasAliasOnPath reports whether a resource or one of its ancestors has an alias.
func hasAliasOnPath(tree *resolver.Tree, path string) bool {
	node := tree.Root()
	for name := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		node = node.Child(name)
		if len(node.Aliases()) > 0 {
			return true
		}
	}
	return false
}
