package edge

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// A shape is one way in which a pattern can match: some text, and what follows.
type shape struct {
	text   string // such as "https/www.example.com.443/old/"
	ending ending
}

type ending uint8

const (
	open     ending = iota // anything follows
	closed                 // nothing follows
	consumed               // anything follows, and the pattern has taken it
	opaque                 // something follows that only the pattern can tell
)

const (
	anyChar   = "\x00" // an unescaped dot, in a shape's text
	anyHost   = "*"    // in place of host and port
	maxShapes = 64
)

var (
	anySchemePattern = regexp.MustCompile(`^\^\[\^/\]\+/([^?*{]|$)`)
	anyHostPattern   = regexp.MustCompile(`^(\^https?\??/)\[\^/\]\+/([^?*{]|$)`)
	// foreign finds what Go may read otherwise than Java: most escapes, flags, and sets within sets.
	foreign = regexp.MustCompile(`\\[^\WdDwW_]|\(\?[^:<]|\[[^\]]*(?:\[|&&)|\[\^?\]`)
	// plainStart captures the text that a pattern begins with, if no quantifier takes it back.
	plainStart     = regexp.MustCompile(`^(\^(?:https\?|[^\\^$|?*+()\[\]{}]|\\\W)*)(?:[^?*{]|$)`)
	escapedSign    = regexp.MustCompile(`\\\W`)
	escapeOrSet    = regexp.MustCompile(`\\.|\[(?:[^\\\[\]]|\\.)+\]`)
	innermost      = regexp.MustCompile(`\([^()]*\)`)
	quoteOrComment = regexp.MustCompile(`\\Q|\(\?[a-zA-Z]*x`)
)

// shapesOf returns shapes that cover all that a Java pattern matches.
func shapesOf(pattern string) []shape {
	pattern = anySchemePattern.ReplaceAllString(pattern, `^https?/$1`)
	pattern = anyHostPattern.ReplaceAllString(pattern, `${1}\`+anyHost+`/$2`)
	if hasOuterChoice(pattern) { // Only its first side is anchored.
		return []shape{{ending: opaque}}
	}
	if tree, err := syntax.Parse(pattern, syntax.Perl); err == nil && !foreign.MatchString(escapedSign.ReplaceAllString(pattern, "_")) {
		return extend([]shape{{}}, tree)
	}
	if start := plainStart.FindStringSubmatch(pattern); start != nil {
		if tree, err := syntax.Parse(start[1], syntax.Perl); err == nil {
			return end(extend([]shape{{}}, tree), opaque)
		}
	}
	return []shape{{ending: opaque}}
}

// hasOuterChoice reports whether a "|" may stand outside all groups.
func hasOuterChoice(pattern string) bool {
	if !strings.Contains(pattern, "|") {
		return false
	}
	bare := escapeOrSet.ReplaceAllString(pattern, "")
	if quoteOrComment.MatchString(pattern) || strings.Contains(bare, "[") {
		return true
	}
	for innermost.MatchString(bare) {
		bare = innermost.ReplaceAllString(bare, "")
	}
	return strings.Contains(bare, "|")
}

// extend returns what the shapes become when part follows them.
func extend(shapes []shape, part *syntax.Regexp) []shape {
	switch part.Op {
	case syntax.OpEmptyMatch, syntax.OpBeginText:
		return shapes
	case syntax.OpEndText:
		return end(shapes, closed)
	case syntax.OpConcat, syntax.OpCapture:
		for _, sub := range part.Sub {
			shapes = extend(shapes, sub)
		}
		return shapes
	case syntax.OpAlternate, syntax.OpQuest:
		var all []shape
		for _, sub := range part.Sub {
			all = append(all, extend(shapes, sub)...)
		}
		if part.Op == syntax.OpQuest {
			all = append(all, shapes...)
		}
		return capped(shapes, all)
	case syntax.OpLiteral:
		return extendByLiteral(shapes, part)
	case syntax.OpCharClass:
		return extendByChoice(shapes, members(part.Rune))
	case syntax.OpAnyCharNotNL:
		return extendByChoice(shapes, []string{anyChar})
	case syntax.OpStar, syntax.OpPlus:
		if part.Sub[0].Op == syntax.OpAnyCharNotNL && part.Flags&syntax.NonGreedy == 0 {
			return end(shapes, consumed)
		}
	}
	return end(shapes, opaque)
}

func extendByLiteral(shapes []shape, part *syntax.Regexp) []shape {
	if part.Flags&syntax.FoldCase == 0 {
		return extendByChoice(shapes, []string{string(part.Rune)})
	}
	for _, r := range part.Rune { // This is how Go reads [Aa].
		shapes = extendByChoice(shapes, []string{string(r), string(unicode.SimpleFold(r))})
	}
	return shapes
}

// members lists a class, or nothing if it is large.
func members(ranges []rune) (texts []string) {
	for bounds := range slices.Chunk(ranges, 2) {
		for r := bounds[0]; r <= bounds[1]; r++ {
			if texts = append(texts, string(r)); len(texts) > 4 {
				return nil
			}
		}
	}
	return texts
}

func extendByChoice(shapes []shape, texts []string) []shape {
	var all []shape
	for _, s := range shapes {
		if s.ending != open || len(texts) == 0 {
			all = append(all, s.end(opaque))
			continue
		}
		for _, text := range texts {
			all = append(all, shape{text: s.text + text})
		}
	}
	return capped(shapes, all)
}

func capped(before, after []shape) []shape {
	if len(after) > maxShapes {
		return end(before, opaque)
	}
	return after
}

func end(shapes []shape, how ending) []shape {
	shapes = slices.Clone(shapes)
	for i, s := range shapes {
		shapes[i] = s.end(how)
	}
	return shapes
}

// end returns the shape with something other than text after it. A closed one
// stays as it is, since only nothing can follow.
func (s shape) end(how ending) shape {
	switch {
	case s.ending == open:
		s.ending = how
	case s.ending == consumed && how != closed:
		s.ending = opaque
	}
	return s
}
