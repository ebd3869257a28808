package web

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

// recentTries remembers, until the server stops, what each user tried last. The zero value is ready.
type recentTries struct {
	mu     sync.Mutex
	byUser map[string][]recentTry // newest first
}

type recentTry struct {
	text  string
	typed bool // asked by the script, so perhaps unfinished
	at    time.Time
}

// draftOf reports whether t was only a step on the way to next.
func (t recentTry) draftOf(next recentTry) bool {
	return t.typed && next.typed && (next.at.Sub(t.at) < typingPause || strings.HasPrefix(next.text, t.text))
}

func (r *recentTries) add(user string, try recentTry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	tries := r.byUser[user]
	if len(tries) > 0 && tries[0].draftOf(try) {
		tries = tries[1:]
	}
	tries = slices.DeleteFunc(tries, func(t recentTry) bool { return t.text == try.text })
	try.text = strings.Clone(try.text) // It may be part of a far longer request.
	if r.byUser == nil {
		r.byUser = map[string][]recentTry{}
	}
	r.byUser[user] = append([]recentTry{try}, tries[:min(len(tries), maxRecent-1)]...)
}

// besides returns the user's tries, newest first, without the one on show.
func (r *recentTries) besides(user, shown string) []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	var texts []string
	for _, try := range r.byUser[user] {
		if try.text != shown {
			texts = append(texts, try.text)
		}
	}
	return texts
}
