// Package jsonlist reads lists of redirects that are JSON, and tells them from the
// trees of Sling's content loader.
//
// The files of Vercel, Next.js, Firebase and WordPress's Redirection have meanings
// of their own, and give rows. Any other list, such as a sheet of Edge Delivery,
// gives tables with the keys as their header.
package jsonlist

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store/format/internal/jsonscan"
	"github.com/waymark/waymark/store/format/internal/rewrite"
	"github.com/waymark/waymark/store/format/internal/table"
	"github.com/waymark/waymark/store/format/internal/text"
)

// A File is what a JSON list holds.
type File struct {
	rewrite.List
	Tables []table.Table
}

// Read parses a whole file. It stops with an error when ctx is done.
func Read(ctx context.Context, file *text.File) (*File, error) {
	p := parser{Scanner: jsonscan.New(ctx, file), line: 1}
	root, err := p.value("")
	if err != nil {
		return nil, err
	}
	if err := p.End(); err != nil {
		return nil, err
	}
	f := new(File)
	redirects := root.get("redirects")
	switch {
	case !root.get("hosting").isEmpty():
		f.addFirebase(root.get("hosting"))
	case root.kind == array:
		f.addArray(root, root)
	case redirects.kind == array:
		f.addArray(redirects, root)
		f.noteUnread(root)
	case redirects.kind == object && !slices.Contains(root.keys(), ":names"):
		f.addPairs(redirects)
		f.noteUnread(root)
	case slices.ContainsFunc(root.keys(), func(key string) bool { return strings.Contains(key, "/") }):
		f.addPairs(root)
	default:
		f.addSheets(root)
	}
	return f, f.Err
}

// addArray adds the items of an array, whose keys tell which tool wrote it.
func (f *File) addArray(items, root value) {
	anyHas := func(keys ...string) bool {
		return slices.ContainsFunc(items.children, func(item value) bool {
			return !slices.ContainsFunc(keys, func(key string) bool { return item.get(key).isEmpty() })
		})
	}
	hasPlaceholder := func(item value) bool { return strings.Contains(item.get("source").text, "/:") }
	isConfiguration := root.kind == object && !anyHas("status") && !anyHas("code") && !anyHas("type")
	hasVercelKey := anyHas("permanent") || anyHas("has") || anyHas("missing")
	switch {
	case anyHas("url", "action_type"):
		f.addRedirection(items, root.get("groups"))
	case anyHas("source", "destination") && (isConfiguration || hasVercelKey):
		f.addVercel(items)
	case anyHas("destination", "type") && slices.ContainsFunc(items.children, hasPlaceholder):
		f.addFirebaseRedirects(items)
	case anyHas("source", "destination") && slices.ContainsFunc(items.children, hasPlaceholder):
		f.addVercel(items)
	default:
		f.addTable(items.key, items.children)
	}
}

// addSheets adds a table for each array of objects, such as the data of a sheet,
// and for each sheet in a file of several.
func (f *File) addSheets(sheet value) {
	for _, member := range sheet.children {
		switch {
		case member.kind == object && member.get("data").kind == array:
			f.addSheets(member)
		case member.kind == array && len(member.children) > 0 && member.children[0].kind == object:
			f.addTable(cmp.Or(sheet.key, member.key), member.children)
			total, _ := strconv.Atoi(sheet.get("total").text) // Without one, nothing is known to be missing.
			if total > len(member.children) && f.Err == nil {
				message := fmt.Sprintf("The file has %d of the sheet's %d rows. Fetch it with ?limit=%[2]d to get them all.",
					len(member.children), total)
				last := &f.Tables[len(f.Tables)-1]
				last.Warnings = append(last.Warnings, text.Warning{Line: member.line, Message: message})
			}
		}
	}
}

// noteUnread names the members of a tool's configuration that bear on addresses,
// besides its redirects.
func (f *File) noteUnread(configuration value) {
	for _, key := range []string{"rewrites", "routes", "cleanUrls", "trailingSlash", "bulkRedirectsPath"} {
		if !configuration.get(key).isEmpty() {
			f.Note(fmt.Sprintf("The setting %q is not imported.", key))
		}
	}
}
