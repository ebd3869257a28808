package web

import (
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/views"
)

func (s *Server) peopleRoutes() []route {
	return []route{
		{"GET /people", admins, s.showPeople},
		{"GET /people/user", admins, s.showUser},
		{"POST /people/user/add", admins, s.inviteUser},
		{"POST /people/user/role", admins, s.setRole},
		{"POST /people/user/disable", admins, s.disableUser},
		{"POST /people/user/enable", admins, s.enableUser},
		{"POST /people/user/join", admins, s.joinGroup},
		{"POST /people/user/leave", admins, s.leaveGroup},
		{"POST /people/user/reset", admins, s.resetUser},
		{"POST /people/user/remove", admins, s.removeUser},
		{"POST /people/user/revoke-token", admins, s.revokeUsersToken},
		{"GET /people/group", admins, s.showGroup},
		{"POST /people/group/add", admins, s.addGroup},
		{"POST /people/group/remove", admins, s.removeGroup},
		{"GET /people/grant", admins, s.showGrantPicker},
		{"POST /people/grant/add", admins, s.addGrant},
		{"POST /people/grant/remove", admins, s.removeGrant},
		{"GET /people/access", admins, s.showAccess},
		{"GET /people/audit", admins, s.showAudit},

		{"GET /account", viewers, s.showAccount},
		{"POST /account/password", viewers, s.changePassword},
		{"POST /account/sessions/end", viewers, s.endOwnSessions},
		{"POST /account/tokens/add", viewers, s.addOwnToken},
		{"POST /account/tokens/revoke", viewers, s.revokeOwnToken},
		{"GET /set-password", anyone, s.showSetPassword},
		{"POST /set-password", anyone, s.redeemLink},
	}
}

// registrar changes people as the visit's user.
func (s *Server) registrar(v *visit) store.Registrar { return s.policy.Administer(v.user.Name) }

// holderOf returns the user or group that a request is about.
func holderOf(v *visit) views.Holder {
	if group := v.field("group"); group != "" {
		return views.Holder{Name: group, Group: true}
	}
	return views.Holder{Name: v.field("user")}
}
