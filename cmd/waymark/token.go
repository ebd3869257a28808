package main

import (
	"fmt"

	"github.com/waymark/waymark/store"
)

type tokenCommand struct {
	Add tokenAddCommand `cmd:"" help:"Make an API token with a user's rights, and print it once."`
}

type tokenAddCommand struct {
	User string `arg:"" help:"The user whose rights the token has."`
	Data string `required:"" placeholder:"DIR" help:"The data folder."`
}

func (c *tokenAddCommand) Run(term terminal) error {
	return withStore(c.Data, store.Options{MustExist: true}, func(s *store.Store) error {
		token, err := s.AddToken(c.User, "command line", 0)
		if err == nil {
			_, err = fmt.Fprintln(term.out, token)
		}
		return err
	})
}
