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

// A previewPage is the data of preview.html.
type previewPage struct {
	Title, Path string
	Children    []previewChild
	More        bool // it has more children than these
}

type previewChild struct {
	Title  string
	Mapped string // its best link
	Href   string // the same, unless that leaves this host and the child is here too
}

// servePreview is the backend of a gateway with no origin. It serves mounted
// handlers and files, and for any other node a plain page that links to its children.
func servePreview(w http.ResponseWriter, r *http.Request, res resolution) {
	resource, ok := res.env.publicResource(res.result.Path)
	if !ok || res.result.Kind != resolver.Found {
		pageNotFound.send(w)
		return
	}
	if handler, ok := provider.HandlerOf(resource); ok {
		handler.ServeHTTP(w, r)
		return
	}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	fsys, name, isFile := provider.File(resource)
	_, extension, _ := res.result.Parts()
	wantsHTML := extension == "html" || strings.Trim(res.result.PathInfo, "/") == ""
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		w.Header().Set("Allow", "GET, HEAD")
		pageReadOnly.send(w)
	case isFile && res.result.PathInfo == "":
		serveFile(w, r, fsys, name)
	case !isFile && wantsHTML:
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Content-Security-Policy", "default-src 'none'")
		_ = previewTemplate.Execute(w, res.previewPage(resource)) // It fails only if the client has gone.
	default:
		pageNotFound.send(w)
	}
}

// serveFile is http.ServeFileFS without its redirects, which know nothing of mappings.
func serveFile(w http.ResponseWriter, r *http.Request, fsys fs.FS, name string) {
	file, err := fsys.Open(name)
	if err != nil {
		pageNotFound.send(w)
		return
	}
	defer file.Close()
	var modified time.Time
	if info, err := file.Stat(); err == nil {
		modified = info.ModTime()
	}
	content, ok := file.(io.ReadSeeker)
	if !ok {
		data, err := io.ReadAll(file)
		if err != nil {
			pageUnreadable.send(w)
			return
		}
		content = bytes.NewReader(data)
	}
	http.ServeContent(w, r, name, modified, content)
}

func (res resolution) previewPage(resource resolver.Resource) previewPage {
	page := previewPage{Title: res.env.title(resource), Path: resource.Path}
	for _, name := range res.env.ChildNames(resource.Path) {
		child, ok := res.env.publicResource(resolver.Join(resource.Path, name))
		if !ok || name == resolver.ContentNode {
			continue
		}
		if len(page.Children) == maxChildren {
			page.More = true
			break
		}
		page.Children = append(page.Children, res.previewChild(child))
	}
	return page
}

func (res resolution) previewChild(resource resolver.Resource) previewChild {
	path := resource.Path
	if _, _, isFile := provider.File(resource); !isFile {
		path = resolver.PagePath(path)
	}
	link, _ := res.env.Link(path, res.request) // A child with no link is still listed.
	child := previewChild{Title: res.env.title(resource), Mapped: link, Href: link}
	if strings.HasPrefix(link, "/") {
		return child
	}
	// The link leaves this host. Stay here if the child's own path reaches it too.
	here := res.request
	here.Path = path
	here.Query = ""
	if result, err := res.env.Resolve(here); err == nil && result.Path == resource.Path {
		child.Href = (&url.URL{Path: path}).EscapedPath()
	}
	return child
}

func (env *environment) title(resource resolver.Resource) string {
	pageTitle := env.Tree().Node(resource.Path).Title()
	return cmp.Or(pageTitle, resource.Props.Text(resolver.PropTitle), resource.Name(), "/")
}
