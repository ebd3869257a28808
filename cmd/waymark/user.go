package main

import (
	"bufio"
	"cmp"
	"errors"
	"strings"

	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web"
	"github.com/waymark/waymark/web/api"
)

type userCommand struct {
	Add   userAddCommand   `cmd:"" help:"Add a user."`
	List  userListCommand  `cmd:"" help:"List the users, with their roles, groups and grants."`
	Reset userResetCommand `cmd:"" help:"Let a user in again, by a one-time link or a new password."`
}

// dataFlag is the --data flag of the user and token commands that need an existing store.
type dataFlag struct {
	Data string `required:"" placeholder:"DIR" help:"The data folder."`
}

func (f dataFlag) open(use func(*store.Store) error) error {
	return withStore(f.Data, store.Options{MustExist: true}, use)
}

func (f dataFlag) read(use func(*store.Store) error) error {
	return withStore(f.Data, store.Options{ReadOnly: true}, use)
}

type userAddCommand struct {
	Name          string     `arg:"" help:"The name to sign in with."`
	Role          store.Role `required:"" enum:"admin,author,viewer" placeholder:"ROLE" help:"One of admin, author and viewer."`
	Grant         []string   `placeholder:"PATH" sep:"none" help:"A subtree in which an author may edit. Repeatable."`
	PasswordStdin bool       `required:"" help:"Read the password from the first line of standard input."`
	Data          string     `required:"" placeholder:"DIR" help:"The data folder, made if it is missing."`
}

func (c *userAddCommand) Run(term terminal) error {
	password, err := readPassword(term)
	if err != nil {
		return err
	}
	err = withStore(c.Data, store.Options{}, func(s *store.Store) error {
		return s.AddUser(store.User{Name: c.Name, Role: c.Role, Grants: c.Grant}, password)
	})
	if err == nil {
		printLine(term.out, "Added %s, with the role %s.", c.Name, c.Role)
	}
	return err
}

func readPassword(term terminal) (string, error) {
	lines := bufio.NewScanner(asUTF8(term.in))
	if !lines.Scan() {
		return "", cmp.Or(lines.Err(), errors.New("standard input is empty: send the password as its first line"))
	}
	return lines.Text(), nil
}

type userListCommand struct{ dataFlag }

func (c *userListCommand) Run(term terminal) error {
	return c.read(func(s *store.Store) error {
		users := s.People().Users()
		width := 0
		for _, user := range users {
			width = max(width, len(user.Name))
		}
		for _, user := range users {
			facts := []string{string(user.Role)}
			if user.Disabled {
				facts = append(facts, "disabled")
			}
			for _, group := range user.Groups {
				facts = append(facts, "group:"+group)
			}
			printLine(term.out, "%-*s  %s", width, user.Name, strings.Join(append(facts, user.Grants...), "  "))
		}
		return nil
	})
}

type userResetCommand struct {
	Name          string        `arg:"" help:"The user, who is also enabled if disabled."`
	PasswordStdin bool          `help:"Set the password to the first line of standard input, in place of printing a link."`
	PublicURL     web.PublicURL `env:"WAYMARK_PUBLIC_URL" default:"http://127.0.0.1:8080" placeholder:"URL" help:"Where browsers reach the console, for the link."`
	dataFlag
}

func (c *userResetCommand) Run(term terminal) error {
	enable := func(s *store.Store) error {
		return s.EditUser(c.Name, func(u *store.User) { u.Disabled = false })
	}
	return c.open(func(s *store.Store) error {
		if c.PasswordStdin {
			if err := c.setPassword(term, s); err != nil {
				return err
			}
			return enable(s)
		}
		if err := enable(s); err != nil {
			return err
		}
		return c.printLink(term, s)
	})
}

func (c *userResetCommand) setPassword(term terminal, s *store.Store) error {
	password, err := readPassword(term)
	if err == nil {
		err = s.SetPassword(c.Name, password)
	}
	if err == nil {
		printLine(term.out, "Set the password of %s.", c.Name)
	}
	return err
}

func (c *userResetCommand) printLink(term terminal, s *store.Store) error {
	secret, err := s.ResetUser(c.Name)
	if err == nil {
		printLine(term.err, "Start the server and open this link. It works once, within %.0f hours.", store.LinkLifetime.Hours())
		printLine(term.out, "%s%s", c.PublicURL.String(), api.SetPasswordPath(secret))
	}
	return err
}
