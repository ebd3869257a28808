package web

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver/check"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

const (
	maxTried = 1000
	// maxListHref is a length of address that proxies let through.
	maxListHref = 4000
)

// postTry takes a paste, which may be too long for an address. One that is not
// gets an address after all, to share or to ask again in another environment.
func (s *Server) postTry(v *visit) error {
	if href := v.frame.Href("/", "url", v.field("url"), "list", v.field("list")); len(href) <= maxListHref {
		return v.redirect(href, "")
	}
	return s.showTry(v)
}

// showList answers each entry of a list in a row of its own.
func (t trial) showList(v *visit, entries []string) error {
	page := views.TryListPage{Box: views.Field{Value: strings.Join(entries, "\n")}, Limit: maxTried, Fragment: v.live()}
	if len(entries) > maxTried {
		page.Box.Error = fmt.Sprintf("These are %d addresses, and the limit is %d. Try them in parts, or with waymark resolve.", len(entries), maxTried)
		if v.live() {
			return v.render(page)
		}
		return v.renderStatus(http.StatusRequestEntityTooLarge, page)
	}
	for _, entry := range entries {
		if err := v.r.Context().Err(); err != nil {
			return err
		}
		page.Rows = append(page.Rows, t.row(entry))
	}
	return v.render(page)
}

func (t trial) row(text string) views.TryRow {
	row := views.TryRow{Text: text}
	address, err := pasted.Read(text, t.hosts)
	if err != nil {
		row.Problem = faultText(err)
		return row
	}
	if address.Path == "" {
		row.Journey = traceJourney(t.resolver, address.Request).Brief()
	} else if _, found := t.pageAt(address.Path); !found {
		row.Problem = "No page has this path. If it is a URL, put its host in front."
		return row
	}
	if row.Check, err = expectation(t.resolver, t.question(address)); err != nil {
		row.Problem = faultText(err)
	}
	return row
}

// question returns a check of an address, as yet with no expectation.
func (t trial) question(address pasted.Address) check.Check {
	c := check.Check{Environment: t.resolver.Name(), Page: address.Path, Header: t.header}
	if address.Path == "" {
		c.URL = address.Request.URL()
	}
	return c
}
