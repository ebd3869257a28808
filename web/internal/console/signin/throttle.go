package signin

import (
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/waymark/waymark/web/internal/throttle"
)

// Each limit allows a burst of attempts, and then one for each interval. An
// address has more attempts than it has for one name, because a whole office may
// share it. A name has so many that a few addresses cannot use them up.
const (
	pairBurst       = 10 // for one name from one address
	pairInterval    = 30 * time.Second
	addressBurst    = 30
	addressInterval = 5 * time.Second
	nameBurst       = 100
	nameInterval    = 3 * time.Second
)

// queueSize bounds the requests that wait for a password's hash, which the
// limits above cannot do if the addresses are many.
const queueSize = 64

// A Throttle slows the guessing of passwords, whether of one name from many
// addresses or of many names from one. The limit on a name spares the address
// that last signed in with it, so that guessers cannot lock its user out. It is
// safe for concurrent use.
type Throttle struct {
	byPair    *throttle.Throttle
	byAddress *throttle.Throttle
	byName    *throttle.Throttle
	queue     chan struct{}

	mu          sync.Mutex
	lastAddress map[string]string // by name
}

// NewThrottle returns a Throttle that has seen no attempt.
func NewThrottle() *Throttle {
	return &Throttle{
		byPair:      throttle.New(pairBurst, pairInterval),
		byAddress:   throttle.New(addressBurst, addressInterval),
		byName:      throttle.New(nameBurst, nameInterval),
		queue:       make(chan struct{}, queueSize),
		lastAddress: map[string]string{},
	}
}

// EnterQueue takes a place among the requests that wait for a hash. It reports
// false if there is none left.
func (t *Throttle) EnterQueue() bool {
	select {
	case t.queue <- struct{}{}:
		return true
	default:
		return false
	}
}

// LeaveQueue gives back a place that [Throttle.EnterQueue] took.
func (t *Throttle) LeaveQueue() { <-t.queue }

// An attempt is one try at a name's password from one address.
type attempt struct{ address, name string }

// newAttempt counts an IPv6 /64 as one address, since one machine can hold all of it.
func newAttempt(client netip.Addr, name string) attempt {
	network := netip.PrefixFrom(client, min(client.BitLen(), 64)).Masked()
	return attempt{address: network.String(), name: strings.ToLower(name)}
}

// An allowance is the attempts that one key has left under one limit.
type allowance struct {
	limit *throttle.Throttle
	key   string
}

// allowances returns those that an attempt draws on. The caller holds the lock.
func (t *Throttle) allowances(a attempt) []allowance {
	all := []allowance{
		{t.byAddress, a.address},
		{t.byPair, a.address + " " + a.name},
	}
	if t.lastAddress[a.name] != a.address {
		all = append(all, allowance{t.byName, a.name})
	}
	return all
}

// take returns zero if the attempt may go ahead, or else how long to wait.
func (t *Throttle) take(a attempt, now time.Time) time.Duration {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := t.allowances(a)
	for i, each := range all {
		if wait := each.limit.Take(each.key, now); wait > 0 {
			refund(all[:i])
			return wait
		}
	}
	return 0
}

// succeed gives back an attempt whose password was right.
func (t *Throttle) succeed(a attempt) {
	t.mu.Lock()
	defer t.mu.Unlock()
	refund(t.allowances(a))
	t.lastAddress[strings.Clone(a.name)] = a.address // The name may be part of a far longer request.
}

func refund(taken []allowance) {
	for _, each := range taken {
		each.limit.Refund(each.key)
	}
}
