package doctest

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// repository is the root of the clone.
const repository = "../.."

var (
	codeText    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN_ -]`)
	docPath     = regexp.MustCompile(`\bdocs/[\w/-]+\.md\b`)
)

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(path.Join(repository, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// filesIn lists the files in and below the folders.
func filesIn(t *testing.T, folders ...string) []string {
	t.Helper()
	var names []string
	for _, folder := range folders {
		err := fs.WalkDir(os.DirFS(repository), folder, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				names = append(names, name)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return names
}

func exists(name string) bool {
	_, err := os.Stat(path.Join(repository, name))
	return err == nil
}

// anchors returns a page's headings as GitHub turns them into anchors.
func anchors(page string) []string {
	var all []string
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

func TestEveryLinkLeadsSomewhereAndEveryFileIsLinked(t *testing.T) {
	docs := filesIn(t, "docs")
	linked := map[string]bool{}
	for _, page := range append(filesIn(t, "README.md"), docs...) {
		if path.Ext(page) != ".md" {
			continue
		}
		prose := codeText.ReplaceAllString(read(t, page), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			if strings.HasPrefix(match[1], "https://") {
				continue
			}
			file, anchor, hasAnchor := strings.Cut(match[1], "#")
			target := page
			if file != "" {
				target = path.Join(path.Dir(page), file)
				linked[target] = true
			}
			switch {
			case !exists(target):
				t.Errorf("%s links to %s, which does not exist", page, target)
			case hasAnchor && !slices.Contains(anchors(read(t, target)), anchor):
				t.Errorf("%s links to %s, which has no heading #%s", page, target, anchor)
			}
		}
	}
	for _, name := range docs {
		if !linked[name] {
			t.Errorf("nothing links to %s", name)
		}
	}
}

func TestEveryPageThatTheCodeNamesExists(t *testing.T) {
	for _, name := range filesIn(t, "Makefile", "cmd", "policy", "resolver", "static", "store", "views", "web") {
		for _, page := range docPath.FindAllString(read(t, name), -1) {
			if !exists(page) {
				t.Errorf("%s names %s, which does not exist", name, page)
			}
		}
	}
}
