package server

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/sling"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// Two of the states of a [views.ServerStatus]. The others are a deploy's own.
const (
	saved = "saved" // it only waits for a deploy
	live  = string(deploy.Live)
)

// maxFlashDifferences is how many of a revision's nodes decide the status in its flash.
const maxFlashDifferences = 200

// Frame returns what every view knows about the server. A page is drawn even if that cannot be read.
func (h *Handlers) Frame(r *console.Request) views.ServerFrame {
	if h.Connection == nil {
		return views.ServerFrame{}
	}
	status, err := h.Connection.Status()
	if err != nil {
		r.Log.Error("a page goes without the server's status", "error", err)
	}
	ours := r.State.Snapshot.Tree()
	return views.ServerFrame{
		Connected: true,
		Waiting:   countWaiting(status.Pending),
		At:        func(path, value string) views.ServerStatus { return statusAt(status, ours, path, value) },
		Of:        func(revision uint64) views.ServerStatus { return h.statusOfRevision(r, status, revision) },
	}
}

// statusAt implements [views.ServerFrame.At].
func statusAt(status sling.Status, ours *resolver.Tree, path, value string) views.ServerStatus {
	if status.Server == "" || !status.Scope.Holds(path) || ours.Node(path) == nil {
		return views.ServerStatus{}
	}
	pending, ok := gravestStatus(status, func(item mirror.Item) bool {
		switch item.Kind {
		case mirror.Page:
			return resolver.Within(path, item.Path) || (value == "" && resolver.PageOf(item.Path) == path)
		case mirror.Property:
			if value == "" {
				return resolver.PageOf(item.Path) == path
			}
			return item.Path == path && changesValue(item, value, status.Base, ours)
		default:
			return item.Path == path
		}
	})
	switch {
	case ok:
		return pending
	case ours.Node(path).Props().Has(resolver.PropPlugin): // Sling runs no plugin, so it is never live there.
		return views.ServerStatus{}
	case resolver.Within(path, status.Scope.MapLocation):
		return views.ServerStatus{State: live, Reason: "The server has this rule."}
	default:
		return views.ServerStatus{State: live, Reason: "The server has the same aliases and vanity paths."}
	}
}

// changesValue reports whether a pending property concerns one alias or vanity path of its node.
func changesValue(item mirror.Item, value string, base, ours *resolver.Tree) bool {
	has := func(tree *resolver.Tree, prop string) bool {
		return slices.Contains(tree.Node(item.Path).Props().Texts(prop), value)
	}
	if item.Prop != resolver.PropAlias && item.Prop != resolver.PropVanityPath {
		return has(ours, resolver.PropVanityPath) // The other properties say how vanity paths answer.
	}
	isStoredButNotLive := !item.Differs(base, ours)
	return has(ours, item.Prop) && (isStoredButNotLive || !has(base, item.Prop))
}

// statusOfRevision implements [views.ServerFrame.Of].
func (h *Handlers) statusOfRevision(r *console.Request, status sling.Status, revision uint64) views.ServerStatus {
	if status.Server == "" {
		return views.ServerStatus{State: saved, Reason: "Nothing can be deployed before the first pull."}
	}
	differences, _, err := h.Store.Differences(revision, "", 0, maxFlashDifferences)
	if err != nil {
		r.Log.Error("a flash goes without the server's status", "error", err)
	}
	pending, _ := gravestStatus(status, func(item mirror.Item) bool {
		return slices.ContainsFunc(differences, func(d store.Difference) bool {
			return changesItem(d, item) || (item.Kind == mirror.Page && resolver.Within(d.Path, item.Path))
		})
	})
	return pending
}

// gravestStatus returns, of the pending changes that match, the status of the one that most needs attention.
func gravestStatus(status sling.Status, matches func(mirror.Item) bool) (views.ServerStatus, bool) {
	for _, grade := range []deploy.Status{deploy.Held, deploy.NotLive, deploy.LeftOut, deploy.Planned} {
		for _, change := range status.Pending {
			if change.Status == grade && matches(change.Item) {
				return statusOf(status, change), true
			}
		}
	}
	return views.ServerStatus{}, false
}

// statusOf returns a change's status as the screen has it.
func statusOf(status sling.Status, change deploy.Change) views.ServerStatus {
	isBeingSent := change.Status == deploy.NotLive && status.Activity != ""
	switch {
	case change.Status != deploy.Planned && !isBeingSent:
		return views.ServerStatus{State: string(change.Status), Reason: change.Reason}
	case status.AutoDeploy && status.Error != "":
		return views.ServerStatus{State: saved, Reason: "The last pull or deploy failed, so it may have to wait."}
	case status.AutoDeploy || isBeingSent:
		return views.ServerStatus{State: saved, Reason: "It is being deployed."}
	default:
		return views.ServerStatus{State: saved, Reason: "Visitors see it once an admin deploys it."}
	}
}
