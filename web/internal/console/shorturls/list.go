// Package shorturls is the section "Short URLs": one list of all aliases, vanity
// paths and redirect rules, with forms to add one and to edit many. It imports
// web/internal/shorturls, which builds the list and plans the changes.
package shorturls

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
	"github.com/waymark/waymark/web/internal/console/preview"
	"github.com/waymark/waymark/web/internal/shorturls"
)

const (
	listPath    = "/short-urls"
	rowsPerPage = 50
)

// Handlers serves the section.
type Handlers struct {
	Store   *store.Store
	Policy  *policy.Policy
	Preview *preview.Previewer
	Lists   *shorturls.Cache
	// Wait is how long the page waits for a current list. After that it shows the
	// last one, if any, and says that a newer one is on its way.
	Wait time.Duration
}

// List shows the short URLs that pass the filter, below the form that adds one.
func (h *Handlers) List(r *console.Request) error {
	page, err := h.listPage(r)
	if err != nil {
		return err
	}
	return r.Render(page)
}

func (h *Handlers) listPage(r *console.Request) (views.ShortURLsPage, error) {
	ctx, cancel := context.WithTimeout(r.Context(), h.Wait)
	defer cancel()
	list, err := h.Lists.Await(ctx, r.Frame.Env)
	page := views.ShortURLsPage{
		Filter:   readFilter(r),
		Add:      readAddForm(r),
		MayEdit:  r.HasRole(console.Author),
		Working:  errors.Is(err, context.DeadlineExceeded),
		Fragment: r.Live(),
	}
	if err != nil && !page.Working {
		return page, err
	}
	if list == nil {
		return page, nil
	}

	rights := h.Policy.Rights(r.User.Name)
	selected, err := list.Select(queryOf(page.Filter), rights)
	if err != nil {
		return page, err
	}
	page.Hosts = list.Hosts
	page.Total = list.Len()
	page.Pager = r.Pager(len(selected), rowsPerPage)
	page.Rows, err = h.rows(console.OnPage(selected, page.Pager), rights)
	if err != nil {
		return page, err
	}
	// The page offers to tick all matches only if one edit can take them all.
	if editable := keepEditable(selected, rights); len(editable) <= shorturls.MaxEdited {
		page.Editable = len(editable)
		page.Seen = shorturls.Fingerprint(editable)
	}
	return page, nil
}

// keepEditable filters entries in place.
func keepEditable(entries []*shorturls.Entry, rights policy.Rights) []*shorturls.Entry {
	return slices.DeleteFunc(entries, func(entry *shorturls.Entry) bool { return !entry.EditableBy(rights) })
}

func readFilter(r *console.Request) views.ShortFilter {
	return views.ShortFilter{
		Text:  r.Field("q"),
		Host:  r.Field("host"),
		Kind:  r.Field("kind"),
		State: r.Field("state"),
		Mine:  r.Field("mine") != "",
		Sort:  r.Field("sort"),
	}
}

func queryOf(filter views.ShortFilter) shorturls.Query {
	return shorturls.Query{
		Text:  filter.Text,
		Host:  filter.Host,
		Kind:  shorturls.Kind(filter.Kind),
		State: shorturls.State(filter.State),
		Mine:  filter.Mine,
		Sort:  filter.Sort,
	}
}

func (h *Handlers) rows(entries []*shorturls.Entry, rights policy.Rights) ([]views.ShortRow, error) {
	var rows []views.ShortRow
	for _, entry := range entries {
		lastChange, err := shorturls.LastChange(h.Store, entry)
		if err != nil {
			return nil, err
		}
		rows = append(rows, views.ShortRow{
			ID:       entry.ID,
			Kind:     string(entry.Kind),
			Node:     entry.Node,
			Value:    entry.Value,
			URL:      entry.URL,
			Pattern:  entry.Pattern,
			Example:  entry.Example(),
			Target:   entry.Target,
			Title:    entry.Title,
			Status:   entry.Status,
			State:    string(entry.State),
			Reason:   entry.Reason,
			Rival:    entry.Rival,
			Changed:  views.RevisionHeader(lastChange),
			Editable: entry.EditableBy(rights),
		})
	}
	return rows, nil
}
