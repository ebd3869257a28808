// The race detector allocates more, so these tests run without it.

//go:build !race

package api

import (
	"archive/zip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

type refusedRequest struct {
	user, line, body string
	status           int
	words            string
}

func (f *fixture) wantCheaplyRefused(c refusedRequest) {
	f.t.Helper()
	got, _, allocated := f.measure(c.user, c.line, c.body)
	f.wantProblem(got, c.status, c.words)
	f.t.Logf("%d MB for %s", allocated>>20, c.words)
	if allocated > 100*mebibyte {
		f.t.Errorf("%s, %.60q: the refusal allocates %d MB", c.user, c.body, allocated>>20)
	}
}

func TestWhoMayChangeNothingIsRefusedUnread(t *testing.T) {
	f := newFixture(t)
	must(t, f.store.EditUser("author", func(u *store.User) { u.Grants = nil }))
	for _, user := range []string{"viewer", "author"} {
		for _, line := range []string{postChanges, "POST /api/v1/import"} {
			if got, read, _ := f.measure(user, line, setProp("a", "1")); got.status != http.StatusForbidden || read > 0 {
				t.Errorf("%s, %s: status %d after %d bytes", user, line, got.status, read)
			}
		}
	}
}

func TestRefusingJSONIsCheap(t *testing.T) {
	if testing.Short() {
		t.Skip("it sends bodies of the largest size")
	}
	const (
		runChecks = "POST /api/v1/checks/run"
		own       = `{"op":"set","path":"/content/en/jobs","props":{"sling:alias":"a"}},`
		tooLarge  = http.StatusRequestEntityTooLarge
		invalid   = http.StatusUnprocessableEntity
	)
	repeat := strings.Repeat
	var props strings.Builder
	for i := range 1_000_000 {
		fmt.Fprintf(&props, `"p%d":0,`, i)
	}
	longCheck := `{"url":"/` + repeat("a", 290) + `","expect":"missing"},`
	manyHeaders := `{"expect":"missing","headers":"` + repeat(`a:b\n`, 1000) + `"},`
	tenThousand := `{"op":"set","path":"/a","props":{"a":[` + repeat("0,", maxListItems-1) + `0]}},`
	f := newFixture(t)
	for _, c := range []refusedRequest{
		{"author", postChanges, setProp("a", "["+repeat("0,", 8_000_000)+"0]"), tooLarge, "1 MiB"},
		{"admin", postChanges, setProp("a", "["+repeat("0,", 8_000_000)+"0]"), tooLarge, "10000 items"},
		{"admin", postChanges, `{"ops":[` + repeat(tenThousand, 800) + `{}]}`, tooLarge, "400000 values"},
		{"admin", postChanges, `{"ops":[{"op":"set","path":"/a","props":{` + props.String() + `"a":0}}]}`, tooLarge, "10000 fields"},
		{"admin", postChanges, `{` + props.String() + `"a":0}`, tooLarge, "10000 fields"},
		{"admin", postChanges, `{"ops":[{"op":"order","path":"/a","names":[` + repeat(`"",`, 5_000_000) + `""]}]}`, tooLarge, "400000 values"},
		{"admin", postChanges, `{"ops":[` + repeat("0,", 8_000_000) + `0]}`, tooLarge, "200000 operations"},
		{"admin", postChanges, `{"ops":` + repeat("[", 16_000_000), invalid, "depth"},
		{"admin", postChanges, `{"ops":[` + repeat(own, 240_000), invalid, "not valid JSON"},
		{"author", postChanges, `{"ops":[` + repeat(own, 199_999) + `{}]}`, tooLarge, "50000 operations"},
		{"author", postChanges, `{"ops":[` + repeat(own, 49_999) + `{}]}`, invalid, "ops[49999]"},
		{"author", postChanges, `{"ops":[{"op":"delete","path":"/a"},` + repeat(own, 49_998) + `{}]}`, http.StatusForbidden, "only an admin"},
		{"viewer", runChecks, `{"checks":[` + repeat("{},", 11_000_000) + `{}]}`, tooLarge, "100000"},
		{"viewer", runChecks, `{"checks":[` + repeat(longCheck, maxChecks-1) + `{}]}`, invalid, "checks[99999]"},
		{"viewer", runChecks, `{"checks":[` + repeat(manyHeaders, 6000) + `{}]}`, tooLarge, "lines of headers"},
		{"viewer", runChecks, `{"checks":[{"headers":"` + repeat("a", 30_000_000) + `"}]}`, tooLarge, "256 KiB"},
		{"author", "POST /api/v1/short-urls/edit", `{"ids":[` + repeat(`"",`, 340_000) + `""]}`, tooLarge, "10000 short URLs"},
	} {
		f.wantCheaplyRefused(c)
	}
}

func zipOf(t *testing.T, files map[string]string) string {
	var zipped strings.Builder
	w := zip.NewWriter(&zipped)
	for name, content := range files {
		file, err := w.Create(name)
		must(t, err)
		_, err = io.WriteString(file, content)
		must(t, err)
	}
	must(t, w.Close())
	return zipped.String()
}

// workbookOf returns a workbook in which so many sheets name one part with these rows.
func workbookOf(t *testing.T, sheets int, rows, sharedTexts string) string {
	const (
		main      = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		begin     = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	)
	var list strings.Builder
	for i := range sheets {
		fmt.Fprintf(&list, `<sheet name="s%d" sheetId="%d" r:id="r"/>`, i, i+1)
	}
	return zipOf(t, map[string]string{
		"_rels/.rels":                begin + `<Relationship Id="r" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels": begin + `<Relationship Id="r" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/workbook.xml":            `<workbook ` + main + ` xmlns:r="` + relations + `"><sheets>` + list.String() + `</sheets></workbook>`,
		"xl/sharedStrings.xml":       `<sst ` + main + `>` + sharedTexts + `</sst>`,
		"xl/worksheets/sheet1.xml":   `<worksheet><sheetData>` + rows + `</sheetData></worksheet>`,
	})
}

func TestRefusingAnAuthorsUploadIsCheap(t *testing.T) {
	if testing.Short() {
		t.Skip("it sends bodies of the largest size")
	}
	const (
		named     = "POST /api/v1/import?dryRun=true&name="
		forbidden = http.StatusForbidden
		tooLarge  = http.StatusRequestEntityTooLarge
	)
	repeat := strings.Repeat
	numbered := func(format string, n int) string {
		var rows strings.Builder
		for i := range n {
			fmt.Fprintf(&rows, format, i)
		}
		return rows.String()
	}
	content := func(n int) string { return `{"content":{"a":[` + repeat("0,", n) + `0]}}` }
	bomb := zipOf(t, map[string]string{"content.json": content(10_000_000)})
	longText := "<si><t>" + repeat("a", mebibyte) + "</t></si>"
	f := newFixture(t)
	for _, c := range []refusedRequest{
		{"author", named + "p.zip", bomb, forbidden, "p.zip is not a list"},
		{"author", named + "p.csv", bomb, forbidden, "p.csv is not a list"},
		{"author", named + "a.json", content(8_000_000), forbidden, "a.json is not a list"},
		{"author", named + "pipe", content(8_000_000), forbidden, "pipe is not a list"},
		{"author", named + "a.xml", "<jcr:root>" + repeat("<a/>", 4_000_000), forbidden, "a.xml is not a list"},
		{"author", named + "a.csv", "page,alias\n" + numbered("/content/de,a%d\n", 500_000), tooLarge, "50000 lines"},
		{"author", named + "a.csv", "page,alias\n" + numbered("/content/de,a%d\n", 49_999), forbidden, "not one of your pages"},
		{"author", named + "a.csv", "source,target\n" + numbered("/a%d,/b\n", 49_999), forbidden, "line 2: only an admin can import redirects"},
		{"author", named + "a.csv", "source,target\n" + numbered("/a%d,/b\n", 2000), forbidden, "only an admin can import redirects"},
		{"author", named + "a.csv", "source,target,regex\n" + numbered("^/a%d/(.*),/b/$1,true\n", 2000), forbidden, "line 2: only an admin can import redirects"},
		{"author", named + "a.csv", repeat(",", 16_000_000), tooLarge, "1000000 cells"},
		{"author", named + "a.csv", repeat("\x80", 16_000_000), tooLarge, "another encoding"},
		{"author", named + "a.csv", "page,alias\n/content/de,\"" + repeat("a", 16_000_000), http.StatusUnprocessableEntity, "never closed"},
		{"author", named + "a.xlsx", workbookOf(t, 1, repeat(" ", 17*mebibyte), ""), tooLarge, "bytes when unpacked"},
		{"author", named + "a.xlsx", workbookOf(t, 1, "", repeat("<si/>", 3_000_000)), tooLarge, "XML elements"},
		{"author", named + "a.xlsx", workbookOf(t, 1, "<row"+repeat(` a=""`, 3_000_000)+"/>", ""), tooLarge, "XML attributes"},
		{"author", named + "a.xlsx", zipOf(t, map[string]string{"xl/workbook.xml": "<workbook>" + repeat("<definedName/>", 200_000)}), tooLarge, "XML elements"},
		{"author", named + "a.xlsx", workbookOf(t, 100, repeat("<a/>", 200_000), ""), tooLarge, "too many sheets"},
		{"author", named + "a.xlsx", workbookOf(t, 1, repeat(`<row><c t="s"><v>0</v></c></row>`, 200), longText), tooLarge, "bytes in its cells"},
	} {
		f.wantCheaplyRefused(c)
	}
}

func TestAuthorsImportWorkbooksUnderAnyName(t *testing.T) {
	row := func(page, alias string) string {
		return `<row><c t="str"><v>` + page + `</v></c><c t="str"><v>` + alias + `</v></c></row>`
	}
	workbook := workbookOf(t, 1, row("page", "alias")+row("/content/en/jobs", "work")+`<row r="1048576"/>`, "")
	f := newFixture(t)
	for _, name := range []string{"a.xlsx", "a.zip", ""} {
		got := f.call("author", "POST /api/v1/import?dryRun=true&name="+name, workbook)
		if got.status != http.StatusOK || !strings.Contains(got.body, `"changed":1`) {
			t.Errorf("%q: got %d %s", name, got.status, got.body)
		}
	}
}
