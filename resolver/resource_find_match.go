package resolver

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// passes applies the conditions on type and property.
func (f *finder) passes(own, content Props) bool {
	return (f.Property == "" || f.hasProperty(own) || f.hasProperty(content)) &&
		(f.Type == "" || f.hasType(own) || !content.IsEmpty() && f.hasType(content))
}

func (f *finder) hasProperty(props Props) bool {
	return props.Has(f.Property) && (f.Value == "" || slices.Contains(props.Texts(f.Property), f.Value))
}

func (f *finder) hasType(props Props) bool {
	resource := Resource{Props: props}
	key := [2]string{resource.Type(), props.Text(PropResourceSuperType)}
	has, known := f.types[key]
	if !known {
		chain, _ := f.site.Types(resource) // The types up to a cycle still count.
		has = slices.ContainsFunc(chain, func(link TypeLink) bool {
			return f.site.relativeType(link.Type) == f.site.relativeType(f.Type)
		})
		f.types[key] = has
	}
	return has
}

func (f *finder) hasWords(name string, own, content Props) bool {
	if len(f.words) == 0 {
		return true
	}
	f.text = append(appendFolded(f.text[:0], name), '\n')
	for _, props := range [...]Props{own, content} {
		f.text = append(appendFolded(f.text, props.Text(PropTitle)), '\n')
		for _, name := range [...]string{PropAlias, PropVanityPath} {
			for _, value := range props.Texts(name) {
				f.text = append(appendFolded(f.text, value), '\n')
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
		if f.text = appendFolded(f.text, string(f.path)+"\n"); !bytes.Contains(f.text, word) {
			return false
		}
	}
	return true
}

func appendFolded(dst []byte, text string) []byte {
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
