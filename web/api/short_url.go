package api

import (
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/shorturls"
)

type shortURLsAnswer struct {
	ShortURLs  []shortURL `json:"shortUrls"`
	Total      int        `json:"total"`
	NextOffset int        `json:"nextOffset,omitempty"`
	Revision   uint64     `json:"revision"`
}

type shortURL struct {
	*shorturls.Entry
	ChangedBy string    `json:"changedBy,omitempty"`
	ChangedAt time.Time `json:"changedAt,omitzero"`
	ChangedIn uint64    `json:"changedIn,omitempty"`
}

// getShortURLs waits for the list, so that a script never reads an outdated one.
func (s *server) getShortURLs(w http.ResponseWriter, r *http.Request, user store.User) error {
	q, page, err := readPage(r, "env", "q", "host", "kind", "state", "mine", "sort")
	if err != nil {
		return err
	}
	wanted := shorturls.Query{Text: q.Get("q"), Host: q.Get("host"), Kind: shorturls.Kind(q.Get("kind")), State: shorturls.State(q.Get("state")), Sort: q.Get("sort")}
	if wanted.Mine, err = q.flag("mine"); err != nil {
		return err
	}
	list, err := s.shortURLs.Await(r.Context(), q.Get("env"))
	if err != nil {
		return err
	}
	entries, err := list.Select(wanted, s.policy.Rights(user.Name))
	if err != nil {
		return err
	}
	answer := shortURLsAnswer{ShortURLs: []shortURL{}, Total: len(entries), NextOffset: page.next(len(entries)), Revision: list.Revision}
	for _, e := range rowsOn(page, entries) {
		changed, err := shorturls.LastChange(s.store, e)
		if err != nil {
			return err
		}
		answer.ShortURLs = append(answer.ShortURLs, shortURL{e, changed.Author, changed.Time, changed.Number})
	}
	return writeJSON(w, answer)
}

func (s *server) postShortURL(w http.ResponseWriter, r *http.Request, user store.User) error {
	body, err := readShortURLChange(w, r, user, "from", "to")
	if err != nil {
		return err
	}
	addition := shorturls.Addition{Status: body.status}
	required(body.object, "from", &addition.From, "a URL or a path")
	required(body.object, "to", &addition.To, "a URL or a path")
	if body.err != nil {
		return body.err
	}
	state := s.store.State()
	site, err := siteOf(state.Snapshot, body.env)
	if err != nil {
		return err
	}
	plan, fault := addition.Plan(r.Context(), state.Snapshot, site, s.policy.Rights(user.Name))
	if fault != nil {
		return store.Errorf(store.Invalid, "%v", fault)
	}
	return s.applyChange(w, r, user, body.change(plan, state.Revision))
}

// editShortURLs refuses what the console would skip, as nobody is there to read about it.
func (s *server) editShortURLs(w http.ResponseWriter, r *http.Request, user store.User) error {
	body, err := readShortURLChange(w, r, user, "ids", "action", "targetHost", "find", "with", "site")
	if err != nil {
		return err
	}
	var ids []string
	edit := shorturls.Edit{Status: body.status}
	required(body.object, "ids", &ids, "a list of the ids of short URLs")
	required(body.object, "action", &edit.Action, "a string")
	optional(body.object, "targetHost", &edit.TargetHost, "a host")
	optional(body.object, "find", &edit.Find, "a string")
	optional(body.object, "with", &edit.With, "a string")
	optional(body.object, "site", &edit.Site, "a host")
	if len(ids) == 0 {
		body.failf(`"ids" is empty: give at least one`)
	}
	if body.err != nil {
		return body.err
	}
	if len(ids) > shorturls.MaxEdited {
		return store.Errorf(store.TooLarge, `the change: "ids" has more than %d short URLs: split it into smaller changes`, shorturls.MaxEdited)
	}
	list, err := s.shortURLs.Await(r.Context(), body.env)
	if err != nil {
		return err
	}
	entries, err := list.Pick(ids)
	if err != nil {
		return err
	}
	rights := s.policy.Rights(user.Name)
	plan, fault := edit.Plan(list, entries, rights)
	if fault != nil {
		return store.Errorf(store.Invalid, "%v", fault)
	}
	if i := slices.IndexFunc(plan.Steps, func(step shorturls.Step) bool { return step.Skipped }); i >= 0 {
		kind := store.Invalid
		if !entries[i].EditableBy(rights) {
			kind = store.Forbidden
		}
		return store.Errorf(kind, "leave out %s (%.200s): %s", entries[i].ID, entries[i].URL, plan.Steps[i].Outcome)
	}
	return s.applyChange(w, r, user, body.change(plan, list.Revision))
}

// A shortURLChange is a request's body, with the fields that adding and editing share.
type shortURLChange struct {
	*object
	options     changeOptions
	env, status string
}

func readShortURLChange(w http.ResponseWriter, r *http.Request, user store.User, fields ...string) (body shortURLChange, err error) {
	if user.Role == store.Viewer {
		return body, store.Errorf(store.Forbidden, "viewers may not change anything: ask an admin to make you an author")
	}
	if _, err := readQuery(r); err != nil {
		return body, err
	}
	var status int
	body.object = readFields(w, r, "the change", append(fields, "status", "env", "message", "dryRun", "force")...)
	optional(body.object, "status", &status, "a number")
	optional(body.object, "env", &body.env, "a string")
	body.options = decodeOptions(body.object)
	if status != 0 {
		body.status = strconv.Itoa(status)
	}
	return body, body.err
}

func (body shortURLChange) change(plan shorturls.Plan, base uint64) policy.Change {
	return body.options.given(policy.Change{Message: plan.Summary, Ops: plan.Ops, Base: &base})
}
