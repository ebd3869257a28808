package docview

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
)

// EncodeName returns a node's or property's name as an XML name (ISO 9075). A
// plain word before the first colon stays a prefix, which the writer must
// declare; the result has no other colon. All beyond ASCII is escaped, since
// parsers differ on which letters a name may hold.
func EncodeName(name string) string {
	prefix, local, _ := strings.Cut(name, ":")
	if prefix != "" && local != "" && prefix != "xmlns" && encodeWord(prefix) == prefix {
		return prefix + ":" + encodeWord(local)
	}
	return encodeWord(name)
}

func encodeWord(word string) string {
	var text strings.Builder
	for i, r := range word {
		_, looksEscaped := hexAfter(word[i:], "_x", 4)
		letter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_' && !looksEscaped
		if letter && (i > 0 || word != "xmlns") || i > 0 && strings.ContainsRune("0123456789-.", r) {
			text.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&text, "_x%04x_", unit)
		}
	}
	return text.String()
}

// DecodeName undoes [EncodeName].
func DecodeName(name string) string {
	const escapeSize = len("_x0000_")
	if !strings.Contains(name, "_x") {
		return name
	}
	var units []uint16
	next := 0
	for i, r := range name {
		if i < next {
			continue
		}
		if unit, ok := hexAfter(name[i:], "_x", 4); ok && strings.HasPrefix(name[i+escapeSize-1:], "_") {
			units, next = append(units, uint16(unit)), i+escapeSize
		} else {
			units = utf16.AppendRune(units, r)
		}
	}
	return string(utf16.Decode(units))
}

// deviceName matches what Windows takes for a device, whatever its extension.
var deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)

// FileName returns the name of the file or folder for a node. FileVault reads
// any percent code, so what Windows refuses or drops gets one too.
func FileName(node string) string {
	var file strings.Builder
	if prefix, local, ok := strings.Cut(node, ":"); ok && prefix != "" && !strings.Contains(prefix, "_") {
		node = "_" + prefix + "_" + local
	} else if rest, ok := strings.CutPrefix(node, "_"); ok && strings.Contains(rest, "_") {
		node = "_" + node
	}
	for i, r := range node {
		if strings.ContainsRune(`\<>|"/?%:`, r) || i == 0 && deviceName.MatchString(node) || i == len(node)-1 && (r == '.' || r == ' ') {
			fmt.Fprintf(&file, "%%%02x", r)
		} else {
			file.WriteRune(r)
		}
	}
	return file.String()
}

// NodeName undoes [FileName].
func NodeName(file string) string {
	if strings.HasPrefix(file, "__") {
		file = file[1:]
	} else if rest, ok := strings.CutPrefix(file, "_"); ok && strings.Contains(rest, "_") {
		file = strings.Replace(rest, "_", ":", 1)
	}
	var node strings.Builder
	for i := 0; i < len(file); i++ {
		if r, ok := hexAfter(file[i:], "%", 2); ok {
			node.WriteRune(r)
			i += 2
		} else {
			node.WriteByte(file[i])
		}
	}
	return node.String()
}
