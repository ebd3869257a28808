package views

import (
	"strconv"

	"github.com/waymark/waymark/resolver/mapkey"
)

// statusLabels are the words for each redirect status: for a rule, which admins
// edit, and for a page, whose authors need not know HTTP.
var statusLabels = map[int]struct{ rule, page string }{
	300: {"300 Multiple choices", "Multiple choices (300)"},
	301: {"301 Permanent", "Permanent (301)"},
	302: {"302 Temporary", "Temporary (302)"},
	303: {"303 See other", "See other (303)"},
	307: {"307 Temporary, keeps the method", "Temporary, also for forms (307)"},
	308: {"308 Permanent, keeps the method", "Permanent, also for forms (308)"},
}

// ruleStatusOptions offers every redirect status, with a prefix before each label.
func ruleStatusOptions(prefix string) []Option {
	var options []Option
	for _, status := range mapkey.RedirectStatuses() {
		options = append(options, Option{strconv.Itoa(status), prefix + statusLabels[status].rule})
	}
	return options
}

// pageStatusOptions offers every redirect status, in an author's words.
func pageStatusOptions() []Option {
	var options []Option
	for _, status := range mapkey.RedirectStatuses() {
		options = append(options, Option{strconv.Itoa(status), statusLabels[status].page})
	}
	return options
}
