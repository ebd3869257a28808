// Package repoinit writes aliases and vanity paths in Sling's repository
// initialisation language.
//
// The language can quote a value but not a path, and has no escape for a line
// break. So a node is written only if all its text is sure to stay text, and is
// otherwise named in a comment and a warning.
package repoinit

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"
	"unicode"

	"github.com/waymark/waymark/resolver"
)

const heading = `# Aliases and vanity paths. Every node named here must exist, or the script fails.
# It creates no node and removes no property.
`

var (
	plainPath = regexp.MustCompile(`^/[A-Za-z0-9_.@:+/-]*$`)
	escaper   = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// Write writes a statement for each of the nodes that has an alias or a vanity
// path, and returns how many it wrote.
func Write(w io.Writer, nodes iter.Seq2[string, *resolver.Node], warn func(path, message string)) (int, error) {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, heading)
	written := 0
	for path, node := range nodes {
		lines, err := propertyLines(node.Props())
		if len(lines) > 0 && !plainPath.MatchString(path) {
			err = errors.New("a path in repoinit holds only ASCII letters, digits and - _ . @ : +")
		}
		switch {
		case err != nil:
			warn(path, fmt.Sprintf("Left out, since %v. Set its aliases and vanity paths on the server.", err))
			fmt.Fprintf(out, "\n# Left out: %s\n", quoteForComment(path))
		case len(lines) > 0:
			fmt.Fprintf(out, "\nset properties on %s\n  %s\nend\n", path, strings.Join(lines, "\n  "))
			written++
		}
	}
	return written, out.Flush()
}

// quoteForComment quotes a path so that it can neither end a comment's line nor
// be taken for a placeholder.
func quoteForComment(path string) string {
	return strings.ReplaceAll(fmt.Sprintf("%+q", path), "$", `\x24`)
}

// propertyLines returns the "set" lines for a node's aliases and vanity paths.
func propertyLines(props resolver.Props) ([]string, error) {
	var lines []string
	for _, name := range []string{resolver.PropAlias, resolver.PropVanityPath} {
		value, _ := props.Get(name)
		if len(value.Items) == 0 {
			continue
		}
		items, err := quoteAll(value.Items)
		if err != nil {
			return nil, err
		}
		lines = append(lines, fmt.Sprintf("set %s{String} to %s", name, items))
	}
	if len(props.Texts(resolver.PropVanityPath)) > 0 {
		lines = append(lines, vanityOptions(props)...)
	}
	return lines, nil
}

// vanityOptions returns the "set" lines that say how a node's vanity paths answer.
func vanityOptions(props resolver.Props) []string {
	var lines []string
	// Any other text in sling:redirect is a rule's target, and is not to be overwritten.
	if flag := strings.ToLower(props.Text(resolver.PropRedirect)); flag == "true" || flag == "false" {
		lines = append(lines, fmt.Sprintf("set %s{Boolean} to %s", resolver.PropRedirect, flag))
	}
	for _, name := range []string{resolver.PropRedirectStatus, resolver.PropVanityOrder} {
		if n, ok := props.Int(name); ok {
			lines = append(lines, fmt.Sprintf("set %s{Long} to %d", name, n))
		}
	}
	return lines
}

// quoteAll returns items as a list of strings, or an error if one would not stay plain text.
func quoteAll(items []string) (string, error) {
	quoted := make([]string, len(items))
	for i, item := range items {
		switch {
		case strings.ContainsFunc(item, isLineBreaking):
			return "", fmt.Errorf("%.80q holds a control character", item)
		case strings.Contains(item, "$[") || strings.Contains(item, "${"):
			// Scripts are deployed in OSGi configuration, where this reads secrets.
			return "", fmt.Errorf("a server would fill in the placeholder in %.80q", item)
		}
		quoted[i] = `"` + escaper.Replace(item) + `"`
	}
	return strings.Join(quoted, ", "), nil
}

func isLineBreaking(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }
