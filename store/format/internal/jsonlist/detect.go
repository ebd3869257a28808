package jsonlist

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/waymark/waymark/store/format/internal/jsonscan"
	"github.com/waymark/waymark/store/format/internal/table"
	"github.com/waymark/waymark/store/format/internal/text"
)

// errDecided stops the scanner once the answer is known.
var errDecided = errors.New("the kind of file is known")

// Detect reports whether JSON is a list, and no tree of Sling. It goes by what a
// tree cannot hold: an array at the top, an array of redirects, or a path as a key.
// A key such as jcr:primaryType before any of those makes it a tree.
func Detect(ctx context.Context, file *text.File, hints table.Hints) bool {
	d := detector{Scanner: jsonscan.New(ctx, &text.File{Text: file.Text}), hints: hints}
	// What is no JSON is no list, and the reader of trees reports it.
	if d.Peek() == '[' {
		_ = d.Array(func() error { return d.decide(d.Peek() != '"') })
	} else {
		_ = d.Object(d.topMember)
	}
	return d.isList
}

type detector struct {
	*jsonscan.Scanner
	hints  table.Hints
	isList bool
}

func (d *detector) decide(isList bool) error {
	d.isList = isList
	return errDecided
}

func (d *detector) topMember(key string, offset int) error {
	prefix, _, hasPrefix := strings.Cut(strings.ToLower(key), ":")
	switch {
	case hasPrefix && slices.Contains([]string{"jcr", "sling", "cq", "security"}, prefix):
		return d.decide(false)
	case key == ":type" || key == ":names": // Edge Delivery's
		return d.decide(true)
	case key == "hosting" && d.Peek() == '[': // Firebase's, for several sites
		return d.Array(func() error { return d.Object(d.member) })
	case (key == "hosting" || key == "redirects") && d.Peek() == '{':
		return d.Object(d.member)
	}
	return d.member(key, offset)
}

// member decides on a list if a member is a redirect, or an array of them.
func (d *detector) member(key string, _ int) error {
	switch {
	case strings.Contains(key, "/"):
		return d.decide(d.isTarget())
	case d.Peek() != '[':
		return d.Skip()
	}
	return d.Array(func() error {
		if d.Peek() != '{' {
			return d.Skip()
		}
		keys, err := d.keys()
		if err == nil && (key == "redirects" || d.hints.IsHeader(keys)) {
			return d.decide(true)
		}
		return err
	})
}

// isTarget reports whether the next value is an address, or an object that names one.
func (d *detector) isTarget() bool {
	if d.Peek() == '{' {
		keys, err := d.keys()
		return err == nil && d.hints.IsHeader(append(keys, sourceTitle))
	}
	target, isSet, err := d.Property("")
	return err == nil && isSet && !target.List && d.hints.IsAddress(target.Items[0])
}

// keys reads an object, and returns its first keys.
func (d *detector) keys() (keys []string, err error) {
	err = d.Object(func(key string, _ int) error {
		if len(keys) < maxKeys {
			keys = append(keys, key)
		}
		return d.Skip()
	})
	return keys, err
}
