package main

import (
	"errors"

	"github.com/waymark/waymark/cmd/waymark/internal/fleet"
	"github.com/waymark/waymark/web"
)

// natsFlags connect a console and its gateways on other machines. The URL is a plain
// string and is checked afterwards, since it may hold a password and the parser quotes a
// value that it refuses.
type natsFlags struct {
	Servers   string `name:"nats" env:"WAYMARK_NATS" placeholder:"URL" help:"The NATS servers, with commas between them, by which the console feeds each waymark gateway."`
	CredsFile string `name:"nats-creds-file" env:"WAYMARK_NATS_CREDS_FILE" placeholder:"FILE" help:"A .creds file to sign in with."`
	CAFile    string `name:"nats-ca-file" env:"WAYMARK_NATS_CA_FILE" placeholder:"FILE" help:"The authorities to trust, as PEM. Default: the system's."`
	CertFile  string `name:"nats-cert-file" env:"WAYMARK_NATS_CERT_FILE" placeholder:"FILE" help:"A client certificate, as PEM."`
	KeyFile   string `name:"nats-key-file" env:"WAYMARK_NATS_KEY_FILE" placeholder:"FILE" help:"Its private key, as PEM."`
}

func (f natsFlags) check() error {
	switch {
	case f == natsFlags{}:
		return nil
	case f.Servers == "":
		return errors.New("the --nats files are for a connection: add --nats URL")
	}
	return fleet.Access(f).Check()
}

// publish feeds the gateways until stop is called, and has the console list them.
func (f natsFlags) publish(config *web.Config) (stop func(), err error) {
	if f.Servers == "" {
		return func() {}, nil
	}
	console, err := fleet.StartConsole(fleet.Access(f), config.Store, config.Log)
	if err != nil {
		return nil, err
	}
	config.Fleet = console.Fleet
	return console.Close, nil
}
