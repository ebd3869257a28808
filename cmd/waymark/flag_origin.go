package main

import (
	"net/url"

	"github.com/waymark/waymark/web/gateway"
)

// An origin is a value of --origin. Its URL is nil if there is none.
type origin struct{ url *url.URL }

func (o *origin) UnmarshalText(text []byte) (err error) {
	if len(text) > 0 {
		o.url, err = gateway.ParseOrigin(string(text))
	}
	return err
}
