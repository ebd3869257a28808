package deploy

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/impact"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/client"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// predictWithRules returns how the server would answer with one tree's pages and another's rules.
func (p *planner) predictWithRules(pages, rules *resolver.Tree) (prediction, error) {
	location := p.state.Scope.MapLocation
	tree, err := store.Apply(pages, []store.Op{store.Graft{Path: location, Node: rules.Node(location), Replace: true}})
	if err != nil {
		return prediction{}, err
	}
	return predict(p.state, tree, p.ours)
}

// holdWhatCutsOff holds an item that would send one of Waymark's own requests astray, if there is
// one. The server resolves those too, and no later deploy could take such an item back. This goes by
// the rules that the server has now, since one that is not pulled yet can be uncovered.
func (p *planner) holdWhatCutsOff(target, server, serverAfter *resolver.Tree) error {
	before, err := p.predictWithRules(p.state.Base, server)
	if err != nil {
		return err
	}
	after, err := p.predictWithRules(target, serverAfter)
	if err != nil {
		return err
	}
	request, err := resolver.ParseRequest(p.state.Server)
	if err != nil {
		return err
	}
	for _, own := range ownRequests(p.state.Scope, after.resolver.Tree()) {
		request.Path = own.path
		if finds(after, request) == own.node || finds(before, request) != own.node {
			continue
		}
		reason := fmt.Sprintf("It would cut Waymark off from the server, by taking the request %s. Narrow it to the visitors' hosts.", request.URL())
		if !p.holdFirst(itemsOnTheWay(request, after, before), p.plannedSet(), reason) {
			return store.Errorf(store.Conflict, "the changes would cut Waymark off from the server, by taking the request %s: narrow the rules to the visitors' hosts", request.URL())
		}
		break
	}
	return nil
}

// An ownRequest is a path that Waymark asks for, and the node that has to answer, or noNode.
type ownRequest struct{ path, node string }

// noNode is what [finds] returns for a request that gets a 404.
const noNode = "none"

func ownRequests(scope mirror.Scope, tree *resolver.Tree) []ownRequest {
	requests := []ownRequest{
		{scope.MapLocation, scope.MapLocation},    // where forms are posted
		{"/content/NO-SUCH-NODE/.0.json", noNode}, // as in [client.Client.CheckAddress]
	}
	for _, root := range append([]string{scope.MapLocation}, scope.Roots...) {
		for path, node := range tree.Walk(root) {
			switch {
			case !client.CanAsk(path):
			case node.Name() == resolver.ContentNode:
				requests = append(requests, ownRequest{path + "/.0.json", path})
			default:
				requests = append(requests, ownRequest{path + "/.2.json", path})
			}
		}
	}
	return requests
}

// finds returns the path of the node that answers a request, or noNode, or "" for any other answer.
func finds(p prediction, request resolver.Request) string {
	result, err := p.resolver.Resolve(request)
	switch {
	case err == nil && result.Kind == resolver.Found:
		return result.Path
	case err == nil && result.Kind == resolver.Missing:
		return noNode
	default:
		return ""
	}
}

// holdWhatNeedsMissingPages holds each item that would break a URL on the server which works
// here. A page that was moved only here is the usual cause: its old URL is redirected to the new.
func (p *planner) holdWhatNeedsMissingPages(rows []impact.Row, before, after prediction) error {
	isBroken := func(row impact.Row) bool { return row.Kind == impact.Broken }
	if !slices.ContainsFunc(rows, isBroken) {
		return nil
	}
	withOurPages, err := p.predictWithRules(p.ours, after.resolver.Tree())
	if err != nil {
		return err
	}
	isPlanned := p.plannedSet()
	for _, row := range rows {
		request, err := resolver.ParseRequest(row.Subject)
		if !isBroken(row) || err != nil {
			continue
		}
		page := withOurPages.resolver.Follow(request).Last().Result
		if page.Kind == resolver.Found && p.state.Base.Node(page.Path) == nil {
			reason := fmt.Sprintf("It would break %s, since the server lacks the page %s. Create or move the page there, and pull.", row.Subject, page.Path)
			p.holdFirst(itemsOnTheWay(request, after, before), isPlanned, reason)
		}
	}
	return nil
}

// holdFirst holds the first of some items that is planned, and reports whether there is one.
// If that does not help, the next round of planning holds another.
func (p *planner) holdFirst(items []mirror.Item, isPlanned map[mirror.Item]bool, reason string) bool {
	first := slices.IndexFunc(items, func(item mirror.Item) bool { return isPlanned[item] })
	if first >= 0 {
		p.hold(items[first], reason)
	}
	return first >= 0
}
