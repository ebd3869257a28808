// Package jcr knows what a server's repository accepts, which is less than
// Waymark's tree holds: which names are legal, which node types keep order and
// take any property, and how to give a rule a legal name without changing
// what it means.
package jcr

import (
	"strings"
	"unicode"
)

// The URIs of the namespaces that every document of rules uses.
const (
	URI      = "http://www.jcp.org/jcr/1.0"
	SlingURI = "http://sling.apache.org/jcr/sling/1.0"
)

var namespaces = map[string]string{
	"cq":      "http://www.day.com/jcr/cq/1.0",
	"dam":     "http://www.day.com/dam/1.0",
	"granite": "http://www.adobe.com/jcr/granite/1.0",
	"jcr":     URI,
	"mix":     "http://www.jcp.org/jcr/mix/1.0",
	"nt":      "http://www.jcp.org/jcr/nt/1.0",
	"oak":     "http://jackrabbit.apache.org/oak/ns/1.0",
	"rep":     "internal",
	"sling":   SlingURI,
	"vlt":     "http://www.day.com/jcr/vault/1.0",
	"xml":     "http://www.w3.org/XML/1998/namespace",
}

// Namespace returns the URI of one of Sling's or AEM's own prefixes, and "" for any other.
func Namespace(prefix string) string { return namespaces[prefix] }

// IsLegalName reports whether a repository allows this name for a node or a
// property, provided that it knows the name's prefix.
func IsLegalName(name string) bool {
	prefix, local, hasPrefix := strings.Cut(name, ":")
	if !hasPrefix {
		return isLegalLocalName(name)
	}
	return isPrefix(prefix) && isLegalLocalName(local)
}

// HasUnknownPrefix reports whether a name has a colon, with something before it
// that is not one of Sling's or AEM's own prefixes.
func HasUnknownPrefix(name string) bool {
	prefix, _, hasPrefix := strings.Cut(name, ":")
	return hasPrefix && Namespace(prefix) == ""
}

func isLegalLocalName(name string) bool {
	switch {
	case name == "" || name == "." || name == "..":
		return false
	case strings.HasPrefix(name, "{"): // It would begin a namespace's URI.
		return false
	case strings.ContainsAny(name, "/:[]|*"):
		return false
	}
	return strings.Trim(name, " ") == name && !strings.ContainsFunc(name, isUnprintable)
}

// isUnprintable reports whether r is a control character, white space other than
// the plain space, or one of the two characters that XML lacks.
func isUnprintable(r rune) bool {
	isOtherSpace := r != ' ' && unicode.IsSpace(r)
	return unicode.IsControl(r) || isOtherSpace || r == 0xFFFE || r == 0xFFFF
}

// isPrefix reports whether text could be declared as a prefix in XML.
func isPrefix(text string) bool {
	for i, r := range text {
		isLetter := r <= unicode.MaxASCII && unicode.IsLetter(r)
		mayFollow := i > 0 && strings.ContainsRune("0123456789-._", r)
		if !isLetter && !mayFollow {
			return false
		}
	}
	return text != "" && text != "xmlns"
}
