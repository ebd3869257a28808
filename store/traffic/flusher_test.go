package traffic

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waymark/waymark/resolver"
)

// A panickingProvider stands for an embedder's provider with a bug.
type panickingProvider struct{}

func (panickingProvider) Props(*resolver.Resolver, string) (resolver.Props, bool) {
	panic("the catalogue is down")
}

func (panickingProvider) Children(*resolver.Resolver, string) []string { return nil }

func TestAProvidersPanicIsLoggedAndLosesNoRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newShop(t)
		s.request(3, "https://shop.test/visit/hours.html")
		s.request(2, "https://old.test/a")
		s.site = resolver.New(s.site.Tree(), s.site.Settings(),
			resolver.WithProvider("/content/visit", "catalogue", panickingProvider{}))
		var delivered []Totals
		f := s.flusher(func(b Batch) error {
			delivered = append(delivered, b.Totals)
			return nil
		})

		var log bytes.Buffer
		ctx, stop := context.WithTimeout(t.Context(), FlushInterval+time.Second)
		defer stop()
		equal(t, "error", f.Run(ctx, slog.New(slog.NewTextHandler(&log, nil))), nil)
		equal(t, "totals", delivered, []Totals{{Served: 3, Redirected: 2}})
		equal(t, "the panic is logged", strings.Contains(log.String(), "the catalogue is down"), true)
	})
}

func TestAPanicInAFlushersFunctionIsAnErrorAndLosesNoRequest(t *testing.T) {
	for name, breakFlusher := range map[string]func(*Flusher){
		"Site":    func(f *Flusher) { f.Site = func() *resolver.Resolver { panic("broken") } },
		"Now":     func(f *Flusher) { f.Now = func() time.Time { panic("broken") } },
		"Deliver": func(f *Flusher) { f.Deliver = func(Batch) error { panic("broken") } },
	} {
		t.Run(name, func(t *testing.T) {
			s := newShop(t)
			s.request(2, "https://old.test/a")
			var delivered uint64
			f := s.flusher(func(b Batch) error {
				delivered += b.Sum()
				return nil
			})
			working := *f

			breakFlusher(f)
			if err := f.Flush(); err == nil || !strings.Contains(err.Error(), "broken") {
				t.Errorf("got %v, want the panic as an error", err)
			}

			f.Site, f.Now, f.Deliver = working.Site, working.Now, working.Deliver
			equal(t, "error of the next flush", f.Flush(), nil)
			equal(t, "requests", delivered, 2)
		})
	}
}
