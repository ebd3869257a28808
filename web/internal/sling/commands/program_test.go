package commands

import (
	"bytes"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// A program is the waymark binary in a folder of its own. It keeps all that users could have seen of it.
type program struct {
	t     *testing.T
	path  string
	dir   string
	env   map[string]string
	stdin string // for the next run
	seen  bytes.Buffer
}

func build(t *testing.T) *program {
	t.Helper()
	p := &program{t: t, path: filepath.Join(t.TempDir(), "waymark"), dir: t.TempDir(), env: map[string]string{}}
	printed, err := exec.Command("go", "build", "-o", p.path, "github.com/waymark/waymark/cmd/waymark").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	return p
}

func (p *program) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *program) command(line string) *exec.Cmd {
	cmd := exec.CommandContext(p.t.Context(), p.path, strings.Fields(line)...)
	cmd.Dir = p.dir
	cmd.Env = []string{"TMPDIR=" + p.dir}
	for name, value := range p.env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}

// run wants a command line to exit with a code, and to print each of some texts. It returns the standard output.
func (p *program) run(line string, code int, texts ...string) string {
	p.t.Helper()
	var stdout, stderr strings.Builder
	cmd := p.command(line)
	cmd.Stdin = strings.NewReader(p.stdin)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	p.stdin = ""
	err := cmd.Run()
	printed := stdout.String() + stderr.String()
	p.t.Logf("waymark %s\n%s", line, printed)
	if cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("waymark %s: got %v, want exit code %d", line, err, code)
	}
	p.see(line, printed, texts...)
	return stdout.String()
}

func (p *program) see(what, shown string, texts ...string) {
	p.t.Helper()
	p.seen.WriteString(shown)
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			p.t.Fatalf("%s: got %s, want %q in it", what, shown, text)
		}
	}
}

// setAlias changes a page in the store "data", while no server has that open.
func (p *program) setAlias(page, alias string) {
	p.t.Helper()
	p.must(os.WriteFile(filepath.Join(p.dir, "page.json"), []byte(`{"sling:alias": "`+alias+`"}`), 0o600))
	p.run("import --data data --at "+page+"/jcr:content page.json", 0)
}

// A console is a running waymark serve, and a browser that is signed in to it.
type console struct {
	*program
	url     string
	browser *http.Client
	stop    func()
}

// serve starts a console on the store "data". Its log is the file serve.log, beside the store.
func (p *program) serve(flags string) console {
	p.t.Helper()
	log, err := os.Create(filepath.Join(p.dir, "serve.log"))
	p.must(err)
	defer func() { p.must(log.Close()) }()
	cmd := p.command("serve --data data --listen 127.0.0.1:0 " + flags)
	cmd.Stdout = log
	cmd.Stderr = log
	p.must(cmd.Start())

	jar, err := cookiejar.New(nil)
	p.must(err)
	c := console{program: p, browser: &http.Client{Jar: jar}}
	readLog := func() string {
		printed, err := os.ReadFile(log.Name())
		p.must(err)
		return string(printed)
	}
	c.stop = func() {
		p.must(cmd.Process.Signal(os.Interrupt))
		p.must(cmd.Wait())
		p.see("the log", readLog(), "It pulls from")
	}
	address := regexp.MustCompile(`Waymark is at (\S+)\n`)
	c.url = address.FindStringSubmatch(p.await(readLog, "It pulls from"))[1]
	response, err := c.browser.PostForm(c.url+"/sign-in", url.Values{"name": {"admin"}, "password": {consolePassword}})
	p.must(err)
	p.must(response.Body.Close())
	return c
}

// await returns what read gives, once that holds a text.
func (p *program) await(read func() string, text string) string {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		got := read()
		if strings.Contains(got, text) {
			return got
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("got %s, want %q in it", got, text)
		}
	}
}

// ask sends a request with the admin's session and token, and wants a status and some texts.
func (c console) ask(line, body string, status int, texts ...string) string {
	c.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.url+path, strings.NewReader(body))
	c.must(err)
	request.Header.Set("Authorization", "Bearer "+c.env["WAYMARK_TOKEN"])
	response, err := c.browser.Do(request)
	c.must(err)
	defer func() { c.must(response.Body.Close()) }()
	answer, err := io.ReadAll(response.Body)
	c.must(err)
	if response.StatusCode != status {
		c.t.Fatalf("%s: got %d %s, want %d", line, response.StatusCode, answer, status)
	}
	c.see(line, string(answer), texts...)
	return string(answer)
}

func (c console) status() string { return c.ask("GET /api/v1/server", "", http.StatusOK) }
