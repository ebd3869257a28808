package mapkey

import (
	"fmt"
	"slices"
	"strconv"
)

// RedirectStatuses returns the statuses that Sling redirects with, the usual
// ones first, in the order in which a form should offer them.
func RedirectStatuses() []int {
	return []int{301, 302, 303, 307, 308, 300}
}

// IsRedirectStatus reports whether status is one of [RedirectStatuses].
func IsRedirectStatus(status int) bool {
	return slices.Contains(RedirectStatuses(), status)
}

// ParseRedirectStatus reads a decimal number that is one of [RedirectStatuses].
// Its error lists them.
func ParseRedirectStatus(text string) (int, error) {
	status, err := strconv.Atoi(text)
	if err != nil || !IsRedirectStatus(status) {
		return 0, fmt.Errorf("%.40q is not a redirect status: use 301 or 302, or else 300, 303, 307 or 308", text)
	}
	return status, nil
}
