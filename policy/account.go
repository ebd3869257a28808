package policy

import (
	"context"
	"time"

	"github.com/waymark/waymark/store"
)

// An Account lets a user, of any role, change their own password, tokens and sessions.
type Account struct {
	user      string
	registrar store.Registrar
}

// Account returns a user's own account. It refuses everything once they are disabled.
func (p *Policy) Account(user string) Account { return p.AccountContext(context.Background(), user) }

// AccountContext is [Policy.Account] for a request. If ctx comes from [WithToken] or
// [WithSession], each change also needs that credential.
func (p *Policy) AccountContext(ctx context.Context, user string) Account {
	mustBeActive := func() error {
		if !p.Rights(user).active {
			return store.Errorf(store.Forbidden, "your account is disabled: ask an admin to enable it")
		}
		return nil
	}
	return Account{user: user, registrar: p.registrar(ctx, user, mustBeActive)}
}

// SetPassword replaces the user's password, and ends all their sessions. The caller
// checks the old password.
func (a Account) SetPassword(password string) error { return a.registrar.SetPassword(a.user, password) }

// AddToken makes an API token that expires within a year, and returns its secret.
func (a Account) AddToken(label string, days int) (string, error) {
	const maxDays = 365
	if days < 1 || days > maxDays {
		return "", store.Errorf(store.Invalid, "a token lasts from 1 to %d days", maxDays)
	}
	return a.registrar.AddToken(a.user, label, time.Duration(days)*24*time.Hour)
}

// RevokeToken ends one of the user's tokens.
func (a Account) RevokeToken(id string) error { return a.registrar.RevokeToken(a.user, id) }

// EndSessions ends some of the user's sessions.
func (a Account) EndSessions(ids ...string) error { return a.registrar.EndSessions(a.user, ids...) }
