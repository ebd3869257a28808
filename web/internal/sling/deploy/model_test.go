package deploy_test

import (
	"maps"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A side is what Waymark or the server holds, as the value of each cell. The cells are
//
//	page p1          the page's path; its name is never reused, so a move changes no other cell
//	alias p1         and so on for its other URL properties
//	rule r1          all the rule's properties
//	order r1 r2      which of two rules comes first
type side map[string]string

var pageProps = map[string]string{"alias": "sling:alias", "vanity": "sling:vanityPath", "redirect": "sling:redirect"}

func newSide(site, host *resolver.Node) side {
	s := side{}
	for section := range site.Children() {
		for page := range section.Children() {
			s["page "+page.Name()] = sitePath + "/" + section.Name() + "/" + page.Name()
			for cell, prop := range pageProps {
				s[cell+" "+page.Name()] = strings.Join(page.Child("jcr:content").Props().Texts(prop), ",")
			}
		}
	}
	var earlier []string
	for rule := range host.Children() {
		props := rule.Props()
		s["rule "+rule.Name()] = props.Text("sling:match") + " " + props.Text("sling:redirect")
		for _, first := range earlier {
			s["order "+min(first, rule.Name())+" "+max(first, rule.Name())] = first
		}
		earlier = append(earlier, rule.Name())
	}
	maps.DeleteFunc(s, func(_, value string) bool { return value == "" })
	return s
}

// names returns the pages or rules that have a cell of some kind, sorted.
func (s side) names(kind string) []string {
	var names []string
	for _, cell := range slices.Sorted(maps.Keys(s)) {
		if name, ok := strings.CutPrefix(cell, kind+" "); ok {
			names = append(names, name)
		}
	}
	return names
}

// differences returns the cells whose values are not the same in another side, sorted.
func (s side) differences(other side) []string {
	either := maps.Clone(s)
	maps.Copy(either, other)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(either)), func(cell string) bool { return s[cell] == other[cell] })
}

// sides is both at one moment.
type sides struct{ here, there side }

// A model judges pulls and deploys by one law: a value may be overwritten only if
// the other side has had it too, or if an admin has chosen so. It merges nothing.
type model struct {
	// shared has the values of each cell that both sides have had. There are
	// several while an outage leaves it unknown which Waymark has seen.
	shared map[string][]string
	// sent has what the deploys since the last pull may have left in each cell on the server.
	sent map[string][]string
	// written has what they did write.
	written side
	// seen has the server's values at the last pull, where Waymark kept others.
	seen side
}

// noteYielding counts a value as shared if an edit in Waymark has gone over to the one that was pulled.
func (m model) noteYielding(here side) {
	for cell, value := range m.seen {
		if here[cell] == value {
			m.share(cell, value)
		}
	}
}

func (m model) isShared(cell, value string) bool {
	if m.shared[cell] == nil {
		return value == "" || isOrder(cell) // A new rule may end up anywhere.
	}
	return slices.Contains(m.shared[cell], value)
}

func (m model) share(cell, value string) {
	if m.shared[cell] == nil && !isOrder(cell) {
		m.shared[cell] = []string{""}
	}
	m.shared[cell] = append(m.shared[cell], value)
}

func isOrder(cell string) bool { return strings.HasPrefix(cell, "order ") }

// overwritten returns the cells that a step has changed in one side. An order counts only if both sides keep both rules.
func overwritten(before, after, other side) []string {
	return slices.DeleteFunc(before.differences(after), func(cell string) bool {
		return isOrder(cell) && (before[cell] == "" || after[cell] == "" || other[cell] == "")
	})
}

// pulled returns the cells in which a pull has lost something.
func (m model) pulled(before, after sides, isFinished bool) []string {
	m.noteYielding(before.here)
	lost := before.there.differences(after.there)
	for _, cell := range overwritten(before.here, after.here, after.there) {
		isOwnEcho := after.here[cell] != "" && !isOrder(cell) && after.here[cell] == m.written[cell]
		if isOwnEcho || after.here[cell] != after.there[cell] || !m.isShared(cell, before.here[cell]) {
			lost = append(lost, cell)
		}
	}
	if !isFinished {
		return lost
	}
	for _, cell := range slices.Concat(slices.Collect(maps.Keys(m.shared)), slices.Collect(maps.Keys(after.here))) {
		switch {
		case isOrder(cell) && (after.here[cell] == "" || after.there[cell] == ""):
			delete(m.shared, cell)
		case after.here[cell] == after.there[cell]:
			m.shared[cell] = []string{after.here[cell]}
		}
	}
	for cell, values := range m.sent {
		if slices.Contains(values, after.there[cell]) { // Nobody can tell who wrote it.
			m.share(cell, after.there[cell])
		}
	}
	clear(m.sent)
	clear(m.written)
	clear(m.seen)
	for _, cell := range after.here.differences(after.there) {
		if !isOrder(cell) {
			m.seen[cell] = after.there[cell]
		}
	}
	return lost
}

// deployed returns the cells in which a deploy has lost something, or has touched a page.
func (m model) deployed(before, after sides, isFinished bool) []string {
	m.noteYielding(before.here)
	lost := before.here.differences(after.here)
	for _, cell := range overwritten(before.there, after.there, after.here) {
		isHalfWay := !isFinished && after.there[cell] == "" && strings.HasPrefix(cell, "alias ")
		isOurs := after.there[cell] == after.here[cell] || isHalfWay
		mayOverwrite := m.isShared(cell, before.there[cell]) || slices.Contains(m.sent[cell], before.there[cell])
		if strings.HasPrefix(cell, "page ") || !isOurs || !mayOverwrite {
			lost = append(lost, cell)
		}
	}
	for _, cell := range before.there.differences(after.here) {
		if !isFinished {
			m.sent[cell] = append(m.sent[cell], after.here[cell])
		}
	}
	for _, cell := range before.there.differences(after.there) {
		if isFinished {
			m.shared[cell] = []string{after.there[cell]}
		}
		delete(m.seen, cell)
		m.written[cell] = after.there[cell]
		m.share(cell, after.there[cell])
		m.sent[cell] = append(m.sent[cell], after.there[cell])
	}
	for _, cell := range slices.Concat(slices.Collect(maps.Keys(m.shared)), slices.Collect(maps.Keys(after.here))) {
		if after.here[cell] == after.there[cell] { // The deploy may have noticed.
			m.share(cell, after.here[cell])
		}
	}
	return lost
}

// chose notes that an admin has seen the server's values of the cells that match.
func (m model) chose(now sides, matches func(cell string) bool) {
	for _, cell := range slices.Concat(slices.Collect(maps.Keys(m.shared)), slices.Collect(maps.Keys(now.there))) {
		if matches(cell) {
			m.shared[cell] = []string{now.there[cell]}
		}
	}
}
