package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waymark/waymark/store/format"
)

func TestProgressSpeaksOnlyWhileWorkIsLong(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var printed strings.Builder
		p := startProgress(&printed)
		time.Sleep(time.Second)
		p.reading(format.Progress{File: "old.csv", Files: 1, Rows: 1200})
		time.Sleep(2 * time.Second)
		p.set("Saving")
		time.Sleep(2 * time.Second)
		p.stop()
		time.Sleep(time.Minute)
		if want := "Reading file 1, row 1200: old.csv (2s)\nSaving (4s)\n"; printed.String() != want {
			t.Errorf("got %q, want %q", printed.String(), want)
		}
	})
}
