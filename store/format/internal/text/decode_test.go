package text

import (
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for name, c := range map[string]struct{ data, charset, warning string }{
		"UTF-8":            {data: "a\nü"},
		"with a mark":      {data: "\xEF\xBB\xBFa\nü"},
		"Windows lines":    {data: "a\r\nü"},
		"old Mac lines":    {data: "a\rü"},
		"UTF-16LE":         {data: "\xFF\xFEa\x00\n\x00\xFC\x00"},
		"UTF-16BE":         {data: "\xFE\xFF\x00a\x00\n\x00\xFC"},
		"UTF-16LE no mark": {data: "a\x00\n\x00\xFC\x00"},
		"UTF-16BE no mark": {data: "\x00a\x00\n\x00\xFC"},
		"UTF-32LE":         {data: "\xFF\xFE\x00\x00a\x00\x00\x00\n\x00\x00\x00\xFC\x00\x00\x00"},
		"UTF-32BE no mark": {data: "\x00\x00\x00a\x00\x00\x00\n\x00\x00\x00\xFC"},
		"declared":         {data: "a\n\x9F", charset: "macintosh"},
		"Windows-1252":     {data: "a\r\n\xFC", warning: "Windows-1252, which gives 'ü'"},
	} {
		file, err := Decode([]byte(c.data), c.charset)
		if err != nil || file.Text != "a\nü" {
			t.Fatalf("%s: got %+v, %v", name, file, err)
		}
		warned := len(file.Warnings) == 1 && file.Warnings[0].Line == 2 && strings.Contains(file.Warnings[0].Message, c.warning)
		if warned != (c.warning != "") {
			t.Errorf("%s: warnings are %v", name, file.Warnings)
		}
	}
}

func TestDecodeRefusesToGuess(t *testing.T) {
	for want, c := range map[string]struct{ data, charset string }{
		"line 2, column 2: this byte is not UTF-8": {data: "a\nü\xFC"},
		"line 1, column 1: this byte is not UTF-8": {data: "\xEF\xBB\xBF\xFC"},
		`"klingon" is unknown`:                     {data: "a", charset: "klingon"},
	} {
		if _, err := Decode([]byte(c.data), c.charset); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSeparateAccentIsKeptAndPointedOut(t *testing.T) {
	const text = "é\nu\u0308"
	file, err := Decode([]byte(text), "")
	if err != nil || file.Text != text || len(file.Warnings) != 1 || file.Warnings[0].Line != 2 {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestWarningsAreCapped(t *testing.T) {
	var file File
	for range 3 * maxWarnings {
		file.Warnf(0, "again")
	}
	if len(file.Warnings) != maxWarnings+1 || !strings.Contains(file.Warnings[maxWarnings].Message, "not listed") {
		t.Errorf("got %d warnings", len(file.Warnings))
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("a\r\nü"))
	f.Add([]byte("\xFF\xFEa\x00\xFC\x00"))
	f.Add([]byte("a\xFC\r"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Decode(data, "")
		if err != nil {
			return
		}
		if !utf8.ValidString(file.Text) || strings.Contains(file.Text, "\r") {
			t.Fatalf("the text is %q", file.Text)
		}
		wide := []byte("\xFE\xFF")
		for _, unit := range utf16.Encode([]rune(file.Text)) {
			wide = append(wide, byte(unit>>8), byte(unit))
		}
		if again, err := Decode(wide, ""); err != nil || again.Text != file.Text {
			t.Errorf("%q does not come back from UTF-16: %v", file.Text, err)
		}
	})
}
