package sling

import (
	"slices"
	"sync"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A Status is how the store stands to the server, as far as is known without asking it.
type Status struct {
	mirror.State // its Server is empty until the first pull, and its Conflicts are the open ones

	URL        string
	PullEvery  time.Duration
	AutoDeploy bool
	InClear    bool   // the credentials travel over plain http to another machine
	Activity   string // the step that a pull or deploy is at, if one is under way
	Error      string // why the last pull or deploy failed, if it did

	Revision     uint64
	Pages, Rules int // on the server
	// Pending is every change that is not live. One that is [deploy.Planned] is saved, and waits for a deploy.
	Pending []deploy.Change
}

// pendingCache holds the costly part of a Status, which follows from the revision and the stored state.
type pendingCache struct {
	mu     sync.Mutex
	base   *resolver.Tree
	record []byte
	status Status
}

// Status returns the current status. Callers must not change its lists.
func (c *Connection) Status() (Status, error) {
	status, err := c.storedStatus()
	status.URL = c.config.Client.URL()
	status.PullEvery = c.config.PullEvery
	status.AutoDeploy = c.config.AutoDeploy
	status.InClear = c.config.Client.SendsSecretsInClear()
	if step := c.activity.Load(); step != nil {
		status.Activity = *step
	}
	if text := c.lastError.Load(); text != nil {
		status.Error = *text
	}
	return status, err
}

func (c *Connection) storedStatus() (Status, error) {
	cache := &c.pending
	cache.mu.Lock()
	defer cache.mu.Unlock()
	stored, err := c.config.Store.ServerCopy()
	if err != nil {
		return Status{}, err
	}
	ours := c.config.Store.State()
	isSameCopy := cache.base == stored.Tree && slices.Equal(cache.record, stored.Record)
	if isSameCopy && cache.status.Revision == ours.Revision {
		return cache.status, nil
	}

	state, err := mirror.Decode(stored)
	if err != nil {
		return Status{}, err
	}
	tree := ours.Snapshot.Tree()
	status := Status{State: state, Revision: ours.Revision, Pending: deploy.Pending(state, tree)}
	status.Conflicts = state.OpenConflicts(tree)
	for _, root := range state.Scope.Roots {
		status.Pages += max(0, mirror.CountNodes(state.Base.Node(root))-1)
	}
	for _, node := range state.Base.Walk(state.Scope.MapLocation) {
		if node.Props().Has(resolver.PropRedirect) || node.Props().Has(resolver.PropInternalRedirect) {
			status.Rules++
		}
	}
	cache.base = stored.Tree
	cache.record = stored.Record
	cache.status = status
	return status, nil
}
