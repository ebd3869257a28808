package api

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
)

func TestChecksAreReadAsStrictlyAsChanges(t *testing.T) {
	f := newFixture(t)
	const sound = `{"url": "/a", "expect": "missing"}`
	for body, want := range map[string]string{
		`{"checks": [` + sound + `]} {"checks": []}`:          "not valid JSON",
		`{"checks": [` + sound + `, {"URL": "/b"}]}`:          `checks[1]: "URL" is not a field`,
		`{"checks": [{"url": "/a", "url": "/b"}]}`:            `"url" is given twice`,
		`{"checks": [{"url": "/a"}]}`:                         `"expect" is missing`,
		`{"checks": [{"expect": "missing", "headers": "x"}]}`: `"headers" must be`,
	} {
		f.wantProblem(f.call("viewer", "POST /api/v1/checks/run", body), http.StatusUnprocessableEntity, want)
	}
}

func FuzzChecksComeBack(f *testing.F) {
	f.Add([]byte(`{"checks": [{"env": "dev", "url": "/a", "page": "/b", "headers": "cookie: a=b\nX-Y: z", "expect": "/c", "status": 301}]}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		checks, err := decodeChecks(body)
		if err != nil {
			return
		}
		sent, err := json.Marshal(checksRequest{checks})
		must(t, err)
		if again, err := decodeChecks(sent); err != nil || !slices.Equal(again, checks) {
			t.Errorf("%+v comes back as %+v (%v)", checks, again, err)
		}
	})
}
