package api

import "reflect"

// administering completes an operation by which an admin changes people.
func administering(op operation) operation {
	op.refusals = []int{403, 404, 409}
	if op.body != nil {
		op.refusals = append(op.refusals, 413)
	}
	return op
}

func peopleOperations() map[string]operation {
	name := []parameter{textParameter("name", "The name of the user or group").inPath()}
	return map[string]operation{
		"GET /api/v1/users": {id: "listUsers", summary: "List the users", answer: reflect.TypeFor[usersAnswer](), refusals: []int{403}},
		"POST /api/v1/users": administering(operation{
			id: "addUser", summary: "Add a user, with a one-time link", body: reflect.TypeFor[addUserRequest](), answer: reflect.TypeFor[linkAnswer](),
		}),
		"PATCH /api/v1/users/{name}": administering(operation{
			id: "editUser", summary: "Change a user", parameters: name, body: reflect.TypeFor[editUserRequest](), answer: reflect.TypeFor[person](),
		}),
		"DELETE /api/v1/users/{name}": administering(operation{
			id: "removeUser", summary: "Remove a user", parameters: name, answer: reflect.TypeFor[done](),
		}),
		"POST /api/v1/users/{name}/reset": administering(operation{
			id: "resetUser", summary: "Make a one-time link that sets a user's password", parameters: name, answer: reflect.TypeFor[linkAnswer](),
		}),
		"GET /api/v1/groups": {id: "listGroups", summary: "List the groups", answer: reflect.TypeFor[groupsAnswer](), refusals: []int{403}},
		"POST /api/v1/groups": administering(operation{
			id: "addGroup", summary: "Add a group", body: reflect.TypeFor[addGroupRequest](), answer: reflect.TypeFor[group](),
		}),
		"PATCH /api/v1/groups/{name}": administering(operation{
			id: "editGroup", summary: "Change a group's grants", parameters: name, body: reflect.TypeFor[editGroupRequest](), answer: reflect.TypeFor[group](),
		}),
		"DELETE /api/v1/groups/{name}": administering(operation{
			id: "removeGroup", summary: "Remove a group", parameters: name, answer: reflect.TypeFor[done](),
		}),
		"GET /api/v1/audit": {
			id: "listAudit", summary: "List the changes to people and rights", answer: reflect.TypeFor[auditAnswer](), refusals: []int{403},
			parameters: paged(textParameter("user", "Only changes to this user"), textParameter("group", "Only changes to this group")),
		},
	}
}

func accountOperations() map[string]operation {
	id := textParameter("id", "The id that the account lists").inPath()
	user := textParameter("user", "For admins: a user other than the caller")
	return map[string]operation{
		"GET /api/v1/access": {
			id: "getAccess", summary: "Say what a user may do on a page, and why", answer: reflect.TypeFor[accessAnswer](),
			parameters: []parameter{textParameter("path", "A repository path").required(), user}, refusals: []int{403, 404},
		},
		"GET /api/v1/account": {id: "getAccount", summary: "Read the caller's rights, sessions and tokens", answer: reflect.TypeFor[person]()},
		"POST /api/v1/tokens": {
			id: "addToken", summary: "Make a token for the caller", body: reflect.TypeFor[tokenRequest](), answer: reflect.TypeFor[tokenAnswer](),
			refusals: []int{413},
		},
		"DELETE /api/v1/tokens/{id}": {
			id: "revokeToken", summary: "Revoke a token", parameters: []parameter{id, user}, answer: reflect.TypeFor[done](), refusals: []int{403, 404},
		},
		"DELETE /api/v1/sessions/{id}": {
			id: "endSession", summary: "End one of the caller's sessions", parameters: []parameter{id}, answer: reflect.TypeFor[done](), refusals: []int{404},
		},
	}
}
