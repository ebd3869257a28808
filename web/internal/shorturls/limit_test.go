package shorturls

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
)

func TestTooManyAreRefusedBeforeAnyIsLookedAt(t *testing.T) {
	_, err := Edit{}.Plan(nil, make([]*Entry, MaxEdited+1), policy.Rights{})
	if !strings.Contains(fmt.Sprint(err), "at most 10000") {
		t.Errorf("the error is %v", err)
	}
}
