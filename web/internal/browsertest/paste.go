package browsertest

import (
	"fmt"

	"github.com/chromedp/chromedp"
)

// Paste pastes text into the field with the given id, and waits for the page that its script leads to.
func (b *Browser) Paste(id, text string) {
	b.t.Helper()
	script := fmt.Sprintf(`{
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", %q);
		void document.getElementById(%q).dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
	}`, text, id)
	run(b, "paste into "+id, loading(chromedp.Evaluate[chromedp.Void](script)))
}
