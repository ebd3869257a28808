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

// userKey is the context key of a *string that [Identify] fills in.
type userKey struct{}

// Identify records who sent a request, so that the log can name them if the
// request is refused. It does nothing outside [Monitor.Serve].
func Identify(r *http.Request, name string) {
	if user, ok := r.Context().Value(userKey{}).(*string); ok {
		*user = name
	}
}

// Serve passes a request to routes, counts it, and logs it if its status is 4xx.
// A 5xx is logged by its handler, which knows the cause.
func (m *Monitor) Serve(routes *http.ServeMux, w http.ResponseWriter, r *http.Request) {
	var user string
	r = r.WithContext(context.WithValue(r.Context(), userKey{}, &user))
	response := &statuswriter.Writer{ResponseWriter: w}
	start := time.Now()
	routes.ServeHTTP(response, r)

	// Each mux on the way has written its pattern into r, the innermost last.
	route := cmp.Or(r.Pattern, "/")
	status := cmp.Or(response.Status, http.StatusOK)
	class := strconv.Itoa(status/100) + "xx"
	m.requests.WithLabelValues(route, class).Inc()
	m.durations.WithLabelValues(route, class).Observe(time.Since(start).Seconds())
	if class == "4xx" {
		m.log.InfoContext(r.Context(), "request refused",
			"route", route, "status", status, "user", user, "client", forwarded.Of(r).Client)
	}
}
