package web

import (
	"net/http"
	"testing"

	"github.com/waymark/waymark/store"
)

func TestARightRevokedAfterThePreviewIsHonoured(t *testing.T) {
	// Each shows a preview, and returns the press of its Save button.
	previews := map[string]func(*client) func() reply{
		"review": func(author *client) func() reply {
			href := author.get("/problems").href("Bind it to www.example.de")
			review := author.get(href).wantStatus(http.StatusOK)
			return func() reply { return author.post(href, review.typed()) }
		},
		"page form": func(author *client) func() reply {
			action, fields := author.get(pageAt("/pages", jobsPage)).pageFields("alias-0", "stellen")
			return func() reply { return author.post(action, fields) }
		},
		"import": func(author *client) func() reply {
			preview := author.upload("", list("Page,Alias\n"+jobsPage+",stellen\n")).settled()
			return func() reply {
				pressed := preview.apply("")
				if pressed.status != http.StatusSeeOther {
					return pressed
				}
				return pressed.settled()
			}
		},
	}
	for door, preview := range previews {
		for _, c := range []struct {
			lost   string
			revoke func(*store.User)
			status int
			saves  uint64
		}{
			{"another grant", func(u *store.User) { u.Grants = []string{jobsPage} }, 0, 1},
			{"the grant", func(u *store.User) { u.Grants = []string{hoursPage} }, http.StatusForbidden, 0},
			{"the role", func(u *store.User) { u.Role = store.Viewer }, http.StatusForbidden, 0},
			{"the account", func(u *store.User) { u.Disabled = true }, http.StatusUnauthorized, 0},
		} {
			t.Run(door+" without "+c.lost, func(t *testing.T) {
				site := faultySite(t)
				save, before := preview(site.as("author")), site.revision()
				site.editAuthor(c.revoke)
				if answer := save(); c.saves == 0 {
					answer.wantStatus(c.status)
				}
				site.wantRevision(before + c.saves)
			})
		}
	}
}
