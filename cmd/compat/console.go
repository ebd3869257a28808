package main

import (
	"context"
	"go/constant"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

var (
	routePattern = regexp.MustCompile(`^(GET|POST) /\S*$`)
	routeLabel   = regexp.MustCompile(`waymark_http_requests_total\{route="([^"]*)"`)
)

// consoleRoutes returns the route patterns that package web spells out.
func (v *version) consoleRoutes(ctx context.Context) ([]string, error) {
	loaded, err := v.load(ctx, packages.NeedTypes|packages.NeedSyntax|packages.NeedTypesInfo, "./web")
	if err != nil {
		return nil, err
	}
	var routes []string
	for _, expression := range loaded[0].TypesInfo.Types {
		if expression.Value == nil || expression.Value.Kind() != constant.String {
			continue
		}
		if text := constant.StringVal(expression.Value); routePattern.MatchString(text) {
			routes = append(routes, text)
		}
	}
	slices.Sort(routes)
	return slices.Compact(routes), nil
}

// consolePromises asks a server for each of the release's routes, as each role,
// and lists the routes that exist and the roles that they admit.
func consolePromises(ctx context.Context, v *version, s *sample) ([]promise, error) {
	server, err := s.serveCopy(ctx, v)
	if err != nil {
		return nil, err
	}
	defer server.stop()

	var promises []promise
	for _, role := range []string{"anyone", "viewer", "author", "admin"} {
		for _, route := range s.consoleRoutes {
			if route == "POST /sign-out" && role != "anyone" {
				continue // It would end the session that the other routes are asked with.
			}
			answer, err := server.send(ctx, strings.TrimSuffix(route, "{$}"), s.sessions[role], "")
			if err != nil {
				return nil, err
			}
			if answer.admitted() {
				promises = append(promises, promisef("console route %s admits %s", route, role))
			}
		}
	}

	// A route may answer 404 itself. The metrics tell which patterns took a request.
	metrics, err := server.callAPI(ctx, "GET /metrics", "")
	if err != nil {
		return nil, err
	}
	for _, route := range s.consoleRoutes {
		counted := func(label [][]byte) bool { return string(label[1]) == route }
		if slices.ContainsFunc(routeLabel.FindAllSubmatch(metrics, -1), counted) {
			promises = append(promises, promisef("console route %s exists", route))
		}
	}
	return promises, nil
}

func (a answer) admitted() bool {
	sentToSignIn := strings.HasPrefix(a.header.Get("Location"), "/sign-in")
	return a.status != http.StatusUnauthorized && a.status != http.StatusForbidden && !sentToSignIn
}
