package browsertest

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/waymark/waymark/web/internal/needs"
)

// chromium is the one Chromium of the process. It starts when a test first
// needs it, and stops when its last holder lets go.
var chromium sharedChromium

type sharedChromium struct {
	mu      sync.Mutex
	holders int
	browser context.Context // nil while it is not running
	stop    func()
}

// Share keeps Chromium running from one test to the next, until release is
// called. It starts nothing itself. Call it from TestMain: without it, Chromium
// stops whenever no test is using it.
func Share() (release func()) {
	chromium.mu.Lock()
	defer chromium.mu.Unlock()
	chromium.holders++
	return chromium.release
}

func (c *sharedChromium) release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.holders--
	if c.holders == 0 && c.browser != nil {
		c.stop()
		c.browser = nil
	}
}

// running returns the context from which tabs are made, and starts Chromium if
// need be. The caller holds it through [Share].
func (c *sharedChromium) running(executable string) (context.Context, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.browser != nil {
		return c.browser, nil
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(executable),
		chromedp.WindowSize(windowWidth, windowHeight),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
	)
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	c.stop = func() {
		closeBrowser()
		stopAllocator()
	}
	if err := chromedp.Do(browser); err != nil {
		c.stop()
		return nil, err
	}
	c.browser = browser
	return browser, nil
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{
		"chromium",
		"chromium-browser",
		"google-chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	needs.Unavailable(t, "it needs Chromium on the PATH")
	return ""
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("browser tests do not run with -short")
	}
}
