package api

import (
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/store/format"
)

func TestExport(t *testing.T) {
	f := newFixture(t)
	got := f.call("viewer", "GET /api/v1/export?format=json&path=/content/en/jobs/jcr:content", "")
	f.wantResponse(got, "{\n  \"jcr:title\": \"Jobs & <careers>\"\n}")
	equal(t, "name", got.header.Get("Content-Disposition"), "attachment; filename=waymark.json")
	equal(t, "count of notes", got.header.Get("Waymark-Notes"), "1")

	got = f.call("viewer", "GET /api/v1/export?format=osgi&env=dev&notes=true", "")
	notes := decode[map[string][]format.Note](t, got)["notes"]
	equal(t, "note on the folder", len(notes) == 1 && strings.Contains(notes[0].Message, "config.dev/"), true)

	for query, want := range map[string]problemDocument{
		"":                          {Status: http.StatusUnprocessableEntity, Detail: "choose from package"},
		"format=package&env=dev":    {Status: http.StatusUnprocessableEntity, Detail: "no rules at /etc/map.dev"},
		"format=package&path=/etc":  {Status: http.StatusUnprocessableEntity, Detail: "cannot be limited"},
		"format=json&path=etc":      {Status: http.StatusUnprocessableEntity, Detail: "begin with a slash"},
		"format=json&path=/nowhere": {Status: http.StatusNotFound, Detail: "no node at /nowhere"},
		"format=json&env=prod":      {Status: http.StatusNotFound, Detail: "prod"},
	} {
		f.wantProblem(f.call("viewer", "GET /api/v1/export?"+query, ""), want.Status, want.Detail)
	}
}

func TestExportsIgnorePeople(t *testing.T) {
	f := newFixture(t)
	for _, info := range format.ExportFormats() {
		line := "GET /api/v1/export?format=" + string(info.Name)
		before := f.call("viewer", line, "")
		equal(t, "type", before.header.Get("Content-Type"), info.MediaType)
		_, err := f.store.StartSession("admin")
		must(t, err)
		_, err = f.store.AddToken("author", "", 0)
		must(t, err)
		f.wantResponse(f.call("admin", line, ""), before.body)
		equal(t, line+" names a user", strings.Contains(before.body, "admin"), false)
	}
}
