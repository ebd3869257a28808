package web

import (
	"net/netip"
	"strings"
	"time"

	"github.com/waymark/waymark/web/internal/throttle"
)

// An address has more tries than a name, because a whole office may share it.
const (
	nameBurst       = 10
	nameInterval    = 30 * time.Second
	addressBurst    = 30
	addressInterval = 5 * time.Second
)

// A signInThrottle slows the guessing of passwords, whether of one name from
// many addresses or of many names from one.
type signInThrottle struct{ byAddress, byName *throttle.Throttle }

type signInTry struct{ address, name string }

func newSignInThrottle() signInThrottle {
	return signInThrottle{throttle.New(addressBurst, addressInterval), throttle.New(nameBurst, nameInterval)}
}

// newSignInTry counts an IPv6 /64 as one address, since one machine can hold all of it.
func newSignInTry(remoteAddr, name string) signInTry {
	try := signInTry{remoteAddr, strings.ToLower(name)}
	if remote, err := netip.ParseAddrPort(remoteAddr); err == nil {
		address := remote.Addr().Unmap()
		try.address = netip.PrefixFrom(address, min(address.BitLen(), 64)).Masked().String()
	}
	return try
}

// take returns zero if the try may go ahead, or else how long to wait.
func (t signInThrottle) take(try signInTry, now time.Time) time.Duration {
	if wait := t.byAddress.Take(try.address, now); wait > 0 {
		return wait
	}
	wait := t.byName.Take(try.name, now)
	if wait > 0 {
		t.byAddress.Refund(try.address)
	}
	return wait
}

func (t signInThrottle) refund(try signInTry) {
	t.byAddress.Refund(try.address)
	t.byName.Refund(try.name)
}
