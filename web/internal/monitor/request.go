package monitor

import (
	"cmp"
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/waymark/waymark/web/internal/forwarded"
	"github.com/waymark/waymark/web/internal/statuswriter"
)

type userKey struct{}

// Identify says who sent a request, for the line that its refusal would get.
func Identify(r *http.Request, name string) {
	if user, ok := r.Context().Value(userKey{}).(*string); ok {
		*user = name
	}
}

// Serve has routes answer a request, counts it, and logs it if it is refused. A
// failure is logged by its handler, which knows the cause.
func (m *Monitor) Serve(routes *http.ServeMux, w http.ResponseWriter, r *http.Request) {
	var user string
	r = r.WithContext(context.WithValue(r.Context(), userKey{}, &user))
	answer, start := &statuswriter.Writer{ResponseWriter: w}, time.Now()
	routes.ServeHTTP(answer, r)

	// Each mux on the way has written its pattern into r, the innermost last.
	route, status := cmp.Or(r.Pattern, "/"), cmp.Or(answer.Status, http.StatusOK)
	class := strconv.Itoa(status/100) + "xx"
	m.requests.WithLabelValues(route, class).Inc()
	m.durations.WithLabelValues(route, class).Observe(time.Since(start).Seconds())
	if class == "4xx" {
		m.log.InfoContext(r.Context(), "request refused", "route", route, "status", status, "user", user, "client", forwarded.Of(r).Client)
	}
}
