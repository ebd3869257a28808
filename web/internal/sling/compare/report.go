package compare

import (
	"fmt"

	"github.com/waymark/waymark/resolver"
)

// An Agreement says how the server's answer stands to Waymark's.
type Agreement string

// The agreements.
const (
	Agrees    Agreement = "agrees"
	Differs   Agreement = "differs"
	Unchecked Agreement = "unchecked" // the server cannot be asked in a way that would tell
)

// A Cause is why the server answers otherwise than Waymark.
type Cause string

// The causes.
const (
	NotDeployed   Cause = "not-deployed"   // Waymark has a change that the server lacks
	NotPulled     Cause = "not-pulled"     // the server has something that Waymark lacks
	Plugin        Cause = "plugin"         // a plugin answers, and Sling runs none
	Tie           Cause = "tie"            // Sling may choose either of two answers
	StaleResolver Cause = "stale-resolver" // the server stores what Waymark has, and answers otherwise
	OtherVersion  Cause = "other-version"  // its resolver is not the version that Waymark reproduces
	Unknown       Cause = "unknown"
)

// A Comparison is the two answers for one URL, or for one page's link, each in a few words.
type Comparison struct {
	URL       string    `json:"url"`            // for a link, the page's path with its extension
	IsLink    bool      `json:"link,omitempty"` // the answers are links to URL
	Agreement Agreement `json:"agreement"`
	Waymark   string    `json:"waymark"`
	Server    string    `json:"server"`

	Cause Cause `json:"cause,omitempty"` // of a difference
	// Note says in sentences why the answers differ and what to do, or why they are unchecked.
	Note  string         `json:"note,omitempty"`
	Trace resolver.Trace `json:"trace,omitempty"` // Waymark's, for a difference
}

// A Report is the outcome of comparing many URLs, or one.
type Report struct {
	Server     string `json:"server"` // its URL
	Env        string `json:"env"`
	Revision   uint64 `json:"revision"`
	HasConsole bool   `json:"console"`           // the Felix console answered
	Version    string `json:"version,omitempty"` // of the server's resolver, if the console says

	Agreeing  int `json:"agreeing"`
	Differing int `json:"differing"`
	Unchecked int `json:"unchecked"`
	// Comparisons has those that differ first, then the unchecked, then those that agree.
	Comparisons []Comparison `json:"comparisons"`
	// Notes are sentences about what was asked, and what was not.
	Notes []string `json:"notes,omitempty"`
}

// Summary gives the counts in a sentence.
func (r Report) Summary() string {
	return fmt.Sprintf("Compared with %s: %d the same, %d different, %d unchecked.",
		r.Server, r.Agreeing, r.Differing, r.Unchecked)
}

// add sorts the comparisons into the report, and counts them.
func (r *Report) add(comparisons []Comparison) {
	groups := map[Agreement][]Comparison{}
	for _, comparison := range comparisons {
		groups[comparison.Agreement] = append(groups[comparison.Agreement], comparison)
	}
	r.Agreeing = len(groups[Agrees])
	r.Differing = len(groups[Differs])
	r.Unchecked = len(groups[Unchecked])
	r.Comparisons = make([]Comparison, 0, len(comparisons))
	for _, agreement := range []Agreement{Differs, Unchecked, Agrees} {
		r.Comparisons = append(r.Comparisons, groups[agreement]...)
	}
}
