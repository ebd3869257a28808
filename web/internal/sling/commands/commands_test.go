package commands

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/waymark/waymark/web/api"
	"github.com/waymark/waymark/web/internal/slingtest"
)

const (
	consolePassword = "correct-horse"

	slingUser     = "commands"
	rightPassword = "right-4f1c9a"
	wrongPassword = "wrong-7be2d0"
	bearerToken   = "token-93aa51"

	jobs  = "/content/site/jobs"
	about = "/content/site/about"
)

func TestMain(m *testing.M) {
	defer slingtest.Stop()
	m.Run()
}

// Each step goes on from the store and the Sling that the one before has left.
func TestCommandsWithARealSling(t *testing.T) {
	sling := slingtest.Start(t)
	sling.RepoInit("create user " + slingUser + " with password " + rightPassword + `
		set ACL for ` + slingUser + `
			allow jcr:all on /
		end`)
	const page = `{"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent"}}`
	sling.Load("/content", `{"site": {"jcr:primaryType": "cq:Page", "jobs": `+page+`, "about": `+page+`, "old": `+page+`}}`)
	p := build(t)
	p.env["WAYMARK_SLING_USER"] = slingUser

	pullIntoANewStore(p, sling)
	deployAndCompare(p, sling)
	settleConflicts(p, sling)
	p.stdin = consolePassword
	p.run("user add admin --role admin --password-stdin --data data", 0)
	p.env["WAYMARK_TOKEN"] = strings.TrimSpace(p.run("token add admin --data data", 0))
	workThroughAConsole(p, sling)
	serveWithAWrongPassword(p, sling)
	followNoRedirect(p)
	wantNoSecret(p)
}

func pullIntoANewStore(p *program, sling *slingtest.Server) {
	pull := "pull --data data --sling " + sling.URL
	p.env["WAYMARK_SLING_PASSWORD"] = wrongPassword
	p.run(pull, 1, "refuses the credentials")
	p.env["WAYMARK_SLING_PASSWORD"] = rightPassword
	p.run(pull+" --dry-run", 0, "pages added", "nothing saved")
	if left, err := os.ReadDir(p.dir); err != nil || len(left) > 0 {
		p.t.Fatalf("a failed pull and a dry run have left %v, %v", left, err)
	}
	p.run(pull+" --root /content/site", 0, "pages added", "Saved revision 1.")

	sling.Load("/content", `{"outside": {"jcr:primaryType": "cq:Page"}}`)
	p.run(pull+" --json", 0, `"revision":1,"changed":false`)
	sling.Delete("/content/site/old")
	p.run(pull+" --dry-run", 0, "1 page removed", "nothing saved")
	p.run(pull, 0, "stopped working", "/content/site/old", "Saved revision 2.")
}

func deployAndCompare(p *program, sling *slingtest.Server) {
	flags := " --data data --sling " + sling.URL
	const work = " /content/site/work.html"
	p.setAlias(jobs, "work")
	p.run("compare"+flags+work, 1, "differs", "1 answer differs")
	p.run("deploy --dry-run"+flags, 0, "planned  property "+jobs+"/jcr:content sling:alias", "(none) → work")
	wantAlias(p, sling, jobs, "")

	var deployed api.DeployAnswer
	p.must(json.Unmarshal([]byte(p.run("deploy --json"+flags, 0)), &deployed))
	if len(deployed.Changes) != 1 || deployed.Changes[0].Status != "live" {
		p.t.Fatalf("got %+v, want one live change", deployed)
	}
	wantAlias(p, sling, jobs, "work")
	p.run("deploy"+flags, 0, "Nothing to deploy")
	p.run("compare"+flags, 0, " 0 different")
	p.stdin = work
	p.run("compare --json"+flags+" -", 0, `"agreeing":1,"differing":0`)
	p.run("compare --from page.json --at "+jobs+"/jcr:content --sling "+sling.URL+work, 0, "1 the same")
	p.run("compare --from page.json --at "+about+"/jcr:content --sling "+sling.URL+work, 1, "1 different")
}

func settleConflicts(p *program, sling *slingtest.Server) {
	flags := " --data data --sling " + sling.URL
	p.setAlias(jobs, "ours")
	sling.Set(jobs+"/jcr:content", "sling:alias", "theirs")
	p.run("deploy"+flags, 1, "held", "changed on the server")
	p.run("pull"+flags, 0, "was:    work", "ours:   ours", "server: theirs", "1 conflict waits")
	p.run("deploy"+flags, 1, "held")
	wantAlias(p, sling, jobs, "theirs")
	p.run("pull --prefer ours"+flags, 0, "Settled 1 conflict")
	p.run("deploy"+flags, 0, "theirs → ours")
	wantAlias(p, sling, jobs, "ours")

	p.setAlias(jobs, "ours-1")
	p.setAlias(about, "ours-2")
	sling.Set(jobs+"/jcr:content", "sling:alias", "careers")
	sling.Set(about+"/jcr:content", "sling:alias", "company")
	p.run("pull --prefer server"+flags, 0, "Settled 2 conflicts", "Saved revision")
	p.run("resolve --data data /content/site/careers /content/site/company", 0, "found "+jobs, "found "+about)
	p.run("deploy"+flags, 0, "Nothing to deploy")
}

