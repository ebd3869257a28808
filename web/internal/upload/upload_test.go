package upload

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/testsite"
)

const formEnd = "--b--\r\n"

// formPart has the boundary "b". Its disposition may go on with further headers.
func formPart(disposition, content string) string {
	return "--b\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n" + content + "\r\n"
}

func adminRights(t testing.TB) policy.Rights {
	return policy.New(testsite.Open(t, testsite.Folder(t))).Rights("admin")
}

func receiveForm(rights policy.Rights, body string) (*Upload, error) {
	r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
	r.Header.Set("Content-Type", "multipart/form-data; boundary=b")
	return Receive(httptest.NewRecorder(), r, rights, "")
}

// listing describes each input with its files, their kinds and their content.
func listing(source format.Source) string {
	var text bytes.Buffer
	for _, in := range source {
		fmt.Fprintf(&text, "input %q\n", in.Path)
		_ = fs.WalkDir(in.FS, ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil {
				content, _ := fs.ReadFile(in.FS, path) // A folder has none.
				fmt.Fprintf(&text, "%q %v %q\n", path, entry.Type(), content)
			}
			return nil
		})
	}
	return text.String()
}

func FuzzFormIsKeptAsItWasSent(f *testing.F) {
	f.Add(formPart(`name="file"; filename="Übersicht \"1\".csv"`, "a,b") + formEnd)
	f.Add(formPart(`name="folder"`, "site") + formPart(`name="file"; filename="site/empty/"`, "") +
		formPart(`name="file"; filename="site/link.json"`+"\r\nContent-Type: inode/symlink", "") + formEnd)
	f.Add(formPart(`name="file"; filename=""`, "") + formPart(`name="tree"; filename="site/a.json"`, "{}") + formEnd)
	f.Add(formPart(`name="file"; filename="../a.json"`, "{}") + formEnd)
	f.Add(formPart(`name="file"; filename="cut.json"`, "{"))
	rights := adminRights(f)
	f.Fuzz(func(t *testing.T, body string) {
		var kept format.Source
		u, err := receiveForm(rights, body)
		if err == nil {
			defer u.Close()
			kept, err = u.source(t.Context())
		}
		if store.KindOf(err) == store.Internal {
			t.Fatalf("bad input counts as the server's failure: %v", err)
		}
		sent, unreadable := format.ReadForm(multipart.NewReader(strings.NewReader(body), "b"))
		if unreadable == nil && listing(kept) != listing(sent) {
			t.Errorf("sent\n%skept (%v)\n%s", listing(sent), err, listing(kept))
		}
	})
}

func TestAnImportDoesNotUndoWhatIsSavedWhileItIsRead(t *testing.T) {
	jobs := jobsOver(t, testsite.Folder(t))
	const page = "/content/acme/de/visitors"
	u, err := receiveForm(jobs.importer.policy.Rights("admin"), formPart(`name="file"; filename="a.csv"`, "Page,Alias\n"+page+",gaeste\n")+formEnd)
	if err != nil {
		t.Fatal(err)
	}
	defer u.Close()
	prop := resolver.PropAlias
	meanwhile := func(at *Progress) {
		change := policy.Change{Ops: []store.Op{testsite.Set(page+"/jcr:content", prop, "kunden")}}
		if at.Detail != "" {
			_, err := jobs.importer.policy.Operate(t.Context(), change)
			wantKind(t, err, "")
		}
	}
	_, _, err = jobs.importer.importOnce(t.Context(), task{user: "admin", upload: u, progress: meanwhile}, Mode{})
	wantKind(t, err, store.Conflict)

	prop = resolver.PropVanityPath
	_, outcome, err := jobs.importer.importWithRetries(t.Context(), task{user: "admin", upload: u, progress: meanwhile}, Mode{})
	wantKind(t, err, "")
	node := outcome.After.Tree().Node(page)
	if alias, vanity := node.Aliases(), node.Child(resolver.ContentNode).Props().Text(prop); !slices.Equal(alias, []string{"gaeste", "kunden"}) || vanity != "kunden" {
		t.Errorf("read again, the import leaves the aliases %q and the vanity path %q", alias, vanity)
	}
}

func TestTooManyFilesAreRefusedAsTheyCome(t *testing.T) {
	if testing.Short() {
		t.Skip("it copies 200,000 files")
	}
	_, err := receiveForm(adminRights(t), strings.Repeat("--b\r\n\r\n\r\n", adminFiles+1)+formEnd)
	wantKind(t, err, store.TooLarge)
}

func TestReadingStopsWhenItIsCancelled(t *testing.T) {
	importer := jobsOver(t, testsite.Folder(t)).importer
	u, err := receiveForm(importer.policy.Rights("admin"),
		formPart(`name="file"; filename="a.json"`, `{"a": {}}`)+formPart(`name="file"; filename="b.json"`, `{"b": {}}`)+formEnd)
	if err != nil {
		t.Fatal(err)
	}
	defer u.Close()

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelAtFirstFile := func(at *Progress) {
		if at.Detail != "" {
			cancel()
		}
	}
	err = importer.read(ctx, task{user: "admin", upload: u, progress: cancelAtFirstFile}, func(*format.Import, store.State) error {
		return errors.New("the files were read to the end")
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("parsing the files ends with %v", err)
	}
	if _, err := u.source(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("loading the files ends with %v", err)
	}
}
