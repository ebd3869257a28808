package api

import (
	"net/http"
	"testing"
)

func TestNodes(t *testing.T) {
	f := newFixture(t)
	for target, want := range map[string]string{
		"content/en/jobs/jcr:content": `{"path":"/content/en/jobs/jcr:content","props":{"jcr:title":"Jobs \u0026 \u003ccareers\u003e"},"children":[],"childCount":0,"revision":1}`,
		"?limit=1":                    `{"path":"/","props":{},"children":[{"name":"content","path":"/content","childCount":2}],"childCount":3,"nextOffset":1,"revision":1}`,
		"?limit=1&offset=2":           `{"path":"/","props":{},"children":[{"name":"conf","path":"/conf","childCount":1}],"childCount":3,"revision":1}`,
		"?offset=9":                   `{"path":"/","props":{},"children":[],"childCount":3,"revision":1}`,
	} {
		f.wantResponse(f.call("viewer", "GET /api/v1/nodes/"+target, ""), want)
	}
	absent := f.wantProblem(f.call("viewer", "GET /api/v1/nodes/content/%C3%BC%20%3F", ""), http.StatusNotFound, "no node")
	equal(t, "path", absent.Path, "/content/ü ?")
}
