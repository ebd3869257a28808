package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/envform"
	"github.com/waymark/waymark/web/internal/hostgraph"
)

// siteOf returns the resolver of the environment that a request names.
func siteOf(snapshot *resolver.Snapshot, env string) (*resolver.Resolver, error) {
	site, err := snapshot.Resolver(env)
	if err != nil {
		return nil, store.Errorf(store.NotFound, "%v", err)
	}
	return site, nil
}

type environmentsAnswer struct {
	Environments []environment `json:"environments"`
	Revision     uint64        `json:"revision"`
}

type environment struct {
	Name     string         `json:"name"`
	Path     string         `json:"path"`
	Settings resolver.Props `json:"settings"` // with Sling's defaults filled in
}

func (s *server) getEnvironments(w http.ResponseWriter, r *http.Request, _ store.User) error {
	if _, err := readQuery(r); err != nil {
		return err
	}
	state := s.store.State()
	answer := environmentsAnswer{Revision: state.Revision}
	for _, name := range state.Snapshot.Environments() {
		settings := resolver.SettingDefaults().Merge(envform.Stored(state.Snapshot.Tree(), name))
		answer.Environments = append(answer.Environments, environment{name, envform.Path(name), settings})
	}
	return writeJSON(w, answer)
}

type hostsAnswer struct {
	Hosts      []host `json:"hosts"`
	Total      int    `json:"total"`
	NextOffset int    `json:"nextOffset,omitempty"`
}

type host struct {
	hostgraph.Node
	Loop string `json:"loop,omitempty"`
}

func (s *server) getHosts(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, page, err := readPage(r, "env")
	if err != nil {
		return err
	}
	site, err := siteOf(s.store.State().Snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	all := hostgraph.Survey(site).Hosts()
	answer := hostsAnswer{Hosts: []host{}, Total: len(all), NextOffset: page.next(len(all))}
	for _, node := range rowsOn(page, all) {
		if err := r.Context().Err(); err != nil {
			return err
		}
		answer.Hosts = append(answer.Hosts, host{node, node.FindLoop(site)})
	}
	return writeJSON(w, answer)
}
