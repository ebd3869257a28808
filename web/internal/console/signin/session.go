package signin

import (
	"net/http"

	"github.com/waymark/waymark/web/internal/console"
)

// StartSession replaces whatever session the browser had with a new one of the user's.
func (h *Handlers) StartSession(r *console.Request, user string) error {
	if err := h.endSession(r); err != nil {
		return err
	}
	id, err := h.Store.StartSession(user)
	if err != nil {
		return err
	}
	return r.SetSessionID(id)
}

func (h *Handlers) endSession(r *console.Request) error {
	if id := r.SessionID(); id != "" {
		return h.Store.EndSession(id)
	}
	return nil
}

// SignOut ends the browser's session.
func (h *Handlers) SignOut(r *console.Request) error {
	if err := h.endSession(r); err != nil {
		return err
	}
	r.DropSessionID()
	return r.Redirect("/sign-in", "You are signed out.")
}

// ConfirmSession tells the script that a form may be sent. It has nothing to
// check, since its route admits only those who have a session.
func (h *Handlers) ConfirmSession(r *console.Request) error {
	r.Writer.WriteHeader(http.StatusNoContent)
	return nil
}
