//go:build unix

package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waymark/waymark/store"
)

// TestMain puts a waymark on the PATH: this binary, running main.
var program = flag.String("program", "waymark", "the program that the tests of crashes run")

// A dataFolder is a store with an admin.
type dataFolder struct {
	t          *testing.T
	dir, token string
}

func newDataFolder(t *testing.T) dataFolder {
	d := dataFolder{t: t, dir: t.TempDir()}
	d.must(withStore(d.dir, store.Options{}, func(s *store.Store) (err error) {
		if err = s.AddUser(store.User{Name: "admin", Role: store.Admin}, "correct horse"); err == nil {
			d.token, err = s.AddToken("admin", "", 0)
		}
		return err
	}))
	return d
}

func (d dataFolder) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

// inspect runs waymark verify, and then shows the store to look.
func (d dataFolder) inspect(look func(*store.Store) error) {
	d.t.Helper()
	if output, err := exec.Command(*program, "verify", "--data", d.dir).CombinedOutput(); err != nil {
		d.t.Fatalf("verify: %v\n%s", err, output)
	}
	d.must(withStore(d.dir, store.Options{MustExist: true}, look))
}

// A child is waymark serve in a process of its own, where signals can reach it.
type child struct {
	*exec.Cmd
	token, console, gateway string
	log                     *strings.Builder // whole once it has ended
}

// serve starts a child, by way of the launcher's words if there are any.
func (d dataFolder) serve(launcher ...string) child {
	output, err := os.Create(filepath.Join(d.t.TempDir(), "output"))
	d.must(err)
	defer output.Close()
	launcher = append(launcher, *program, "serve", "--data", d.dir, "--listen", "127.0.0.1:0", "--gateway", "127.0.0.1:0")
	c := child{Cmd: exec.Command(launcher[0], launcher[1:]...), token: d.token, log: new(strings.Builder)}
	c.Stdout, c.Stderr, c.Env = output, io.MultiWriter(c.log, d.t.Output()), append(os.Environ(), "TMPDIR="+d.t.TempDir())
	d.must(c.Start())
	d.t.Cleanup(c.kill)
	printed := process{t: d.t, output: output.Name()}
	c.console, c.gateway = printed.await(`Waymark is at (\S+)\n`), printed.await(`gateway is at (\S+)\n`)
	return c
}

// kill sends SIGKILL, unless the child has ended already.
func (c child) kill() {
	if c.Process.Kill() == nil {
		_ = c.Wait() // It says "killed".
	}
}

var errRefused = errors.New("refused")

func (c child) call(method, route, body string) error {
	request, err := http.NewRequest(method, c.console+"/api/v1/"+route, strings.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if answer, _ := io.ReadAll(response.Body); response.StatusCode != http.StatusOK {
		return fmt.Errorf("%w with %d: %s", errRefused, response.StatusCode, answer)
	}
	return nil
}

func setOp(path, text string) string {
	return fmt.Sprintf(`{"op": "set", "path": %q, "props": {"text": %q}}`, path, text)
}

func changeOf(ops ...string) string { return `{"ops": [` + strings.Join(ops, ",") + `]}` }
