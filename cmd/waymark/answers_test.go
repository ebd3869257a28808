package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/waymark/waymark/resolver"
)

func TestEachAnswerComesBeforeTheNextQuestion(t *testing.T) {
	tree := filepath.Join(t.TempDir(), "tree.json")
	if err := os.WriteFile(tree, []byte(`{"content": {}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	stdin, questions := io.Pipe()
	answers, stdout := io.Pipe()
	done := make(chan int)
	go func() {
		code := run(t.Context(), []string{"resolve", "--from", tree, "-"}, terminal{stdin, stdout, t.Output()})
		stdout.Close()
		done <- code
	}()
	lines := bufio.NewReader(answers)
	for i := range 3 {
		path := "/" + strconv.Itoa(i)
		go func() { _, _ = io.WriteString(questions, path+"\n") }()
		if got, err := lines.ReadString('\n'); got != path+" → missing "+path+"\n" {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	questions.Close()
	if code := <-done; code != exitDone {
		t.Errorf("exit code %d", code)
	}
}

func TestOverlongLineIsOneRefusedQuestion(t *testing.T) {
	var lengths []int
	err := eachLine(strings.NewReader("\xEF\xBB\xBF/a\r\n\n"+strings.Repeat("x", 100_000)+"\n /bc "), func(line string) error {
		lengths = append(lengths, len(line))
		return nil
	})
	if err != nil || len(lengths) != 3 || lengths[0] != 2 || lengths[1] <= resolver.MaxURLLength || lengths[2] != 3 {
		t.Errorf("got lines of %v bytes, %v", lengths, err)
	}
}

func TestAFirstLineOfOneCharacterIsAnsweredAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		stdin, typing := io.Pipe()
		defer typing.Close()
		var got []string
		go func() {
			err := eachLine(stdin, func(line string) error {
				got = append(got, line)
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		}()
		if _, err := io.WriteString(typing, "/\n"); err != nil {
			t.Fatal(err)
		}
		synctest.Wait()
		if !slices.Equal(got, []string{"/"}) {
			t.Errorf("got %q while more input is awaited, want the line", got)
		}
	})
}
