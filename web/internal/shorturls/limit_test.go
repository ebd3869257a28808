package shorturls

import (
	"fmt"
	"strings"
	"testing"

	"github.com/waymark/waymark/policy"
)

func TestTooManyAreRefusedBeforeAnyIsLookedAt(t *testing.T) {
	_, fault := Edit{}.Plan(nil, make([]*Entry, MaxEdited+1), policy.Rights{})
	if !strings.Contains(fmt.Sprint(fault), "at most 10000") {
		t.Errorf("the fault is %v", fault)
	}
}
