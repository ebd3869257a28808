package plugin

import (
	"fmt"

	"golang.org/x/text/language"
)

const (
	acceptLanguage = "Accept-Language"
	// maxAcceptLanguage is far beyond any browser's, and bounds the parsing.
	maxAcceptLanguage = 1024
)

// byLanguage is the plugin that chooses a target by Accept-Language.
type byLanguage struct {
	choices
	matcher language.Matcher
}

func newLanguage(config Config) (Plugin, error) {
	c, err := readChoices(config)
	if err != nil {
		return nil, err
	}
	tags := make([]language.Tag, len(c.values))
	for i, value := range c.values {
		tags[i], err = language.Parse(value)
		if err != nil {
			return nil, fmt.Errorf("%q is not a language tag such as de or pt-BR", value)
		}
	}
	return byLanguage{c, language.NewMatcher(tags)}, nil
}

func (p byLanguage) Resolve(req Request) (Answer, error) {
	header := req.Header(acceptLanguage)
	if len(header) > maxAcceptLanguage {
		header = ""
	}
	wanted, _, _ := language.ParseAcceptLanguage(header) // a malformed one wants nothing
	if _, i, confidence := p.matcher.Match(wanted...); confidence != language.No {
		return p.answer(req, p.targets[i], fmt.Sprintf("%s is served best by %s", acceptLanguage, p.values[i])), nil
	}
	return p.answer(req, p.fallback, acceptLanguage+" names none of its languages"), nil
}

func (p byLanguage) Map(path string, from Request) (string, bool, error) {
	return linkIfReachable(p, path, from)
}

func (p byLanguage) Examples() []Example {
	examples := make([]Example, len(p.values))
	for i, value := range p.values {
		examples[i].Header = acceptLanguage + ": " + value
	}
	return examples
}
