package ruleform

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/resolver/plugin"
	"github.com/waymark/waymark/store"
)

// asks reports whether a request comes to the plugin at path, whatever that answers.
func asks(r *resolver.Resolver, req resolver.Request, path string) bool {
	_, trace, _ := r.TraceResolve(req)
	return slices.ContainsFunc(trace, func(step resolver.Step) bool { return step.Kind == resolver.StepPlugin && step.Source.Path == path })
}

// dropPlugin takes the plugin, if there is one, out of the draft's node.
func (d *draft) dropPlugin() {
	if d.node(d.Path).Props().Has(resolver.PropPlugin) {
		d.do(store.Set{Path: d.Path, Remove: []string{
			resolver.PropPlugin, plugin.PropName, plugin.PropValues, plugin.PropTargets, plugin.PropPatterns, plugin.PropFallback, plugin.PropStatus,
		}})
	}
}

// planPlugin writes a built-in plugin ahead of the other rules for its requests,
// which still get those that it passes on.
func (d *draft) planPlugin(f Friendly) Problems {
	props, problems := f.Chooser.props(f.Action)
	where, err := parseReach(f.URL, f.Scope == Exact)
	if problems.add(FieldURL, err); len(problems) > 0 {
		return problems
	}
	if !schemeText.MatchString(f.URL) {
		where.origin = d.knownOrigin(where.origin)
	}
	start := *d
	for pads := 0; ; pads++ {
		*d = start
		d.writePlugin(where, props, pads)
		rule, _ := d.After.Rule(d.Path)
		if fault, ok := errors.AsType[*resolver.PluginError](rule.Fault); ok {
			return refuse(FieldChoices, "", "%v", fault.Err)
		}
		if d.err != nil || asks(d.After, where.probe(), d.Path) {
			return d.checkPluginFindings(start.snapshot)
		}
		if pads == maxPads {
			return refuse(FieldURL, "", "This rule would have no effect, because %s goes first.", winner(d.After, where.probe()))
		}
	}
}

func (d *draft) writePlugin(where reach, props resolver.Props, pads int) {
	rule, _ := d.After.Rule(d.Path)
	old, known := pluginReach(rule)
	d.dropPlugin()
	if known && old == where && pads == 0 {
		d.put(d.Path, props)
		return
	}
	host := d.findHost(where.origin)
	kept := d.vacate(host)
	if host == "" {
		host = d.addHost(where.origin)
	}
	match := where.literal() + strings.Repeat(padding, pads) + endExact
	if !where.exact {
		match = strings.TrimPrefix(where.literal()+"/", "/") + strings.Repeat(padding, pads)
	}
	name := where.nodeName() + "-by-" + props.Text(resolver.PropPlugin)
	d.put(freePath(d.After, host, name), kept.Merge(props).With(resolver.PropMatch, resolver.Text(match)))
}

// checkPluginFindings refuses a row that loops or leads to no page.
func (d *draft) checkPluginFindings(start *resolver.Snapshot) Problems {
	changes, _ := lint.Compare(context.Background(), start, d.snapshot) // If it fails, so does the save.
	for _, f := range changes.Appeared {
		if (f.Path == d.Path || f.Other == d.Path) && (f.Code == lint.RedirectLoop || f.Code == lint.DeadTarget) {
			return refuse(FieldChoices, "", "%s", f.Message)
		}
	}
	return nil
}
