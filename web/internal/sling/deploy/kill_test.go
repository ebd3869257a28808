package deploy

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/waymark/waymark/web/internal/slingtest"
)

func TestAKilledProgramIsFinishedByTheNextRun(t *testing.T) {
	f := newFixture(t)
	program := filepath.Join(t.TempDir(), "waymark.exe")
	if printed, err := exec.Command("go", "build", "-o", program, "github.com/waymark/waymark/cmd/waymark").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	command := func() *exec.Cmd {
		cmd := exec.CommandContext(t.Context(), program, "deploy", "--data", f.dir, "--sling", f.proxy.URL)
		cmd.Env = append(os.Environ(), "WAYMARK_SLING_TOKEN=",
			"WAYMARK_SLING_USER="+slingtest.Admin, "WAYMARK_SLING_PASSWORD="+slingtest.Admin)
		cmd.Stdout = t.Output()
		cmd.Stderr = t.Output()
		return cmd
	}
	f.edit(manyEdits()...)
	f.must(f.store.Close())

	// It is killed between its two forms, when the alias has left one page and not reached the other.
	started := make(chan *os.Process, 1)
	forms := 0
	f.proxy.Intercept(func(r *http.Request) slingtest.Fate {
		if r.Method == http.MethodPost {
			forms++
		}
		if r.Method != http.MethodPost || forms != 2 {
			return slingtest.Forward
		}
		if err := (<-started).Kill(); err != nil {
			t.Error(err)
		}
		return slingtest.Lose
	})
	first := command()
	f.must(first.Start())
	started <- first.Process
	if err := first.Wait(); err == nil {
		t.Error("it ended by itself")
	}
	f.proxy.Restore()
	f.sling.Await("no page has the alias", func() bool { return f.title("/first") == "" })

	err := command().Run()
	f.openStore()
	f.must(err)
	f.must(f.store.Verify())
	f.wantManyEdits()
	if result := f.deployAll(); len(result.Changes) > 0 {
		t.Errorf("it left %+v", result.Changes)
	}
}
