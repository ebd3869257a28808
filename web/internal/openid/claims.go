package openid

import (
	"cmp"
	"encoding/json"
)

// claims are the fields of an ID token, of UserInfo, or of a provider's metadata.
type claims map[string]json.RawMessage

// text returns "" for a claim that is absent or is not text.
func (c claims) text(name string) string {
	var text string
	_ = json.Unmarshal(c[name], &text)
	return text
}

// object returns nil for a claim that is absent or is not an object.
func (c claims) object(name string) claims {
	var object claims
	_ = json.Unmarshal(c[name], &object)
	return object
}

// name returns what to call the person, or "".
func (c claims) name() string {
	return cmp.Or(c.text("preferred_username"), c.text("email"), c.text("name"))
}

// find returns a claim's value, or nil if it is absent or null. A name that no
// claim has is taken as a path into nested claims. Any dot may part two steps,
// since a step such as https://example.com/app has dots of its own.
func (c claims) find(name string) json.RawMessage {
	if value, ok := c[name]; ok && string(value) != "null" {
		return value
	}
	for i, char := range name {
		if char != '.' {
			continue
		}
		if inner := c.object(name[:i]); inner != nil {
			if value := inner.find(name[i+1:]); value != nil {
				return value
			}
		}
	}
	return nil
}

// list returns a claim's one or many texts, and none if it is absent.
func (c claims) list(name string) ([]string, error) {
	value := c.find(name)
	if value == nil {
		return nil, nil
	}
	var text string
	if json.Unmarshal(value, &text) == nil {
		return []string{text}, nil
	}
	var list []string
	err := json.Unmarshal(value, &list)
	return list, err
}

// isElsewhere reports whether a note stands in the place of a claim: that of
// OpenID Connect Core, section 5.6.2, or Entra ID's hasgroups.
func (c claims) isElsewhere(name string) bool {
	if c.object("_claim_names").text(name) != "" {
		return true
	}
	hasGroups := string(c["hasgroups"]) == "true" || c.text("hasgroups") == "true"
	return name == "groups" && hasGroups
}
