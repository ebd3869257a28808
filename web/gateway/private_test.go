package gateway_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/waymark/waymark/web/gateway"
)

func TestThousandsOfDotsCostFewAllocations(t *testing.T) {
	mapped := gateway.Middleware(gateway.Config{Site: fixed(newSite(t))})(http.NotFoundHandler())
	for _, target := range []string{"/a" + strings.Repeat(".", 8000), "/etc/_a_" + strings.Repeat(";", 8000)} {
		r := httptest.NewRequest(http.MethodGet, "http://a.test"+target, nil)
		if n := testing.AllocsPerRun(1, func() { mapped.ServeHTTP(httptest.NewRecorder(), r) }); n > 100 {
			t.Errorf("%.10s takes %v allocations", target, n)
		}
	}
}
