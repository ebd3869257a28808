package web

import (
	"fmt"
	"strconv"

	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/hostgraph"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const (
	maxPicturedHosts      = 36
	maxPicturedNeighbours = 12
)

// hostPicture draws all hosts if they are few and the page shows all of them,
// and otherwise the neighbourhood of the first that it lists.
func (s *Server) hostPicture(v *visit, page views.HostsPage) views.HostPicture {
	if len(page.Hosts) == 0 {
		return views.HostPicture{}
	}
	graph := s.hostGraphs.Survey(v.resolver)
	var picture views.HostPicture
	var families []hostgraph.Family
	if picture.Crowded = len(graph.Hosts()) > maxPicturedHosts; !picture.Crowded && page.Focus == "" && page.Search == "" {
		families = graph.All(v.resolver)
	} else if family := graph.Around(v.resolver, page.Hosts[0].Host.Path, maxPicturedNeighbours); family != nil {
		families = append(families, family)
	}
	for _, family := range families {
		var drawn views.HostFamily
		for _, member := range family {
			drawn = append(drawn, v.picturedNode(member))
			if member.Chosen {
				picture.Around = member.Name
			}
		}
		picture.Families = append(picture.Families, drawn)
	}
	return picture
}

func (v *visit) picturedNode(m hostgraph.Member) views.PicturedNode {
	node := views.PicturedNode{
		Name: m.Name, Tree: m.IsTree(), Depth: m.Depth, To: m.To, LeftOut: m.LeftOut, Loop: m.Loop, Chosen: m.Chosen, Pattern: m.Pattern,
		Href: v.frame.Href("/", "url", m.Name+"/"), ArrowHref: v.frame.Href("/", "url", m.Name+"/"),
	}
	switch {
	case m.IsTree():
		node.Href = v.frame.Href("/", "url", m.Name)
		if href := v.nodeHref(m.Name); href != "" {
			node.Href = href
		}
	case m.Path != "":
		node.Href = v.hostHref(v.resolver, m.Path)
	default:
		node.Stranger = true
	}
	if m.Rule != "" {
		node.ArrowHref = v.frame.Href("/hosts/edit", "path", ruleform.Owner(v.resolver, m.Rule))
	}
	node.Arrow, node.Does = effectWords(m.Node)
	return node
}

// effectWords returns the label of a host's arrow, and the end of a sentence about the host.
func effectWords(n hostgraph.Node) (label, does string) {
	switch {
	case n.Effect == hostgraph.Serves:
		return "serves", "serves pages from " + n.Target
	case n.Effect == hostgraph.HandsOver:
		return "as", "is answered as if it were " + n.Target
	case n.HomeOnly:
		return fmt.Sprintf("/ %d", n.Status), fmt.Sprintf("redirects its home page to %s (%d)", n.Target, n.Status)
	case n.Effect == hostgraph.Redirects:
		return strconv.Itoa(n.Status), fmt.Sprintf("redirects to %s (%d)", n.Target, n.Status)
	case n.Effect == hostgraph.Fails:
		return "fails", "has a rule that fails"
	case n.Effect == hostgraph.NoRule && n.Path != "":
		return "in part", "has rules for some paths only"
	case n.Effect == hostgraph.NoRule:
		return "no rule", "has no rule here"
	}
	return "", ""
}
