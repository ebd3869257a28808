// Package browsertest drives a real Chromium as a person would: by the words
// on labels, links and buttons.
//
// Every method fails the test if it cannot do its job, and so does any script
// error or Content-Security-Policy violation on any page.
package browsertest

import (
	"context"
	"flag"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// stepTimeout bounds each step. It is long so that a busy machine does not fail a test.
const stepTimeout = 30 * time.Second

// The size of a page until it is resized, in CSS pixels.
const (
	windowWidth  = 1360
	windowHeight = 800
)

// A Browser is one tab with cookies and storage of its own, as in an incognito
// window. All Browsers of a process share one Chromium.
type Browser struct {
	t   *testing.T
	tab context.Context

	mu               sync.Mutex
	consoleErrors    []string
	leavingQuestions int
	staying          bool // the answer to such a question is no
}

// Start opens a browser until the test ends. It skips the test with -short.
// Without Chromium it skips the test too or, if CI is set, fails it.
func Start(t *testing.T) *Browser {
	t.Helper()
	skipIfShort(t)
	executable := findChromium(t)
	t.Cleanup(Share())
	shared, err := chromium.running(executable)
	if err != nil {
		t.Fatalf("start Chromium: %v", err)
	}

	b := &Browser{t: t}
	tab, closeTab := chromedp.NewContext(shared, chromedp.WithNewBrowserContext(), chromedp.WithListener(b.watch))
	b.tab = tab
	t.Cleanup(func() {
		closeTab()
		b.mu.Lock()
		defer b.mu.Unlock()
		for _, message := range b.consoleErrors {
			t.Errorf("the browser's console has: %s", message)
		}
	})
	if err := chromedp.Do(tab); err != nil {
		t.Fatalf("open a tab: %v", err)
	}
	// Only one window has the focus, but each test's page must behave as if it did.
	focused := emulation.SetFocusEmulationEnabledParams{Enabled: true}
	if _, err := chromedp.Call(tab, emulation.SetFocusEmulationEnabled, focused); err != nil {
		t.Fatal(err)
	}
	b.Resize(windowWidth)
	return b
}

// watch answers the question before leaving a page, and records errors.
// Those of the network are left out: tests provoke refusals on purpose.
func (b *Browser) watch(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		exception := &chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}
		b.consoleErrors = append(b.consoleErrors, exception.Error())
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" {
			b.consoleErrors = append(b.consoleErrors, "a call of console.error")
		}
	case *page.EventJavascriptDialogOpening:
		b.answerLeaving(e)
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" && e.Entry.Source != "network" {
			b.consoleErrors = append(b.consoleErrors, e.Entry.Text)
		}
	}
}

func run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab, stepTimeout)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		ctx, cancel := context.WithTimeout(b.tab, stepTimeout)
		defer cancel()
		shown, _ := chromedp.Run(ctx, chromedp.Evaluate[string](`location.href + "\n" + document.body.innerText`))
		b.t.Fatalf("%s: %v\n%s", what, err, shown)
	}
	return value
}

// Open loads a page.
func (b *Browser) Open(address string) {
	b.t.Helper()
	run(b, "open "+address, chromedp.Navigate(address))
}

// Fill types text into the field with the given label, in place of what it held.
func (b *Browser) Fill(label, text string) {
	b.t.Helper()
	field := fmt.Sprintf(`[...document.querySelectorAll("input, textarea")].findLast((e) =>
		e.checkVisibility() && (e.ariaLabel ?? e.labels?.[0]?.textContent.trim()) === %q)`, label)
	run(b, "find the field "+label, chromedp.Evaluate[bool](`((e) => (e.focus(), e.select(), true))(`+field+`)`))
	b.Press(text)
}

// Choose picks files, or a folder, in the file chooser that has the given id.
func (b *Browser) Choose(id string, paths ...string) {
	b.t.Helper()
	run(b, "choose files in "+id, chromedp.SetUploadFiles(chromedp.CSS("#"+id), paths))
}

// Press sends keys to whatever has the focus.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	run(b, "type "+keys, chromedp.KeyEvent(keys))
}

func click(text string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.JSPath(fmt.Sprintf(`[...document.querySelectorAll("a, button, summary, label")].find((e) =>
		e.checkVisibility() && e.innerText?.replace(/\s+/g, " ").trim() === %q)`, text)))
}

