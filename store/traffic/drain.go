package traffic

import (
	"slices"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
)

// drain returns what was counted since the last drain, dated now. It asks site
// for the aliases and further rules that the URLs go through; nil leaves them out.
func (c *Counter) drain(site *resolver.Resolver, now time.Time) Batch {
	batch := Batch{Time: now.UTC(), Working: make(map[string]uint64), NotFound: make(map[string]uint64)}
	if site != nil {
		batch.Environment = site.Name()
	}
	sources := make(map[resolver.Source]uint64)
	cells, answers := c.reset()
	for seen, hits := range cells {
		answers[seen.answer] += hits
		for _, source := range seen.laterSources(site) {
			sources[source] += hits
		}
		switch url := seen.request().URL(); {
		case len(url) > MaxURLLength:
		case seen.kind == resolver.Missing:
			batch.NotFound[url] += hits
		default:
			batch.Working[url] += hits
		}
	}
	for given, hits := range answers {
		*batch.of(given.kind) += hits
		sources[given.source] += hits
	}
	delete(sources, resolver.Source{})
	batch.Sources = listSources(sources)
	return batch
}

func (t *Totals) of(kind resolver.Kind) *uint64 {
	switch kind {
	case resolver.Redirect:
		return &t.Redirected
	case resolver.Missing:
		return &t.Missing
	}
	return &t.Served
}

func (c *cell) request() resolver.Request {
	return resolver.Request{Scheme: c.scheme, Host: c.host, Port: c.port, Path: c.path}
}

// laterSources returns what steers the URL after the source that takes it. A
// trace is slow, so it is made only where there can be something.
func (c *cell) laterSources(site *resolver.Resolver) (sources []resolver.Source) {
	if site == nil || !hops(site.Tree(), c.source) && !aliased(site.Tree(), c.page) {
		return nil
	}
	result, trace, err := site.TraceResolve(c.request())
	if err != nil || result.Source != c.source || c.page != "" && result.Path != c.page {
		return nil // The site has changed, or the answer hung on a header or the query.
	}
	add := func(source resolver.Source) {
		if source != c.source && !slices.Contains(sources, source) {
			sources = append(sources, source)
		}
	}
	for _, step := range trace {
		if step.Kind == resolver.StepRule {
			add(step.Source)
		}
		for _, note := range step.Notes {
			if step.Kind == resolver.StepWalk && note.Source.Kind == resolver.FromAlias {
				add(note.Source)
			}
		}
	}
	return sources
}

// hops reports whether a source may hand requests on to the rules again.
func hops(tree *resolver.Tree, source resolver.Source) bool {
	isURL := func(target string) bool { return strings.Contains(target, "://") }
	return source.Kind == resolver.FromRule && slices.ContainsFunc(tree.Node(source.Path).Props().Texts(resolver.PropInternalRedirect), isURL)
}

// aliased reports whether a resource or one of its ancestors has an alias.
func aliased(tree *resolver.Tree, path string) bool {
	node := tree.Root()
	for name := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		if node = node.Child(name); len(node.Aliases()) > 0 {
			return true
		}
	}
	return false
}
