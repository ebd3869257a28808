package api

import (
	"maps"
	"mime"
	"reflect"

	"github.com/waymark/waymark/store/format"
)

// An operation is what the OpenAPI document says of a route.
type operation struct {
	id, summary  string
	public       bool // it needs no token, and refuses nothing
	forcible     bool // its 409 may be that of a change that lacks only force
	parameters   []parameter
	body, answer reflect.Type // as JSON
	upload       *message     // a body that is not JSON
	files        []string     // the media types of answers that no Go type describes
	refusals     []int        // besides 401, 422 and 500
}

// operations returns one for each route, by method and path.
func operations() map[string]operation {
	all := map[string]operation{}
	for _, part := range []map[string]operation{
		serverOperations(), questionOperations(), changeOperations(), shortURLOperations(),
		reportOperations(), transferOperations(), peopleOperations(), accountOperations(),
	} {
		maps.Copy(all, part)
	}
	return all
}

func serverOperations() map[string]operation {
	return map[string]operation{
		"GET /healthz": {
			id: "getHealth", summary: "Say that the server is up", public: true, answer: reflect.TypeFor[healthAnswer](),
		},
		"GET /metrics":             {id: "getMetrics", summary: "Give the metrics to Prometheus", files: []string{"text/plain"}, refusals: []int{404}},
		"GET /api/v1/openapi.json": {id: "getOpenAPI", summary: "Describe the API", public: true, files: []string{jsonType}},
		"GET /api/v1/gateways": {
			id: "listGateways", summary: "List the gateways that follow this server", answer: reflect.TypeFor[gatewaysAnswer](),
		},
		"GET /api/v1/environments": {
			id: "listEnvironments", summary: "List the environments with their settings", answer: reflect.TypeFor[environmentsAnswer](),
		},
	}
}

func questionOperations() map[string]operation {
	question := func(own ...parameter) []parameter {
		return append(own, envParameter(), flagParameter("trace", "Add the steps"),
			textParameter(headerParameter, "A request header for plugins, as Name: value").repeatable())
	}
	return map[string]operation{
		"GET /api/v1/resolve": {
			id: "resolve", summary: "Say where a URL leads", answer: reflect.TypeFor[ResolveAnswer](), refusals: []int{404},
			parameters: question(textParameter("url", "A URL, or a path on http://localhost").required()),
		},
		"GET /api/v1/map": {
			id: "map", summary: "Give the links to a path", answer: reflect.TypeFor[MapAnswer](), refusals: []int{404},
			parameters: question(textParameter("path", "A repository path").required(), textParameter("request", "The URL of the page that holds the link")),
		},
		"GET /api/v1/nodes/{path...}": {
			id: "getNode", summary: "Read a node and list its children", answer: reflect.TypeFor[nodeAnswer](), refusals: []int{404},
			parameters: paged(textParameter("path", "A repository path without its first slash; the others may be percent-encoded").inPath()),
		},
		"GET /api/v1/find": {
			id: "findNodes", summary: "Find nodes", answer: reflect.TypeFor[FindAnswer](), refusals: []int{404},
			parameters: []parameter{
				textParameter("root", "The subtree to search"), textParameter("type", "A resource type"),
				textParameter("property", "A property that the node has"), textParameter("value", "A value of that property"),
				textParameter("q", "Text to look for"), flagParameter("pages", "Find only pages"),
				textParameter("cursor", "The nextCursor of the answer before"), limitParameter(), envParameter(),
			},
		},
	}
}

// changing completes an operation that makes a revision.
func changing(op operation) operation {
	op.answer, op.refusals, op.forcible = reflect.TypeFor[changeAnswer](), []int{403, 404, 409, 413}, true
	return op
}

func changeOperations() map[string]operation {
	number := numberParameter("n", "The revision").inPath()
	return map[string]operation{
		"POST /api/v1/changes": changing(operation{
			id: "change", summary: "Change nodes, all of them or none", body: reflect.TypeFor[changeRequest](),
		}),
		"GET /api/v1/revisions": {
			id: "listRevisions", summary: "List the history, newest first", answer: reflect.TypeFor[revisionsAnswer](),
			parameters: []parameter{
				textParameter("path", "Only revisions that touched this path"), textParameter("author", "Only this user's revisions"),
				numberParameter("before", "The nextBefore of the page before"), limitParameter(),
			},
		},
		"GET /api/v1/revisions/{n}": {
			id: "getRevision", summary: "Read a revision's edits", answer: reflect.TypeFor[revisionAnswer](),
			parameters: paged(number), refusals: []int{404},
		},
		"POST /api/v1/revisions/{n}/revert": changing(operation{
			id: "revert", summary: "Undo a revision", parameters: []parameter{number}, body: reflect.TypeFor[changeOptions](),
		}),
	}
}

