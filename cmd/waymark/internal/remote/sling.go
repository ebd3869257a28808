package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"

	"github.com/waymark/waymark/web/api"
)

// A Sling is the Sling or AEM server that a running Waymark is connected to. That Waymark
// does the work, with its own credentials.
type Sling struct{ waymark *Server }

// Sling returns the server's Sling, which has to be the one at this URL, as [api.ParseSlingURL] spells it.
func (s *Server) Sling(ctx context.Context, slingURL string) (Sling, error) {
	request, err := s.newRequest(ctx, http.MethodGet, "server", url.Values{"limit": {"1"}}, nil)
	if err != nil {
		return Sling{}, err
	}
	var connected struct{ URL string }
	err = s.send(request, func(_ http.Header, body []byte) bool {
		return json.Unmarshal(body, &connected) == nil && connected.URL != ""
	})
	if err != nil {
		return Sling{}, err
	}
	if connected.URL != slingURL {
		return Sling{}, fmt.Errorf("%s works only with its own Sling, %s: give that as --sling, not %s",
			s.base.Redacted(), connected.URL, slingURL)
	}
	return Sling{s}, nil
}

// Pull has the server bring its Sling's changes into its store.
func (s Sling) Pull(ctx context.Context, request api.PullRequest) (answer api.PullAnswer, err error) {
	err = s.post(ctx, "pull", request, &answer)
	return answer, err
}

// Deploy has the server send its Sling what differs.
func (s Sling) Deploy(ctx context.Context, dryRun bool) (answer api.DeployAnswer, err error) {
	err = s.post(ctx, "deploy", map[string]bool{"dryRun": dryRun}, &answer)
	return answer, err
}

// Compare has the server ask its Sling the URLs or, with none, those that matter.
func (s Sling) Compare(ctx context.Context, urls []string) (answer api.CompareAnswer, err error) {
	request := struct {
		Env  string   `json:"env"`
		URLs []string `json:"urls"`
	}{s.waymark.environment, urls}
	err = s.post(ctx, "compare", request, &answer)
	return answer, err
}

func (s Sling) post(ctx context.Context, action string, body, answer any) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	request, err := s.waymark.newRequest(ctx, http.MethodPost, "server/"+action, nil, bytes.NewReader(encoded))
	if err != nil {
		return err
	}
	return s.waymark.sendForJSON(request, answer)
}
