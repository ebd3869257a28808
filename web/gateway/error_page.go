package gateway

import "net/http"

// An errorPage is a plain-text response that tells a visitor why they get nothing
// else. Its text is fixed, so it gives nothing away.
type errorPage struct {
	status int
	text   string
}

var (
	pageBadHost        = &errorPage{http.StatusBadRequest, "The request has no valid host and port."}
	pageBadPath        = &errorPage{http.StatusBadRequest, "The request has no valid path."}
	pageDotDot         = &errorPage{http.StatusBadRequest, `A path may not have a ".." segment.`}
	pageUnsafeRedirect = &errorPage{http.StatusBadRequest, "This address would redirect to another site."}
	pageNotFound       = &errorPage{http.StatusNotFound, "There is nothing at this address."}
	pageReadOnly       = &errorPage{http.StatusMethodNotAllowed, "This address can only be read."}
	pageTooLong        = &errorPage{http.StatusRequestURITooLong, "The address is too long."}
	pageUnresolved     = &errorPage{http.StatusInternalServerError, "This address could not be resolved."}
	pageUnreadable     = &errorPage{http.StatusInternalServerError, "The file could not be read."}
	pageOriginFailed   = &errorPage{http.StatusBadGateway, "The server behind this one did not answer."}
	pageNotReady       = &errorPage{http.StatusServiceUnavailable, "The site is not loaded yet. Try again shortly."}
)

func (p *errorPage) send(w http.ResponseWriter) { http.Error(w, p.text, p.status) }
