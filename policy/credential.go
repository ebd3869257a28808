package policy

import (
	"context"

	"github.com/waymark/waymark/store"
)

type credentialKey struct{}

// A credential looks up the user of one token or session, as long as that is valid.
type credential func(*store.Store) (store.User, error)

// WithToken returns a context for a request that an API token has signed in. A write
// made with it is refused as Unauthenticated unless the token is valid at the moment of saving.
func WithToken(ctx context.Context, secret string) context.Context {
	lookUp := func(s *store.Store) (store.User, error) { return s.TokenUser(secret) }
	return context.WithValue(ctx, credentialKey{}, credential(lookUp))
}

// WithSession is [WithToken] for the secret id of a session.
func WithSession(ctx context.Context, id string) context.Context {
	lookUp := func(s *store.Store) (store.User, error) { return s.SessionUser(id) }
	return context.WithValue(ctx, credentialKey{}, credential(lookUp))
}

// CheckCredential returns an error if ctx carries a token or a session that is no longer valid.
// The policy's own writes call it; a caller that writes elsewhere has to.
func (p *Policy) CheckCredential(ctx context.Context) error {
	lookUp, ok := ctx.Value(credentialKey{}).(credential)
	if !ok {
		return nil
	}
	_, err := lookUp(p.store)
	return err
}

// registrar returns a Registrar whose changes need ctx's credential, and what vet asks for.
func (p *Policy) registrar(ctx context.Context, actor string, vet func() error) store.Registrar {
	return p.store.As(actor, func() error {
		if err := p.CheckCredential(ctx); err != nil {
			return err
		}
		return vet()
	})
}
