package table

import (
	"regexp"
	"strings"

	"github.com/waymark/waymark/store/format/internal/text"
)

var (
	// statusHeading is how ACS Redirect Manager begins a map of one status.
	statusHeading = regexp.MustCompile(`(?i)^#\s*(3\d\d)\s+redirects$`)
	statusField   = regexp.MustCompile(`^\d{3}$`)
)

// isMap reports whether most of the first lines are parted by white space alone.
func isMap(content string) bool {
	seen, parted := 0, 0
	for line := range strings.Lines(content) {
		fields := firstFields(line)
		if fields[0] == "" || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if fields[1] != "" && strings.Trim(fields[0], `,;"`) == fields[0] && strings.IndexAny(fields[1], ",;") != 0 {
			parted++
		}
		if seen++; seen == sampledRows {
			break
		}
	}
	return 2*parted >= seen
}

// firstFields returns a line's key, its value and the word after them.
func firstFields(line string) (fields [3]string) {
	i := 0
	for fields[i] = range strings.FieldsSeq(line) {
		if i++; i == len(fields) {
			break
		}
	}
	return fields
}

func readMap(content string) (Table, error) {
	t := Table{Kind: RewriteMap}
	var spent budget
	number, status := 0, ""
	warn := func(message string) {
		t.Warnings = append(t.Warnings, text.Warning{Line: number, Message: message})
	}
	for line := range strings.Lines(content) {
		number++
		fields := firstFields(line)
		if fields[0] == "" || strings.HasPrefix(fields[0], "#") {
			if heading := statusHeading.FindStringSubmatch(Trim(line)); heading != nil {
				status = heading[1]
			}
			continue
		}
		if !statusField.MatchString(fields[2]) {
			if fields[2] != "" && !strings.HasPrefix(fields[2], "#") {
				warn("What follows the second word is ignored, as in Apache. Write a space in a URL as %20.")
			}
			fields[2] = status
		}
		if line[0] == ' ' || line[0] == '\t' {
			warn("This line is imported, though Apache passes over a line that begins with a space.")
		}
		if err := spent.add(&t, number, fields[:]); err != nil {
			return t, err
		}
	}
	return t, nil
}
