package api

import (
	"net/http"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/hostgraph"
)

type hostsResponse struct {
	Hosts      []host `json:"hosts"`
	Total      int    `json:"total"`
	NextOffset int    `json:"nextOffset,omitempty"`
}

type host struct {
	hostgraph.Node
	Loop string `json:"loop,omitempty"`
}

func (s *server) getHosts(w http.ResponseWriter, r *http.Request, _ store.User) error {
	q, paging, err := readPagedQuery(r, "env")
	if err != nil {
		return err
	}
	env, err := resolverOf(s.store.State().Snapshot, q.Get("env"))
	if err != nil {
		return err
	}
	all := hostgraph.Build(env).Hosts()
	response := hostsResponse{Hosts: []host{}, Total: len(all), NextOffset: paging.nextOffset(len(all))}
	for _, node := range paginate(paging, all) {
		if err := r.Context().Err(); err != nil { // Looking for a loop can be slow.
			return err
		}
		response.Hosts = append(response.Hosts, host{Node: node, Loop: node.FindLoop(env)})
	}
	return writeJSON(w, response)
}
