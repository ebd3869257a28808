package api

import (
	"encoding/json"
	"fmt"
	"math"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// conform holds an exchange against the document that the server publishes.
// The fixture calls it for every request of every test.
func (f *fixture) conform(request *http.Request, got reply) {
	f.t.Helper()
	_, pattern := f.mux.Handler(request)
	if !strings.Contains(pattern, " ") {
		return // No route has this method and path.
	}
	for _, mismatch := range f.document.mismatches(pattern, got) {
		f.t.Errorf("%s, status %d: %s", pattern, got.status, mismatch)
	}
}

func (d document) endpoint(pattern string) (endpoint, bool) {
	method, path, _ := strings.Cut(pattern, " ")
	e, ok := d.Paths[pathTemplate(path)][strings.ToLower(method)]
	return e, ok
}

func (d document) mismatches(pattern string, got reply) []string {
	e, ok := d.endpoint(pattern)
	if !ok {
		return []string{"the route is not documented"}
	}
	response, ok := e.Responses[strconv.Itoa(got.status)]
	if !ok {
		return []string{"the status is not documented"}
	}
	mediaType, _, _ := mime.ParseMediaType(got.header.Get("Content-Type"))
	content, ok := response.Content[mediaType]
	if !ok {
		return []string{mediaType + " is not documented"}
	}
	if content.Schema == nil {
		return nil
	}
	return d.Components.Schemas.mismatchesOfJSON(content.Schema, got.body)
}

func (all schemas) mismatchesOfJSON(s *schema, text string) []string {
	var value any
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return []string{err.Error()}
	}
	return all.mismatches(s, value, "body")
}

// mismatches is stricter than JSON Schema: it refuses a field that is not listed.
func (all schemas) mismatches(s *schema, value any, at string) (mismatches []string) {
	switch {
	case s.Ref != "":
		return all.mismatches(all[strings.TrimPrefix(s.Ref, schemaPrefix)], value, at)
	case s.AnyOf != nil:
		for _, choice := range s.AnyOf {
			found := all.mismatches(choice, value, at)
			if len(found) == 0 {
				return nil
			}
			mismatches = append(mismatches, found...)
		}
		return mismatches
	case !s.admits(value):
		return []string{fmt.Sprintf("%s is no %s", at, s.Type)}
	}
	items, _ := value.([]any)
	for _, item := range items {
		mismatches = append(mismatches, all.mismatches(s.Items, item, at+"[]")...)
	}
	fields, _ := value.(map[string]any)
	for name, field := range fields {
		if described := s.Properties[name]; described != nil {
			mismatches = append(mismatches, all.mismatches(described, field, at+"."+name)...)
		} else if s.Values != nil {
			mismatches = append(mismatches, all.mismatches(s.Values, field, at+"."+name)...)
		} else {
			mismatches = append(mismatches, at+"."+name+" is not documented")
		}
	}
	for _, name := range s.Required {
		if _, ok := fields[name]; !ok {
			mismatches = append(mismatches, at+"."+name+" is missing")
		}
	}
	return mismatches
}

func (s *schema) admits(value any) bool {
	switch v := value.(type) {
	case string:
		_, err := time.Parse(time.RFC3339, v)
		return s.Type == "string" && (s.Enum == nil || slices.Contains(s.Enum, v)) && (s.Format != "date-time" || err == nil)
	case float64:
		return s.Type == "number" || s.Type == "integer" && v == math.Trunc(v)
	case bool:
		return s.Type == "boolean"
	case []any:
		return s.Type == "array"
	case map[string]any:
		return s.Type == "object"
	}
	return s.Type == "null"
}
