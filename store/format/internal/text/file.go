package text

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxWarnings keeps a file that repeats a mistake from burying the report.
const maxWarnings = 100

const moreWarnings = "There are more warnings from here on, which are not listed."

// A File is decoded text, and the warnings that reading it has raised so far.
type File struct {
	Text     string
	Warnings []Warning
}

// A Warning is a sentence about a line that did not stop the reading.
type Warning struct {
	Line    int
	Message string
}

// An Error says what is wrong at a position in a file. Both numbers count from 1.
type Error struct {
	Line, Column int
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Errorf returns an *Error for a byte offset in Text.
func (f *File) Errorf(offset int, format string, args ...any) error {
	lineStart := strings.LastIndexByte(f.Text[:offset], '\n') + 1
	column := utf8.RuneCountInString(f.Text[lineStart:offset]) + 1
	return &Error{Line: f.Line(offset), Column: column, Message: fmt.Sprintf(format, args...)}
}

// Warnf adds a warning for a byte offset in Text.
func (f *File) Warnf(offset int, format string, args ...any) {
	switch n := len(f.Warnings); {
	case n < maxWarnings:
		f.Warnings = append(f.Warnings, Warning{Line: f.Line(offset), Message: fmt.Sprintf(format, args...)})
	case n == maxWarnings:
		f.Warnings = append(f.Warnings, Warning{Line: f.Line(offset), Message: moreWarnings})
	}
}

// Line returns the line of a byte offset in Text. It costs a pass over the text.
func (f *File) Line(offset int) int { return strings.Count(f.Text[:offset], "\n") + 1 }
