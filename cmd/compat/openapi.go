package main

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
)

// openAPI is the part of an OpenAPI document that programs depend on. The API's
// own tests hold the document to its routes and answers.
type openAPI struct {
	Paths      map[string]map[string]operation
	Components struct{ Schemas map[string]schema }
}

type operation struct {
	OperationID string
	Parameters  []struct {
		Name, In string
		Required bool
		Schema   schema
	}
	RequestBody body
	Responses   map[string]body
}

type body struct {
	Content map[string]struct{ Schema schema }
}

type schema struct {
	Ref                  string `json:"$ref"`
	Type                 string
	Enum, Required       []string
	Items                *schema
	Properties           map[string]schema
	AdditionalProperties *schema
	AnyOf                []schema
}

func openAPIPromises(ctx context.Context, v *version, s *sample) ([]promise, error) {
	server, err := s.serveCopy(ctx, v)
	if err != nil {
		return nil, err
	}
	defer server.stop()
	document, err := server.callAPI(ctx, "GET /api/v1/openapi.json", "")
	if err != nil {
		return nil, err
	}
	return promisesOfOpenAPI(document)
}

func promisesOfOpenAPI(document []byte) ([]promise, error) {
	var api openAPI
	if err := json.Unmarshal(document, &api); err != nil {
		return nil, err
	}
	var promises []promise
	for path, operations := range api.Paths {
		for method, op := range operations {
			promises = append(promises, op.promises("API route "+strings.ToUpper(method)+" "+path)...)
		}
	}
	for name, s := range api.Components.Schemas {
		if strings.HasSuffix(name, "Request") {
			// In a request, a required field is no promise, but a demand.
			promises = append(promises, s.demandPromises("schema "+name)...)
			s.Required = nil
		}
		promises = append(promises, s.promises("schema "+name)...)
	}
	return promises, nil
}

// demandPromises lists each set of fields that is enough for a request, so that a
// later version may demand fewer, and no others.
func (s schema) demandPromises(name string) []promise {
	sets := [][]string{s.Required}
	for field := range s.Properties {
		if slices.Contains(s.Required, field) {
			continue
		}
		for _, set := range sets {
			sets = append(sets, append(slices.Clone(set), field))
		}
	}
	promises := make([]promise, len(sets))
	for i, set := range sets {
		promises[i] = promisef("%s needs only %s", name, slices.Sorted(slices.Values(set)))
	}
	return promises
}

func (op operation) promises(route string) []promise {
	promises := []promise{promisef("%s is called %s", route, op.OperationID)}
	var required []string
	for _, parameter := range op.Parameters {
		promises = append(promises, parameter.Schema.promises(route+" "+parameter.In+" parameter "+parameter.Name)...)
		if parameter.Required {
			required = append(required, parameter.Name)
		}
	}
	slices.Sort(required)
	promises = append(promises, promisef("%s needs only %s", route, required))
	promises = append(promises, op.RequestBody.promises(route+" body")...)
	for status, response := range op.Responses {
		promises = append(promises, response.promises(route+" answer "+status)...)
	}
	return promises
}

func (b body) promises(name string) []promise {
	var promises []promise
	for mediaType, content := range b.Content {
		promises = append(promises, content.Schema.promises(name+" as "+mediaType)...)
	}
	return promises
}

func (s schema) promises(name string) []promise {
	var promises []promise
	for _, choice := range s.AnyOf {
		promises = append(promises, choice.promises(name)...)
	}
	if len(s.AnyOf) == 0 {
		promises = append(promises, promisef("%s is of type %q", name, s.Type+s.Ref))
	}
	for _, value := range s.Enum {
		promises = append(promises, promisef("%s may be %q", name, value))
	}
	for _, field := range s.Required {
		promises = append(promises, promisef("%s.%s is always there", name, field))
	}
	for field, member := range s.Properties {
		promises = append(promises, member.promises(name+"."+field)...)
	}
	if s.Items != nil {
		promises = append(promises, s.Items.promises(name+"[]")...)
	}
	if s.AdditionalProperties != nil {
		promises = append(promises, s.AdditionalProperties.promises(name+".*")...)
	}
	return promises
}
