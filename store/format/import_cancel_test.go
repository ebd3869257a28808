package format

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/waymark/waymark/store/format/internal/osgi"
	"github.com/waymark/waymark/store/format/internal/table"
)

// A countdown is a context that is cancelled once it has been asked so many times.
// It lets a test cancel in the middle of a file, without a clock.
type countdown struct {
	context.Context
	left int // below zero, how often it has been asked since
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingStopsInTheMiddleOfAnInput(t *testing.T) {
	const items = 1000
	repeat := func(format string) string {
		var all strings.Builder
		for i := range items {
			fmt.Fprintf(&all, format, i)
		}
		return all.String()
	}
	folder := fstest.MapFS{}
	zipped := files{}
	rows := [][]string{{"source", "target"}}
	for i := range items {
		folder[fmt.Sprintf("d/jcr_root/%d.png", i)] = &fstest.MapFile{}
		zipped[fmt.Sprintf("jcr_root/%d.png", i)] = ""
		rows = append(rows, []string{fmt.Sprint("/", i), "/new"})
	}
	var workbook strings.Builder
	must(t, table.WriteWorkbook(&workbook, table.Worksheet{Name: "s", Rows: rows}))
	brokenAtEnd := func(name, content string) Source { return listSource(name, content+`"`) }
	config := string(osgi.Resolver)

	for name, source := range map[string]Source{
		"folder":     {{Name: "d", FS: folder, Path: "d"}},
		"zip":        listSource("a.zip", zipped.zipped(t)),
		"workbook":   listSource("a.xlsx", workbook.String()),
		"JSON":       brokenAtEnd("a.json", "{"+repeat(`"n%d": {},`)),
		"XML":        brokenAtEnd("a.xml", "<jcr:root>"+repeat(`<n%d p="1"/>`)),
		"CSV":        brokenAtEnd("a.csv", "source,target\n"+repeat("/%d,/new\n")),
		"RewriteMap": listSource("a.map", repeat("# %d\n")),
		"Felix":      brokenAtEnd(config+".config", repeat("n%d=\"1\"\n")),
		"properties": listSource(config+".cfg", repeat("n%d=1\n")),
	} {
		// The countdown runs out only if the context is asked for every item.
		ctx := &countdown{Context: t.Context(), left: items / 2}
		imp, err := Read(source, Options{Context: ctx})
		if imp != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: the error is %v", name, err)
		}
		if askedSince := -ctx.left; askedSince > 5 {
			t.Errorf("%s: the reading went on for %d steps after it was cancelled", name, askedSince)
		}
	}
}

func TestCancellingIsNotTakenForABrokenFile(t *testing.T) {
	// If this file were broken, it would be skipped with a warning.
	source := files{"jcr_root/apps/a/.content.xml": docView(`x="1"`, `<b x="1"/>`)}.onDisk(t, "jcr_root")
	whole := &countdown{Context: t.Context(), left: math.MaxInt}
	_, err := ReadInto(nil, "", source, Options{Context: whole})
	must(t, err)
	for steps := range math.MaxInt - whole.left {
		_, err := ReadInto(nil, "", source, Options{Context: &countdown{Context: t.Context(), left: steps}})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled after %d steps, the error is %v", steps, err)
		}
	}
}
