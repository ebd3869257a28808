package web

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/views"
	"github.com/waymark/waymark/web/internal/envform"
)

// settingGroups gives each setting its place and its plain words.
func settingGroups() []views.SettingGroup {
	return []views.SettingGroup{
		{Title: "Hosts", Settings: []views.Setting{
			{Name: envform.MapLocation, Label: "Map location", Hint: "The folder that holds the hosts and their rules. Environments may share one."},
			{Name: envform.Variables, Label: "Variables", Control: views.LinesControl, Hint: "One name=value a line. A rule uses one as $[config:name]."},
		}},
		{Title: "Vanity paths", Settings: []views.Setting{
			{Name: envform.VanityPaths, Label: "Vanity paths work", Control: views.TickControl},
			{Name: envform.VanityPrecedence, Label: "Vanity paths go before all rules", Control: views.TickControl},
			{Name: envform.VanityStatus, Label: "Status of a redirect", Control: views.ChoiceControl, Choices: envform.Statuses(), Hint: "For a page that names none of its own."},
			{Name: envform.VanityAllow, Label: "Only for pages below", Control: views.LinesControl, Hint: "One path a line. With both lists empty, any page may have one."},
			{Name: envform.VanityDeny, Label: "Not for pages below", Control: views.LinesControl, Hint: "One path a line. This needs a path in the list above, such as /."},
		}},
		{Title: "Finding pages", Settings: []views.Setting{
			{Name: envform.SearchPath, Label: "Search path", Control: views.LinesControl, Hint: "One folder a line. A target with no leading slash is looked for in each."},
			{Name: envform.Mangle, Label: "Write jcr:content as _jcr_content in URLs", Control: views.TickControl},
			{Name: envform.Namespaces, Label: "Namespaces", Control: views.LinesControl, Hint: "The prefixes that are written so, one a line."},
		}},
	}
}

func settingListTitles() map[string]string {
	return map[string]string{envform.Mappings: "Path rules", envform.VirtualURLs: "Virtual URLs"}
}

func (v *visit) settingsPage(form envform.Form, problems map[string]error) views.SettingsPage {
	field := func(name string) views.Field {
		return views.Field{Value: form.Text[name], Error: faultText(problems[name])}
	}
	page := views.SettingsPage{New: form.New, Source: form.Source, Name: field(envform.Name), Hidden: form.Hidden(), Groups: settingGroups()}
	for _, group := range page.Groups {
		for i, setting := range group.Settings {
			group.Settings[i].Field = field(setting.Name)
		}
	}
	for _, rows := range []envform.Rows{form.Rules, form.Virtual} {
		list := views.SettingList{Title: settingListTitles()[rows.Property()], Key: rows.Key(), Property: rows.Property(), Virtual: rows.Virtual}
		for i, reading := range rows.Readings() {
			row := rows.List[i]
			list.Rows = append(list.Rows, views.SettingRow{
				Inside: row.Inside, Direction: row.Direction, Outside: row.Outside, Was: row.Was,
				Text: rows.Text(i), Reading: reading, Problem: faultText(problems[rows.ID(i)]),
			})
		}
		page.Lists = append(page.Lists, list)
	}
	return page
}

// settingChanges lists the properties that differ, with Sling's default for one that is not set.
func settingChanges(before, after resolver.Props) (changes []views.SettingChange) {
	labels := settingListTitles()
	for _, group := range settingGroups() {
		for _, setting := range group.Settings {
			labels[setting.Name] = setting.Label
		}
	}
	before, after = resolver.SettingDefaults().Merge(before), resolver.SettingDefaults().Merge(after)
	for _, name := range before.Changed(after) {
		if was, now := before.Texts(name), after.Texts(name); !slices.Equal(was, now) {
			changes = append(changes, views.SettingChange{Name: name, Label: labels[name], Before: was, After: now})
		}
	}
	return changes
}
