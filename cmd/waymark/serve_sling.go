package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/waymark/waymark/web"
	"github.com/waymark/waymark/web/api"
)

const defaultPullEvery = time.Minute

// followFlags are the flags by which serve keeps in step with a running Sling.
type followFlags struct {
	Sling      string         `env:"WAYMARK_SLING" placeholder:"URL" help:"The Sling or AEM to pull from and deploy to. Set WAYMARK_SLING_USER and WAYMARK_SLING_PASSWORD, or WAYMARK_SLING_TOKEN."`
	SlingRoot  []string       `env:"WAYMARK_SLING_ROOT" placeholder:"PATH" sep:";" help:"A tree of pages to pull. Repeatable. Default: those of earlier pulls, at first /content."`
	SlingEnv   string         `env:"WAYMARK_SLING_ENV" placeholder:"NAME" help:"The environment that it runs. Default: that of earlier pulls."`
	PullEvery  *time.Duration `env:"WAYMARK_PULL_EVERY" placeholder:"DURATION" help:"The time between pulls; 0 pulls only at the start. Default: 1m."`
	AutoDeploy bool           `env:"WAYMARK_AUTO_DEPLOY" help:"Deploy each change once it is saved, an author's too."`
}

func (f *followFlags) check() (err error) {
	needsSling := len(f.SlingRoot) > 0 || f.SlingEnv != "" || f.PullEvery != nil || f.AutoDeploy
	switch {
	case f.Sling == "" && needsSling:
		return errors.New("--sling-root, --sling-env, --pull-every and --auto-deploy need a server: name it with --sling URL")
	case f.Sling == "":
		return nil
	case f.pullEvery() < 0:
		return errors.New("--pull-every takes a time such as 30s or 5m, or 0 to pull only at the start")
	}
	if f.Sling, err = api.ParseSlingURL(f.Sling); err != nil {
		return fmt.Errorf("--sling: %w", err)
	}
	return nil
}

func (f *followFlags) pullEvery() time.Duration {
	if f.PullEvery == nil {
		return defaultPullEvery
	}
	return *f.PullEvery
}

func (f *followFlags) config() web.Sling {
	return web.Sling{
		URL:        f.Sling,
		Roots:      f.SlingRoot,
		Env:        f.SlingEnv,
		PullEvery:  f.pullEvery(),
		AutoDeploy: f.AutoDeploy,
	}
}

func (f *followFlags) print(term terminal) {
	if f.Sling == "" {
		return
	}
	pulls := "now and every " + f.pullEvery().String()
	if f.pullEvery() == 0 {
		pulls = "now"
	}
	deploys := "when an admin says so"
	if f.AutoDeploy {
		deploys = "each change that is saved"
	}
	printLine(term.out, "It pulls from %s %s, and deploys %s", f.Sling, pulls, deploys)
}