func workThroughAConsole(p *program, sling *slingtest.Server) {
	p.setAlias(jobs, "ours")
	sling.Set(jobs+"/jcr:content", "sling:alias", "theirs")
	c := p.serve("--pull-every 0 --sling " + sling.URL)
	p.await(c.status, `"ours":"ours","server":"theirs"`)
	c.ask("POST /api/v1/server/choose",
		`{"kind": "property", "path": "`+jobs+`/jcr:content", "prop": "sling:alias", "side": "ours"}`, http.StatusOK)

	p.env["WAYMARK_SLING_PASSWORD"] = wrongPassword // The console uses its own.
	flags := " --server " + c.url + " --sling " + sling.URL + "/"
	p.run("pull --server "+c.url+" --sling "+c.url, 1, "works only with its own Sling, "+sling.URL)
	p.run("pull"+flags, 0, "nothing new")
	p.run("compare"+flags+" /content/site/ours.html", 1, "1 different")
	p.run("deploy --dry-run"+flags, 0, "planned")
	p.run("deploy"+flags, 0, "live")
	wantAlias(p, sling, jobs, "ours")
	p.run("compare"+flags+" /content/site/ours.html", 0, "1 the same")
	c.showPages()
	c.stop()

	p.env["WAYMARK_SLING_PASSWORD"] = rightPassword
	c = p.serve("--pull-every 200ms --auto-deploy --sling " + sling.URL)
	c.ask("POST /api/v1/changes",
		`{"ops": [{"op": "set", "path": "`+about+`/jcr:content", "props": {"sling:alias": "us"}}]}`, http.StatusOK)
	p.await(c.status, `"pending":[]`)
	wantAlias(p, sling, about, "us")
	sling.Set(jobs+"/jcr:content", "sling:alias", "hiring")
	resolve := func() string { return c.ask("GET /api/v1/resolve?url=/content/site/hiring", "", http.StatusOK) }
	p.await(resolve, `"found"`)
	c.stop()
}

func serveWithAWrongPassword(p *program, sling *slingtest.Server) {
	p.env["WAYMARK_SLING_PASSWORD"] = wrongPassword
	c := p.serve("--sling " + sling.URL)
	p.await(c.status, "refuses the credentials")
	for _, action := range []string{"pull", "deploy", "compare"} {
		c.ask("POST /api/v1/server/"+action, "", http.StatusBadGateway, "refuses the credentials")
	}
	c.showPages()
	c.stop()
}

// followNoRedirect needs a stand-in, which also repeats the credentials in its answer.
func followNoRedirect(p *program) {
	var followed atomic.Bool
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { followed.Store(true) }))
	defer elsewhere.Close()
	redirecting := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, elsewhere.URL+"/?from="+r.Header.Get("Authorization"), http.StatusTemporaryRedirect)
	}))
	defer redirecting.Close()

	p.run("pull --data data --force --sling "+redirecting.URL, 1, "redirects")
	p.env = map[string]string{"WAYMARK_SLING_TOKEN": bearerToken, "WAYMARK_TOKEN": p.env["WAYMARK_TOKEN"]}
	p.run("pull --data data --force --sling "+redirecting.URL, 1, "redirects")
	c := p.serve("--sling " + redirecting.URL)
	c.ask("POST /api/v1/server/pull", `{"force": true}`, http.StatusBadGateway, "redirects")
	c.status()
	c.showPages()
	c.stop()
	if followed.Load() {
		p.t.Error("a redirect was followed")
	}
}

// showPages adds the pages that speak of the server to what has been seen.
func (c console) showPages() {
	for _, path := range []string{"/server", "/history", "/settings"} {
		c.ask("GET "+path, "", http.StatusOK, "Sign out")
	}
	c.ask("GET /metrics", "", http.StatusOK)
}

func wantAlias(p *program, sling *slingtest.Server, page, want string) {
	p.t.Helper()
	if got := strings.Join(sling.Read(page+"/jcr:content", 0).Props().Texts("sling:alias"), ","); got != want {
		p.t.Fatalf("Sling has the alias %q for %s, want %q", got, page, want)
	}
}

func wantNoSecret(p *program) {
	stored, err := os.ReadFile(filepath.Join(p.dir, "data", "waymark.db"))
	p.must(err)
	basic := func(password string) string {
		return base64.RawStdEncoding.EncodeToString([]byte(slingUser + ":" + password))
	}
	for _, secret := range []string{rightPassword, wrongPassword, bearerToken, basic(rightPassword), basic(wrongPassword)} {
		if strings.Contains(string(stored), secret) {
			p.t.Errorf("the store holds %s", secret)
		}
		if strings.Contains(p.seen.String(), secret) {
			p.t.Errorf("an output, a log or a page holds %s", secret)
		}
	}
}
