package mapkey_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver/mapkey"
)

func TestRedirectStatuses(t *testing.T) {
	want := []int{300, 301, 302, 303, 307, 308}
	for status := -1; status < 1000; status++ {
		valid := slices.Contains(want, status)
		if got := mapkey.IsRedirectStatus(status); got != valid {
			t.Errorf("IsRedirectStatus(%d) = %t", status, got)
		}
		got, err := mapkey.ParseRedirectStatus(strconv.Itoa(status))
		if valid != (err == nil && got == status) {
			t.Errorf("ParseRedirectStatus(%d) = %d, %v", status, got, err)
		}
	}
	if usual := mapkey.RedirectStatuses()[:2]; !slices.Equal(usual, []int{301, 302}) {
		t.Errorf("the list begins with %v, want 301 and 302", usual)
	}
}

func TestStatusErrorListsEveryStatus(t *testing.T) {
	for _, text := range []string{"", "permanent", "301.0", "200"} {
		_, err := mapkey.ParseRedirectStatus(text)
		if err == nil {
			t.Fatalf("%q is taken for a status", text)
		}
		for _, status := range mapkey.RedirectStatuses() {
			if !strings.Contains(err.Error(), strconv.Itoa(status)) {
				t.Errorf("the error %q does not offer %d", err, status)
			}
		}
	}
}
