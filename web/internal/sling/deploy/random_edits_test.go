package deploy_test

import (
	"fmt"
	"net/url"
	"path"
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/store"
	"github.com/waymark/waymark/web/internal/testsite"
)

// An editor changes one side. A value of "" removes a property.
type editor interface {
	side() side
	set(node, prop, value string)
	addRule(name, match, target string)
	deleteRule(name string)
	moveRuleLast(name string)
}

type waymarkEditor struct{ *world }

func (e waymarkEditor) side() side { return e.here() }

func (e waymarkEditor) set(node, prop, value string) {
	if value == "" {
		e.save(store.Set{Path: node, Remove: []string{prop}})
	} else {
		e.save(testsite.Set(node, prop, value))
	}
}

func (e waymarkEditor) addRule(name, match, target string) {
	e.save(testsite.Set(hostPath+"/"+name, "sling:match", match, "sling:redirect", target))
}

func (e waymarkEditor) deleteRule(name string) { e.save(store.Delete{Path: hostPath + "/" + name}) }

func (e waymarkEditor) moveRuleLast(name string) {
	var names []string
	for rule := range e.store.State().Snapshot.Tree().Node(hostPath).Children() {
		if rule.Name() != name {
			names = append(names, rule.Name())
		}
	}
	e.save(store.Order{Path: hostPath, Names: append(names, name)})
}

func (w *world) save(op store.Op) {
	w.Logf("here: %T %s", op, describe(op))
	outcome, err := policy.New(w.store).Operate(w.Context(), policy.Change{Force: true, Ops: []store.Op{op}})
	w.must(err)
	if outcome.Changed {
		w.revisions = append(w.revisions, outcome.Revision)
	}
}

func describe(op store.Op) string {
	if set, ok := op.(store.Set); ok {
		props, _ := set.Props.MarshalJSON()
		return fmt.Sprint(set.Path, " ", string(props), set.Remove)
	}
	return fmt.Sprint(op)
}

// revert undoes one of the last edits, unless later work is in the way.
func (w *world) revert() {
	if len(w.revisions) == 0 {
		return
	}
	revision := pick(w, w.revisions[max(0, len(w.revisions)-5):])
	reversal, err := w.store.Reversal(w.Context(), w.store.State(), revision)
	w.must(err)
	if len(reversal.Collisions) == 0 {
		before := w.here()
		_, err := policy.New(w.store).Operate(w.Context(), policy.Change{Force: true, Ops: []store.Op{reversal.Op}})
		w.must(err)
		w.Log("here: revert of", before.differences(w.here()))
	}
}

type serverEditor struct{ *world }

func (e serverEditor) side() side { return e.there() }

func (e serverEditor) set(node, prop, value string) {
	e.Log("there: set", node, prop, value)
	if value == "" {
		e.sling.Set(node, prop)
	} else {
		e.sling.Set(node, prop, value)
	}
}

func (e serverEditor) addRule(name, match, target string) {
	e.Log("there: add", name, match, target)
	e.sling.Load(hostPath, fmt.Sprintf(`{%q: {"jcr:primaryType": "sling:Mapping", "sling:match": %q, "sling:redirect": %q}}`, name, match, target))
}

func (e serverEditor) deleteRule(name string) {
	e.Log("there: delete", name)
	e.sling.Delete(hostPath + "/" + name)
}

// moveRuleLast also writes to the map tree, since the resolver does not notice a new order alone.
func (e serverEditor) moveRuleLast(name string) {
	e.Log("there: move last", name)
	e.sling.Post(hostPath+"/"+name, url.Values{":order": {"last"}})
	e.sling.Set("/etc/map/http/touched", "note", "any")
	e.sling.Delete("/etc/map/http/touched")
}

func pick[T any](w *world, from []T) T { return from[w.random.IntN(len(from))] }

func (w *world) fresh(prefix string) string {
	w.serial++
	return fmt.Sprint(prefix, w.serial)
}

// inSections notes a name as one to ask for in each section, and returns it.
func (w *world) inSections(name string) string {
	for _, section := range sections {
		w.paths = append(w.paths, "/"+section+"/"+name)
	}
	return name
}

// An editChoice is what an edit does, and to which page or rule.
type editChoice struct {
	action     int
	page, rule string
}

// chooseEdit often repeats Waymark's last choice, since it is edits of the same thing that get lost.
func (w *world) chooseEdit(now side) editChoice {
	last := w.lastChoice
	isPossible := now["page "+last.page] != "" && now["rule "+last.rule] != ""
	if isPossible && w.random.IntN(3) == 0 {
		return last
	}
	return editChoice{w.random.IntN(13), pick(w, now.names("page")), pick(w, now.names("rule"))}
}

