package api

import (
	"net/http"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/sling/compare"
)

// maxComparedURLs is how many URLs one comparison may be given.
const maxComparedURLs = 10_000

// A CompareAnswer is the response that holds a running server's answers against Waymark's.
type CompareAnswer struct {
	Server     string `json:"server"` // its URL
	Env        string `json:"env"`
	Revision   uint64 `json:"revision"`
	HasConsole bool   `json:"console"`           // its Felix console answered
	Version    string `json:"version,omitempty"` // of its resolver, if the console says

	Summary     string       `json:"summary"`
	Agreeing    int          `json:"agreeing"`
	Differing   int          `json:"differing"`
	Unchecked   int          `json:"unchecked"`
	Comparisons []Comparison `json:"comparisons"` // those that differ, then the unchecked, then the rest
	Notes       []string     `json:"notes"`
}

// A Comparison is the two answers for one URL, or for one page's link, each in a few words.
type Comparison struct {
	URL       string `json:"url"`
	IsLink    bool   `json:"link,omitempty"` // URL is a page's path, and the answers are links to it
	Agreement string `json:"agreement" enum:"agrees differs unchecked"`
	Waymark   string `json:"waymark"`
	Server    string `json:"server"`

	Cause string         `json:"cause,omitempty"` // of a difference
	Note  string         `json:"note,omitempty"`  // why they differ and what to do, or why they are unchecked
	Trace resolver.Trace `json:"trace,omitempty"` // Waymark's, for a difference
}

func (s *server) postCompare(w http.ResponseWriter, r *http.Request, _ store.User) error {
	var env string
	var urls []string
	body := readOptionalFields(w, r, "the comparison", "env", "urls")
	optional(body, "env", &env, "a string")
	optional(body, "urls", &urls, "a list of URLs")
	if err := s.checkSlingRequest(r, body); err != nil {
		return err
	}
	requests, err := parseURLs(urls)
	if err != nil {
		return err
	}
	report, err := s.sling.Compare(r.Context(), compare.Options{Requests: requests, Env: env})
	if err != nil {
		return err
	}
	return writeJSON(w, compareAnswerOf(report))
}

func parseURLs(urls []string) ([]resolver.Request, error) {
	if len(urls) > maxComparedURLs {
		return nil, store.Errorf(store.TooLarge, "there are more than %d URLs: compare them in parts", maxComparedURLs)
	}
	var requests []resolver.Request
	for _, url := range urls {
		request, err := resolver.ParseRequest(url)
		if err != nil {
			return nil, store.Errorf(store.Invalid, "cannot compare %.200q: %v", url, err)
		}
		requests = append(requests, request)
	}
	return requests, nil
}

func compareAnswerOf(report compare.Report) CompareAnswer {
	return CompareAnswer{
		Server:      report.Server,
		Env:         report.Env,
		Revision:    report.Revision,
		HasConsole:  report.HasConsole,
		Version:     report.Version,
		Summary:     report.Summary(),
		Agreeing:    report.Agreeing,
		Differing:   report.Differing,
		Unchecked:   report.Unchecked,
		Comparisons: comparisonsOf(report.Comparisons),
		Notes:       nonNil(report.Notes),
	}
}

func comparisonsOf(comparisons []compare.Comparison) []Comparison {
	described := make([]Comparison, len(comparisons))
	for i, c := range comparisons {
		described[i] = Comparison{
			URL:       c.URL,
			IsLink:    c.IsLink,
			Agreement: string(c.Agreement),
			Waymark:   c.Waymark,
			Server:    c.Server,
			Cause:     string(c.Cause),
			Note:      c.Note,
			Trace:     c.Trace,
		}
	}
	return described
}
