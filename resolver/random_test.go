package resolver

import (
	"math/rand/v2"
	"strings"
)

// A generator makes sites from so few words that rules, aliases and vanity
// paths collide all the time.
type generator struct{ *rand.Rand }

func newGenerator(seed uint64) generator { return generator{rand.New(rand.NewPCG(seed, 1))} }

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) word() string { return g.pick("a", "b", "c", "a.b", "é", "long-name") }

func (g generator) path(most int) string {
	var path strings.Builder
	for range 1 + g.IntN(most) {
		path.WriteString("/" + g.word())
	}
	return path.String()
}

func (g generator) pagePath() string {
	return "/content" + g.path(3) + g.pick("", "", "", "/"+ContentNode)
}

func (g generator) rulePath() string {
	return "/etc/map/" + g.pick("http", "https") + "/" + g.pick("a.com.80", "a.com", "b.com.443", "x", "y") + g.pick("", g.path(2))
}

func (g generator) request() Request {
	req := Request{Scheme: g.pick("http", "https"), Host: g.pick("a.com", "b.com", "a-com", "c.org")}
	req.Port, req.Path = defaultPort(req.Scheme), g.path(3)+g.pick("", "", ".html", "/", ".x.json/s")
	return req
}

func (g generator) pageProps() Props {
	values := map[string]Value{}
	if g.IntN(2) == 0 {
		values[PropAlias] = Texts(g.word(), g.word())
	}
	if g.IntN(2) == 0 {
		values[PropVanityPath] = Texts(g.pick("", "", "http://a.com:80", "https://b.com:443")+g.path(2), g.path(1))
		values[PropVanityOrder] = Long(g.Int64N(2))
		values[PropRedirect] = Bool(g.IntN(4) == 0)
	}
	return NewProps(values)
}

func (g generator) ruleProps() Props {
	values := map[string]Value{}
	if g.IntN(2) == 0 {
		values[PropMatch] = Text(g.pick("(a|b).com.\\d+", "[^/]+", ".+", "a.com.80", "(a|c)", "a$", "(?!a)b", "x|b/", "(.*)", "p/(.+)/(\\w)", g.word()))
	}
	switch g.IntN(6) {
	case 3:
		values[PropInternalRedirect] = Text(g.pick("https://b.com/", "http://a.com/a", "/content/$1", "/content/a/$1/c", "/content/$2/$1.html"))
	case 4:
		values[PropInternalRedirect] = Texts(g.pick("/content/a/$1", "/content/a/", "/"), g.pick("/content/$1", "/content/b", "a"))
	case 0:
		values[PropRedirect] = Text(g.pick("https://b.com", "") + g.path(1))
	case 1, 2:
		values[PropInternalRedirect] = Texts("/content"+g.pick("", g.path(3), "/(a|b)/c", "/[^/]+/b"), "/content"+g.path(1))
	}
	return NewProps(values)
}

func (g generator) settings() Props {
	return NewProps(map[string]Value{
		settingSearchPath:       Texts("/content/b", "/content"),
		settingVanityPrecedence: Bool(g.IntN(4) == 0),
		settingVanityAllow:      Texts(g.pick("", "", "/content/a")),
		settingMapping:          Texts("/:/", g.pick("/content/:/", "/content/a/</", "^/content/a/</x/", "/content/(.*)/c</$1")),
	})
}

// edit makes one random edit. Many fail, which must change nothing.
func (g generator) edit(e *Editor) {
	anyPath := func() string { return g.pick(g.pagePath(), g.rulePath(), "/content"+g.path(1)) }
	switch n := g.IntN(20); {
	case n < 7:
		_ = e.Put(g.pagePath(), g.pageProps())
	case n < 13:
		_ = e.Put(g.rulePath(), g.ruleProps())
	case n < 14:
		_ = e.Put(Join(EnvironmentsPath, DefaultEnvironment), g.settings())
	case n < 15:
		_ = e.Delete(anyPath())
	case n < 17:
		_ = e.Move(anyPath(), anyPath())
	case n < 18:
		from := e.Commit().Node(anyPath())
		_ = e.Merge(anyPath(), from)
	default:
		parent, _ := Split(anyPath())
		var names []string
		for child := range e.Node(parent).Children() {
			names = append(names, child.name)
		}
		g.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		_ = e.Order(parent, names)
	}
}

func (g generator) edited(tree *Tree, edits int) *Tree {
	editor := tree.Edit()
	for range edits {
		g.edit(editor)
	}
	return editor.Commit()
}
