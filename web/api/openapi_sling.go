package api

import "reflect"

// These types only describe request bodies, as those in openapi_requests.go do.

type deployRequest struct {
	DryRun   bool   `json:"dryRun,omitempty"`
	Revision uint64 `json:"revision,omitempty"`
}

type choiceRequest struct {
	Kind string `json:"kind" enum:"page property rule rule-order setting"`
	Path string `json:"path"`
	Prop string `json:"prop,omitempty"`
	Side string `json:"side" enum:"ours server"`
}

type compareRequest struct {
	Env  string   `json:"env,omitempty"`
	URLs []string `json:"urls,omitempty"`
}

func slingOperations() map[string]operation {
	return map[string]operation{
		"GET /api/v1/server": {
			id:            "getServer",
			summary:       "Say how the store stands to the connected Sling",
			parameters:    paged(),
			response:      reflect.TypeFor[slingResponse](),
			errorStatuses: []int{404},
		},
		"POST /api/v1/server/pull": {
			id:            "pull",
			summary:       "Bring in the connected Sling's pages, rules and settings",
			body:          reflect.TypeFor[PullRequest](),
			response:      reflect.TypeFor[PullAnswer](),
			errorStatuses: []int{403, 404, 409, 413, 502},
		},
		"POST /api/v1/server/choose": {
			id:            "choose",
			summary:       "Settle a conflict with the connected Sling",
			body:          reflect.TypeFor[choiceRequest](),
			response:      reflect.TypeFor[choiceResponse](),
			errorStatuses: []int{403, 404, 409, 413},
		},
		"POST /api/v1/server/deploy": {
			id:            "deploy",
			summary:       "Send the connected Sling what differs",
			body:          reflect.TypeFor[deployRequest](),
			response:      reflect.TypeFor[DeployAnswer](),
			errorStatuses: []int{403, 404, 409, 413, 502},
		},
		"POST /api/v1/server/compare": {
			id:            "compare",
			summary:       "Hold the connected Sling's answers against Waymark's",
			body:          reflect.TypeFor[compareRequest](),
			response:      reflect.TypeFor[CompareAnswer](),
			errorStatuses: []int{403, 404, 409, 413, 502},
		},
	}
}
