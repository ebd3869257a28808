package try

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/console"
)

// askServer sets the connected server's answer beside Waymark's. If the server cannot
// be asked, the answer says why, so that the page still shows Waymark's own.
func (h *Handlers) askServer(r *console.Request, request resolver.Request) (*views.ServerAnswer, error) {
	report, err := h.Connection.Ask(r.Context(), r.Frame.Env, request)
	if message, ok := console.UserMessage(err); ok {
		return &views.ServerAnswer{Error: message}, nil
	}
	if err != nil {
		return nil, err
	}
	comparison := report.Comparisons[0]
	answer := &views.ServerAnswer{
		Agreement: string(comparison.Agreement),
		Waymark:   comparison.Waymark,
		Server:    comparison.Server,
	}
	if comparison.Note != "" {
		answer.Notes = []string{comparison.Note}
	}
	answer.Notes = append(answer.Notes, report.Notes...)
	return answer, nil
}
