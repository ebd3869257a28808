package web

import (
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

const (
	revisionsPerPage   = 25
	recentRevisions    = 3
	differencesPerPage = 50

	glimpseLength = 3    // how many differences stand for a revision in a list
	glimpseSample = 12   // how many are read to choose those
	glimpseNodes  = 5000 // a larger revision gets none, since it may have to be read whole
)

func (s *Server) showHistory(v *visit) error {
	before, _ := strconv.ParseUint(v.field("before"), 10, 64) // Anything else means the latest.
	query := store.HistoryQuery{Path: v.historyPath(), Author: v.field("author"), Before: before}
	page := views.HistoryPage{Path: views.Field{Value: query.Path}, Author: query.Author, Later: before > 0}
	for _, user := range s.store.People().Users() {
		if v.frame.Admin || user.Name == v.user.Name {
			page.People = append(page.People, user.Name)
		}
	}
	var err error
	page.List, err = s.listRevisions(v, query, revisionsPerPage)
	if refusal, ok := refused(err); ok {
		page.Path.Error = refusalText(refusal)
		return v.renderStatus(statusOf(err), page)
	} else if err != nil {
		return err
	}
	return v.render(page)
}

// historyPath returns the node that the history is kept to, or "".
func (v *visit) historyPath() string { return strings.TrimRight(v.field("path"), "/") }

// recentHistory returns the latest revisions of a node and those below it. The
// page that shows them stays of use if they cannot be read.
func (s *Server) recentHistory(v *visit, path string) views.RevisionList {
	list, err := s.listRevisions(v, store.HistoryQuery{Path: path}, recentRevisions)
	if err != nil {
		s.log.Error("reading the history failed", "path", path, "error", err)
	}
	return list
}

func (s *Server) listRevisions(v *visit, query store.HistoryQuery, size int) (views.RevisionList, error) {
	query.Limit = size + 1
	revisions, err := s.store.Revisions(query)
	if err != nil {
		return views.RevisionList{}, err
	}
	list := views.RevisionList{Path: query.Path, More: len(revisions) > size}
	for _, revision := range revisions[:min(size, len(revisions))] {
		row, err := s.glimpse(v, revision, query.Path)
		if err != nil {
			return views.RevisionList{}, err
		}
		list.Rows = append(list.Rows, row)
	}
	return list, nil
}

// glimpse returns a revision with the most telling of its first differences within path.
func (s *Server) glimpse(v *visit, revision store.Revision, path string) (views.Revision, error) {
	row := views.Revision{Header: views.RevisionHeader(revision)}
	if revision.Nodes > glimpseNodes {
		return row, nil
	}
	sample, total, err := s.store.Differences(revision.Number, path, 0, glimpseSample)
	if telling := slices.DeleteFunc(slices.Clone(sample), isBareNode); len(telling) > 0 && len(sample) > glimpseLength {
		sample = telling
	}
	row.Differences = v.describeDifferences(sample[:min(len(sample), glimpseLength)])
	row.Unshown = total - len(row.Differences)
	return row, err
}

// isBareNode reports whether a difference only adds or removes a node with no properties.
func isBareNode(d store.Difference) bool {
	return d.Before == nil && d.After.Props.IsEmpty() || d.After == nil && d.Before.Props.IsEmpty()
}

// askedRevision returns the revision that the address names.
func (s *Server) askedRevision(v *visit) (store.Revision, error) {
	number, err := strconv.ParseUint(v.field("n"), 10, 64)
	if err != nil {
		return store.Revision{}, store.Errorf(store.NotFound, "The address names no revision. Choose one under History.")
	}
	return s.store.Revision(number)
}

func (s *Server) showRevision(v *visit) error {
	revision, err := s.askedRevision(v)
	if err != nil {
		return err
	}
	page := views.RevisionPage{Header: views.RevisionHeader(revision), Path: v.historyPath(), MayRevert: authors.admit(v.user) == nil}
	// Only reading a page tells how many there are, so one past the end is read twice.
	page.Pager = v.pager(revision.Nodes, differencesPerPage)
	differences, total, err := s.store.Differences(revision.Number, page.Path, page.Pager.Start(), differencesPerPage)
	if page.Pager = v.pager(total, differencesPerPage); len(differences) == 0 && total > 0 {
		differences, _, err = s.store.Differences(revision.Number, page.Path, page.Pager.Start(), differencesPerPage)
	}
	if err != nil {
		return err
	}
	page.Differences = v.describeDifferences(differences)
	return v.render(page)
}
