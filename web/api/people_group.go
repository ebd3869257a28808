package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
)

type group struct {
	Name    string   `json:"name"`
	Grants  []string `json:"grants"`
	Members []string `json:"members"`
}

func groupOf(people *store.People, g store.Group) group {
	return group{g.Name, listOf(g.Grants), listOf(people.Members(g.Name))}
}

type groupsAnswer struct {
	Groups []group `json:"groups"`
}

func (s *server) getGroups(w http.ResponseWriter, r *http.Request, _ store.Registrar) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	people, answer := s.store.People(), groupsAnswer{Groups: []group{}}
	for _, g := range people.Groups() {
		answer.Groups = append(answer.Groups, groupOf(people, g))
	}
	return writeJSON(w, answer)
}

func (s *server) writeGroup(w http.ResponseWriter, name string) error {
	people := s.store.People()
	g, err := people.FindGroup(name)
	if err != nil {
		return err
	}
	return writeJSON(w, groupOf(people, g))
}

func (s *server) postGroup(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	var g store.Group
	o := readFields(w, r, "the group", "name", "grants")
	required(o, "name", &g.Name, "its name")
	if optional(o, "grants", &g.Grants, "a list of paths"); o.err != nil {
		return o.err
	}
	if err := registrar.AddGroup(g); err != nil {
		return err
	}
	return s.writeGroup(w, g.Name)
}

func (s *server) patchGroup(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	var grants []string
	o := readFields(w, r, "the group", "grants")
	if required(o, "grants", &grants, "a list of paths"); o.err != nil {
		return o.err
	}
	if err := registrar.EditGroup(r.PathValue("name"), func(g *store.Group) { g.Grants = grants }); err != nil {
		return err
	}
	return s.writeGroup(w, r.PathValue("name"))
}

func (s *server) deleteGroup(w http.ResponseWriter, r *http.Request, registrar store.Registrar) error {
	if err := registrar.RemoveGroup(r.PathValue("name")); err != nil {
		return err
	}
	return writeJSON(w, done{})
}
