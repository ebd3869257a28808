package text

import (
	"html"
	"regexp"
)

var xmlEntity = regexp.MustCompile(`&(lt|gt|amp|quot|apos);`)

// WarnOfEntity warns if a value, in a file that is not XML, was copied from XML
// with its escapes.
func (f *File) WarnOfEntity(offset int, name string, items []string) {
	for _, item := range items {
		if entity := xmlEntity.FindString(item); entity != "" {
			f.Warnf(offset, "%s holds %s, which only XML decodes, so Sling takes %.80q as it stands. Write %s in its place.",
				name, entity, item, html.UnescapeString(entity))
			return
		}
	}
}
