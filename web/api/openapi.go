package api

import (
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// A document describes the API, after OpenAPI 3.1.
type document struct {
	OpenAPI    string                         `json:"openapi"`
	Info       documentInfo                   `json:"info"`
	Paths      map[string]map[string]endpoint `json:"paths"` // by path, then by method in lower case
	Components components                     `json:"components"`
}

type documentInfo struct {
	Title   string `json:"title"`
	Version string `json:"version"`
}

type components struct {
	Schemas         schemas                   `json:"schemas"`
	SecuritySchemes map[string]securityScheme `json:"securitySchemes"`
}

type securityScheme struct {
	Type   string `json:"type"`
	Scheme string `json:"scheme"`
}

type endpoint struct {
	ID         string                `json:"operationId"`
	Summary    string                `json:"summary"`
	Security   []map[string][]string `json:"security"`
	Parameters []parameter           `json:"parameters,omitempty"`
	Body       *message              `json:"requestBody,omitempty"`
	Responses  map[string]message    `json:"responses"` // by status
}

type parameter struct {
	Name        string  `json:"name"`
	In          string  `json:"in"`
	Description string  `json:"description"`
	Required    bool    `json:"required,omitempty"`
	Schema      *schema `json:"schema"`
}

// A message is the body of a request or of an answer.
type message struct {
	Description string           `json:"description,omitempty"`
	Required    bool             `json:"required,omitempty"`
	Content     map[string]media `json:"content"` // by media type
}

type media struct {
	Schema *schema `json:"schema,omitempty"`
}

const jsonType = "application/json"

func (s *server) getOpenAPI(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, s.document)
}

// describe leaves out a route that has no operation, and a test sees that it did.
func describe(routes []route, operations map[string]operation) document {
	d := document{
		OpenAPI:    "3.1.0",
		Info:       documentInfo{Title: "Waymark", Version: "1"},
		Paths:      map[string]map[string]endpoint{},
		Components: components{schemas{}, map[string]securityScheme{"token": {"http", "bearer"}}},
	}
	for _, r := range routes {
		op, ok := operations[r.method+" "+r.path]
		if !ok {
			continue
		}
		path := pathTemplate(r.path)
		if d.Paths[path] == nil {
			d.Paths[path] = map[string]endpoint{}
		}
		d.Paths[path][strings.ToLower(r.method)] = op.endpoint(d.Components.Schemas)
	}
	return d
}

// pathTemplate respells a wildcard that takes slashes, which OpenAPI lacks.
func pathTemplate(pattern string) string { return strings.ReplaceAll(pattern, "...}", "}") }

func (op operation) endpoint(all schemas) endpoint {
	e := endpoint{ID: op.id, Summary: op.summary, Security: []map[string][]string{}, Parameters: op.parameters, Body: op.upload}
	if op.body != nil {
		body := all.of(op.body)
		needed := len(all[schemaName(op.body)].Required) > 0
		e.Body = &message{Required: needed, Content: map[string]media{jsonType: {body}}}
	}
	success := message{Description: "The answer", Content: map[string]media{}}
	if op.answer != nil {
		success.Content[jsonType] = media{all.of(op.answer)}
	}
	for _, mediaType := range op.files {
		success.Content[mediaType] = media{}
	}
	e.Responses = map[string]message{"200": success}
	if op.public {
		return e
	}
	e.Security = append(e.Security, map[string][]string{"token": {}})
	everywhere := []int{http.StatusUnauthorized, http.StatusUnprocessableEntity, http.StatusInternalServerError}
	for _, status := range slices.Concat(everywhere, op.refusals) {
		body := all.of(reflect.TypeFor[problem]())
		if status == http.StatusConflict && op.forcible {
			body = &schema{AnyOf: []*schema{body, all.of(reflect.TypeFor[unconfirmedChange]())}}
		}
		e.Responses[strconv.Itoa(status)] = message{Description: http.StatusText(status), Content: map[string]media{problemType: {body}}}
	}
	return e
}
