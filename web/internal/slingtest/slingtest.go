// Package slingtest gives tests a real Apache Sling on loopback, by way of cmd/sling.
// It shares no code with Waymark's own client, so that it can judge it.
//
// One server serves all the tests of a package, one test at a time:
//
//	func TestMain(m *testing.M) {
//		defer slingtest.Stop()
//		m.Run()
//	}
package slingtest

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/waymark/waymark/web/internal/needs"
)

// Admin is the name and the password of the server's admin.
const Admin = "admin"

// A Server is the running Sling, for one test. Its methods act as the admin, and
// fail the test if they cannot do their job.
type Server struct {
	URL    string
	folder string
	t      testing.TB
}

// shared is the process that the tests take turns with.
var shared struct {
	sync.Mutex
	url, folder string
	err         error
	program     *exec.Cmd
	stdin       io.Closer
}

// Start returns a server with nothing below /content, only the sling:Folder "http"
// below /etc/map, and default settings. Other tests wait until this one has ended.
// Without Java and Maven it skips the test or, if CI is set, fails it.
func Start(t testing.TB) *Server {
	t.Helper()
	if testing.Short() {
		t.Skip("it needs a running Sling")
	}
	for _, tool := range []string{"java", "mvn"} {
		if _, err := exec.LookPath(tool); err != nil {
			needs.Unavailable(t, "it needs Java 17 and Maven on the PATH, to run Sling")
		}
	}
	shared.Lock()
	t.Cleanup(shared.Unlock)
	if shared.url == "" && shared.err == nil {
		shared.err = launch()
	}
	if shared.err != nil {
		t.Fatalf("start Sling: %v", shared.err)
	}
	s := &Server{URL: shared.url, folder: shared.folder, t: t}
	s.Reset()
	return s
}

func launch() (err error) {
	if shared.folder, err = os.MkdirTemp("", "waymark-slingtest"); err != nil {
		return err
	}
	program := filepath.Join(shared.folder, "sling")
	build := exec.Command("go", "build", "-o", program, "github.com/waymark/waymark/cmd/sling")
	if printed, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, printed)
	}

	var stderr bytes.Buffer
	cmd := exec.Command(program, "-until-eof", shared.folder)
	cmd.Stderr = &stderr
	if shared.stdin, err = cmd.StdinPipe(); err != nil {
		return err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	line, _ := bufio.NewReader(stdout).ReadString('\n') // If it fails, standard error says why.
	address, ok := strings.CutPrefix(strings.TrimSpace(line), "Sling is at ")
	if !ok {
		return fmt.Errorf("%w\n%s", cmd.Wait(), &stderr)
	}
	shared.program = cmd
	shared.url = address
	return nil
}

// Stop ends the server, if one was started, and removes its files.
func Stop() {
	if shared.program != nil {
		_ = shared.stdin.Close()
		_ = shared.program.Wait() // Its tests are over, so how it ends does not matter.
		_ = os.RemoveAll(shared.folder)
	}
}
