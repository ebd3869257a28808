package web

import (
	"net/http"
	"slices"
	"testing"

	"github.com/waymark/waymark/web/internal/envform"
)

func TestASettingsFormWithTooManyRowsIsRefused(t *testing.T) {
	site := newSite(t)
	form := site.settingsForm(prod)
	form.Rules.List = slices.Repeat([]envform.Row{{Inside: "/content/", Direction: "<", Outside: "/"}}, envform.MaxRows+1)
	site.as("admin").post("/settings/review", form.Values()).wantStatus(http.StatusRequestEntityTooLarge).wantText("up to 1000 rules")
}
