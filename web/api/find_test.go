package api

import (
	"net/http"
	"testing"
)

func TestFind(t *testing.T) {
	f := newFixture(t)
	const titled = "GET /api/v1/find?root=/content&property=jcr:title&pages=true&limit=1"
	first := decode[FindAnswer](t, f.call("viewer", titled, ""))
	equal(t, "first hit", first.Nodes[0].Path, "/content/en/jobs")
	f.wantResponse(f.call("viewer", titled+"&cursor="+first.NextCursor, ""), `{"nodes":[{"path":"/content/de","type":"nt/unstructured","props":{}}]}`)
	f.wantResponse(f.call("viewer", "GET /api/v1/find?q=nowhere", ""), `{"nodes":[]}`)
	f.wantProblem(f.call("viewer", "GET /api/v1/find?root=content", ""), http.StatusUnprocessableEntity, "slash")
	f.wantProblem(f.call("", "GET /api/v1/find", ""), http.StatusUnauthorized, "Bearer")
}
