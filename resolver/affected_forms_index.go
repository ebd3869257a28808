package resolver

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A formIndex says where the incoming entries tell the forms of an address
// apart. It is read from the patterns' text, and may hold too much.
type formIndex struct {
	// The extensions that patterns mention. That of old\.php is filed under the
	// name "old", and that of (.*)\.php under its pattern's prefix.
	byName   map[string][]string
	byPrefix *prefix.Trie[[]string]
	// selective has the prefixes of the entries that may treat the forms of a page
	// differently, in ways that their own samples do not show.
	selective *prefixSet
}

// An extensionMention is an extension in a pattern, after a name or, if that is "", after any.
type extensionMention struct{ name, extension string }

var (
	// unescapeDots turns the two ways to write a literal dot in a pattern into a dot.
	unescapeDots = strings.NewReplacer(`\.`, ".", "[.]", ".")
	// dottedWord matches a word such as "pdf" or "tar.gz", and a "?" that follows it.
	dottedWord = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`[\pL\pN_-]+(?:\.[\pL\pN_-]+)*\??`)
	})
)

func (r *ruleSet) forms() *formIndex { return r.formIndex.get(r.indexForms) }

// isInFormIndex reports whether an incoming entry adds anything to a formIndex.
func (e *entry) isInFormIndex() bool {
	return e.isSelective() || len(extensionsIn(e.pattern.String())) > 0
}

func (r *ruleSet) indexForms() *formIndex {
	byName := map[string][]string{}
	byPrefix := map[prefix.Prefix][]string{}
	selective := map[prefix.Prefix]prefix.Prefix{}
	for e := range r.incoming.all() {
		start := e.pattern.Prefix()
		analysis := e.analyze()
		if analysis.selective {
			selective[start] = start
		}
		for _, m := range analysis.extensions {
			switch {
			case m.name != "" && !slices.Contains(byName[m.name], m.extension):
				byName[m.name] = append(byName[m.name], m.extension)
			case m.name == "" && !slices.Contains(byPrefix[start], m.extension):
				byPrefix[start] = append(byPrefix[start], m.extension)
			}
		}
	}
	return &formIndex{byName: byName, byPrefix: prefix.NewTrie(byPrefix), selective: prefix.NewTrie(selective)}
}

// extensionsAt returns the extensions that entries could tell apart after an address.
func (x *formIndex) extensionsAt(address Request) []string {
	_, name := Split(address.Path)
	extensions := slices.Clone(x.byName[name])
	for _, more := range x.byPrefix.AppendMatches(nil, address.Subject()+".", 0) {
		extensions = append(extensions, *more...)
	}
	return extensions
}

// isSelectiveAt reports whether a selective entry could match a form of the address.
func (x *formIndex) isSelectiveAt(address Request) bool {
	if x.selective == nil {
		return false
	}
	key := address.Subject()
	return x.selective.MayMatchPrefix(key+".") || x.selective.MayMatch(key+"/")
}

// isSelective reports whether the entry may match only some forms of a page, or
// send them to different places. One whose pattern is plain text with no extension
// is not: it passes the ending on, or else its sample is the one form that it takes.
func (e *entry) isSelective() bool {
	isURL := func(replacement string) bool { return strings.Contains(replacement, "://") }
	if e.plugin != nil || (!e.external && slices.ContainsFunc(e.replacements, isURL)) {
		return true
	}
	text := strings.TrimPrefix(e.pattern.String(), anyHostPattern)
	text = strings.TrimSuffix(strings.TrimPrefix(text, "^"), "$")
	text = strings.Replace(text, `\d+/`, "/", 1) // any port
	changesRest := func(replacement string) bool { return !strings.HasSuffix(replacement, "/$1") }
	if !slices.ContainsFunc(e.replacements, changesRest) {
		text = strings.TrimSuffix(strings.TrimSuffix(text, "/(.*)"), "/(.+)")
	}
	_, isPlain := Unquote(text)
	_, path := splitPattern(e.pattern.String())
	return !isPlain || (len(path) > 0 && strings.Contains(text[strings.LastIndexByte(text, '/')+1:], "."))
}

// splitPattern divides an incoming pattern into the part for the scheme and host,
// and the segments of the path. A slash in a character class separates nothing.
func splitPattern(pattern string) (origin string, segments []string) {
	const schemeAndHost = 2
	inClass := false
	start := 0
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && !strings.HasPrefix(pattern[i:], `\/`):
			i++
		case c == '[' || c == ']':
			inClass = c == '['
		case c == '/' && !inClass:
			segments = append(segments, pattern[start:i])
			start = i + 1
		}
	}
	segments = append(segments, pattern[start:])
	pathStart := min(len(segments), schemeAndHost)
	return strings.Join(segments[:pathStart], "/"), segments[pathStart:]
}

// extensionsIn returns the words that follow a dot in the path of a pattern.
func extensionsIn(pattern string) []extensionMention {
	origin, segments := splitPattern(pattern)
	if wildcard := strings.LastIndexAny(origin, "*+"); len(segments) == 0 && wildcard >= 0 {
		segments = []string{origin[wildcard:]} // It may reach into the path, as in .*\.php
	}
	var mentions []extensionMention
	for _, segment := range segments {
		name, rest, hasDot := strings.Cut(unescapeDots.Replace(segment), ".")
		if !hasDot {
			continue
		}
		dotIsRepeated := strings.IndexAny(rest, "*+?{") == 0 // as in .*, where the name goes on
		if dotIsRepeated || strings.ContainsAny(name, patternSyntax+`\`) {
			name = ""
		}
		for _, match := range dottedWord().FindAllString(rest, -1) {
			word, lastIsOptional := strings.CutSuffix(match, "?")
			mentions = append(mentions, extensionMention{name, "." + word})
			if lastIsOptional && len(word) > 1 { // docx? also matches doc.
				mentions = append(mentions, extensionMention{name, "." + validText(word[:len(word)-1])})
			}
		}
	}
	return mentions
}
