package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"slices"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/web/api"
)

// checksPerRequest keeps a request of the longest URLs within the server's limit.
const checksPerRequest = 1000

// Check has the server run checks or, if they are nil, those that it has saved.
func (s *Server) Check(ctx context.Context, checks []check.Check) (all api.CheckAnswer, err error) {
	if checks == nil {
		return s.verdicts(ctx, http.MethodGet, "checks", nil)
	}
	for part := range slices.Chunk(checks, checksPerRequest) {
		body, err := json.Marshal(map[string][]check.Check{"checks": part})
		if err != nil {
			return all, err
		}
		answer, err := s.verdicts(ctx, http.MethodPost, "checks/run", bytes.NewReader(body))
		if err != nil {
			return all, err
		}
		all.Checks = append(all.Checks, answer.Checks...)
		all.LeftOut += answer.LeftOut
	}
	return all, nil
}

func (s *Server) verdicts(
	ctx context.Context, method, route string, body io.Reader,
) (answer api.CheckAnswer, err error) {
	request, err := s.newRequest(ctx, method, route, url.Values{"env": {s.environment}}, body)
	if err == nil {
		err = s.sendForJSON(request, &answer)
	}
	return answer, err
}
