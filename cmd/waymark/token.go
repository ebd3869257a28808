package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/store"
)

type tokenCommand struct {
	Add    tokenAddCommand    `cmd:"" help:"Make an API token with a user's rights, and print it once."`
	List   tokenListCommand   `cmd:"" help:"List a user's tokens: id, expiry and label."`
	Revoke tokenRevokeCommand `cmd:"" help:"End a token."`
}

type tokenAddCommand struct {
	User    string   `arg:"" help:"The user whose rights the token has."`
	Expires lifetime `default:"90d" placeholder:"AFTER" help:"How long it lasts: days or hours, such as 90d (the default) or 12h, or never."`
	Label   string   `default:"command line" placeholder:"TEXT" help:"What it is for."`
	dataFlag
}

func (c *tokenAddCommand) Run(term terminal) error {
	return c.open(func(s *store.Store) error {
		token, err := s.AddToken(c.User, c.Label, time.Duration(c.Expires))
		if err == nil {
			_, err = fmt.Fprintln(term.out, token)
		}
		return err
	})
}

// A lifetime is a value of --expires. Zero means that the token never expires.
type lifetime time.Duration

func (l *lifetime) UnmarshalText(text []byte) error {
	if string(text) == "never" {
		*l = 0
		return nil
	}
	for suffix, unit := range map[string]time.Duration{"d": 24 * time.Hour, "h": time.Hour} {
		digits, found := strings.CutSuffix(string(text), suffix)
		if n, err := strconv.ParseInt(digits, 10, 16); found && err == nil && n > 0 {
			*l = lifetime(time.Duration(n) * unit)
			return nil
		}
	}
	return fmt.Errorf("%q is not a lifetime: write it as 90d, 12h or never", text)
}

type tokenListCommand struct {
	User string `arg:"" help:"The user whose tokens to list."`
	dataFlag
}

func (c *tokenListCommand) Run(term terminal) error {
	return c.read(func(s *store.Store) error {
		if _, err := s.People().FindUser(c.User); err != nil {
			return err
		}
		credentials, err := s.Credentials()
		for _, token := range credentials[c.User].Tokens {
			expiry := "never"
			if !token.Expires.IsZero() {
				expiry = token.Expires.Format(time.RFC3339)
			}
			printLine(term.out, "%s  %-20s  %s", token.ID, expiry, token.Label)
		}
		return err
	})
}

type tokenRevokeCommand struct {
	User string `arg:"" help:"The user whose token it is."`
	ID   string `arg:"" help:"The id that token list shows."`
	dataFlag
}

func (c *tokenRevokeCommand) Run(term terminal) error {
	err := c.open(func(s *store.Store) error { return s.RevokeToken(c.User, c.ID) })
	if err == nil {
		printLine(term.out, "Revoked the token %s of %s.", c.ID, c.User)
	}
	return err
}