func shortURLOperations() map[string]operation {
	return map[string]operation{
		"GET /api/v1/short-urls": {
			id: "listShortURLs", summary: "List aliases, vanity paths and redirects", answer: reflect.TypeFor[shortURLsAnswer](), refusals: []int{404},
			parameters: paged(
				envParameter(), textParameter("q", "Text to look for"), textParameter("host", "Only those on this host"),
				textParameter("kind", "Only those of this kind", "alias", "vanity", "redirect"),
				textParameter("state", "Only those in this state", "works", "hidden", "conflict"),
				flagParameter("mine", "Only those that the caller may edit"),
				textParameter("sort", "url, target, kind or state; a minus in front reverses"),
			),
		},
		"POST /api/v1/short-urls": changing(operation{
			id: "addShortURL", summary: "Add a short URL", body: reflect.TypeFor[addShortURLRequest](),
		}),
		"POST /api/v1/short-urls/edit": changing(operation{
			id: "editShortURLs", summary: "Edit or delete short URLs", body: reflect.TypeFor[editShortURLsRequest](),
		}),
	}
}

func reportOperations() map[string]operation {
	return map[string]operation{
		"GET /api/v1/hosts": {
			id: "listHosts", summary: "Say where each host leads", answer: reflect.TypeFor[hostsAnswer](),
			parameters: paged(envParameter()), refusals: []int{404},
		},
		"GET /api/v1/findings": {
			id: "listFindings", summary: "List the problems of an environment", answer: reflect.TypeFor[findingsAnswer](),
			parameters: paged(envParameter()), refusals: []int{404},
		},
		"GET /api/v1/checks": {
			id: "runSavedChecks", summary: "Run the saved checks", answer: reflect.TypeFor[CheckAnswer](),
			parameters: []parameter{envParameter()}, refusals: []int{404},
		},
		"POST /api/v1/checks/run": {
			id: "runChecks", summary: "Run checks without saving them", body: reflect.TypeFor[checksRequest](), answer: reflect.TypeFor[CheckAnswer](),
			parameters: []parameter{envParameter()}, refusals: []int{404, 413},
		},
		"GET /api/v1/traffic": {
			id: "getTraffic", summary: "Give hits by day and by rule, and the most frequent 404s", answer: reflect.TypeFor[trafficAnswer](), refusals: []int{404},
			parameters: paged(
				envParameter(), textParameter("kind", "Only sources of this kind", "rule", "alias", "vanity"),
				textParameter("q", "Text to look for"), flagParameter("unused", "Only sources with no hits"),
			),
		},
	}
}

func transferOperations() map[string]operation {
	var formats, mediaTypes []string
	for _, info := range format.ExportFormats() {
		mediaType, _, _ := mime.ParseMediaType(info.MediaType) // They are constants.
		formats, mediaTypes = append(formats, string(info.Name)), append(mediaTypes, mediaType)
	}
	return map[string]operation{
		"POST /api/v1/import": {
			id: "importFiles", summary: "Import files", upload: importBody(), answer: reflect.TypeFor[format.Report](), refusals: []int{403, 404, 409, 413}, forcible: true,
			parameters: []parameter{
				textParameter("at", "The repository path of a lone file"), flagParameter("replace", "Remove what the files no longer hold"),
				flagParameter("dryRun", "Save nothing"), flagParameter("force", "Save in spite of new errors and failing checks"),
				envParameter(), textParameter("host", "The host of a list's bare paths"),
				textParameter("columns", "What a list's columns hold"), textParameter("name", "The file name of a body that is not a form"),
			},
		},
		"GET /api/v1/backup": {id: "getBackup", summary: "Download a copy of the store", files: []string{"application/octet-stream"}, refusals: []int{403}},
		"GET /api/v1/export": {
			id: "exportFile", summary: "Download an export", files: mediaTypes, refusals: []int{404, 413},
			parameters: []parameter{
				textParameter("format", "What to write", formats...).required(), envParameter(), textParameter("path", "The subtree to export"),
				flagParameter("notes", `Answer {"notes": [...]} in place of the file`),
			},
		},
	}
}
