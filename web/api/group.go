package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

type group struct {
	Name        string   `json:"name"`
	Grants      []string `json:"grants"`
	Members     []string `json:"members"`
	ClaimValues []string `json:"claimValues,omitempty"`
}

func groupOf(people *store.People, g store.Group) group {
	return group{
		Name:        g.Name,
		Grants:      nonNil(g.Grants),
		Members:     nonNil(people.Members(g.Name)),
		ClaimValues: g.ClaimValues,
	}
}

type groupsResponse struct {
	Groups []group `json:"groups"`
}

func (s *server) getGroups(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	people := s.store.People()
	response := groupsResponse{Groups: []group{}}
	for _, g := range people.Groups() {
		response.Groups = append(response.Groups, groupOf(people, g))
	}
	return writeJSON(w, response)
}

func (s *server) writeGroup(w http.ResponseWriter, name string) error {
	people := s.store.People()
	g, err := people.FindGroup(name)
	if err != nil {
		return err
	}
	return writeJSON(w, groupOf(people, g))
}

func (s *server) postGroup(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var g store.Group
	o := readFields(w, r, "the group", "name", "grants", "claimValues")
	required(o, "name", &g.Name, "its name")
	optional(o, "grants", &g.Grants, "a list of paths")
	optional(o, "claimValues", &g.ClaimValues, "a list of texts")
	if o.err != nil {
		return o.err
	}
	if err := s.policy.AdministerContext(r.Context(), caller.Name).AddGroup(g); err != nil {
		return err
	}
	return s.writeGroup(w, g.Name)
}

func (s *server) patchGroup(w http.ResponseWriter, r *http.Request, caller store.User) error {
	var given store.Group
	o := readFields(w, r, "the group", "grants", "claimValues")
	optional(o, "grants", &given.Grants, "a list of paths")
	optional(o, "claimValues", &given.ClaimValues, "a list of texts")
	if !o.has("grants") && !o.has("claimValues") {
		o.failf(`there is nothing to change: give "grants", "claimValues" or both`)
	}
	if o.err != nil {
		return o.err
	}
	name := r.PathValue("name")
	edit := func(g *store.Group) {
		if o.has("grants") {
			g.Grants = given.Grants
		}
		if o.has("claimValues") {
			g.ClaimValues = given.ClaimValues
		}
	}
	if err := s.policy.AdministerContext(r.Context(), caller.Name).EditGroup(name, edit); err != nil {
		return err
	}
	return s.writeGroup(w, name)
}

func (s *server) deleteGroup(w http.ResponseWriter, r *http.Request, caller store.User) error {
	if err := checkNoQuery(r); err != nil {
		return err
	}
	if err := s.policy.AdministerContext(r.Context(), caller.Name).RemoveGroup(r.PathValue("name")); err != nil {
		return err
	}
	return writeJSON(w, emptyResponse{})
}
