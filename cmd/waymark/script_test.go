package main

import (
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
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

// awaitCommand is "await FILE": it waits until a server that writes its
// output to the file answers, and sets $SERVER, and $PASSWORD to the admin's.
func awaitCommand(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		output, _ := os.ReadFile(ts.MkAbs(args[0]))
		address := regexp.MustCompile(`(?:Waymark is|It listens) at (http://\S+)\n`).FindSubmatch(output)
		if address == nil {
			continue
		}
		// An answer also means that the server has printed all it has to say.
		response, err := http.Get(string(address[1]) + "/healthz")
		ts.Check(err)
		ts.Check(response.Body.Close())
		ts.Setenv("SERVER", string(address[1]))
		if admin := regexp.MustCompile(`(?m)^  admin +(\S+)`).FindStringSubmatch(ts.ReadFile(args[0])); admin != nil {
			ts.Setenv("PASSWORD", admin[1])
		}
		return
	}
	ts.Fatalf("the server did not start")
}

// signInCommand is "signin NAME PASSWORD", at the console of $SERVER.
func signInCommand(ts *testscript.TestScript, refused bool, args []string) {
	form := url.Values{"name": {args[0]}, "password": {args[1]}}
	request, err := http.NewRequest(http.MethodPost, ts.Getenv("SERVER")+"/sign-in", strings.NewReader(form.Encode()))
	ts.Check(err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := http.DefaultTransport.RoundTrip(request)
	ts.Check(err)
	ts.Check(response.Body.Close())
	if (response.StatusCode == http.StatusSeeOther) == refused {
		ts.Fatalf("signing in gave %s", response.Status)
	}
}
