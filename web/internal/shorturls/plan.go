package shorturls

import (
	"fmt"
	"maps"
	"slices"

	"github.com/waymark/waymark/store"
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
	URL     string
	Outcome string // continues a sentence about the URL, such as "is deleted"
	Skipped bool   // it is left as it is, and Outcome says why
}

func skip(reason string) Step { return Step{Outcome: reason, Skipped: true} }

// A FieldError is what is wrong with one field of an addition or an edit.
type FieldError struct {
	Field   string
	Message string
	Pages   []string // if the field could mean several pages, those pages
}

func (e *FieldError) Error() string { return e.Field + ": " + e.Message }

func fieldErrorf(field, format string, args ...any) *FieldError {
	return &FieldError{Field: field, Message: fmt.Sprintf(format, args...)}
}

// firstByField picks one of a form's errors, the same one each time. The map must not be empty.
func firstByField[Field ~string, E any](errs map[Field]E) E {
	fields := slices.Collect(maps.Keys(errs))
	return errs[slices.Min(fields)]
}
