package envform

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waymark/waymark/resolver"
)

// A setting is a field that stands for one property.
type setting struct {
	name    string
	oldName string // which Sling reads while the property is empty
	read    func(lines []string) (resolver.Value, error)
}

func settings() []setting {
	return []setting{
		{name: MapLocation, read: readMapLocation},
		{name: Variables, read: readVariables},
		{name: SearchPath, read: readPaths},
		{name: Namespaces, read: readNamespaces},
		{name: Mangle, read: readTick},
		{name: VanityPaths, read: readTick},
		{name: VanityPrecedence, read: readTick},
		{name: VanityStatus, read: readStatus},
		{name: VanityAllow, oldName: prefix + "vanitypath.whitelist", read: readPaths},
		{name: VanityDeny, oldName: prefix + "vanitypath.blacklist", read: readPaths},
	}
}

// Plan returns the properties that the form gives its environment, and the
// problems that stand in the way: by field, or by the [Rows.ID] of a row.
func (f Form) Plan(site *resolver.Snapshot) (resolver.Props, map[string]error) {
	props, problems := Stored(site.Tree(), f.Source), map[string]error{}
	stored := Open(f.Source, props)
	if f.New {
		if err := checkName(f.Text[Name], site); err != nil {
			problems[Name] = err
		}
	}
	for _, s := range settings() {
		typed := lines(f.Text[s.name])
		if slices.Equal(typed, lines(stored.Text[s.name])) {
			continue
		}
		value, err := s.read(typed)
		if err == nil {
			err = checkVisible(typed...)
		}
		if err != nil {
			problems[s.name] = err
			continue
		}
		props = props.Without(s.oldName).With(s.name, value)
	}
	for _, list := range [][2]Rows{{f.Rules, stored.Rules}, {f.Virtual, stored.Virtual}} {
		typed, was := list[0], list[1]
		for i := range typed.List {
			if err := typed.check(i); err != nil {
				problems[typed.ID(i)] = err
			}
		}
		if !slices.Equal(typed.texts(), was.texts()) {
			props = props.With(typed.Property(), resolver.Texts(typed.texts()...))
		}
	}
	return props, problems
}

const maxNameLength = 64

var (
	runModes  = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*$`)
	namespace = regexp.MustCompile(`^\pL[\pL\d._-]*$`)
)

func checkName(name string, site *resolver.Snapshot) error {
	if len(name) > maxNameLength || !runModes.MatchString(name) {
		return fmt.Errorf("give a name such as stage or prod.publish: up to %d letters, digits and dashes, with dots between run modes", maxNameLength)
	}
	if taken, err := site.Resolver(name); err == nil {
		return fmt.Errorf("there is an environment %s already: choose another name", taken.Name())
	}
	return nil
}

func checkVisible(texts ...string) error {
	for _, text := range texts {
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Cf) }) {
			return fmt.Errorf("%.80q holds an invisible character: type it afresh", text)
		}
	}
	return nil
}

func readTick(lines []string) (resolver.Value, error) { return resolver.Bool(len(lines) > 0), nil }

func readMapLocation(lines []string) (resolver.Value, error) {
	path := strings.TrimRightFunc(strings.Join(lines, "\n"), func(r rune) bool { return r == '/' || unicode.IsSpace(r) })
	if !strings.HasPrefix(path, "/") {
		return resolver.Value{}, errors.New("give the path of a folder, such as /etc/map")
	}
	if resolver.Within(resolver.EnvironmentsPath, path) || resolver.Within(path, resolver.EnvironmentsPath) {
		return resolver.Value{}, fmt.Errorf("the environments themselves are kept in %s: choose a folder apart from that", resolver.EnvironmentsPath)
	}
	return resolver.Text(path), resolver.CheckPath(path)
}

// Statuses returns the statuses that a redirect may have.
func Statuses() []string { return []string{"301", "302", "300", "303", "307", "308"} }

func readStatus(lines []string) (resolver.Value, error) {
	text := strings.Join(lines, "")
	status, err := strconv.ParseInt(text, 10, 64)
	if err != nil || !slices.Contains(Statuses(), text) {
		return resolver.Value{}, fmt.Errorf("%.40q is not a redirect status: use one of %s", text, strings.Join(Statuses(), ", "))
	}
	return resolver.Long(status), nil
}

func readPaths(lines []string) (resolver.Value, error) {
	for _, line := range lines {
		if !strings.HasPrefix(line, "/") || strings.Contains(strings.ReplaceAll(line, " ", ""), ",/") {
			return resolver.Value{}, fmt.Errorf("%.80q is not one path: put each on a line of its own, with a slash in front", line)
		}
	}
	return resolver.Texts(lines...), nil
}

func readNamespaces(lines []string) (resolver.Value, error) {
	for _, line := range lines {
		if !namespace.MatchString(line) {
			return resolver.Value{}, fmt.Errorf("%.80q is not a prefix: put each on a line of its own, such as jcr, with no colon", line)
		}
	}
	return resolver.Texts(lines...), nil
}

// readVariables drops the spaces around "=", which Sling would take for part of the name and the value.
func readVariables(lines []string) (resolver.Value, error) {
	pairs, seen := slices.Clone(lines), map[string]bool{}
	for i, line := range lines {
		name, value, _ := strings.Cut(line, "=")
		switch name, value = strings.TrimSpace(name), strings.TrimSpace(value); {
		case strings.HasPrefix(line, "#"):
		case name == "" || value == "":
			return resolver.Value{}, fmt.Errorf("%.80q would be ignored: write it as name=value", line)
		case seen[name]:
			return resolver.Value{}, fmt.Errorf("the variable %.80q is given twice: keep one", name)
		default:
			pairs[i], seen[name] = name+"="+value, true
		}
	}
	return resolver.Texts(pairs...), nil
}
