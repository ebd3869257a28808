package web

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
)

const maxCompletions = 20

// scriptRoutes answer the script, and are no pages.
func scriptRoutes() []route {
	return []route{
		{"GET /paths", viewers, completePath},
		{"GET /session", viewers, confirmSession},
	}
}

// completePath offers the nodes whose paths begin with what has been typed.
func completePath(v *visit) error {
	typed := v.field("typed")
	if !strings.HasPrefix(typed, "/") {
		return v.render(views.PathCompletions{})
	}
	folder := typed[:strings.LastIndexByte(typed, '/')+1]
	begun := strings.ToLower(typed[len(folder):])
	var paths views.PathCompletions
	for child := range v.resolver.Tree().Node(cmp.Or(strings.TrimSuffix(folder, "/"), "/")).Children() {
		if child.Name() == resolver.ContentNode || !strings.HasPrefix(strings.ToLower(child.Name()), begun) {
			continue
		}
		if paths = append(paths, folder+child.Name()); len(paths) == maxCompletions {
			break
		}
	}
	return v.render(paths)
}

// confirmSession tells the script that a form may be sent: getting this far takes a session.
func confirmSession(v *visit) error {
	v.w.WriteHeader(http.StatusNoContent)
	return nil
}
