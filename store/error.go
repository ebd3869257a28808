package store

import (
	"errors"
	"fmt"
)

// An ErrorKind says what the caller can do about an error.
type ErrorKind string

// The kinds of error.
const (
	Internal        ErrorKind = "internal"        // nothing that the user did, and not for them to read
	Invalid         ErrorKind = "invalid"         // the input is wrong
	NotFound        ErrorKind = "not-found"       // what it names does not exist
	Conflict        ErrorKind = "conflict"        // it clashes with what is stored, or needs a confirmation
	Forbidden       ErrorKind = "forbidden"       // this user may not do it
	Unauthenticated ErrorKind = "unauthenticated" // the password, session or token is not valid
	TooLarge        ErrorKind = "too-large"       // it is past a limit
	Unreachable     ErrorKind = "unreachable"     // another server failed, or gave an answer of no use
	Throttled       ErrorKind = "throttled"       // it may be tried again later
)

// An Error says why a request was refused, in words for its user. Nothing was changed.
type Error struct {
	Kind    ErrorKind
	Message string // fit for users
	Path    string // the node that it is about, if any
	Prop    string // the property that it is about, if any
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

// Errorf returns an Error with a formatted message.
func Errorf(kind ErrorKind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// at sets the node that the error is about.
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
	if storeErr, ok := errors.AsType[*Error](err); ok {
		return storeErr.Kind
	}
	return Internal
}
