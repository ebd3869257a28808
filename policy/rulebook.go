package policy

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/casbin/casbin/v2"
	"github.com/casbin/casbin/v2/model"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// accessModel lets a subject do what it, its groups or its roles may do in a
// subtree, provided that it also has the role which the row needs.
const accessModel = `
[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act, needs
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.act == p.act && covers(p.obj, r.obj) && g(r.sub, p.sub) && g(r.sub, p.needs)
`

const (
	actRead       = "read"
	actEdit       = "edit"
	actAdminister = "administer"
)

// Subjects carry their kind, so that a user named "admin" is not the role.
func userSubject(name string) string     { return "user:" + name }
func groupSubject(name string) string    { return "group:" + name }
func roleSubject(role store.Role) string { return "role:" + string(role) }

// covers reports whether a grant reaches a path. Casbin's own matchers read
// parts of content paths as patterns.
func covers(grant, path string) bool {
	return resolver.Within(path, grant) && resolver.CheckPath(path) == nil
}

// A rulebook is one version of the store's people, loaded into Casbin.
type rulebook struct {
	people    *store.People
	enforcer  func() (*casbin.SyncedEnforcer, error)
	standings sync.Map // by user: each question to Casbin reads every row
}

// A standing is what Casbin says of one user.
type standing struct {
	active, admin bool
	grants        []string // sorted
}

func (p *Policy) currentRulebook() *rulebook {
	people := p.store.People()
	if book := p.rulebook.Load(); book != nil && book.people == people {
		return book
	}
	book := &rulebook{people: people}
	book.enforcer = sync.OnceValues(book.load)
	p.rulebook.Store(book)
	return book
}

func (b *rulebook) load() (*casbin.SyncedEnforcer, error) {
	m, err := model.NewModelFromString(accessModel)
	if err != nil {
		return nil, err
	}
	enforcer, err := casbin.NewSyncedEnforcer(m)
	if err != nil {
		return nil, err
	}
	enforcer.AddFunction("covers", func(args ...any) (any, error) {
		grant, _ := args[0].(string)
		path, _ := args[1].(string)
		return covers(grant, path), nil
	})
	permissions, memberships := b.rows()
	_, permissionsErr := enforcer.AddPoliciesEx(permissions)
	_, membershipsErr := enforcer.AddGroupingPoliciesEx(memberships)
	return enforcer, errors.Join(permissionsErr, membershipsErr)
}

func (b *rulebook) rows() (permissions, memberships [][]string) {
	admin, author, viewer := roleSubject(store.Admin), roleSubject(store.Author), roleSubject(store.Viewer)
	permissions = [][]string{{viewer, "/", actRead, viewer}, {admin, "/", actAdminister, admin}}
	memberships = [][]string{{admin, author}, {author, viewer}}
	grant := func(subject string, paths []string) {
		for _, path := range paths {
			permissions = append(permissions, []string{subject, path, actEdit, author})
		}
	}
	for _, group := range b.people.Groups() {
		grant(groupSubject(group.Name), group.Grants)
	}
	for _, user := range b.people.Users() {
		if user.Disabled {
			continue
		}
		subject := userSubject(user.Name)
		grant(subject, user.Grants)
		memberships = append(memberships, []string{subject, roleSubject(user.Role)})
		for _, group := range user.Groups {
			memberships = append(memberships, []string{subject, groupSubject(group)})
		}
	}
	return permissions, memberships
}

func (b *rulebook) standing(name string) (standing, error) {
	user, ok := b.people.User(name)
	if !ok {
		return standing{}, nil
	}
	cached, _ := b.standings.Load(user.Name)
	if s, ok := cached.(standing); ok {
		return s, nil
	}
	s, err := b.ask(userSubject(user.Name))
	if err != nil {
		return standing{}, fmt.Errorf("reading the rights of %s: %w", name, err)
	}
	b.standings.Store(user.Name, s)
	return s, nil
}

func (b *rulebook) ask(subject string) (standing, error) {
	enforcer, err := b.enforcer()
	if err != nil {
		return standing{}, err
	}
	rows, err := enforcer.GetImplicitPermissionsForUser(subject)
	may := func(act, path string) bool {
		allowed, enforceErr := enforcer.Enforce(subject, path, act)
		err = errors.Join(err, enforceErr)
		return allowed
	}
	s := standing{active: may(actRead, "/"), admin: may(actAdminister, "/")}
	for _, row := range rows {
		if path, act := row[1], row[2]; act == actEdit && may(actEdit, path) {
			s.grants = append(s.grants, path)
		}
	}
	slices.Sort(s.grants)
	s.grants = slices.Compact(s.grants)
	return s, err
}
