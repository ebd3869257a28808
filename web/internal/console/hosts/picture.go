package hosts

import (
	"cmp"
	"strconv"

	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/hostgraph"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const (
	maxPicturedHosts      = 36
	maxPicturedNeighbours = 12
)

// picture draws where each host leads. It has all hosts if they are few and the
// page lists them all, and otherwise those around the first that the page lists.
func (h *Handlers) picture(r *console.Request, page views.HostsPage) views.HostPicture {
	if len(page.Hosts) == 0 {
		return views.HostPicture{}
	}
	graph := h.graphs.Graph(r.Resolver)
	picture := views.HostPicture{Crowded: len(graph.Hosts()) > maxPicturedHosts}

	var groups []hostgraph.Group
	listsAll := page.Focus == "" && page.Search == ""
	if listsAll && !picture.Crowded {
		groups = graph.All(r.Resolver)
	} else if group := graph.Around(r.Resolver, page.Hosts[0].Host.Path, maxPicturedNeighbours); group != nil {
		groups = append(groups, group)
	}

	for _, group := range groups {
		var drawn views.HostFamily
		for _, member := range group {
			drawn = append(drawn, picturedNode(r, member))
			if member.Chosen {
				picture.Around = member.Name
			}
		}
		picture.Families = append(picture.Families, drawn)
	}
	return picture
}

// picturedNode returns the box of a host or a content tree, and the arrow that leaves it.
func picturedNode(r *console.Request, member hostgraph.Member) views.PicturedNode {
	tryHomePage := r.Frame.Href("/", "url", member.Name+"/")
	node := views.PicturedNode{
		Name:      member.Name,
		Tree:      member.IsTree(),
		Depth:     member.Depth,
		To:        member.To,
		LeftOut:   member.LeftOut,
		Loop:      member.Loop,
		Chosen:    member.Chosen,
		Pattern:   member.Pattern,
		ArrowHref: tryHomePage,
	}
	switch {
	case member.IsTree():
		node.Href = cmp.Or(r.NodeHref(member.Name), r.Frame.Href("/", "url", member.Name))
	case member.Path != "":
		node.Href = listHref(r, r.Resolver, member.Path)
	default: // Rules lead to this host, but it has none of its own.
		node.Href = tryHomePage
		node.Stranger = true
	}
	if member.Rule != "" {
		node.ArrowHref = r.RuleHref(ruleform.Owner(r.Resolver, member.Rule))
	}
	node.Arrow, node.Does = describeEffect(member.Node)
	return node
}

// describeEffect returns the label of a host's arrow, and the end of a sentence about the host.
func describeEffect(host hostgraph.Node) (label, does string) {
	status := strconv.Itoa(host.Status)
	switch {
	case host.Effect == hostgraph.Serves:
		return "serves", "serves pages from " + host.Target
	case host.Effect == hostgraph.HandsOver:
		return "as", "is answered as if it were " + host.Target
	case host.HomeOnly:
		return "/ " + status, "redirects its home page to " + host.Target + " (" + status + ")"
	case host.Effect == hostgraph.Redirects:
		return status, "redirects to " + host.Target + " (" + status + ")"
	case host.Effect == hostgraph.Fails:
		return "fails", "has a rule that fails"
	case host.Effect == hostgraph.NoRule && host.Path != "":
		return "in part", "has rules for some paths only"
	case host.Effect == hostgraph.NoRule:
		return "no rule", "has no rule here"
	default:
		return "", ""
	}
}
