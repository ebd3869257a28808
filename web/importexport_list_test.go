package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"
)

func list(content string) chosen { return chosen{"file", "list.csv", content} }

func TestAuthorsImportAddressesOfTheirOwnPages(t *testing.T) {
	t.Parallel()
	const own = "Page,Alias,Source,Target\n/content/acme/de/jobs,stellen,,\n"
	site := newSite(t)
	author, before := site.as("author"), site.revision()
	for row, refusal := range map[string]string{
		"/content/acme/en/jobs,careers,,":    "list.csv: line 3: /content/acme/en/jobs",
		",,https://www.example.de/a,/b.html": "list.csv: line 3: only an admin can import redirects",
	} {
		author.upload("", list(own+row)).settled().wantStatus(http.StatusForbidden).wantText(refusal).wantNoText("Apply")
	}
	site.wantRevision(before)

	author.upload("", list(own)).settled().wantText("1 to change", "list.csv:2").wantNoText("Host for bare paths").
		apply("").settled().wantText("https://www.example.de/stellen.html")
	site.wantEnd("https://www.example.de/stellen.html", "/content/acme/de/jobs")

	exported := author.get("/transfer/download?format=csv").body
	author.upload("", list(exported)).settled().wantStatus(http.StatusOK).wantText("nothing to change")
}

func TestUnclearColumnsArePickedInThePreview(t *testing.T) {
	t.Parallel()
	const picked = "?column=page&column=skip&column=alias"
	site := newSite(t)
	admin := site.as("admin")
	admin.upload("", list("A,B,C\n/content/acme/de/jobs,eins,zwei\n")).settled().
		wantStatus(http.StatusUnprocessableEntity).wantText("Read as", "zwei").wantNoText("Apply")
	admin.upload(picked, list("A,B,C\n/content/acme/de/jobs,eins,zwei\n")).settled().apply(picked).settled()
	site.wantEnd("https://www.example.de/zwei.html", "/content/acme/de/jobs")
}

func TestALongImportShowsItsProgress(t *testing.T) {
	t.Parallel()
	rows := []string{"source,target"}
	for i := range 5000 {
		rows = append(rows, fmt.Sprintf("/old/%d,/new/%d", i, i))
	}
	site := newSite(t)
	site.server.sections.importExport.Wait = 0
	sent := site.as("admin").upload("", list(strings.Join(rows, "\n")))
	if sent.follow().wantStatus(http.StatusAccepted).wantText("keeps itself up to date").header.Get("Refresh") == "" {
		t.Error("the progress page does not reload")
	}
	site.server.sections.importExport.Wait = time.Second
	sent.settled().wantText("To be added", "list.csv:2")
}
