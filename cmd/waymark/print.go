package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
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

// printJSON writes one object on a line.
func printJSON(w io.Writer, object any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

// counted returns "1 thing" or "2 things".
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// inEnvironment names an environment at the end of a line, unless it is the default one.
func inEnvironment(name string) string {
	if name == resolver.DefaultEnvironment {
		return ""
	}
	return " (in " + name + ")"
}
