package shorturls

import (
	"fmt"
	"slices"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/pageform"
)

// A Plan is what an addition or an edit would do.
type Plan struct {
	Summary string // such as "Delete 3 short URLs"
	Ops     []store.Op
	Steps   []Step // one for each short URL
	Notes   []string
}

// A Step says what becomes of one short URL.
type Step struct {
	URL, Outcome string
	Skipped      bool // it is left as it is, and Outcome says why
}

// A Fault is what is wrong with one field of an addition or an edit.
type Fault struct {
	Field, Message string
	Pages          []string // those that the field may mean
}

func (f *Fault) Error() string { return f.Field + ": " + f.Message }

func faultf(field, format string, args ...any) *Fault {
	return &Fault{Field: field, Message: fmt.Sprintf(format, args...)}
}

// ShowPage is the status of a vanity path that shows its page, with no redirect.
const ShowPage = "200"

func checkStatus(status string) *Fault {
	if !slices.Contains([]string{ShowPage, "301", "302", "303", "307", "308"}, status) {
		return faultf("status", "choose 301, 302, 303, 307 or 308 to redirect, or 200 to show the page")
	}
	return nil
}

// answerWith makes all vanity paths of a page answer with a checked status.
func answerWith(form *pageform.Form, status string) {
	if form.Redirect = status != ShowPage; form.Redirect {
		form.Status = status
	}
}

func describeStatus(status string) string {
	if status == ShowPage {
		return "shows the page"
	}
	return "redirects with " + status
}
