package web

import (
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/waymark/waymark/web/internal/throttle"
)

// An address has more tries than it has for one name, because a whole office may
// share it. A name has so many that a few addresses cannot use them up.
const (
	pairBurst       = 10
	pairInterval    = 30 * time.Second
	addressBurst    = 30
	addressInterval = 5 * time.Second
	nameBurst       = 100
	nameInterval    = 3 * time.Second
)

// maxSignInsUnderWay bounds the requests that wait for a password's hash, which
// the limits above cannot do if the addresses are many.
const maxSignInsUnderWay = 64

// A signInThrottle slows the guessing of passwords, whether of one name from
// many addresses or of many names from one. The limit on a name spares the
// address that last signed in with it, so that guessers cannot lock its user out.
type signInThrottle struct {
	byPair, byAddress, byName *throttle.Throttle
	underWay                  chan struct{}

	mu          sync.Mutex
	lastAddress map[string]string // by name
}

type signInTry struct{ address, name string }

// An allowance is one key's tries in one throttle.
type allowance struct {
	throttle *throttle.Throttle
	key      string
}

func newSignInThrottle() *signInThrottle {
	return &signInThrottle{
		byPair:      throttle.New(pairBurst, pairInterval),
		byAddress:   throttle.New(addressBurst, addressInterval),
		byName:      throttle.New(nameBurst, nameInterval),
		underWay:    make(chan struct{}, maxSignInsUnderWay),
		lastAddress: map[string]string{},
	}
}

// newSignInTry counts an IPv6 /64 as one address, since one machine can hold all of it.
func newSignInTry(client netip.Addr, name string) signInTry {
	network := netip.PrefixFrom(client, min(client.BitLen(), 64)).Masked()
	return signInTry{network.String(), strings.ToLower(name)}
}

// allowances returns those that a try draws on. The caller holds the lock.
func (t *signInThrottle) allowances(try signInTry) []allowance {
	all := []allowance{{t.byAddress, try.address}, {t.byPair, try.address + " " + try.name}}
	if t.lastAddress[try.name] != try.address {
		all = append(all, allowance{t.byName, try.name})
	}
	return all
}

// take returns zero if the try may go ahead, or else how long to wait.
func (t *signInThrottle) take(try signInTry, now time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := t.allowances(try)
	for i, a := range all {
		if wait := a.throttle.Take(a.key, now); wait > 0 {
			refund(all[:i])
			return wait
		}
	}
	return 0
}

// succeed gives back a try whose password was right.
func (t *signInThrottle) succeed(try signInTry) {
	t.mu.Lock()
	defer t.mu.Unlock()
	refund(t.allowances(try))
	t.lastAddress[strings.Clone(try.name)] = try.address
}

func refund(taken []allowance) {
	for _, a := range taken {
		a.throttle.Refund(a.key)
	}
}
