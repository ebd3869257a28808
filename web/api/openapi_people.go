package api

import "reflect"

// changesPeople completes an operation by which an admin changes people.
func changesPeople(op operation) operation {
	op.errorStatuses = []int{403, 404, 409}
	if op.body != nil {
		op.errorStatuses = append(op.errorStatuses, 413)
	}
	return op
}

func peopleOperations() map[string]operation {
	name := []parameter{textParameter("name", "The name of the user or group").inPath()}
	return map[string]operation{
		"GET /api/v1/users": {
			id:            "listUsers",
			summary:       "List the users",
			response:      reflect.TypeFor[usersResponse](),
			errorStatuses: []int{403},
		},
		"POST /api/v1/users": changesPeople(operation{
			id:       "addUser",
			summary:  "Add a user, with a one-time link",
			body:     reflect.TypeFor[addUserRequest](),
			response: reflect.TypeFor[passwordLinkResponse](),
		}),
		"PATCH /api/v1/users/{name}": changesPeople(operation{
			id:         "editUser",
			summary:    "Change a user",
			parameters: name,
			body:       reflect.TypeFor[editUserRequest](),
			response:   reflect.TypeFor[userResponse](),
		}),
		"DELETE /api/v1/users/{name}": changesPeople(operation{
			id:         "removeUser",
			summary:    "Remove a user",
			parameters: name,
			response:   reflect.TypeFor[emptyResponse](),
		}),
		"POST /api/v1/users/{name}/reset": changesPeople(operation{
			id:         "resetUser",
			summary:    "Make a one-time link that sets a user's password",
			parameters: name,
			response:   reflect.TypeFor[passwordLinkResponse](),
		}),
		"GET /api/v1/groups": {
			id:            "listGroups",
			summary:       "List the groups",
			response:      reflect.TypeFor[groupsResponse](),
			errorStatuses: []int{403},
		},
		"POST /api/v1/groups": changesPeople(operation{
			id:       "addGroup",
			summary:  "Add a group",
			body:     reflect.TypeFor[addGroupRequest](),
			response: reflect.TypeFor[group](),
		}),
		"PATCH /api/v1/groups/{name}": changesPeople(operation{
			id:         "editGroup",
			summary:    "Change a group's grants or claim values",
			parameters: name,
			body:       reflect.TypeFor[editGroupRequest](),
			response:   reflect.TypeFor[group](),
		}),
		"DELETE /api/v1/groups/{name}": changesPeople(operation{
			id:         "removeGroup",
			summary:    "Remove a group",
			parameters: name,
			response:   reflect.TypeFor[emptyResponse](),
		}),
		"GET /api/v1/audit": {
			id:      "listAudit",
			summary: "List the changes to people and rights",
			parameters: paged(
				textParameter("user", "Only changes to this user"),
				textParameter("group", "Only changes to this group"),
			),
			response:      reflect.TypeFor[auditResponse](),
			errorStatuses: []int{403},
		},
	}
}

func accountOperations() map[string]operation {
	id := textParameter("id", "The id that the account lists").inPath()
	user := textParameter("user", "For admins: a user other than the caller")
	return map[string]operation{
		"GET /api/v1/access": {
			id:            "getAccess",
			summary:       "Say what a user may do on a page, and why",
			parameters:    []parameter{textParameter("path", "A repository path").required(), user},
			response:      reflect.TypeFor[accessResponse](),
			errorStatuses: []int{403, 404},
		},
		"GET /api/v1/account": {
			id:       "getAccount",
			summary:  "Read the caller's rights, sessions and tokens",
			response: reflect.TypeFor[userResponse](),
		},
		"POST /api/v1/tokens": {
			id:            "addToken",
			summary:       "Make a token for the caller",
			body:          reflect.TypeFor[tokenRequest](),
			response:      reflect.TypeFor[tokenResponse](),
			errorStatuses: []int{413},
		},
		"DELETE /api/v1/tokens/{id}": {
			id:            "revokeToken",
			summary:       "Revoke a token",
			parameters:    []parameter{id, user},
			response:      reflect.TypeFor[emptyResponse](),
			errorStatuses: []int{403, 404},
		},
		"DELETE /api/v1/sessions/{id}": {
			id:            "endSession",
			summary:       "End one of the caller's sessions",
			parameters:    []parameter{id},
			response:      reflect.TypeFor[emptyResponse](),
			errorStatuses: []int{404},
		},
	}
}
