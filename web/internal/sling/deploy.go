package sling

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/waymark/waymark/web/internal/sling/compare"
	"github.com/waymark/waymark/web/internal/sling/deploy"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// Deploy sends the server what differs, as an admin or as [store.Operator].
func (c *Connection) Deploy(ctx context.Context, user string, options deploy.Options) (deploy.Result, error) {
	var result deploy.Result
	err := c.takeTurn(ctx, user, func() (err error) {
		options.Progress = c.progress(options.Progress)
		result, err = deploy.Run(ctx, c.config.Store, c.config.Client, options)
		if err == nil && !options.DryRun {
			err = c.logDeploy(user, result)
		}
		return c.finish(ctx, err)
	})
	return result, err
}

// logDeploy keeps the reason of each change that did not become live, and an event if anything was sent.
func (c *Connection) logDeploy(user string, result deploy.Result) error {
	state, err := mirror.Load(c.config.Store)
	if err != nil {
		return err
	}
	event := mirror.Event{Kind: mirror.Deployed, Time: time.Now().UTC(), User: user, Revision: result.Revision}
	state.Holds = nil
	for _, change := range result.Changes {
		if change.Status == deploy.Held || change.Status == deploy.NotLive {
			hold := mirror.Hold{Item: change.Item, Value: change.After, Reason: change.Reason}
			state.Holds = append(state.Holds, hold)
		}
		wasSent := change.Status == deploy.Live || change.Status == deploy.NotLive
		if wasSent && len(event.Items) < mirror.MaxEventItems {
			event.Items = append(event.Items, change.Item)
		}
		event.Failed = event.Failed || change.Status == deploy.NotLive
	}
	// A run that only asks again, and is still not satisfied, is no news.
	if result.Forms > 0 || (len(event.Items) > 0 && !event.Failed) {
		event.Summary = DeploySummary(result)
		state = state.WithEvent(event)
		c.config.Log.Info("deployed", "revision", result.Revision, "user", user, "result", event.Summary)
	}
	return state.Save(c.config.Store)
}

// DeploySummary says in sentences what a deploy did, or would do.
func DeploySummary(result deploy.Result) string {
	count := map[deploy.Status]int{}
	for _, change := range result.Changes {
		count[change.Status]++
	}
	sent := count[deploy.Live] + count[deploy.NotLive]
	summary := "Nothing to deploy."
	switch {
	case count[deploy.Planned] > 0:
		summary = fmt.Sprintf("Would deploy %s.", counted(count[deploy.Planned], "change"))
	case count[deploy.NotLive] > 0:
		summary = fmt.Sprintf("Sent %s, and %d did not become live.", counted(sent, "change"), count[deploy.NotLive])
	case sent > 0:
		isUnchecked := func(c compare.Comparison) bool { return c.Agreement != compare.Agrees }
		asked := len(slices.DeleteFunc(slices.Clone(result.URLs), isUnchecked))
		summary = fmt.Sprintf("Deployed %s, and read back. %s asked, and none differs.",
			counted(sent, "change"), counted(asked, "URL"))
		if unchecked := len(result.URLs) - asked; unchecked > 0 {
			summary += fmt.Sprintf(" %d could not be checked.", unchecked)
		}
	}
	if n := count[deploy.Held]; n > 0 {
		summary += fmt.Sprintf(" %d held.", n)
	}
	if n := count[deploy.LeftOut]; n > 0 {
		summary += fmt.Sprintf(" %d left out.", n)
	}
	return summary
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
