package sling

import (
	"testing"
	"time"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

func TestATokenThatIsRevokedWhileItWaitsGetsNoTurn(t *testing.T) {
	s := testsite.Open(t, testsite.Folder(t))
	token, err := s.AddToken("admin", "deploy", time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	c := New(Config{Store: s, Policy: policy.New(s)})
	c.turn <- struct{}{} // Another deploy is under way.
	ended := make(chan error)
	go func() {
		ended <- c.takeTurn(policy.WithToken(t.Context(), token), "admin", func() error { return nil })
	}()
	if err := s.RevokeToken("admin", store.CredentialID(token)); err != nil {
		t.Error(err)
	}
	<-c.turn
	if err := <-ended; store.KindOf(err) != store.Unauthenticated {
		t.Errorf("got %v, want that the token is not valid", err)
	}
}
