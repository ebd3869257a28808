package server

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/ruleform"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// propertyLabels name a page's URL properties, before the page's own name.
var propertyLabels = map[string]string{
	resolver.PropAlias:          "Other names (aliases) of",
	resolver.PropVanityPath:     "Short addresses of",
	resolver.PropVanityOrder:    "Priority of the short addresses of",
	resolver.PropRedirect:       "Redirect from the short addresses of",
	resolver.PropRedirectStatus: "Redirect status of the short addresses of",
}

// A describer puts changes into people's words.
type describer struct {
	h      *Handlers
	r      *console.Request
	status sling.Status
	ours   *resolver.Resolver // of the environment that stands for the server
	theirs *resolver.Resolver // made when a rule on the server is first described
}

func (h *Handlers) newDescriber(r *console.Request, status sling.Status) (*describer, error) {
	ours, err := r.State.Snapshot.Resolver(status.Scope.Env)
	if err != nil { // The environment has been deleted.
		ours, err = r.State.Snapshot.Resolver("")
	}
	return &describer{h: h, r: r, status: status, ours: ours}, err
}

func (d *describer) changes(changes []deploy.Change) ([]views.ServerChange, error) {
	var rows []views.ServerChange
	for _, change := range changes {
		row, err := d.change(change)
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (d *describer) change(change deploy.Change) (views.ServerChange, error) {
	row := views.ServerChange{
		Name:   change.Path,
		Href:   d.r.NodeHref(change.Path),
		Here:   change.Text(d.ours.Tree()),
		There:  change.Text(d.status.Base),
		Status: statusOf(d.status, change),
	}
	switch change.Kind {
	case mirror.Property:
		row.What = propertyLabels[change.Prop]
		row.Name = console.PageLabel(d.r.Node(resolver.PageOf(change.Path)))
	case mirror.Page:
		row.What = "The page"
	case mirror.Setting:
		row.What = "The setting"
		row.Name = change.Prop
	case mirror.RuleOrder:
		row.What = "The order of the rules in"
	case mirror.Rule:
		if err := d.describeRule(&row, change.Path); err != nil {
			return row, err
		}
	}
	edits, err := d.h.editsOf(change.Item, d.r.State.Revision, 1)
	if len(edits) > 0 {
		row.By = views.RevisionHeader(edits[0])
	}
	return row, err
}

// describeRule says what a rule does on each side. Its properties stay if only they show the difference.
func (d *describer) describeRule(row *views.ServerChange, path string) error {
	if d.theirs == nil {
		tree, err := d.status.AsOnServer(d.status.Base, d.ours.Tree())
		if err != nil {
			return err
		}
		if d.theirs, err = d.r.State.Snapshot.Next(tree).Resolver(d.ours.Name()); err != nil {
			return err
		}
	}
	requestsHere, here := summarizeRule(d.ours, path)
	requestsThere, there := summarizeRule(d.theirs, path)
	row.What = "The rule for"
	row.Name = cmp.Or(requestsHere, requestsThere, path)
	if here != there {
		row.Here = cmp.Or(here, row.Here)
		row.There = cmp.Or(there, row.There)
	}
	return nil
}

// summarizeRule returns what a rule matches and does, or nothing if there is no such node.
func summarizeRule(env *resolver.Resolver, path string) (requests, effect string) {
	if env.Tree().Node(path) == nil {
		return "", ""
	}
	rule := ruleform.Summarize(env, path)
	effect = strings.TrimSpace(rule.Does + " " + strings.Join(rule.Targets, ", "))
	if rule.Status != 0 {
		effect += " (" + strconv.Itoa(rule.Status) + ")"
	}
	return strings.TrimPrefix(rule.Requests, "https://"), effect
}
