package fleet

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// Access says where NATS is, and how to get in. The files are read again for
// each connection, so they can be renewed in place.
//
// No error of this package quotes a field, since any may hold a secret: the
// servers by design, and a file's name if its content was given by mistake.
type Access struct {
	Servers           string // URLs, with commas between them
	CredsFile         string // a user's JWT and seed
	CAFile            string // the authorities to trust, in place of the system's
	CertFile, KeyFile string // the client's certificate
}

// Check reports what is wrong with the fields. It opens no file.
func (a Access) Check() error {
	for server := range strings.SplitSeq(a.Servers, ",") {
		if !isServerURL(strings.TrimSpace(server)) {
			return errors.New("--nats takes URLs such as nats://10.0.0.1:4222, with commas between them; percent-encode the punctuation in a password")
		}
	}
	if (a.CertFile == "") != (a.KeyFile == "") {
		return errors.New("a client certificate needs both --nats-cert-file and --nats-key-file")
	}
	return nil
}

func isServerURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil {
		return false
	}
	knownScheme := slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme)
	// A "/", "?" or "#" in a password ends the host early, and leaves the "@" behind it.
	passwordIsCut := strings.Contains(u.Path+u.RawQuery+u.Fragment, "@")
	return knownScheme && u.Hostname() != "" && !passwordIsCut
}

// apply is the [nats.Option] that reads the files.
func (a Access) apply(options *nats.Options) error {
	for _, file := range []struct {
		flags, name string
		option      nats.Option
	}{
		{"--nats-creds-file", a.CredsFile, credentials(a.CredsFile)},
		{"--nats-ca-file", a.CAFile, nats.RootCAs(a.CAFile)},
		{"--nats-cert-file and --nats-key-file", a.CertFile, nats.ClientCert(a.CertFile, a.KeyFile)},
	} {
		if file.name == "" {
			continue
		}
		err := file.option(options)
		if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
			err = fmt.Errorf("cannot read the file: %w", unreadable.Err)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", file.flags, err)
		}
	}
	return nil
}

// credentials looks at the file first. The library would take any other file
// for a bare JWT, and send all of it to the server, even a private key.
func credentials(file string) nats.Option {
	return func(options *nats.Options) error {
		content, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		// The library returns the whole content if it finds no JWT between markers.
		token, _ := nkeys.ParseDecoratedJWT(content)
		hasJWT := strings.Count(token, ".") == 2 && token != string(content)
		_, seedErr := nkeys.ParseDecoratedUserNKey(content)
		if !hasJWT || seedErr != nil {
			return errors.New("this is not a .creds file, which holds a user's JWT and seed")
		}
		return nats.UserCredentials(file)(options)
	}
}
