package edge

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Note says what an exported file does not express.
type Note struct {
	Path    string // the node that it concerns
	Message string
	Warning bool // false if it is only for information
}

// Reasons for leaving something out. Each completes "Left out, since …".
const (
	reasonUnreachable = "no request reaches it"
	reasonTooLong     = "its URL or its target is too long for a server's table"
)

const (
	noteInternalHop    = "It leads to another URL inside the server. Redirects that follow from there are exported only for single URLs."
	noteNamedHostsOnly = "A rule has a pattern for its host, so what is meant for every host is exported only for those that rules name."
	noteVanityVariants = "A vanity path is exported bare and with its page's extension. With selectors or another extension, it is passed on."
)

// coverage records how much of each redirect and vanity path is in the table.
// Its mark methods ignore a source that is not tracked, and keep the first reason.
type coverage struct {
	outcomes       map[resolver.Source]*outcome
	warnings       []Note
	namedHostsOnly bool // hosts that no rule names have no rows
}

// An outcome is what has become of one redirect or vanity path.
type outcome struct {
	exported   bool   // some row has its answer
	forAnyHost bool   // it is meant for every host
	leftOut    string // why some of its answers have no row
	shadowed   string // why the engine does not use it where it matches
}

func newCoverage() coverage { return coverage{outcomes: map[resolver.Source]*outcome{}} }

// track begins to record an entry's outcome, unless the entry only serves pages.
func (c *coverage) track(e resolver.Entry) {
	onlyServesPages := e.Status == 0 && e.Plugin == "" && e.Source.Kind != resolver.FromVanity
	if onlyServesPages {
		isURL := func(target string) bool { return strings.Contains(target, "://") }
		if slices.ContainsFunc(e.Replacements, isURL) {
			c.warn(e.Source, noteInternalHop)
		}
		return
	}
	if c.outcomes[e.Source] == nil {
		c.outcomes[e.Source] = &outcome{forAnyHost: strings.Contains(e.Pattern, "/[^/]+/")}
	}
}

func (c *coverage) markExported(source resolver.Source) {
	if o := c.outcomes[source]; o != nil {
		o.exported = true
	}
}

func (c *coverage) markLeftOut(source resolver.Source, reason string) {
	if o := c.outcomes[source]; o != nil {
		o.leftOut = cmp.Or(o.leftOut, reason)
	}
}

func (c *coverage) markShadowed(source resolver.Source, why error) {
	if o := c.outcomes[source]; o != nil {
		o.shadowed = cmp.Or(o.shadowed, why.Error())
	}
}

func (c *coverage) warn(source resolver.Source, message string) {
	c.warnings = append(c.warnings, Note{Path: source.Path, Message: message, Warning: true})
}

// notes returns the warnings, and a note on each outcome that is not complete.
func (c *coverage) notes() []Note {
	notes := c.warnings
	for source, o := range c.outcomes {
		if !o.exported {
			reason := cmp.Or(o.leftOut, o.shadowed, reasonUnreachable)
			notes = append(notes, leftOutNote(source, ", since "+reason))
			continue
		}
		if o.leftOut != "" {
			notes = append(notes, leftOutNote(source, " in part, since "+o.leftOut))
		}
		if o.forAnyHost && c.namedHostsOnly {
			notes = append(notes, Note{Path: "/", Message: noteNamedHostsOnly})
		}
		if source.Kind == resolver.FromVanity {
			notes = append(notes, Note{Path: "/", Message: noteVanityVariants})
		}
	}
	return sortedUnique(notes)
}

func sortedUnique(notes []Note) []Note {
	slices.SortFunc(notes, func(a, b Note) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Message, b.Message))
	})
	return slices.Compact(notes)
}

// leftOutNote returns a warning whose sentence goes on with ending after "left out".
func leftOutNote(source resolver.Source, ending string) Note {
	opening := "Left out"
	if source.Kind == resolver.FromVanity {
		opening = "The vanity path " + strings.TrimSpace(source.Text) + " is left out"
	}
	return Note{Path: source.Path, Message: opening + ending + ".", Warning: true}
}

// shadowedBy returns the reason why an entry is not used: the winner comes
// first, or with a zero winner that nothing matches.
func shadowedBy(winner resolver.Source) error {
	if winner == (resolver.Source{}) {
		return errors.New(reasonUnreachable)
	}
	return fmt.Errorf("%s comes first", winner)
}
