package web

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/pagesearch"
	"github.com/waymark/waymark/web/internal/pasted"
)

const (
	// pageSearchTime leaves room to draw the hits and answer within 50 ms.
	pageSearchTime      = 30 * time.Millisecond
	maxPageSearchLength = resolver.MaxPathLength
)

func (s *Server) searchPages(v *visit) error {
	found := views.PageResults{Text: v.field("q"), Root: v.r.Form.Get("in"), Continued: v.r.Form.Get("from") != ""}
	switch {
	case len(found.Text) > maxPageSearchLength:
		found.Problem = "That is too long to search for. Type a few words of a title, or an address."
	case found.Text != "":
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
	tree, reserved := v.resolver.Tree(), v.reservedTrees()
	query := pagesearch.Query{
		Text: found.Text, Root: cmp.Or(found.Root, "/"), Skip: reserved, From: v.r.Form.Get("from"), Limit: pagesPerList,
	}
	result := pagesearch.Find(ctx, tree, query)
	if page, ok := v.pageAtURL(found.Text); ok && !found.Continued && !slices.Contains(result.Paths, page) {
		result.Paths = slices.Insert(result.Paths, 0, page)
	}
	for _, path := range result.Paths {
		found.Items = append(found.Items, pageItem(path, tree.Node(path), reserved))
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
	return result.Path, result.Kind == resolver.Found && result.Path != "/" && v.resolver.Tree().Node(result.Path) != nil
}
