package main

import (
	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/web"
)

// natsFlags are the part of serve that feeds gateways on other machines. The URL
// is a plain string, since the parser quotes a value that it refuses.
type natsFlags struct {
	NATS string `name:"nats" env:"WAYMARK_NATS" placeholder:"URL" help:"Publish every revision to these NATS servers, for waymark gateway to follow."`
}

func (f natsFlags) check() error {
	if f.NATS == "" {
		return nil
	}
	return fleet.CheckURL(f.NATS)
}

// publish feeds the gateways until stop is called, and has the console list them.
func (f natsFlags) publish(config *web.Config) (stop func(), err error) {
	if f.NATS == "" {
		return func() {}, nil
	}
	console, err := fleet.StartConsole(f.NATS, config.Store, config.Log)
	if err != nil {
		return nil, err
	}
	config.Fleet = console.Fleet
	return console.Close, nil
}
