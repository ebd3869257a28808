package doctest

import (
	"bufio"
	"html"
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
)

var (
	codeBlock     = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	serverAddress = regexp.MustCompile(`^Waymark is at (\S+)`)
	demoPassword  = regexp.MustCompile(`^ +admin +(\S+)`)
	setUpLink     = regexp.MustCompile(`first admin .* (http\S+)`)
)

// A reader follows Getting started in an empty folder.
type reader struct {
	t           *testing.T
	folder, bin string
	browser     *http.Client
}

// A block of sh is one command. A block of console has commands after "$ ", each with
// lines that it prints. A block of json is site.json.
func TestGettingStarted(t *testing.T) {
	if testing.Short() {
		t.Skip("it installs the program")
	}
	jar, _ := cookiejar.New(nil) // It fails for no options.
	r := reader{t, t.TempDir(), t.TempDir(), &http.Client{Jar: jar}}
	blocks := codeBlock.FindAllStringSubmatch(read(t, "docs/getting-started.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no commands")
	}
	for _, block := range blocks {
		language, text := block[1], strings.TrimSpace(block[2])
		switch {
		case language == "json":
			r.must(os.WriteFile(filepath.Join(r.folder, "site.json"), []byte(text), 0o600))
		case language == "console":
			r.runTranscript(text)
		case strings.HasPrefix(text, "go install "):
			r.install(text)
		case strings.HasPrefix(text, "waymark serve "):
			r.serve(text)
		default:
			t.Fatalf("this test cannot run the block %q", text)
		}
	}
}

func (r reader) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r reader) install(line string) {
	install := exec.CommandContext(r.t.Context(), "go", strings.Fields(line)[1:]...)
	install.Dir = repository
	install.Env = append(os.Environ(), "GOBIN="+r.bin)
	if printed, err := install.CombinedOutput(); err != nil {
		r.t.Fatalf("%s: %v\n%s", line, err, printed)
	}
}

func (r reader) command(line string) *exec.Cmd {
	words := strings.Fields(line)
	cmd := exec.CommandContext(r.t.Context(), filepath.Join(r.bin, words[0]), words[1:]...)
	cmd.Dir = r.folder
	cmd.Env = []string{"WAYMARK_LISTEN=127.0.0.1:0"}
	return cmd
}

func (r reader) runTranscript(transcript string) {
	for _, step := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		line, want, _ := strings.Cut(step, "\n")
		printed, err := r.command(line).CombinedOutput()
		if err != nil || !strings.Contains("\n"+string(printed), "\n"+want+"\n") {
			r.t.Errorf("%s: %v, and it printed\n%s\nwant\n%s", line, err, printed, want)
		}
	}
}

// serve starts a server, uses what it prints to get in, and stops it.
func (r reader) serve(line string) {
	server := r.command(line)
	stdout, err := server.StdoutPipe()
	r.must(err)
	r.must(server.Start())
	defer func() {
		r.must(server.Process.Signal(os.Interrupt))
		r.must(server.Wait())
	}()
	var address string
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if match := serverAddress.FindStringSubmatch(lines.Text()); match != nil {
			address = match[1]
		}
		if match := demoPassword.FindStringSubmatch(lines.Text()); match != nil {
			r.useDemo(address, match[1])
			return
		}
		if match := setUpLink.FindStringSubmatch(lines.Text()); match != nil {
			r.see("Password", match[1], nil)
			return
		}
	}
	r.t.Fatalf("%s printed no way to sign in", line)
}

// useDemo takes the steps that the page describes in words.
func (r reader) useDemo(console, password string) {
	r.see("Try a URL", console+"/sign-in", url.Values{"name": {"admin"}, "password": {password}})
	r.see("/content/acme/de/products/bikes", console+"/?url=www.example.de/produkte/fahrraeder.print.html", nil)
	r.see("/sale", console+"/problems", nil)
	shortURL := url.Values{"from": {"/sommer"}, "to": {"www.example.de/produkte.html"}}
	r.see("If you save this", console+"/short-urls/add?"+shortURL.Encode(), nil)
	r.see("sommer", console+"/short-urls/add", shortURL)
	r.see("/content/acme/de/products", console+"/?url=www.example.de/sommer", nil)
}

// see opens an address, or posts a form to it, and expects a page that holds the text.
func (r reader) see(text, address string, form url.Values) {
	r.t.Helper()
	var response *http.Response
	var err error
	if form == nil {
		response, err = r.browser.Get(address)
	} else {
		response, err = r.browser.PostForm(address, form)
	}
	r.must(err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	r.must(err)
	if response.StatusCode != http.StatusOK || !strings.Contains(html.UnescapeString(string(page)), text) {
		r.t.Errorf("%s: status %d, or the page lacks %q", address, response.StatusCode, text)
	}
}
