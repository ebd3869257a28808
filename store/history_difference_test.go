package store

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func (f *fixture) differences(number uint64, path string) (lines []string) {
	f.t.Helper()
	page, total, err := f.Differences(number, path, 0, 100)
	must(f.t, err)
	equal(f.t, "total", total, len(page))
	for _, d := range page {
		switch {
		case d.MovedFrom != "":
			lines = append(lines, fmt.Sprintf("%s > %s with %d", d.MovedFrom, d.Path, d.Carried))
		case d.Before == nil:
			lines = append(lines, "+"+d.Path)
		case d.After == nil:
			lines = append(lines, "-"+d.Path)
		default:
			lines = append(lines, d.Path)
		}
	}
	return lines
}

func TestAMoveIsOneDifference(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", set("/a/same"), set("/a/edited"), set("/a/gone"), set("/z"))
	f.commit("admin", Move{"/a", "/z/b"}, set("/z/b/edited", "v", "1"), Delete{"/z/b/gone"}, set("/z/b/new"))
	f.revert(2)
	f.reopen()
	equal(t, "the move", f.differences(2, ""), []string{"-/a/gone", "/a > /z/b with 2", "/z/b/edited", "+/z/b/new"})
	equal(t, "for a node that it carried", f.differences(2, "/a/same"), []string{"/a > /z/b with 2"})
	equal(t, "its revert", f.differences(3, ""), []string{"/z/b > /a with 2", "/a/edited", "+/a/gone", "-/z/b/new"})
}

func TestDifferencesArePagedWithinASubtree(t *testing.T) {
	f := newFixture(t)
	f.commit("admin", Graft{Path: "/", Node: site(t, 1200)})
	edits := f.edits(1)
	for _, path := range []string{"/", "/a", "/content/site-0/section-1", "/content/site-0/section-9", "/content/site-0/section-5/page-555", "/z"} {
		var got, want []NodeEdit
		for _, e := range edits {
			if resolver.Within(e.Path, path) {
				want = append(want, e)
			}
		}
		for offset := 0; offset <= len(want)+70; offset += 70 {
			page, total, err := f.Differences(1, path, offset, 70)
			must(t, err)
			equal(t, "total of "+path, total, len(want))
			for _, d := range page {
				got = append(got, d.NodeEdit)
			}
		}
		equal(t, path, got, want)
	}
}
