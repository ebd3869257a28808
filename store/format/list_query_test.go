package format

import (
	"bytes"
	"strings"
	"testing"
)

func TestListQueriesAreUpdatedAndExported(t *testing.T) {
	const head, page = "source,target,status\n", "https://n.example/i.php"
	site, _ := importInto(t, emptySite(), "l.csv", head+page+"?id=1,/a\n"+page+"?id=2,/b\n"+page+"?id=3,/c,307", Options{})
	if n := len(site.Incoming()) - len(emptySite().Incoming()); n != 2 {
		t.Errorf("three values with two statuses make %d entries", n)
	}
	site, _ = importInto(t, site, "l.csv", head+page+"?id=3,/d\n"+page+",/bare", Options{})
	wantAnswers(t, site, map[string]string{page + "?id=1": "301 /a", page + "?id=3": "301 /d", page: "301 /bare"})

	site, _ = importInto(t, site, "l.csv", head+page+"?id=2,/b", Options{Replace: true})
	var list bytes.Buffer
	notes, err := Export(&list, site, ExportOptions{Format: ExportCSV})
	if err != nil || len(notes) > 0 || strings.Count(list.String(), page) != 1 || !strings.Contains(list.String(), page+"?id=2,/b,301") {
		t.Errorf("the list is %s, with %v, %v", &list, notes, err)
	}
	notes, err = Export(&list, site, ExportOptions{Format: ExportPackage})
	if err != nil || !strings.HasSuffix(notes[0].File, "/i-php-by-id") || !strings.Contains(notes[0].Message, "Sling does not run") {
		t.Errorf("the package has the notes %v, %v", notes, err)
	}
}