// Click clicks the control with the given text, which leaves the page loaded.
func (b *Browser) Click(text string) {
	b.t.Helper()
	run(b, "click "+text, click(text))
}

// Follow clicks the link or button with the given text, and waits for the page that it leads to.
func (b *Browser) Follow(text string) {
	b.t.Helper()
	run(b, "follow "+text, loading(click(text)))
}

// Submit presses Enter in the field that has the focus, and waits for the page that it leads to.
func (b *Browser) Submit() {
	b.t.Helper()
	run(b, "press Enter", loading(chromedp.Func(pressEnter)))
}

// pressEnter sends the key's text with its keydown, as a keyboard does. chromedp sends it
// apart, and so submits the form even where a script has taken the key for itself.
func pressEnter(ctx context.Context, t *chromedp.Target) error {
	events := kb.Encode('\r')
	down := *events[0]
	down.Text = "\r"
	for _, event := range []input.DispatchKeyEventParams{down, *events[len(events)-1]} {
		if _, err := cdp.Call(ctx, t, input.DispatchKeyEvent, event); err != nil {
			return err
		}
	}
	return nil
}

// Post sends a form that the page does not offer, and waits for the answer.
func (b *Browser) Post(action string, fields url.Values) {
	b.t.Helper()
	script := fmt.Sprintf(`{
		const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
		const form = document.body.appendChild(make("form", { method: "post", action: %q }));
		for (const [name, value] of new URLSearchParams(%q)) form.append(make("input", { name, value }));
		form.submit();
	}`, action, fields.Encode())
	run(b, "post to "+action, loading(chromedp.Evaluate[chromedp.Void](script)))
}

// loading runs a step that leads to another page, and waits for that page.
func loading(step chromedp.Action[chromedp.Void]) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, t *chromedp.Target) error {
		if _, err := chromedp.Evaluate[bool](`document.isEarlierPage = true`)(ctx, t); err != nil {
			return err
		}
		if _, err := chromedp.RunResponse(ctx, step); err != nil {
			return err
		}
		// RunResponse can return early, when a live answer changes the earlier page's address.
		const loaded = `!document.isEarlierPage && document.readyState === "complete"`
		for ctx.Err() == nil {
			// An error means that one page is giving way to the next.
			if ok, _ := chromedp.Evaluate[bool](loaded)(ctx, t); ok {
				break
			}
			time.Sleep(25 * time.Millisecond)
		}
		return ctx.Err()
	})
}

// See waits until the page shows each text. Any white space counts as one space.
func (b *Browser) See(texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		b.Await(fmt.Sprintf(`document.body?.innerText.replace(/\s+/g, " ").includes(%q)`, text))
	}
}

// Await waits until a JavaScript expression is true.
func (b *Browser) Await(expression string) {
	b.t.Helper()
	run(b, "wait for "+expression, chromedp.Func(func(ctx context.Context, t *chromedp.Target) error {
		for {
			if ok, err := chromedp.Evaluate[bool]("Boolean("+expression+")")(ctx, t); ok || err != nil {
				return err
			}
			time.Sleep(25 * time.Millisecond)
		}
	}))
}

// Resize sets the width of the page, in CSS pixels.
func (b *Browser) Resize(width int64) {
	b.t.Helper()
	run(b, "resize", chromedp.EmulateViewport(width, windowHeight))
}

// Darken switches to the dark colour scheme.
func (b *Browser) Darken() {
	b.t.Helper()
	b.prefer("dark")
}

// Lighten switches to the light colour scheme.
func (b *Browser) Lighten() {
	b.t.Helper()
	b.prefer("light")
}

func (b *Browser) prefer(scheme string) {
	b.t.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	media := emulation.SetEmulatedMediaParams{Features: features}
	if _, err := chromedp.Call(b.tab, emulation.SetEmulatedMedia, media); err != nil {
		b.t.Fatal(err)
	}
}

// Screenshot saves a picture of the page among the test's artifacts, if
// "go test -artifacts" keeps them. Otherwise it does nothing, since pictures are slow.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	if flag.Lookup("test.artifacts").Value.String() != "true" {
		return
	}
	path := filepath.Join(b.t.ArtifactDir(), strings.ReplaceAll(name, " ", "-")+".png")
	if err := os.WriteFile(path, run(b, "take a screenshot", chromedp.FullScreenshot(100)), 0o600); err != nil {
		b.t.Fatal(err)
	}
}
