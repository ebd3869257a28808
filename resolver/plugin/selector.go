package plugin

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/waymark/waymark/resolver/internal/javaregex"
)

// A valueKind is a place in a request where a named value can be.
type valueKind string

const (
	headerValue valueKind = "header"
	cookieValue valueKind = "cookie"
	queryValue  valueKind = "query parameter"
)

func (k valueKind) read(req Request, name string) (value string, present bool) {
	switch k {
	case headerValue:
		value = req.Header(name)
		return value, value != ""
	case cookieValue:
		for cookie := range strings.SplitSeq(req.Header("Cookie"), ";") {
			if value, ok := strings.CutPrefix(strings.TrimSpace(cookie), name+"="); ok {
				return strings.Trim(value, `"`), true
			}
		}
		return "", false
	default:
		values, _ := url.ParseQuery(req.Query) // it keeps the pairs that are well-formed
		return values.Get(name), values.Has(name)
	}
}

func (k valueKind) example(name, value string) Example {
	switch k {
	case headerValue:
		return Example{Header: name + ": " + value}
	case cookieValue:
		return Example{Header: "Cookie: " + name + "=" + value}
	default:
		return Example{Query: url.Values{name: {value}}.Encode()}
	}
}

// A selector is the plugin that chooses a target by one header, cookie or query
// parameter. It has either literals or patterns.
type selector struct {
	choices
	kind     valueKind
	name     string
	literals map[string]int       // the index of each value; a map, since there may be thousands
	patterns []*javaregex.Pattern // one for each value
}

func newSelector(kind valueKind) Factory {
	return func(config Config) (Plugin, error) {
		c, err := readChoices(config)
		if err != nil {
			return nil, err
		}
		p := &selector{choices: c, kind: kind, name: config.Text(PropName), literals: map[string]int{}}
		if p.name == "" {
			return nil, errors.New(`it has no "` + PropName + `" of a ` + string(kind))
		}
		arePatterns := config.Bool(PropPatterns)
		for i, value := range c.values {
			if arePatterns {
				if err := p.addPattern(value, c.targets[i]); err != nil {
					return nil, err
				}
			} else if _, repeated := p.literals[value]; !repeated {
				p.literals[value] = i
			}
		}
		return p, nil
	}
}

func (p *selector) addPattern(value, target string) error {
	// Compile it alone first, so that an error counts characters in the user's own text.
	if _, err := javaregex.Compile(value); err != nil {
		return fmt.Errorf("the pattern %s does not compile: %w", value, err)
	}
	pattern, err := javaregex.Compile(`^(?:` + value + `)\z`)
	if err == nil {
		err = pattern.CheckReplacement(target)
	}
	if err != nil {
		return fmt.Errorf("the pattern %s cannot lead to %s: %w", value, target, err)
	}
	p.patterns = append(p.patterns, pattern)
	return nil
}

func (p *selector) Resolve(req Request) (Answer, error) {
	value, present := p.kind.read(req, p.name)
	if !present {
		return p.answer(req, p.fallback, fmt.Sprintf("there is no %s %s", p.kind, p.name)), nil
	}
	value = strings.ToValidUTF8(value, "\uFFFD")
	target, err := p.targetOf(value)
	if target == "" {
		why := fmt.Sprintf("the %s %s is %.80q, which is none of its values", p.kind, p.name, value)
		return p.answer(req, p.fallback, why), err
	}
	answer := p.answer(req, target, fmt.Sprintf("the %s %s is %.80q", p.kind, p.name, value))
	answer.DropQuery = p.kind == queryValue
	return answer, nil
}

// targetOf returns the target for a request's value, or "" if none fits.
func (p *selector) targetOf(value string) (string, error) {
	if i, ok := p.literals[value]; ok {
		return p.targets[i], nil
	}
	for i, pattern := range p.patterns {
		m, ok, err := pattern.Find(value)
		if err != nil {
			return "", err
		}
		if ok {
			target, err := pattern.Expand(nil, p.targets[i], value, m)
			return string(target), err
		}
	}
	return "", nil
}

func (p *selector) Map(path string, from Request) (string, bool, error) {
	return linkIfReachable(p, path, from)
}

func (p *selector) Examples() (examples []Example) {
	for i, value := range p.values {
		if p.patterns != nil {
			samples := p.patterns[i].Samples()
			if len(samples) == 0 {
				continue
			}
			value = samples[0]
		}
		examples = append(examples, p.kind.example(p.name, value))
	}
	return examples
}
