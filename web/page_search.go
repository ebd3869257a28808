package web

import (
	"context"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pasted"
)

const (
	// pageSearchTime leaves room to draw the hits and answer within 50 ms.
	pageSearchTime      = 30 * time.Millisecond
	maxPageSearchLength = resolver.MaxPathLength
)

func (s *Server) searchPages(v *visit) error {
	found := views.PageResults{
		Text: v.field("q"), Type: v.field("type"), Property: v.field("property"), Value: v.field("value"),
		Root: v.r.Form.Get("in"), Continued: v.r.Form.Get("from") != "",
	}
	switch {
	case len(found.Text) > maxPageSearchLength:
		found.Problem = "That is too long to search for. Type a few words of a title, or an address."
	case found.Asked():
		v.findPages(&found)
	}
	if v.live() {
		return v.render(found)
	}
	return v.render(views.PageSearch{Results: found})
}

func (v *visit) findPages(found *views.PageResults) {
	ctx, cancel := context.WithTimeout(v.r.Context(), pageSearchTime)
	defer cancel()
	reserved := v.reservedTrees()
	result, err := v.resolver.Find(ctx, resolver.Query{
		Text: found.Text, Root: found.Root, Type: found.Type, Property: found.Property, Value: found.Value,
		Pages: true, Skip: reserved, Cursor: v.r.Form.Get("from"), Limit: pagesPerList,
	})
	if err != nil {
		found.Problem = faultText(err)
		return
	}
	page, ok := v.pageAtURL(found.Text)
	if ok && !found.Continued && found.Type+found.Property == "" && !slices.Contains(result.Paths, page) {
		result.Paths = slices.Insert(result.Paths, 0, page)
	}
	for _, path := range result.Paths {
		found.Items = append(found.Items, v.itemAt(path, reserved))
	}
	found.Searched, found.Next = result.Searched, result.Next
}

// pageAtURL returns the page that a pasted public address opens.
func (v *visit) pageAtURL(text string) (string, bool) {
	address, err := pasted.Read(text, v.resolver.Hosts())
	if err != nil || address.Path != "" {
		return "", false
	}
	result := v.resolver.Follow(address.Request).Last().Result
	_, isNode := v.resolver.Get(result.Path)
	return result.Path, result.Kind == resolver.Found && result.Path != "/" && isNode
}
