package gateway

import (
	"bytes"
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/provider"
)

// maxChildren is the most children that a preview lists.
const maxChildren = 500

//go:embed preview.html
var previewText string

var previewTemplate = template.Must(template.New("preview").Parse(previewText))

type previewPage struct {
	Title, Path string
	Children    []previewChild
	More        bool
}

type previewChild struct {
	Title  string
	Mapped string // its best link
	Href   string // the same, unless that leaves this host and the child is here too
}

// preview is the backend of a gateway with no origin.
func preview(w http.ResponseWriter, r *http.Request, v visit) {
	resource, ok := v.site.public(v.result.Path)
	if !ok || v.result.Kind != resolver.Found {
		notFound(w)
		return
	}
	if handler, ok := provider.HandlerOf(resource); ok {
		handler.ServeHTTP(w, r)
		return
	}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	fsys, name, isFile := provider.File(resource)
	_, extension, _ := v.result.Parts()
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "This address can only be read.", http.StatusMethodNotAllowed)
	case isFile && v.result.PathInfo == "":
		serveFile(w, r, fsys, name)
	case !isFile && (extension == "html" || strings.Trim(v.result.PathInfo, "/") == ""):
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", "default-src 'none'")
		_ = previewTemplate.Execute(w, v.page(resource)) // It fails only if the client has gone.
	default:
		notFound(w)
	}
}

// serveFile is http.ServeFileFS without its redirects, which know nothing of mappings.
func serveFile(w http.ResponseWriter, r *http.Request, fsys fs.FS, name string) {
	file, err := fsys.Open(name)
	if err != nil {
		notFound(w)
		return
	}
	defer file.Close()
	var changed time.Time
	if info, err := file.Stat(); err == nil {
		changed = info.ModTime()
	}
	content, ok := file.(io.ReadSeeker)
	if !ok {
		data, err := io.ReadAll(file)
		if err != nil {
			http.Error(w, "The file could not be read.", http.StatusInternalServerError)
			return
		}
		content = bytes.NewReader(data)
	}
	http.ServeContent(w, r, name, changed, content)
}

func (v visit) page(resource resolver.Resource) previewPage {
	page := previewPage{Title: v.title(resource), Path: resource.Path}
	for _, name := range v.site.ChildNames(resource.Path) {
		child, ok := v.site.public(resolver.Join(resource.Path, name))
		if !ok || name == resolver.ContentNode {
			continue
		}
		if page.More = len(page.Children) == maxChildren; page.More {
			break
		}
		page.Children = append(page.Children, v.child(child))
	}
	return page
}

func (v visit) title(resource resolver.Resource) string {
	return cmp.Or(v.site.Tree().Node(resource.Path).Title(), resource.Props.Text(resolver.PropTitle), resource.Name(), "/")
}

func (v visit) child(resource resolver.Resource) previewChild {
	path := resource.Path
	if _, _, isFile := provider.File(resource); !isFile {
		path = resolver.PagePath(path)
	}
	mapped, _ := v.site.Link(path, v.request) // A child with no link is still listed.
	child := previewChild{Title: v.title(resource), Mapped: mapped, Href: mapped}
	if !strings.HasPrefix(mapped, "/") {
		here := v.request
		here.Path, here.Query = path, ""
		if result, err := v.site.Resolve(here); err == nil && result.Path == resource.Path {
			child.Href = (&url.URL{Path: path}).EscapedPath()
		}
	}
	return child
}
