package nginx

import (
	"strings"

	"github.com/waymark/waymark/store/format/internal/text"
)

// maxDepth is the most blocks that lie one inside the other.
const maxDepth = 50

// A directive is some words up to a semicolon, or a block with the directives in it.
type directive struct {
	line      int
	name      string
	arguments []string
	children  []*directive
}

// A parser is a position in a file.
type parser struct {
	*text.File
	offset, line int
}

func parse(file *text.File) ([]*directive, error) {
	p := parser{File: file, line: 1}
	return p.block(0)
}

// block reads directives up to a closing brace or, at depth 0, the end of the file.
func (p *parser) block(depth int) (directives []*directive, err error) {
	for {
		p.skipBlanks()
		atEnd := p.offset == len(p.Text)
		switch {
		case atEnd && depth == 0:
			return directives, nil
		case atEnd:
			return nil, p.Errorf(p.offset, "the file ends within a block: close it with }")
		case p.Text[p.offset] == '}' && depth == 0:
			return nil, p.Errorf(p.offset, "this brace closes no block")
		case p.Text[p.offset] == '}':
			p.offset++
			return directives, nil
		case depth > maxDepth:
			return nil, p.Errorf(p.offset, "the blocks lie too deep in one another")
		}
		d, err := p.directive(depth)
		if err != nil {
			return nil, err
		}
		directives = append(directives, d)
	}
}

func (p *parser) directive(depth int) (*directive, error) {
	d := &directive{line: p.line}
	start := p.offset
	var err error
	if d.name, err = p.word(); err != nil {
		return nil, err
	}
	for {
		p.skipBlanks()
		if p.offset == len(p.Text) || p.Text[p.offset] == '}' {
			return nil, p.Errorf(start, "this directive does not end with a semicolon")
		}
		switch p.Text[p.offset] {
		case ';':
			p.offset++
			return d, nil
		case '{':
			p.offset++
			d.children, err = p.block(depth + 1)
			return d, err
		}
		argument, err := p.word()
		if err != nil {
			return nil, err
		}
		d.arguments = append(d.arguments, argument)
	}
}

// blanks separate words. The last is DOS's end of file.
const blanks = " \t\n\x1A"

// skipBlanks skips white space and comments.
func (p *parser) skipBlanks() {
	for inComment := false; p.offset < len(p.Text); p.offset++ {
		switch c := p.Text[p.offset]; {
		case c == '\n':
			p.line++
			inComment = false
		case c == '#':
			inComment = true
		case !inComment && strings.IndexByte(blanks, c) < 0:
			return
		}
	}
}

var unescape = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\'`, `'`)

// word reads a word, with or without quotes.
func (p *parser) word() (string, error) {
	start := p.offset
	ends := blanks + ";{"
	quote := p.Text[start]
	isQuoted := quote == '"' || quote == '\''
	if isQuoted {
		start++
		ends = string(quote)
	}
	end := start
	for end < len(p.Text) && strings.IndexByte(ends, p.Text[end]) < 0 {
		if p.Text[end] == '\\' || strings.HasPrefix(p.Text[end:], "${") {
			end++
		}
		end++
	}
	end = min(end, len(p.Text))
	if isQuoted && end == len(p.Text) {
		return "", p.Errorf(p.offset, "this quote is never closed")
	}
	p.line += strings.Count(p.Text[start:end], "\n")
	p.offset = end
	if isQuoted {
		p.offset++
	}
	return unescape.Replace(p.Text[start:end]), nil
}
