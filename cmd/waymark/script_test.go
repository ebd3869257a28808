package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/waymark/waymark/resolver"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"waymark": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exitsCommand, "capture": captureCommand, "await": awaitCommand, "signin": signInCommand,
		},
	})
}

// exitsCommand is "exits CODE ARG...": waymark has to exit with this code.
func exitsCommand(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("waymark", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("got %s, want %s", got, args[0])
	}
}

// captureCommand is "capture NAME": it keeps the last output in a variable.
func captureCommand(ts *testscript.TestScript, _ bool, args []string) {
	ts.Setenv(args[0], strings.TrimSpace(ts.ReadFile("stdout")))
}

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