func (w *world) edit(e editor) {
	now := e.side()
	if len(now.names("rule")) < 3 {
		w.addRule(e)
		return
	}
	chosen := w.chooseEdit(now)
	if _, isHere := e.(waymarkEditor); isHere {
		w.lastChoice = chosen
	} else {
		defer w.restoreLost(now)
	}
	page := chosen.page
	rule := chosen.rule
	content := now["page "+page] + "/jcr:content"
	switch chosen.action {
	case 0, 1:
		e.set(content, "sling:alias", w.inSections(w.fresh("alias")))
	case 2, 3:
		w.handOver(e, now, "alias", page)
	case 4:
		vanity := "/" + w.fresh("vanity")
		w.paths = append(w.paths, vanity)
		e.set(content, "sling:vanityPath", "http://a.test:80"+vanity)
	case 5:
		w.handOver(e, now, "vanity", page)
	case 6:
		e.set(content, "sling:redirect", pick(w, []string{"true", "true", "false"}))
	case 7:
		e.set(content, pageProps[pick(w, []string{"alias", "vanity", "redirect"})], "")
	case 8:
		w.addRule(e)
	case 9:
		e.set(hostPath+"/"+rule, "sling:redirect", w.fresh("http://o.test/"))
	case 10:
		e.deleteRule(rule)
	default:
		e.moveRuleLast(rule)
	}
}

// handOver passes another page's alias or vanity path to a page.
func (w *world) handOver(e editor, now side, kind, taker string) {
	givers := slices.DeleteFunc(now.names(kind), func(name string) bool { return name == taker })
	if len(givers) == 0 {
		return
	}
	giver := pick(w, givers)
	e.set(now["page "+giver]+"/jcr:content", pageProps[kind], "")
	e.set(now["page "+taker]+"/jcr:content", pageProps[kind], now[kind+" "+giver])
}

// addRule takes one of few patterns, so that the order of the rules decides.
func (w *world) addRule(e editor) {
	name := pick(w, []string{"x", "y", "z"})
	if !slices.Contains(w.paths, "/"+name) {
		w.paths = append(w.paths, "/"+name)
	}
	e.addRule(w.fresh("r"), name+"[.a-z0-9]*$", w.fresh("http://o.test/"))
}

func (w *world) addPage() {
	name := w.inSections(w.fresh("p"))
	section := sitePath + "/" + pick(w, sections)
	w.Log("there: add", section, name)
	w.sling.Load(section, fmt.Sprintf(`{%q: {"jcr:primaryType": "cq:Page", "jcr:content": {"jcr:primaryType": "cq:PageContent", "jcr:title": %[1]q}}}`, name))
}

// changePages adds, deletes or moves a page on the server.
func (w *world) changePages() {
	now := w.there()
	defer w.restoreLost(now)
	pages := now.names("page")
	action := w.random.IntN(4)
	if action == 0 || len(pages) < 4 {
		w.addPage()
		return
	}
	name := pick(w, pages)
	from := now["page "+name]
	if action == 1 {
		w.Log("there: delete", from)
		w.sling.Delete(from)
		return
	}
	to := sitePath + "/" + sections[1-slices.Index(sections, path.Base(path.Dir(from)))] + "/" + name
	w.Log("there: move", from, to)
	w.sling.Move(from, to)
}

// restoreLost writes again what Sling's resolver loses through the server's own edit, with no
// part of Waymark's: the alias and vanity path of a moved page, and one that a page has stopped sharing.
func (w *world) restoreLost(before side) {
	now := w.there()
	for _, kind := range []string{"alias", "vanity"} {
		for _, page := range now.names(kind) {
			value := now[kind+" "+page]
			gaveUp := func(other string) bool { return before[kind+" "+other] == value && now[kind+" "+other] != value }
			if before["page "+page] != now["page "+page] || slices.ContainsFunc(before.names(kind), gaveUp) {
				w.sling.Set(now["page "+page]+"/jcr:content", pageProps[kind])
				w.sling.Set(now["page "+page]+"/jcr:content", pageProps[kind], value)
			}
		}
	}
}

// removeTies leaves each alias and vanity path to one page, since a server may give a shared one to either.
func (w *world) removeTies() {
	now := w.here()
	isTaken := map[string]bool{}
	for _, kind := range []string{"alias", "vanity"} {
		for _, page := range now.names(kind) {
			value := now[kind+" "+page]
			if isTaken[value] {
				waymarkEditor{w}.set(now["page "+page]+"/jcr:content", pageProps[kind], "")
			}
			isTaken[value] = true
		}
	}
}
