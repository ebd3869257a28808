package try

import (
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	maxRecent = 7
	// typingPause is how long typed text has to stand to count as a try of its own.
	typingPause = 3 * time.Second
)

// recentTries remembers, until the server stops, what each user tried last. The
// zero value is ready, and safe for concurrent use.
type recentTries struct {
	mu     sync.Mutex
	byUser map[string][]recentTry // newest first
}

type recentTry struct {
	text string
	live bool // asked by the script while the user typed, so perhaps unfinished
	at   time.Time
}

// isDraftOf reports whether t was only a step on the way to typing next.
func (t recentTry) isDraftOf(next recentTry) bool {
	if !t.live || !next.live {
		return false
	}
	return next.at.Sub(t.at) < typingPause || strings.HasPrefix(next.text, t.text)
}

func (r *recentTries) add(user string, newest recentTry) {
	newest.text = strings.Clone(newest.text) // It may be part of a far longer request.

	r.mu.Lock()
	defer r.mu.Unlock()
	older := r.byUser[user]
	if len(older) > 0 && older[0].isDraftOf(newest) {
		older = older[1:]
	}
	older = slices.DeleteFunc(older, func(t recentTry) bool { return t.text == newest.text })
	older = older[:min(len(older), maxRecent-1)]
	if r.byUser == nil {
		r.byUser = map[string][]recentTry{}
	}
	r.byUser[user] = append([]recentTry{newest}, older...)
}

// except returns the texts that a user tried, newest first, without the one on show.
func (r *recentTries) except(user, shown string) []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	var texts []string
	for _, t := range r.byUser[user] {
		if t.text != shown {
			texts = append(texts, t.text)
		}
	}
	return texts
}

// ForgetUser drops what a user has tried, so that it does not pass to a new user of the same name.
func (h *Handlers) ForgetUser(name string) {
	h.recent.mu.Lock()
	defer h.recent.mu.Unlock()
	delete(h.recent.byUser, name)
}
