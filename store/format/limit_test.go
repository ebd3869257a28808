package format

import (
	"fmt"
	"io/fs"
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

	_, imp = importInto(t, newListSite(t), "l.csv", "page,alias\n/content/site/b,\""+strings.Repeat("x\n", 1000)+`"`, Options{})
	wantWarnings(t, imp, "2: duplicate", "2: duplicate", "2: duplicate", "2: 996 more")
}

func TestAFormOfTooManyPartsIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("it parses 200,000 parts")
	}
	const part = "--b\r\nContent-Disposition: form-data; name=folder\r\n\r\na\r\n"
	_, err := ReadForm(multipart.NewReader(strings.NewReader(strings.Repeat(part, maxFormParts+1)+"--b--"), "b"))
	if store.KindOf(err) != store.TooLarge || !strings.Contains(err.Error(), "200000 files") {
		t.Errorf("the error is %v", err)
	}
}

func TestAFormWithADeepNameIsRefused(t *testing.T) {
	form := "--b\r\nContent-Disposition: form-data; name=folder\r\n\r\n" + strings.Repeat("a/", 300) + "\r\n--b--"
	_, err := ReadForm(multipart.NewReader(strings.NewReader(form), "b"))
	if store.KindOf(err) != store.TooLarge || !strings.Contains(err.Error(), "200 levels") {
		t.Errorf("the error is %v", err)
	}
}

func TestAFileListsAHundredWarnings(t *testing.T) {
	_, imp := importInto(t, emptySite(), "a.json", "{"+strings.Repeat(`"a": 1,`, 500)+`"a": 2}`, Options{})
	if len(imp.Notes) != 101 || !strings.Contains(imp.Notes[100].Message, "not listed") {
		t.Errorf("there are %d notes, the last being %v", len(imp.Notes), imp.Notes[len(imp.Notes)-1])
	}
}

// endless is a pipe that never runs dry.
type endless struct{ fs.File }

func (endless) Read(p []byte) (int, error) { return len(p), nil }

type endlessFS struct{ fs.FS }

func (e endlessFS) Open(name string) (fs.File, error) {
	file, err := e.FS.Open(name)
	return endless{file}, err
}

func TestAPipeIsReadOnlyUpToTheLimit(t *testing.T) {
	source := listSource("a.xml", "")
	source[0].FS = endlessFS{source[0].FS}
	if _, err := Read(source, Options{}); store.KindOf(err) != store.TooLarge || !strings.Contains(err.Error(), "50 MB") {
		t.Errorf("the error is %v", err)
	}
}
