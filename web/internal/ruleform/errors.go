package ruleform

import "fmt"

// A FieldError says what is wrong with one field.
type FieldError struct {
	Message string // in the style of a Go error
	Rule    string // the path of the rule that is in the way, if one is
}

// FieldErrors holds the first error of each field that has one.
type FieldErrors map[Field]FieldError

// add records err, unless it is nil or the field has an error already.
func (errs FieldErrors) add(field Field, err error) {
	if _, taken := errs[field]; err != nil && !taken {
		errs[field] = FieldError{Message: err.Error()}
	}
}

// fieldErrorf returns one error, of one field.
func fieldErrorf(field Field, format string, args ...any) FieldErrors {
	return conflictf(field, "", format, args...)
}

// conflictf is fieldErrorf for an error that the rule at another path causes.
func conflictf(field Field, otherRule, format string, args ...any) FieldErrors {
	return FieldErrors{field: {Message: fmt.Sprintf(format, args...), Rule: otherRule}}
}
