package main

import (
	"io"
	"strings"
	"testing"
)

func TestResultsThatAreLostFailTheCommand(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	var said strings.Builder
	code := run(t.Context(), []string{"find", "--from", "../internal/demo/site"}, terminal{out: closed, err: &said})
	if code != exitFailed || !strings.Contains(said.String(), io.ErrClosedPipe.Error()) {
		t.Errorf("exit code %d with %q", code, &said)
	}
}

func TestAPasswordHoweverItWasSaved(t *testing.T) {
	for _, text := range []string{"añ", "añ\r\nmore", "\xEF\xBB\xBFañ\n", "\xFF\xFEa\x00\xF1\x00\r\x00\n\x00"} {
		if got, err := readPassword(terminal{in: strings.NewReader(text)}); got != "añ" {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}
