package deploy

import (
	"context"
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// maxURLs is how many of the URLs that a deploy breaks or retargets are asked
// afterwards, and how many of those that it adds.
const maxURLs = 250

// checkSafety holds the items that would do harm on the server as it is, and returns the
// URLs whose answers the rest would change.
func (p *planner) checkSafety(ctx context.Context, target *resolver.Tree) ([]string, error) {
	if len(p.planned()) == 0 {
		return nil, nil
	}
	before, err := predict(p.state, p.state.Base, p.ours)
	if err != nil {
		return nil, err
	}
	after, err := predict(p.state, target, p.ours)
	if err != nil {
		return nil, err
	}
	if err := p.holdWhatCutsOff(before.site, after.site); err != nil {
		return nil, err
	}

	options := impact.Options{Environment: p.state.Scope.Env, MaxRows: -1}
	changed, err := impact.Compare(ctx, before.snapshot, after.snapshot, options)
	if err != nil {
		return nil, err
	}
	if err := p.holdWhatNeedsMissingPages(changed.Rows, before.site, after.site); err != nil {
		return nil, err
	}
	// A URL that the deploy adds is one that undoing it would break.
	added, err := impact.Compare(ctx, after.snapshot, before.snapshot, options)
	if err != nil {
		return nil, err
	}
	return slices.Concat(sampleURLs(changed.Rows), sampleURLs(added.Rows)), nil
}

// A prediction is how the server would answer with some tree.
type prediction struct {
	snapshot *resolver.Snapshot
	site     *resolver.Resolver
}

func predict(state mirror.State, tree, ours *resolver.Tree) (prediction, error) {
	tree, err := state.AsOnServer(tree, ours)
	if err != nil {
		return prediction{}, err
	}
	snapshot := resolver.NewSnapshot(tree)
	site, err := snapshot.Resolver(state.Scope.Env)
	return prediction{snapshot, site}, err
}

// sampleURLs returns at most maxURLs of the rows' URLs, evenly spread.
func sampleURLs(rows []impact.Row) []string {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row impact.Row) bool { return row.Kind == impact.LinkChanged })
	count := min(len(rows), maxURLs)
	urls := make([]string, count)
	for i := range urls {
		urls[i] = rows[i*len(rows)/count].Subject
	}
	return urls
}

// holdWhatCutsOff holds each item that would send one of Waymark's own requests astray.
// The server resolves those too, and no later deploy could take such an item back.
func (p *planner) holdWhatCutsOff(before, after *resolver.Resolver) error {
	request, err := resolver.ParseRequest(p.state.Server)
	if err != nil {
		return err
	}
	check := func(requestPath, node string) error {
		request.Path = requestPath
		if reaches(after, request, node) || !reaches(before, request, node) {
			return nil
		}
		reason := fmt.Sprintf("It would cut Waymark off from the server, by taking the request %s. Narrow it to the visitors' hosts.", request.URL())
		if !p.holdOnTheWay(request, reason, before, after) {
			return store.Errorf(store.Conflict, "the changes would cut Waymark off from the server, by taking the request %s: narrow the rules to the visitors' hosts", request.URL())
		}
		return nil
	}

	scope := p.state.Scope
	if err := check(scope.MapLocation, scope.MapLocation); err != nil { // where forms are posted
		return err
	}
	for _, root := range append([]string{scope.MapLocation}, scope.Roots...) {
		for path, node := range after.Tree().Walk(root) {
			if node.Name() == resolver.ContentNode || !client.CanAsk(path) {
				continue
			}
			if err := check(path+"/.2.json", path); err != nil {
				return err
			}
		}
	}
	return nil
}

func reaches(site *resolver.Resolver, request resolver.Request, node string) bool {
	result, err := site.Resolve(request)
	return err == nil && result.Kind == resolver.Found && result.Path == node
}

// holdWhatNeedsMissingPages holds each item that would break a URL on the server which works
// here. A page that was moved only here is the usual cause: its old URL is redirected to the new.
func (p *planner) holdWhatNeedsMissingPages(rows []impact.Row, before, after *resolver.Resolver) error {
	var here *prediction
	for _, row := range rows {
		request, err := resolver.ParseRequest(row.Subject)
		if row.Kind != impact.Broken || err != nil {
			continue
		}
		if here == nil {
			predicted, err := p.predictWithOurPages(after.Tree())
			if err != nil {
				return err
			}
			here = &predicted
		}
		page := here.site.Follow(request).Last().Result
		if page.Kind == resolver.Found && p.state.Base.Node(page.Path) == nil {
			reason := fmt.Sprintf("It would break %s, since the server lacks the page %s. Create or move the page there, and pull.", row.Subject, page.Path)
			p.holdOnTheWay(request, reason, after, before)
		}
	}
	return nil
}

// predictWithOurPages returns how the server would answer with a tree's rules, if it had our pages.
func (p *planner) predictWithOurPages(rules *resolver.Tree) (prediction, error) {
	location := p.state.Scope.MapLocation
	tree, err := store.Apply(p.ours, []store.Op{store.Graft{Path: location, Node: rules.Node(location), Replace: true}})
	if err != nil {
		return prediction{}, err
	}
	return predict(p.state, tree, p.ours)
}

// holdOnTheWay holds the items whose rule or vanity path takes a request, in any of the sites.
// It reports whether there is one.
func (p *planner) holdOnTheWay(request resolver.Request, reason string, sites ...*resolver.Resolver) bool {
	found := false
	for _, site := range sites {
		for _, hop := range site.Follow(request).Hops {
			for _, item := range p.items {
				if p.isBehind(item, hop.Result.Source) {
					p.hold(item, reason)
					found = true
				}
			}
		}
	}
	return found
}

func (p *planner) isBehind(item mirror.Item, source resolver.Source) bool {
	switch {
	case source.Path == "":
		return false
	case item.Kind == mirror.Property:
		return item.Prop != resolver.PropAlias && resolver.PageOf(item.Path) == resolver.PageOf(source.Path)
	case item.Kind != mirror.Rule:
		return false
	case p.state.Base.Node(item.Path) == nil:
		return item.Path == source.Path // Its new ancestors may have harmless children too.
	default:
		return resolver.Within(source.Path, item.Path)
	}
}
