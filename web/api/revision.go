package api

import (
	"bytes"
	"cmp"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A revision is a [store.Revision] with the API's names.
type revision struct {
	Number  uint64    `json:"revision"`
	Author  string    `json:"author"`
	Message string    `json:"message"`
	Time    time.Time `json:"time"`
	Forced  bool      `json:"forced"`
	Nodes   int       `json:"nodes"`
}

type revisionsAnswer struct {
	Revisions  []revision `json:"revisions"`
	NextBefore uint64     `json:"nextBefore,omitempty"`
}

type revisionAnswer struct {
	revision
	Edits      []edit `json:"edits"`
	EditCount  int    `json:"editCount"`
	NextOffset int    `json:"nextOffset,omitempty"`
}

type edit struct {
	Kind      string          `json:"kind"`
	Path      string          `json:"path"`
	From      string          `json:"from,omitempty"`
	Carried   int             `json:"carried,omitempty"`
	Reordered bool            `json:"reordered,omitempty"`
	Before    *resolver.Props `json:"before"`
	After     *resolver.Props `json:"after"`
}

func (s *server) getRevisions(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, err := readQuery(r, "path", "author", "before", "limit")
	if err != nil {
		return err
	}
	before, beforeErr := q.number("before", 0, 1, math.MaxInt)
	limit, limitErr := q.limit()
	if err := cmp.Or(beforeErr, limitErr); err != nil {
		return err
	}
	found, err := s.store.Revisions(store.HistoryQuery{Path: q.Get("path"), Author: q.Get("author"), Before: uint64(max(before, 0)), Limit: limit + 1})
	if err != nil {
		return err
	}
	answer := revisionsAnswer{Revisions: []revision{}}
	if len(found) > limit {
		found, answer.NextBefore = found[:limit], found[limit-1].Number
	}
	for _, each := range found {
		answer.Revisions = append(answer.Revisions, revision(each))
	}
	return writeJSON(w, answer)
}

func (s *server) getRevision(w http.ResponseWriter, r *http.Request, _ store.User) error {
	_, page, err := readPage(r)
	if err != nil {
		return err
	}
	found, err := s.askedRevision(r)
	if err != nil {
		return err
	}
	differences, total, err := s.store.Differences(found.Number, "", page.offset, page.limit)
	if err != nil {
		return err
	}
	answer := revisionAnswer{revision: revision(found), Edits: []edit{}, EditCount: total, NextOffset: page.next(total)}
	for _, d := range differences {
		answer.Edits = append(answer.Edits, editOf(d))
	}
	return writeJSON(w, answer)
}

func (s *server) askedRevision(r *http.Request) (store.Revision, error) {
	number, err := strconv.ParseUint(r.PathValue("n"), 10, 64)
	if err != nil {
		return store.Revision{}, store.Errorf(store.NotFound, "there is no revision %.40q: give its number", r.PathValue("n"))
	}
	return s.store.Revision(number)
}

func editOf(d store.Difference) edit {
	switch {
	case d.Before == nil:
		return edit{Kind: "added", Path: d.Path, After: &d.After.Props}
	case d.After == nil:
		return edit{Kind: "removed", Path: d.Path, Before: &d.Before.Props}
	case d.MovedFrom != "":
		return edit{Kind: "moved", Path: d.Path, From: d.MovedFrom, Carried: d.Carried, Before: &d.Before.Props, After: &d.After.Props}
	}
	return edit{Kind: "changed", Path: d.Path, Reordered: d.Before.Rank != d.After.Rank, Before: &d.Before.Props, After: &d.After.Props}
}

func (s *server) postRevert(w http.ResponseWriter, r *http.Request, user store.User) error {
	options, err := readRevertOptions(w, r)
	if err != nil {
		return err
	}
	undone, err := s.askedRevision(r)
	if err != nil {
		return err
	}
	plan, err := s.policy.PlanRevert(r.Context(), user.Name, undone.Number)
	if err != nil {
		return err
	}
	change, err := plan.Change(options.Force)
	if err != nil {
		return err
	}
	return s.applyChange(w, r, user, options.given(change))
}

func readRevertOptions(w http.ResponseWriter, r *http.Request) (options changeOptions, err error) {
	// A dryRun put in the query by mistake must not save the revert.
	if _, err := readQuery(r); err != nil {
		return options, err
	}
	body, err := readBody(w, r, maxBodySize)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return options, err
	}
	o := readDocument("the revert", body)
	o.allow("message", "dryRun", "force")
	options = decodeOptions(o)
	return options, o.err
}
