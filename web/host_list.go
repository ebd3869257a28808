package web

import (
	"iter"
	"math"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/ruleform"
)

const (
	hostsPerPage = 25
	rulesPerHost = 5 // in the list of hosts
	rulesPerPage = 50
)

func (s *Server) showHosts(v *visit) error {
	page := views.HostsPage{Root: v.resolver.MapRoot(), Search: v.field("q")}
	search := ruleform.NewSearch(page.Search)
	if v.field("host") == "" {
		hosts := ruleform.Hosts(v.resolver, search)
		page.Pager = v.pager(len(hosts), hostsPerPage)
		for _, host := range hosts[page.Pager.Start():page.Pager.End()] {
			group := views.HostGroup{Host: itemRow(v.resolver, host.Item)}
			group.Rules, group.Total = ruleRows(v.resolver, host.Rules(v.resolver), 0, rulesPerHost)
			page.Hosts = append(page.Hosts, group)
		}
	} else if err := focusOnHost(v, &page, search); err != nil {
		return err
	}
	page.Picture = s.hostPicture(v, page)
	if v.live() {
		return v.render(views.HostList(page))
	}
	return v.render(page)
}

func focusOnHost(v *visit, page *views.HostsPage, search ruleform.Search) (err error) {
	if page.Focus, err = v.mapNode("host"); err != nil {
		return err
	}
	rules := ruleform.Rules(v.resolver, page.Focus, search)
	group := views.HostGroup{Host: ruleRow(v.resolver, page.Focus)}
	// The rules are counted as they are listed, so a page past the end takes a second pass.
	asked := v.pager(math.MaxInt32, rulesPerPage)
	group.Rules, group.Total = ruleRows(v.resolver, rules, asked.Start(), asked.End())
	if page.Pager = v.pager(group.Total, rulesPerPage); page.Pager.Page != asked.Page {
		group.Rules, _ = ruleRows(v.resolver, rules, page.Pager.Start(), page.Pager.End())
	}
	page.Hosts = []views.HostGroup{group}
	return nil
}

// ruleRows returns the rows of the rules from start up to end, and counts them all.
func ruleRows(r *resolver.Resolver, rules iter.Seq[ruleform.Item], start, end int) (rows []views.RuleRow, total int) {
	for rule := range rules {
		if start <= total && total < end {
			rows = append(rows, itemRow(r, rule))
		}
		total++
	}
	return rows, total
}

func itemRow(r *resolver.Resolver, item ruleform.Item) views.RuleRow {
	row := ruleRow(r, item.Path())
	row.Depth, row.Previous, row.Next = item.Depth, item.Neighbour(-1), item.Neighbour(1)
	return row
}

func ruleRow(r *resolver.Resolver, path string) views.RuleRow {
	s := ruleform.Summarize(r, path)
	row := views.RuleRow{
		Path: path, Origin: s.Origin, Requests: s.Requests, Pattern: s.Pattern,
		Does: s.Does, Targets: s.Targets, Status: s.Status, Example: s.Example, Plugin: s.Plugin,
	}
	for _, choice := range s.Choices {
		row.Choices = append(row.Choices, views.Choice(choice))
	}
	if s.Fault != nil {
		row.Fault = sentence(s.Fault.Error())
	}
	return row
}

// mapNode returns the path in a field, if the environment's map tree has it.
func (v *visit) mapNode(field string) (string, error) {
	path := v.r.Form.Get(field)
	if _, ok := v.resolver.Rule(path); !ok {
		return "", store.Errorf(store.NotFound, "The environment %s has no rule at %.200q. It keeps its rules in %s; this one may have been moved or deleted.",
			v.resolver.Name(), path, v.resolver.MapRoot())
	}
	return path, nil
}

// hostHref returns the address of the list that shows a node of the map tree.
func (v *visit) hostHref(r *resolver.Resolver, path string) string {
	return v.frame.Href("/hosts", "host", ruleform.HostOf(r, path))
}
