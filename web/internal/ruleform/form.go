package ruleform

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A Field is the name of one of a form's controls.
type Field string

// The fields.
const (
	FieldURL       Field = "url"
	FieldScope     Field = "scope"
	FieldAction    Field = "do"
	FieldTree      Field = "tree"
	FieldFallbacks Field = "fallbacks"
	FieldTarget    Field = "target"
	FieldStatus    Field = "status"
	FieldKeepRest  Field = "keep"
	FieldAlsoHTTP  Field = "http"

	FieldName      Field = "name"
	FieldChoices   Field = "choices" // all the rows, whose controls are value-N and to-N
	FieldPatterns  Field = "patterns"
	FieldOtherwise Field = "otherwise"
	FieldAnswer    Field = "answer"

	FieldNode      Field = "node"
	FieldMatch     Field = "match"
	FieldInternal  Field = "internal"
	FieldRedirect  Field = "redirect"
	FieldRawStatus Field = "raw-status"
)

// The values of FieldAction and FieldScope. An action may also name a built-in plugin.
const (
	Serve    = "serve"
	Redirect = "redirect"
	Below    = "below"
	Exact    = "exact"
)

// Friendly is a rule in plain terms, as typed.
type Friendly struct {
	URL, Scope, Action string
	Tree, Fallbacks    string
	Target, Status     string
	KeepRest           bool
	Chooser            Chooser // counts if Action names a plugin
}

func blankFriendly(url string) Friendly {
	return Friendly{URL: url, Scope: Below, Action: Serve, Status: "301", KeepRest: true}
}

// Raw is a rule's node and its Sling properties, as typed.
type Raw struct{ Node, Match, Internal, Redirect, Status string }

// A Form is the editor of one node.
type Form struct {
	Path     string // empty for a new rule
	Friendly Friendly
	Raw      Raw
	AlsoHTTP bool // redirect an https host's http address, and keep that in step with it

	// Digests of the halves as they were opened, which tell what the user has
	// edited, and whether somebody else has. SeenFriendly is empty if the
	// friendly fields cannot express the node.
	SeenFriendly, SeenRaw string
}

// Blank returns the form for a new host.
func Blank() Form { return Form{Friendly: blankFriendly(""), AlsoHTTP: true}.opened() }

// BlankBelow returns the form for a new rule below a host's node. Below a
// pattern, only Sling's properties can say what the rule is for.
func BlankBelow(r *resolver.Resolver, host string) Form {
	f := Form{Raw: Raw{Node: freePath(r, host, "rule")}}
	if origin := Summarize(r, host).Origin; origin != "" && !hasPlaceholder(r, host) {
		f.Friendly = blankFriendly(origin + "/")
		f.Friendly.Scope, f.Friendly.Action = Exact, Redirect
	}
	return f.opened()
}

// PlainRedirect returns the form for a new rule that redirects exactly one URL.
func PlainRedirect(from, to, status string) Form {
	return Form{Friendly: Friendly{URL: from, Scope: Exact, Action: Redirect, Target: to, Status: status}}
}

// Open returns the form for a node of the map tree, or for the child that
// holds its rule.
func Open(r *resolver.Resolver, path string) Form { return open(r, catchAll(r, path)) }

func open(r *resolver.Resolver, path string) Form {
	f := Form{Path: path, Raw: readRaw(r, path), AlsoHTTP: HTTPRedirect(r, path) != ""}
	if in, ok := read(r, path); ok {
		f.Friendly = in.fields()
	} else if fields, ok := readPlugin(r, path); ok {
		f.Friendly = fields
	}
	return f.opened()
}

func (f Form) opened() Form {
	f.SeenRaw = digest(f.Raw)
	if f.Friendly != (Friendly{}) {
		f.SeenFriendly = digest(f.Friendly)
	}
	return f
}

// Parse reads a submitted form.
func Parse(values url.Values) Form {
	text := func(field Field) string { return strings.TrimSpace(values.Get(string(field))) }
	area := func(field Field) string { return strings.Join(lines(text(field)), "\n") }
	return Form{
		Path: values.Get("path"),
		Friendly: Friendly{
			URL: text(FieldURL), Scope: text(FieldScope), Action: text(FieldAction),
			Tree: text(FieldTree), Fallbacks: area(FieldFallbacks),
			Target: text(FieldTarget), Status: text(FieldStatus), KeepRest: text(FieldKeepRest) != "",
			Chooser: parseChooser(text),
		},
		Raw:          Raw{text(FieldNode), text(FieldMatch), area(FieldInternal), text(FieldRedirect), text(FieldRawStatus)},
		AlsoHTTP:     text(FieldAlsoHTTP) != "",
		SeenFriendly: values.Get("seen"),
		SeenRaw:      values.Get("seen-raw"),
	}
}

func digest[Half Friendly | Raw](half Half) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", half))
	return fmt.Sprintf("%x", sum[:8])
}

// IsFriendly reports whether the form has its friendly half.
func (f Form) IsFriendly() bool { return f.SeenFriendly != "" }

func (f Form) editsFriendly() bool { return f.IsFriendly() && digest(f.Friendly) != f.SeenFriendly }

// EditsRaw reports whether the user has edited the Sling properties.
func (f Form) EditsRaw() bool { return f.SeenRaw != "" && digest(f.Raw) != f.SeenRaw }

// Edited reports whether the user has edited either half.
func (f Form) Edited() bool { return f.editsFriendly() || f.EditsRaw() }

// Rebase carries the user's typing over to the node as it is now, and reports
// whether that differs from what they opened. If the node is gone, the form
// becomes that of a new rule.
func (f Form) Rebase(r *resolver.Resolver) (rebased Form, stale bool) {
	if f.Path == "" {
		return f, false
	}
	now := Blank()
	if _, ok := r.Rule(f.Path); ok {
		now = open(r, f.Path)
	}
	if now.SeenRaw == f.SeenRaw && now.SeenFriendly == f.SeenFriendly {
		return f, false
	}
	gone := now.Path == ""
	if f.editsFriendly() || gone && f.IsFriendly() && !f.EditsRaw() {
		now.Friendly = f.Friendly
		if !now.IsFriendly() {
			now.SeenFriendly = f.SeenFriendly
		}
	}
	if f.EditsRaw() || gone && !f.IsFriendly() {
		now.Raw = f.Raw
	}
	now.AlsoHTTP = now.AlsoHTTP && f.AlsoHTTP && !gone
	return now, true
}

// A Problem is what is wrong with a field, in words fit for users.
type Problem struct {
	Message string
	Rule    string // the path of the rule that is in the way, if one is
}

// Problems holds the first problem of each field that has one.
type Problems map[Field]Problem

func (p Problems) add(field Field, err error) {
	if _, taken := p[field]; err != nil && !taken {
		p[field] = Problem{Message: err.Error()}
	}
}

func refuse(field Field, rule, format string, args ...any) Problems {
	return Problems{field: {fmt.Sprintf(format, args...), rule}}
}
