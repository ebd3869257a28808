package main

import (
	"bufio"
	"cmp"
	"errors"
	"strings"

	"github.com/waymark/waymark/store"
)

type userCommand struct {
	Add userAddCommand `cmd:"" help:"Add a user."`
}

type userAddCommand struct {
	Name          string     `arg:"" help:"The name to sign in with."`
	Role          store.Role `required:"" enum:"admin,author,viewer" placeholder:"ROLE" help:"One of admin, author and viewer."`
	Grant         []string   `placeholder:"PATH" sep:"none" help:"A subtree in which an author may edit. Repeatable."`
	PasswordStdin bool       `required:"" help:"Read the password from the first line of standard input."`
	Data          string     `required:"" placeholder:"DIR" help:"The data folder."`
}

func (c *userAddCommand) Run(term terminal) error {
	lines := bufio.NewScanner(term.in)
	if !lines.Scan() {
		return cmp.Or(lines.Err(), errors.New("standard input is empty: send the password as its first line"))
	}
	password := strings.TrimPrefix(lines.Text(), "\uFEFF")
	err := withStore(c.Data, store.Options{}, func(s *store.Store) error {
		return s.AddUser(store.User{Name: c.Name, Role: c.Role, Grants: c.Grant}, password)
	})
	if err == nil {
		printLine(term.out, "Added %s, with the role %s.", c.Name, c.Role)
	}
	return err
}
