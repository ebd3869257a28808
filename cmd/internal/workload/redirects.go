package workload

import (
	"fmt"
	"math/rand/v2"
)

// A Redirect is a rule that sends what lies below From to below To, with a
// request that it takes.
type Redirect struct {
	Scheme, Host string
	From, To     string // each ends in a slash
}

const redirectedPage = "topic-1/page-12.html"

// Path returns the path of the request.
func (r Redirect) Path() string { return r.From + redirectedPage }

// Location returns the answer to the request.
func (r Redirect) Location() string { return r.To + redirectedPage }

// Redirects returns every redirect of the sites, shuffled alike on every call.
func (s Size) Redirects() (redirects []Redirect) {
	for site := range s.Sites {
		host := Host(site)
		redirects = append(redirects, Redirect{"http", host, "/", "https://" + host + "/"})
		for k := range movedFolders {
			from := fmt.Sprintf("/moved-%d/", k)
			to := fmt.Sprintf("https://%s/section-%d/", host, k)
			redirects = append(redirects, Redirect{"https", host, from, to})
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	random.Shuffle(len(redirects), func(i, j int) { redirects[i], redirects[j] = redirects[j], redirects[i] })
	return redirects
}
