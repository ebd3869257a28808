package resolver

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// hasPropertyAndType applies the query's Property, Value and Type. Each may be
// met by the resource's own properties, or by those of its jcr:content.
func (f *finder) hasPropertyAndType(own, content Props) bool {
	if f.Property != "" && !f.hasProperty(own) && !f.hasProperty(content) {
		return false
	}
	if f.Type == "" || f.hasType(own) {
		return true
	}
	return !content.IsEmpty() && f.hasType(content)
}

func (f *finder) hasProperty(props Props) bool {
	return props.Has(f.Property) && (f.Value == "" || slices.Contains(props.Texts(f.Property), f.Value))
}

// A typePair is all that a resource's chain of types depends on.
type typePair struct{ resourceType, superType string }

// hasType reports whether the query's Type is in the resource's chain of types.
func (f *finder) hasType(props Props) bool {
	resource := Resource{Props: props}
	key := typePair{resource.Type(), props.Text(PropResourceSuperType)}
	has, known := f.typeMatches[key]
	if !known {
		chain, _ := f.resolver.Types(resource) // The types up to a cycle still count.
		has = slices.ContainsFunc(chain, func(link TypeLink) bool {
			return f.resolver.relativeType(link.Type) == f.resolver.relativeType(f.Type)
		})
		f.typeMatches[key] = has
	}
	return has
}

// hasWords applies the query's Text.
func (f *finder) hasWords(name string, own, content Props) bool {
	if len(f.words) == 0 {
		return true
	}
	f.text = append(appendLower(f.text[:0], name), '\n')
	for _, props := range [...]Props{own, content} {
		f.text = append(appendLower(f.text, props.Text(PropTitle)), '\n')
		for _, name := range [...]string{PropAlias, PropVanityPath} {
			for _, value := range props.Texts(name) {
				f.text = append(appendLower(f.text, value), '\n')
			}
		}
	}
	for _, word := range f.words {
		if bytes.Contains(f.text, word) {
			continue
		}
		if bytes.IndexByte(word, '/') < 0 {
			return false
		}
		f.text = appendLower(f.text, string(f.path)+"\n")
		if !bytes.Contains(f.text, word) {
			return false
		}
	}
	return true
}

// appendLower appends text in lower case.
func appendLower(dst []byte, text string) []byte {
	for _, r := range text {
		switch {
		case 'A' <= r && r <= 'Z':
			dst = append(dst, byte(r)+'a'-'A')
		case r < utf8.RuneSelf:
			dst = append(dst, byte(r))
		default:
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
	}
	return dst
}
