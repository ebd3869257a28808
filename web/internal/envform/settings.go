package envform

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
)

// A setting is a field that stands for one property.
type setting struct {
	name    string
	oldName string // which Sling reads while the property is empty
	// read turns the field's lines into the property's value, or says what to correct.
	read func(lines []string) (resolver.Value, error)
}

// settings lists every setting but the two that are edited as [Rows].
func settings() []setting {
	return []setting{
		{name: MapLocation, read: readMapLocation},
		{name: Variables, read: readVariables},
		{name: SearchPath, read: readPaths},
		{name: Namespaces, read: readNamespaces},
		{name: Mangle, read: readCheckbox},
		{name: VanityPaths, read: readCheckbox},
		{name: VanityPrecedence, read: readCheckbox},
		{name: VanityStatus, read: readStatus},
		{name: VanityAllow, oldName: prefix + "vanitypath.whitelist", read: readPaths},
		{name: VanityDeny, oldName: prefix + "vanitypath.blacklist", read: readPaths},
		{name: Dispatcher, read: readDispatcher},
		{name: Defines, read: readDefines},
	}
}

// FieldOf returns the field that shows a property: its own, unless that is a setting's older name.
func FieldOf(property string) string {
	for _, s := range settings() {
		if s.oldName != "" && s.oldName == property {
			return s.name
		}
	}
	return property
}

func readCheckbox(lines []string) (resolver.Value, error) { return resolver.Bool(len(lines) > 0), nil }

func readMapLocation(lines []string) (resolver.Value, error) {
	isSlashOrSpace := func(r rune) bool { return r == '/' || unicode.IsSpace(r) }
	path := strings.TrimRightFunc(strings.Join(lines, "\n"), isSlashOrSpace)
	if !strings.HasPrefix(path, "/") {
		return resolver.Value{}, errors.New("give the path of a folder, such as /etc/map")
	}
	if resolver.Within(resolver.EnvironmentsPath, path) || resolver.Within(path, resolver.EnvironmentsPath) {
		return resolver.Value{}, fmt.Errorf("the environments themselves are kept in %s: choose a folder apart from that",
			resolver.EnvironmentsPath)
	}
	return resolver.Text(path), resolver.CheckPath(path)
}

// Statuses returns the choices for the field VanityStatus.
func Statuses() (texts []string) {
	for _, status := range mapkey.RedirectStatuses() {
		texts = append(texts, strconv.Itoa(status))
	}
	return texts
}

func readStatus(lines []string) (resolver.Value, error) {
	status, err := mapkey.ParseRedirectStatus(strings.Join(lines, ""))
	return resolver.Long(int64(status)), err
}

func readPaths(lines []string) (resolver.Value, error) {
	for _, line := range lines {
		hasSeveral := strings.Contains(strings.ReplaceAll(line, " ", ""), ",/")
		if !strings.HasPrefix(line, "/") || hasSeveral {
			return resolver.Value{}, fmt.Errorf(
				"%.80q is not one path: put each on a line of its own, with a slash in front", line)
		}
	}
	return resolver.Texts(lines...), nil
}

var namespacePrefix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\pL[\pL\d._-]*$`)
})

func readNamespaces(lines []string) (resolver.Value, error) {
	for _, line := range lines {
		if !namespacePrefix().MatchString(line) {
			return resolver.Value{}, fmt.Errorf(
				"%.80q is not a prefix: put each on a line of its own, such as jcr, with no colon", line)
		}
	}
	return resolver.Texts(lines...), nil
}

// readVariables drops the spaces around "=", which Sling would take for part of
// the name and the value. A comment stays as it is.
func readVariables(lines []string) (resolver.Value, error) {
	pairs := slices.Clone(lines)
	seen := map[string]bool{}
	for i, line := range lines {
		if strings.HasPrefix(line, "#") {
			continue
		}
		name, value, _ := strings.Cut(line, "=")
		name = strings.TrimSpace(name)
		value = strings.TrimSpace(value)
		if name == "" || value == "" {
			return resolver.Value{}, fmt.Errorf("%.80q would be ignored: write it as name=value", line)
		}
		if seen[name] {
			return resolver.Value{}, fmt.Errorf("the variable %.80q is given twice: keep one", name)
		}
		seen[name] = true
		pairs[i] = name + "=" + value
	}
	return resolver.Texts(pairs...), nil
}
