package remote

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/api"
)

// Find fetches up to q.Limit of a query's hits.
func (s *Server) Find(ctx context.Context, q resolver.Query) (answer api.FindAnswer, err error) {
	request, err := s.newRequest(ctx, http.MethodGet, "find", url.Values{
		"env":      {s.environment},
		"root":     {q.Root},
		"type":     {q.Type},
		"property": {q.Property},
		"value":    {q.Value},
		"q":        {q.Text},
		"pages":    {strconv.FormatBool(q.Pages)},
		"cursor":   {q.Cursor},
		"limit":    {strconv.Itoa(q.Limit)},
	}, nil)
	if err != nil {
		return answer, err
	}
	err = s.send(request, func(_ http.Header, body []byte) bool {
		return json.Unmarshal(body, &answer) == nil && answer.Nodes != nil
	})
	return answer, err
}
