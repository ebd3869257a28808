package format

import (
	"fmt"
	"mime/multipart"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

func TestListRowsPastALimitAreSkipped(t *testing.T) {
	long := "/" + strings.Repeat("a", 2000)
	site, imp := importInto(t, emptySite(), "l.csv", "source,target\n"+long+",/b\n/a,"+long+"\n/c,/d", Options{})
	wantWarnings(t, imp, "2: longer than 2000 bytes", "3: longer than 2000 bytes")
	wantAnswers(t, site, map[string]string{"/a": "missing", "/c": "301 /d"})

	rows := []string{"page,alias"}
	for i := range maxPageValues + 1 {
		rows = append(rows, fmt.Sprint("/content/site/b,name", i))
	}
	site, imp = importInto(t, newListSite(t), "l.csv", strings.Join(rows, "\n"), Options{})
	wantAnswers(t, site, map[string]string{longHost + "/name99": "found /content/site/b", longHost + "/name100": "missing"})
	wantWarnings(t, imp, "102: at most 100")
}

func TestAFormOfTooManyPartsIsRefused(t *testing.T) {
	const part = "--b\r\nContent-Disposition: form-data; name=folder\r\n\r\na\r\n"
	_, err := ReadForm(multipart.NewReader(strings.NewReader(strings.Repeat(part, maxFormParts+1)+"--b--"), "b"))
	if store.KindOf(err) != store.TooLarge || !strings.Contains(err.Error(), "200000 files") {
		t.Errorf("the error is %v", err)
	}
}
