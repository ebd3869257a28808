package store

import (
	"errors"
	"fmt"
)

// An ErrorKind says what the caller can do about an error.
type ErrorKind string

// The kinds of error.
const (
	Internal        ErrorKind = "internal" // nothing that the user did, and not for them to read
	Invalid         ErrorKind = "invalid"
	NotFound        ErrorKind = "not-found"
	Conflict        ErrorKind = "conflict"
	Forbidden       ErrorKind = "forbidden"
	Unauthenticated ErrorKind = "unauthenticated"
	TooLarge        ErrorKind = "too-large"
	Throttled       ErrorKind = "throttled"
)

// An Error is a refusal. Nothing was changed.
type Error struct {
	Kind    ErrorKind
	Message string // fit for users
	Path    string // the node at fault, if any
	Prop    string // the property at fault, if any
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an Error with a formatted message.
func Errorf(kind ErrorKind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

func (e *Error) at(path string) *Error {
	e.Path = path
	return e
}

// KindOf returns the kind of the [*Error] in err's chain. It is Internal for
// any other error, and "" for nil.
func KindOf(err error) ErrorKind {
	if err == nil {
		return ""
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Kind
	}
	return Internal
}
