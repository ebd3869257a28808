package edge

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Note says what a file does not express.
type Note struct {
	Path    string // the node that it concerns
	Message string
	Warning bool
}

const unreachable = "no request reaches it"

// A ledger follows what becomes of each redirect and vanity path.
type ledger struct {
	accounts   map[resolver.Source]*account
	remarks    []Note
	listedOnly bool // hosts that no rule names have no rows
}

type account struct {
	kept    bool   // some row has its answer
	anyHost bool   // it is meant for every host
	omitted string // why some of its answers have no row
	lost    string // why it does not answer where it might
}

func newLedger() ledger { return ledger{accounts: map[resolver.Source]*account{}} }

// expect opens an account, unless the entry only serves pages.
func (l *ledger) expect(e resolver.Entry) {
	hops := slices.ContainsFunc(e.Replacements, func(target string) bool { return strings.Contains(target, "://") })
	if e.Status == 0 && e.Plugin == "" && e.Source.Kind != resolver.FromVanity {
		if hops {
			l.remark(e.Source, "It leads to another URL inside the server. Redirects that follow from there are exported only for single URLs.")
		}
		return
	}
	if l.accounts[e.Source] == nil {
		l.accounts[e.Source] = &account{anyHost: strings.Contains(e.Pattern, "/[^/]+/")}
	}
}

func (l *ledger) keep(source resolver.Source) {
	if a := l.accounts[source]; a != nil {
		a.kept = true
	}
}

func (l *ledger) leaveOut(source resolver.Source, reason string) {
	if a := l.accounts[source]; a != nil {
		a.omitted = cmp.Or(a.omitted, reason)
	}
}

func (l *ledger) lose(source resolver.Source, why error) {
	if a := l.accounts[source]; a != nil {
		a.lost = cmp.Or(a.lost, why.Error())
	}
}

func (l *ledger) remark(source resolver.Source, message string) {
	l.remarks = append(l.remarks, Note{source.Path, message, true})
}

func (l *ledger) notes() []Note {
	notes := l.remarks
	for source, a := range l.accounts {
		switch {
		case !a.kept:
			notes = append(notes, leftOut(source, "", cmp.Or(a.omitted, a.lost, unreachable)))
		case a.omitted != "":
			notes = append(notes, leftOut(source, " in part", a.omitted))
		}
		if a.kept && a.anyHost && l.listedOnly {
			notes = append(notes, Note{Path: "/", Message: "A rule has a pattern for its host, so what is meant for every host is exported only for those that rules name."})
		}
		if a.kept && source.Kind == resolver.FromVanity {
			notes = append(notes, Note{Path: "/", Message: "A vanity path is exported bare and with its page's extension. With selectors or another extension, it is passed on."})
		}
	}
	return sorted(notes)
}

func sorted(notes []Note) []Note {
	slices.SortFunc(notes, func(a, b Note) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Message, b.Message)) })
	return slices.Compact(notes)
}

func leftOut(source resolver.Source, extent, reason string) Note {
	subject := "Left out"
	if source.Kind == resolver.FromVanity {
		subject = "The vanity path " + strings.TrimSpace(source.Text) + " is left out"
	}
	return Note{source.Path, subject + extent + ", since " + reason + ".", true}
}
