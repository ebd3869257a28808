package web

import (
	"slices"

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

func showHosts(v *visit) error {
	page := views.HostsPage{Root: ruleform.Root(v.resolver), Search: v.field("q")}
	search := ruleform.NewSearch(page.Search)
	if v.field("host") == "" {
		hosts := ruleform.Hosts(v.resolver, search)
		page.Pager = v.pager(len(hosts), hostsPerPage)
		for _, host := range hosts[page.Pager.Start():page.Pager.End()] {
			group := views.HostGroup{Host: itemRow(v.resolver, host)}
			group.Rules, group.Total = firstRules(v.resolver, host.Path(), search, rulesPerHost)
			page.Hosts = append(page.Hosts, group)
		}
	} else if err := focusOnHost(v, &page, search); err != nil {
		return err
	}
	if v.live() {
		return v.render(views.HostList(page))
	}
	return v.render(page)
}

func focusOnHost(v *visit, page *views.HostsPage, search ruleform.Search) (err error) {
	if page.Focus, err = v.mapNode("host"); err != nil {
		return err
	}
	rules := slices.Collect(ruleform.Rules(v.resolver, page.Focus, search))
	page.Pager = v.pager(len(rules), rulesPerPage)
	group := views.HostGroup{Host: ruleRow(v.resolver, page.Focus), Total: len(rules)}
	for _, rule := range rules[page.Pager.Start():page.Pager.End()] {
		group.Rules = append(group.Rules, itemRow(v.resolver, rule))
	}
	page.Hosts = []views.HostGroup{group}
	return nil
}

// firstRules returns some of the rules below a node, and counts them all.
func firstRules(r *resolver.Resolver, path string, search ruleform.Search, most int) (rows []views.RuleRow, total int) {
	for rule := range ruleform.Rules(r, path, search) {
		if total++; total <= most {
			rows = append(rows, itemRow(r, rule))
		}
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
		Does: s.Does, Targets: s.Targets, Status: s.Status, Example: s.Example,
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
			v.resolver.Name(), path, ruleform.Root(v.resolver))
	}
	return path, nil
}

// hostHref returns the address of the list that shows a node of the map tree.
func (v *visit) hostHref(r *resolver.Resolver, path string) string {
	return v.frame.Href("/hosts", "host", ruleform.HostOf(r, path))
}
