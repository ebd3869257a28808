package nginx

import (
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/store/format/internal/redirect"
	"github.com/waymark/waymark/store/format/internal/rewrite"
)

// A server reads the directives of one server block, in the order in which nginx
// tries them.
type server struct {
	*reader
	name       string // what $server_name stands for
	exceptions []rewrite.Exception
}

// A place is where a directive stands: the requests that get to it.
type place struct {
	scope         rewrite.Scope
	location      location
	isConditional bool
	guard         string // the variable that an "if" round it asks to be set
}

// row returns a row for all the requests that get to a place.
func (p place) row(line int) redirect.Row {
	row := p.scope.Row(line)
	row.Match = p.location.match
	row.Source = p.location.path
	row.IgnoreCase = p.location.ignoreCase
	if row.Match != redirect.Pattern {
		row.Source = mapkey.EscapePath(row.Source)
	}
	return row
}

func (r *reader) addServer(directives []*directive, scope rewrite.Scope) {
	s := server{reader: r, name: "$server_name"}
	if names := serverNames(directives); len(names) > 0 {
		s.name = names[0]
	}
	everywhere := place{scope: scope, location: location{match: redirect.Prefix, path: "/"}}
	if s.addDirectives(directives, everywhere) {
		scope = scope.Skipped("it never applies, since the return of its server answers first")
	}
	s.addLocations(directives, scope)
}

// addDirectives adds the directives that redirect, and reports whether one of them
// answers every request.
func (s *server) addDirectives(directives []*directive, at place) (answersAll bool) {
	for _, d := range directives {
		switch d.name {
		case "rewrite":
			s.addRewrite(d, at)
		case "return":
			s.addReturn(d, at)
			answersAll = true
			at.scope = at.scope.Skipped("it never applies, since the return in line %d answers first", d.line)
		case "break":
			s.except(at.row(d.line), false)
		case "if":
			s.addDirectives(d.children, at.within(d))
		case "include":
			s.addInclude(d)
		case "location": // It comes after all the other directives.
		default:
			if len(d.children) > 0 {
				inside := at
				inside.scope = at.scope.Skipped("it lies in the block %.40q, which is not read", d.name)
				s.addDirectives(d.children, inside)
			}
		}
	}
	return answersAll
}

func (r *reader) addInclude(d *directive) {
	name := strings.Join(d.arguments, " ")
	comesWithNginx := strings.HasSuffix(name, "mime.types") || strings.HasSuffix(name, "_params")
	if !comesWithNginx {
		r.list.AddInclude(d.line, name)
	}
}

func (s *server) except(row redirect.Row, isCertain bool) {
	s.exceptions = append(s.exceptions, rewrite.NewException(row, isCertain && row.Skip == nil))
}

// within returns the place inside an "if" block.
func (p place) within(block *directive) place {
	condition := strings.Join(block.arguments, " ")
	words := strings.Fields(strings.TrimSuffix(strings.TrimPrefix(condition, "("), ")"))
	p.isConditional = true
	isOnHost := len(words) == 3 && (words[0] == "$host" || words[0] == "$http_host")
	switch {
	case isOnHost && words[1] == "=":
		p.scope = p.scope.OnHosts(words[2:])
	case isOnHost && (words[1] == "~" || words[1] == "~*"):
		p.scope = p.scope.OnHostPatterns(words[2])
		p.location.names = nil
		if p.location.match == redirect.Pattern {
			p.scope = p.scope.Skipped("the pattern of its condition takes the place of its location's groups")
		}
	case len(words) == 1 || (len(words) == 2 && words[1] == "!="): // The second compares with "".
		p.guard = words[0]
	default:
		p.scope = p.scope.Skipped("it depends on the condition in line %d, %.80s, which a rule of Sling cannot ask for",
			block.line, condition)
	}
	return p
}

// addLocations adds the location blocks among the directives.
func (s *server) addLocations(directives []*directive, scope rewrite.Scope) {
	for _, l := range sortedLocations(directives) {
		at := place{scope: scope, location: l}
		switch {
		case l.err != nil:
			at.scope = scope.Skipped("%w", l.err)
		case slices.ContainsFunc(l.block.children, func(d *directive) bool { return d.name == "internal" }):
			at.scope = scope.Skipped("its location is internal")
		}
		s.addLocations(l.block.children, scope.Skipped("its location lies in another: move it out into the server"))
		first := len(s.list.Rows)
		answersAll := s.addDirectives(l.block.children, at)
		isRedirected := answersAll && slices.ContainsFunc(s.list.Rows[first:], isImported)
		if !isRedirected && !strings.HasPrefix(l.path, "@") {
			s.except(at.row(l.block.line), true)
		}
	}
}

func isImported(row redirect.Row) bool { return row.Skip == nil }
