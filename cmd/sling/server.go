package main

import (
	"context"
	_ "embed" // for the server's configuration
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	admin = "admin" // the name, and the password
	// An idle machine needs ten seconds, and one that is running other tests far longer.
	startTimeout = 10 * time.Minute
)

var (
	//go:embed settings.json
	settings json.RawMessage
	//go:embed repository.txt
	repositoryScript string
)

// A server is Sling's Java process.
type server struct {
	url     string
	logFile string
	ended   chan struct{} // closed once the process has ended
}

// start runs the server until ctx ends.
func start(ctx context.Context, folder string, port int) (*server, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	if port, err = freePort(port); err != nil {
		return nil, err
	}
	if err := prepareFolder(ctx, folder, port); err != nil {
		return nil, err
	}
	s := &server{
		url:     "http://127.0.0.1:" + strconv.Itoa(port),
		logFile: filepath.Join(folder, "sling.log"),
		ended:   make(chan struct{}),
	}
	logFile, err := os.Create(s.logFile)
	if err != nil {
		return nil, err
	}
	defer logFile.Close()

	repository := "file://" + localRepository()
	java := exec.CommandContext(ctx, "bin/launcher", "-f", "feature.json", "-u", repository, "-CC", "*=MERGE_LATEST")
	java.Dir = folder
	// A short-lived server gains nothing from Java's optimising compiler.
	java.Env = append(os.Environ(), "JAVA_OPTS=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx1g")
	java.Stdout = logFile
	java.Stderr = logFile
	java.Cancel = func() error { return java.Process.Signal(syscall.SIGTERM) }
	java.WaitDelay = 10 * time.Second
	if err := java.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = java.Wait() // The log says why it ended.
		close(s.ended)
	}()
	return s, nil
}

// freePort returns the port if it is free, and for 0 any that is.
func freePort(port int) (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// A feature tells Sling's launcher what to run.
type feature struct {
	ID             string                       `json:"id"`
	Environment    map[string]map[string]string `json:"execution-environment:JSON|false"`
	Bundles        []map[string]string          `json:"bundles"`
	Configurations json.RawMessage              `json:"configurations"`
	RepoInit       []string                     `json:"repoinit:TEXT|true"`
	Properties     map[string]string            `json:"framework-properties"`
}

// prepareFolder unpacks the launcher and writes its feature. The server installs
// each package and configuration that is put into the subfolder "install".
func prepareFolder(ctx context.Context, folder string, port int) error {
	packages := filepath.Join(folder, "install")
	if err := os.MkdirAll(packages, 0o700); err != nil {
		return err
	}
	unpack := exec.CommandContext(ctx, "tar", "-xzf", launcher.file(), "--strip-components=1", "-C", folder)
	if printed, err := unpack.CombinedOutput(); err != nil {
		return fmt.Errorf("tar: %w\n%s", err, printed)
	}
	f := feature{
		ID:             "test:sling:slingosgifeature:1",
		Environment:    map[string]map[string]string{"framework": {"id": framework.id()}},
		Configurations: settings,
		RepoInit:       strings.Split(strings.TrimSpace(repositoryScript), "\n"),
		Properties: map[string]string{
			"org.apache.felix.http.host":                             "127.0.0.1",
			"org.apache.felix.proxy.load.balancer.connection.enable": "true", // It heeds X-Forwarded-Proto.
			"org.osgi.service.http.port":                             strconv.Itoa(port),
			"org.osgi.framework.bootdelegation":                      "sun.*,com.sun.*,jdk.internal.reflect",
			"org.ops4j.pax.logging.DefaultServiceLog.level":          "WARN",
			"sling.fileinstall.dir":                                  packages,
			"sling.fileinstall.interval":                             "200", // milliseconds
		},
	}
	for _, b := range bundles() {
		f.Bundles = append(f.Bundles, map[string]string{"id": b.id(), "start-order": b.startLevel})
	}
	document, err := json.MarshalIndent(f, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, "feature.json"), document, 0o600)
}

// awaitReady waits until the server has read and written several times in a row,
// since its servlets come and go while it starts.
func (s *server) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for successes := 0; successes < 5; {
		select {
		case <-ctx.Done():
			return fmt.Errorf("the server did not start: see %s", s.logFile)
		case <-s.ended:
			return fmt.Errorf("the server ended as it started: see %s", s.logFile)
		case <-time.After(200 * time.Millisecond):
		}
		successes++
		if s.get(ctx, "/content.json") != nil || s.post(ctx, "/content", url.Values{":operation": {"nop"}}) != nil {
			successes = 0
		}
	}
	return nil
}

func (s *server) get(ctx context.Context, path string) error {
	return s.send(ctx, http.MethodGet, path, nil)
}

func (s *server) post(ctx context.Context, path string, form url.Values) error {
	return s.send(ctx, http.MethodPost, path, form)
}

func (s *server) send(ctx context.Context, method, path string, form url.Values) error {
	request, err := http.NewRequestWithContext(ctx, method, s.url+path, strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	request.SetBasicAuth(admin, admin)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "application/json")
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s: %s: %.500s", method, path, response.Status, body)
	}
	return err
}
