package ruleform

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
)

// MaxChoices is the most rows in a form. Longer lists are imported.
const MaxChoices = 200

// The built-in plugins that the form treats specially.
const (
	byLanguage = "language"
	byQuery    = "query"
)

func isBuiltin(name string) bool { return plugin.Builtin()[name] != nil }

// A Choice is one row of a built-in plugin.
type Choice struct{ Value, Target string }

// A Chooser is the settings of a built-in plugin, as typed.
type Chooser struct {
	Name, Otherwise string
	Answer          string // a redirect's status, or "" to serve pages
	Patterns        bool
	rows            string // a line for each, so that a Chooser is comparable
}

func (c *Chooser) add(row Choice) {
	if row != (Choice{}) {
		c.rows += url.QueryEscape(row.Value) + "=" + url.QueryEscape(row.Target) + "\n"
	}
}

// Choices returns the rows that are not blank.
func (c Chooser) Choices() (rows []Choice) {
	for _, line := range lines(c.rows) {
		value, target, _ := strings.Cut(line, "=")
		value, _ = url.QueryUnescape(value) // add has escaped both
		target, _ = url.QueryUnescape(target)
		rows = append(rows, Choice{value, target})
	}
	return rows
}

func parseChooser(text func(Field) string) Chooser {
	c := Chooser{Name: text(FieldName), Otherwise: text(FieldOtherwise), Answer: text(FieldAnswer), Patterns: text(FieldPatterns) != ""}
	for i := range MaxChoices {
		c.add(Choice{text(Field("value-" + strconv.Itoa(i))), text(Field("to-" + strconv.Itoa(i)))})
	}
	return c
}

func choicesOf(props resolver.Props) (rows []Choice) {
	values, targets := props.Texts(plugin.PropValues), props.Texts(plugin.PropTargets)
	for i := range min(len(values), len(targets)) {
		rows = append(rows, Choice{values[i], targets[i]})
	}
	return rows
}

// readPlugin returns the fields for a built-in plugin, if they can say what it does.
func readPlugin(r *resolver.Resolver, path string) (Friendly, bool) {
	rule, _ := r.Rule(path)
	where, ok := pluginReach(rule)
	props := r.Tree().Node(path).Props()
	rows := choicesOf(props)
	if !ok || !isBuiltin(rule.Incoming[0].Plugin) || len(rows) > MaxChoices || hasPlaceholder(r, path) {
		return Friendly{}, false
	}
	f := blankFriendly(where.pluginURL())
	if f.Action = rule.Incoming[0].Plugin; where.exact {
		f.Scope = Exact
	}
	f.Chooser = Chooser{Name: props.Text(plugin.PropName), Otherwise: props.Text(plugin.PropFallback), Answer: props.Text(plugin.PropStatus), Patterns: props.Bool(plugin.PropPatterns)}
	for _, row := range rows {
		if f.Chooser.add(row); strings.TrimSpace(row.Value) != row.Value || strings.TrimSpace(row.Target) != row.Target {
			return Friendly{}, false
		}
	}
	_, problems := f.Chooser.props(f.Action)
	return f, len(problems) == 0
}

// pluginReach returns the requests that a plugin is asked, if they are one URL or all below one.
func pluginReach(rule resolver.Rule) (reach, bool) {
	if len(rule.Incoming) != 1 {
		return reach{}, false
	}
	o, rest, ok := cutOrigin(strings.TrimPrefix(rule.Incoming[0].Pattern, "^"))
	rest, exact := strings.CutSuffix(rest, endExact)
	for strings.HasSuffix(rest, padding) {
		rest = strings.TrimSuffix(rest, padding)
	}
	path, literal := resolver.Unquote(rest)
	if exact {
		return reach{o, "/" + path, true}, ok && literal
	}
	path, whole := strings.CutSuffix("/"+path, "/")
	return reach{o, path, false}, ok && literal && whole
}

func (r reach) pluginURL() string {
	if r.exact {
		return r.String() + showPath(r.path)
	}
	return r.String() + showPath(r.path) + "/"
}

// props returns the properties of the named plugin, and reports each field that is wrong.
func (c Chooser) props(name string) (resolver.Props, Problems) {
	problems, set := Problems{}, map[string]resolver.Value{resolver.PropPlugin: resolver.Text(name)}
	var values, targets []string
	for i, row := range c.Choices() {
		target, err := parseChoiceTarget(row.Target)
		if row.Value != "" || name != byQuery { // A parameter may be there with no value.
			err = cmp.Or(checkText(row.Value, "enter the value that leads to this target"), err)
		}
		if err != nil {
			problems.add(FieldChoices, fmt.Errorf("in row %d, %w", i+1, err))
		}
		values, targets = append(values, row.Value), append(targets, target)
	}
	if len(values) == 0 {
		problems[FieldChoices] = Problem{Message: "Fill in at least one row."}
	}
	set[plugin.PropValues], set[plugin.PropTargets] = resolver.Value{List: true, Items: values}, resolver.Value{List: true, Items: targets}
	if name != byLanguage {
		problems.add(FieldName, checkText(c.Name, "enter the name to look for"))
		if set[plugin.PropName] = resolver.Text(c.Name); c.Patterns {
			set[plugin.PropPatterns] = resolver.Bool(true)
		}
	}
	if c.Otherwise != "" {
		target, err := parseChoiceTarget(c.Otherwise)
		problems.add(FieldOtherwise, err)
		set[plugin.PropFallback] = resolver.Text(target)
	}
	if status, _ := strconv.Atoi(c.Answer); isRedirectStatus(status) {
		set[plugin.PropStatus] = resolver.Long(int64(status))
	} else if c.Answer != "" {
		problems[FieldAnswer] = Problem{Message: "Choose to serve pages, or a redirect's status."}
	}
	return resolver.NewProps(set), problems
}

// parseChoiceTarget leaves a whole URL as it is, since its host may hold a group.
func parseChoiceTarget(text string) (string, error) {
	if schemeText.MatchString(text) {
		return text, checkText(text, "")
	}
	return parseTarget(text)
}

func (s *Summary) describePlugin(props resolver.Props, rule resolver.Rule) {
	s.Plugin, s.Targets = props.Text(resolver.PropPlugin), nil
	if where, ok := pluginReach(rule); ok {
		s.Origin, s.Requests, s.Pattern, s.Example = where.String(), where.pluginURL(), false, where.pluginURL()
	}
	switch name := props.Text(plugin.PropName); {
	case !isBuiltin(s.Plugin):
		s.Does = "Asks the plugin " + s.Plugin
		return
	case s.Plugin == byLanguage:
		s.Does = "Chooses by the visitor’s language"
	case s.Plugin == byQuery:
		s.Does = "Chooses by the query parameter " + name
	default:
		s.Does = "Chooses by the " + s.Plugin + " " + name
	}
	s.Choices = choicesOf(props)
	if s.Plugin == byQuery && len(s.Choices) > 0 && s.Example != "" && !props.Bool(plugin.PropPatterns) {
		s.Example += "?" + url.Values{props.Text(plugin.PropName): {s.Choices[0].Value}}.Encode()
	}
	if fallback := props.Text(plugin.PropFallback); fallback != "" {
		s.Choices = append(s.Choices, Choice{Target: fallback})
	}
	for _, row := range s.Choices {
		s.Targets = append(s.Targets, row.Target)
	}
	status, _ := props.Int(plugin.PropStatus)
	s.Status = int(status)
}
