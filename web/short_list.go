package web

import (
	"context"
	"errors"
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/shorturls"
)

const (
	shortURLsPath    = "/short-urls"
	shortURLsPerPage = 50
)

func (s *Server) shortURLRoutes() []route {
	return []route{
		{"GET /short-urls", viewers, s.showShortURLs},
		{"GET /short-urls/add", authors, s.addShortURL},
		{"POST /short-urls/add", authors, s.addShortURL},
		{"GET /short-urls/edit", authors, s.editShortURLs},
		{"POST /short-urls/edit", authors, s.editShortURLs},
	}
}

func (s *Server) showShortURLs(v *visit) error {
	page, err := s.shortURLsPage(v)
	if err != nil {
		return err
	}
	return v.render(page)
}

// shortURLsPage shows the last list, if any, while a newer one takes its time.
func (s *Server) shortURLsPage(v *visit) (views.ShortURLsPage, error) {
	ctx, cancel := context.WithTimeout(v.r.Context(), s.lintPatience)
	defer cancel()
	list, err := s.shortURLs.Await(ctx, v.frame.Env)
	page := views.ShortURLsPage{
		Filter: v.shortFilter(), Add: v.shortAddForm(), MayEdit: authors.admit(v.user) == nil,
		Working: errors.Is(err, context.DeadlineExceeded), Fragment: v.live(),
	}
	if err != nil && !page.Working {
		return page, err
	}
	if list == nil {
		return page, nil
	}
	rights := s.policy.Rights(v.user.Name)
	selected, err := list.Select(shortQuery(page.Filter), rights)
	if err != nil {
		return page, err
	}
	page.Hosts, page.Total, page.Pager = list.Hosts, list.Len(), v.pager(len(selected), shortURLsPerPage)
	if page.Rows, err = s.shortRows(selected[page.Pager.Start():page.Pager.End()], rights); err != nil {
		return page, err
	}
	if editable := onlyEditable(selected, rights); len(editable) <= shorturls.MaxEdited {
		page.Editable, page.Seen = len(editable), shorturls.Fingerprint(editable)
	}
	return page, nil
}

// onlyEditable filters entries in place.
func onlyEditable(entries []*shorturls.Entry, rights policy.Rights) []*shorturls.Entry {
	return slices.DeleteFunc(entries, func(e *shorturls.Entry) bool { return !e.EditableBy(rights) })
}

func (v *visit) shortFilter() views.ShortFilter {
	return views.ShortFilter{
		Text: v.field("q"), Host: v.field("host"), Kind: v.field("kind"), State: v.field("state"),
		Mine: v.field("mine") != "", Sort: v.field("sort"),
	}
}

func shortQuery(f views.ShortFilter) shorturls.Query {
	return shorturls.Query{Text: f.Text, Host: f.Host, Kind: shorturls.Kind(f.Kind), State: shorturls.State(f.State), Mine: f.Mine, Sort: f.Sort}
}

func (s *Server) shortRows(entries []*shorturls.Entry, rights policy.Rights) (rows []views.ShortRow, err error) {
	for _, e := range entries {
		var changed store.Revision
		if changed, err = shorturls.LastChange(s.store, e); err != nil {
			return nil, err
		}
		rows = append(rows, views.ShortRow{
			ID: e.ID, Kind: string(e.Kind), Node: e.Node, URL: e.URL, Pattern: e.Pattern, Example: e.Example(),
			Target: e.Target, Title: e.Title, Status: e.Status, State: string(e.State), Reason: e.Reason, Rival: e.Rival,
			Changed: views.RevisionHeader(changed), Editable: e.EditableBy(rights),
		})
	}
	return rows, nil
}
