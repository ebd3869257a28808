package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestCostlyPagesTakeASlot(t *testing.T) {
	if testing.Short() {
		t.Skip("each refusal comes after a wait")
	}
	site := newSite(t)
	for range 4 {
		_, err := site.server.limiter.AdmitCostly(httptest.NewRecorder(), newRequest(http.MethodGet, "/", nil), "admin")
		if err != nil {
			t.Fatal(err)
		}
	}
	admin := site.as("admin")
	admin.get("/transfer/download?format=csv").wantStatus(http.StatusTooManyRequests).wantText("try again when one is done")
	admin.get("/history/revert?rows=csv").wantStatus(http.StatusTooManyRequests)
	admin.get("/hosts").wantStatus(http.StatusOK)
	site.as("author").get("/transfer/download?format=csv").wantStatus(http.StatusOK)
}

func TestAFileOfChecksIsCountedBeforeItIsParsed(t *testing.T) {
	file := strings.Repeat("/a,missing\n", 700_000)
	newSite(t).as("admin").uploadChecks(file).wantStatus(http.StatusRequestEntityTooLarge).wantText("50000 lines")
}
