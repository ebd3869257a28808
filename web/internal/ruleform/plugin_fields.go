package ruleform

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/mapkey"
	"github.com/waymark/waymark/resolver/plugin"
)

// MaxChoices is the most rows in a form. Longer lists are imported.
const MaxChoices = 200

// The built-in plugins that the form treats specially.
const (
	languagePlugin = "language"
	queryPlugin    = "query"
)

func isBuiltinPlugin(name string) bool { return plugin.Builtin()[name] != nil }

// A Choice is one row of a built-in plugin: a request with this value goes to
// this target.
type Choice struct{ Value, Target string }

// PluginFields are the settings of a built-in plugin, as typed. Such a plugin
// chooses a target by the visitor's language, a header, a cookie or a query parameter.
type PluginFields struct {
	Name      string // of the header, cookie or parameter
	Otherwise string // the target if no row fits; "" passes the request on
	Answer    string // a redirect's status, or "" to serve pages
	Patterns  bool   // the rows' values are regular expressions
	rows      string // an encoded line for each Choice, so that the struct is comparable
}

// addChoice appends a row, unless it is blank.
func (f *PluginFields) addChoice(choice Choice) {
	if choice != (Choice{}) {
		f.rows += url.QueryEscape(choice.Value) + "=" + url.QueryEscape(choice.Target) + "\n"
	}
}

// Choices returns the rows that are not blank.
func (f PluginFields) Choices() (choices []Choice) {
	for _, line := range lines(f.rows) {
		value, target, _ := strings.Cut(line, "=")
		value, _ = url.QueryUnescape(value) // addChoice has escaped both.
		target, _ = url.QueryUnescape(target)
		choices = append(choices, Choice{Value: value, Target: target})
	}
	return choices
}

// parsePluginFields reads a submitted form, whose fields text returns.
func parsePluginFields(text func(Field) string) PluginFields {
	f := PluginFields{
		Name:      text(FieldName),
		Otherwise: text(FieldOtherwise),
		Answer:    text(FieldAnswer),
		Patterns:  text(FieldPatterns) != "",
	}
	for i := range MaxChoices {
		row := Field(strconv.Itoa(i))
		f.addChoice(Choice{Value: text("value-" + row), Target: text("to-" + row)})
	}
	return f
}

func storedChoices(props resolver.Props) (choices []Choice) {
	values := props.Texts(plugin.PropValues)
	targets := props.Texts(plugin.PropTargets)
	for i := range min(len(values), len(targets)) {
		choices = append(choices, Choice{Value: values[i], Target: targets[i]})
	}
	return choices
}

// readPlugin returns the fields for the built-in plugin at path. It reports false
// if they cannot say exactly what the node does.
func readPlugin(r *resolver.Resolver, path string) (PlainFields, bool) {
	compiled, _ := r.Rule(path)
	covered, ok := pluginCoverage(compiled)
	if !ok || !isBuiltinPlugin(compiled.Incoming[0].Plugin) || hasPlaceholder(r, path) {
		return PlainFields{}, false
	}
	props := r.Tree().Node(path).Props()
	choices := storedChoices(props)
	if len(choices) > MaxChoices {
		return PlainFields{}, false
	}
	f := blankFriendly(covered.pluginURL())
	f.Action = compiled.Incoming[0].Plugin
	if covered.exact {
		f.Scope = Exact
	}
	f.Plugin = PluginFields{
		Name:      props.Text(plugin.PropName),
		Otherwise: props.Text(plugin.PropFallback),
		Answer:    props.Text(plugin.PropStatus),
		Patterns:  props.Bool(plugin.PropPatterns),
	}
	for _, choice := range choices {
		if strings.TrimSpace(choice.Value) != choice.Value || strings.TrimSpace(choice.Target) != choice.Target {
			return PlainFields{}, false // Saving the form would trim it.
		}
		f.Plugin.addChoice(choice)
	}
	_, errs := f.Plugin.props(f.Action)
	return f, len(errs) == 0
}

// pluginCoverage returns the requests that a plugin is asked about. It reports
// false unless they are one URL, or everything below one.
func pluginCoverage(compiled resolver.Rule) (coverage, bool) {
	if len(compiled.Incoming) != 1 {
		return coverage{}, false
	}
	origin, rest, hasOrigin := mapkey.CutKey(compiled.Incoming[0].Pattern)
	rest, exact := strings.CutSuffix(rest, endExact)
	path, literal := mapkey.UnquotePath(rest)
	if !hasOrigin || !literal {
		return coverage{}, false
	}
	if exact {
		return coverage{origin: origin, path: path, exact: true}, true
	}
	path, wholeSegments := strings.CutSuffix(path, "/")
	return coverage{origin: origin, path: path}, wholeSegments
}

// pluginURL returns what the field "Requests to" shows for a plugin.
func (c coverage) pluginURL() string {
	if c.exact {
		return c.url()
	}
	return c.url() + "/"
}

// props returns the properties for the named plugin, and reports each field that is wrong.
func (f PluginFields) props(pluginName string) (resolver.Props, FieldErrors) {
	errs := FieldErrors{}
	values, targets, err := f.parseChoices(pluginName)
	errs.add(FieldChoices, err)
	props := map[string]resolver.Value{
		resolver.PropPlugin: resolver.Text(pluginName),
		plugin.PropValues:   {List: true, Items: values},
		plugin.PropTargets:  {List: true, Items: targets},
	}
	if pluginName != languagePlugin {
		errs.add(FieldName, checkText(f.Name, "enter the name to look for"))
		props[plugin.PropName] = resolver.Text(f.Name)
		if f.Patterns {
			props[plugin.PropPatterns] = resolver.Bool(true)
		}
	}
	if f.Otherwise != "" {
		target, err := parseChoiceTarget(f.Otherwise)
		errs.add(FieldOtherwise, err)
		props[plugin.PropFallback] = resolver.Text(target)
	}
	if f.Answer != "" {
		status, err := mapkey.ParseRedirectStatus(f.Answer)
		errs.add(FieldAnswer, err)
		props[plugin.PropStatus] = resolver.Long(int64(status))
	}
	return resolver.NewProps(props), errs
}

// parseChoices returns the rows as the plugin stores them, or the first row's error.
func (f PluginFields) parseChoices(pluginName string) (values, targets []string, err error) {
	for i, choice := range f.Choices() {
		var valueErr error
		if choice.Value != "" || pluginName != queryPlugin { // A query parameter may have no value.
			valueErr = checkText(choice.Value, "enter the value that leads to this target")
		}
		target, targetErr := parseChoiceTarget(choice.Target)
		if err := cmp.Or(valueErr, targetErr); err != nil {
			return nil, nil, fmt.Errorf("in row %d, %w", i+1, err)
		}
		values = append(values, choice.Value)
		targets = append(targets, target)
	}
	if len(values) == 0 {
		return nil, nil, errors.New("fill in at least one row")
	}
	return values, targets, nil
}

// parseChoiceTarget leaves a whole URL as it is, since its host may hold a group
// such as $1.
func parseChoiceTarget(text string) (string, error) {
	if mapkey.HasScheme(text) {
		return text, checkText(text, "")
	}
	return parseTarget(text)
}
