package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/store/format"
)

// printable spells out control characters, so that a name in a file or a URL
// can neither break a line nor steer the terminal.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// printLine writes one printable line.
func printLine(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, printable(fmt.Sprintf(format, args...)))
}

func printNotes(w io.Writer, notes []format.Note) {
	for _, note := range notes {
		printLine(w, "%s", note)
	}
}
