package api

import (
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/store"
)

// A document describes the API, after OpenAPI 3.1. The types below it are the
// parts of that format which it uses.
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

// An endpoint is an [operation] as the document has it.
type endpoint struct {
	ID         string                `json:"operationId"`
	Summary    string                `json:"summary"`
	Security   []map[string][]string `json:"security"`
	Parameters []parameter           `json:"parameters,omitempty"`
	Body       *payload              `json:"requestBody,omitempty"`
	Responses  map[string]payload    `json:"responses"` // by status
}

type parameter struct {
	Name        string  `json:"name"`
	In          string  `json:"in"`
	Description string  `json:"description"`
	Required    bool    `json:"required,omitempty"`
	Schema      *schema `json:"schema"`
}

// A payload is the body of a request or of a response.
type payload struct {
	Description string           `json:"description,omitempty"`
	Required    bool             `json:"required,omitempty"`
	Content     map[string]media `json:"content"` // by media type
}

type media struct {
	Schema *schema `json:"schema,omitempty"`
}

// tokenScheme is the document's name for signing in with a bearer token.
const tokenScheme = "token"

func (s *server) getOpenAPI(w http.ResponseWriter, _ *http.Request, _ store.User) error {
	return writeJSON(w, s.document)
}

// newDocument describes each route that has an operation. A test checks that all have one.
func newDocument(routes []route, operations map[string]operation) document {
	d := document{
		OpenAPI: "3.1.0",
		Info:    documentInfo{Title: "Waymark", Version: "1"},
		Paths:   map[string]map[string]endpoint{},
		Components: components{
			Schemas:         schemas{},
			SecuritySchemes: map[string]securityScheme{tokenScheme: {Type: "http", Scheme: "bearer"}},
		},
	}
	for _, rt := range routes {
		op, ok := operations[rt.pattern]
		if !ok {
			continue
		}
		method, path, _ := strings.Cut(rt.pattern, " ")
		path = pathTemplate(path)
		if d.Paths[path] == nil {
			d.Paths[path] = map[string]endpoint{}
		}
		d.Paths[path][strings.ToLower(method)] = op.endpoint(rt.role, d.Components.Schemas)
	}
	return d
}

// pathTemplate turns {path...} into {path}, since OpenAPI has no wildcard that takes slashes.
func pathTemplate(path string) string { return strings.ReplaceAll(path, "...}", "}") }

// endpoint describes the operation, and adds the schemas of its bodies to all.
func (op operation) endpoint(needed role, all schemas) endpoint {
	e := endpoint{
		ID:         op.id,
		Summary:    op.summary,
		Security:   []map[string][]string{},
		Parameters: op.parameters,
		Body:       op.requestPayload(all),
		Responses:  map[string]payload{"200": op.successPayload(all)},
	}
	statuses := op.errorStatuses
	if needed != anyone {
		e.Security = append(e.Security, map[string][]string{tokenScheme: {}})
		always := []int{
			http.StatusUnauthorized, http.StatusUnprocessableEntity,
			http.StatusTooManyRequests, http.StatusInternalServerError,
		}
		statuses = slices.Concat(always, statuses)
	}
	for _, status := range statuses {
		e.Responses[strconv.Itoa(status)] = op.errorPayload(status, all)
	}
	return e
}

// requestPayload returns nil if the operation takes no body.
func (op operation) requestPayload(all schemas) *payload {
	if op.body == nil {
		return op.upload
	}
	body := all.of(op.body)
	hasRequiredFields := len(all[schemaName(op.body)].Required) > 0
	return &payload{Required: hasRequiredFields, Content: map[string]media{jsonType: {body}}}
}

func (op operation) successPayload(all schemas) payload {
	success := payload{Description: "The answer", Content: map[string]media{}}
	if op.response != nil {
		success.Content[jsonType] = media{all.of(op.response)}
	}
	for _, mediaType := range op.files {
		success.Content[mediaType] = media{}
	}
	return success
}

func (op operation) errorPayload(status int, all schemas) payload {
	body := all.of(reflect.TypeFor[problemDocument]())
	if status == http.StatusConflict && op.mayNeedForce {
		body = &schema{AnyOf: []*schema{body, all.of(reflect.TypeFor[needsForceProblem]())}}
	}
	return payload{Description: http.StatusText(status), Content: map[string]media{problemType: {body}}}
}
