package signin

import (
	"fmt"
	"net/netip"
	"testing"
	"time"
)

func TestGuessersCannotLockAUserOut(t *testing.T) {
	limits, now := NewThrottle(), time.Now()
	guess := func(address int) (allowed int) {
		for range 2 * nameBurst {
			if limits.take(newAttempt(netip.MustParseAddr(fmt.Sprint("198.51.100.", address)), "admin"), now) == 0 {
				allowed++
			}
		}
		return allowed
	}
	guesses, own := guess(0), newAttempt(netip.MustParseAddr("192.0.2.1"), "admin")
	if limits.take(own, now) > 0 {
		t.Fatal("one address has locked out another")
	}
	limits.succeed(own)
	now = now.Add(time.Hour)
	if guesses != pairBurst {
		t.Errorf("one address had %d guesses, want %d", guesses, pairBurst)
	}
	guesses = 0
	for address := range 20 {
		guesses += guess(address)
	}
	if guesses != nameBurst {
		t.Errorf("many addresses had %d guesses, want %d", guesses, nameBurst)
	}
	now = now.Add(time.Hour)
	for range nameBurst {
		limits.byName.Take("admin", now)
	}
	if limits.take(own, now) > 0 {
		t.Error("many addresses have locked out the one that last signed in")
	}
}

func TestOneNetworkCannotTryManyNames(t *testing.T) {
	limits, now := NewThrottle(), time.Now()
	allowed := 0
	for i := range 2 * addressBurst {
		if limits.take(newAttempt(netip.MustParseAddr(fmt.Sprint("2001:db8::", i)), fmt.Sprint("user", i)), now) == 0 {
			allowed++
		}
	}
	if allowed != addressBurst {
		t.Errorf("%d tries were allowed, want %d", allowed, addressBurst)
	}
}
