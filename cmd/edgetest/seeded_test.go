package edgetest

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

// awkward is text that means something in a configuration file, a pattern or a URL.
var awkward = []string{
	`"`, `'`, `;`, `{`, `}`, `$`, `$uri`, `${x}`, `%`, `%1`, `%41`, `%{x}`, `#`, `\`, ` `, "\n", "\r\n", "\t", `ü`, `Ü`, `日本`, `😀`,
	`|`, `?`, `&`, `+`, `~`, `*`, `<rest>`, `[`, `(`, `^`, `"; return 500; #`, `a`, `A`, `b`,
}

// A builder makes a site, and the URLs that its rules are about.
type builder struct {
	*testing.T
	*rand.Rand
	editor *resolver.Editor
	nodes  int
	urls   []string
}

func newBuilder(t *testing.T, seed uint64) *builder {
	skipIfShort(t)
	return &builder{T: t, Rand: rand.New(rand.NewPCG(seed, 0)), editor: new(resolver.Tree).Edit()}
}

func (b *builder) pick(from ...string) string { return from[b.IntN(len(from))] }

func (b *builder) add(parent string, props map[string]resolver.Value) {
	b.nodes++
	must(b.T, b.editor.Put(fmt.Sprintf("%s/n%d", parent, b.nodes), resolver.NewProps(props)))
}

func (b *builder) redirect(match, target string) {
	b.add("/etc/map/https", map[string]resolver.Value{
		resolver.PropMatch: resolver.Text(match), resolver.PropRedirect: resolver.Text(target),
		resolver.PropStatus: resolver.Text(b.pick("301", "302", "303", "307", "308")),
	})
}

func (b *builder) site(precedence bool) *resolver.Resolver {
	settings := resolver.ReadSettings(resolver.Props{})
	settings.VanityPrecedence = precedence
	return resolver.New(b.editor.Commit(), settings)
}

// asSent spells a URL as a browser does.
func asSent(host, path string) string {
	return strings.NewReplacer("%2B", "+", "%5B", "[", "%5D", "]").Replace(resolver.Request{Scheme: "https", Host: host, Path: path}.URL())
}

func TestAwkwardTextStaysText(t *testing.T) {
	b := newBuilder(t, 1)
	for i, text := range slices.Concat(awkward, []string{strings.Repeat("$", 300)}) {
		other := b.pick(awkward...)
		b.redirect(`a\.test\.443/`+resolver.Quote("x"+text+"y")+"$", "https://b.test/"+resolver.QuoteReplacement(other+text+"z"))
		b.redirect(fmt.Sprintf(`a\.test\.443/%d/(.*)`, i), "https://b.test/"+resolver.QuoteReplacement(strings.ReplaceAll(text, "#", "")+"-")+"$1"+resolver.QuoteReplacement("-"+other+"z"))
		b.urls = append(b.urls, asSent("a.test", "/x"+text+"y"), asSent("a.test", fmt.Sprintf("/%d/ü b", i)))
	}
	for i := range 256 { // More variants of one URL than fit in one of nginx's words.
		path := []byte("/spelling")
		for bit := range 8 {
			path[1+bit] -= byte(i>>bit&1) * ('a' - 'A')
		}
		b.redirect(`a\.test\.443`+string(path)+"$", fmt.Sprint("https://b.test/", i))
		b.urls = append(b.urls, "https://a.test"+string(path))
	}
	b.redirect(`a\.test\.443/long$`, "https://b.test/"+strings.Repeat("a", 1000))
	b.redirect(`a\.test\.443/`+strings.Repeat("a", 500)+"$", "https://b.test/")
	eachServer(t, b.site(false), func(t *testing.T, s *server) {
		for _, url := range b.urls {
			s.want(t, true, url+" "+url+"?a=$uri&b=%0A;%251")
		}
		s.want(t, false, "https://a.test/long https://a.test/"+strings.Repeat("a", 500))
		wantNotes(t, s.notes, "too long", "too long")
	})
}

// addCompetingRules gives a host rules and vanity paths that compete for a few paths.
func (b *builder) addCompetingRules(host string) {
	names := []string{"a", "A", "ab", b.pick(awkward...), "b" + b.pick(awkward...)}
	for range 8 {
		path := "/" + b.pick("", b.pick(names...), b.pick(names...), b.pick(names...)+"/"+b.pick(names...))
		match := resolver.Quote(host+".443"+path) + b.pick("$", "$", "/?$", "", "/", "/", "/(.*)", "/(.+)$", "(.*)", `(/.*)?`, `(?:/|$)(.*)`, `(\.html)?$`, `/(\d+)`, "/(?!b)", `/(a|b/)`, `(/[aA])?/`)
		switch b.IntN(6) {
		case 0:
			b.add("/etc/map/https", map[string]resolver.Value{resolver.PropMatch: resolver.Text(match), resolver.PropInternalRedirect: resolver.Text("/content/")})
		case 1:
			b.add("/content", map[string]resolver.Value{
				resolver.PropVanityPath: resolver.Text("https://" + host + ":443" + path), resolver.PropRedirect: resolver.Bool(b.IntN(2) == 0),
			})
		default:
			b.redirect(match, b.pick("https://b.test", "https://b.test/", "https://b.test/", "https://b.test/x?y=", "/content/", "/")+
				resolver.QuoteReplacement(b.pick("", "", "x/", b.pick(awkward...)+"x"))+b.pick("", "", "$1", "$1#x"))
		}
		for _, rest := range []string{"", "/", "b", ".html", "/1", "/a/x", "/.other.test", "//other.test", "/b/" + b.pick(awkward...) + "x", "/" + b.pick(names...)} {
			b.urls = append(b.urls, asSent(host, path+rest)+b.pick("", "?q=1"))
		}
	}
}

// passedOn matches the paths that the manual says are passed on below a beginning.
var passedOn = regexp.MustCompile(`[%?#\x00-\x1F]|\.\.`)

// shouldAnswer reports whether a rule with no note on it redirects an ordinary URL.
func (s *server) shouldAnswer(t *testing.T, url string) bool {
	req, err := resolver.ParseRequest(url)
	must(t, err)
	result, _, _ := s.site.Answer(req) // A failure is no redirect.
	return result.Kind == resolver.Redirect && !passedOn.MatchString(req.Path) && !strings.Contains(s.notes, result.Source.Path+": ")
}

func TestManyRedirects(t *testing.T) {
	b := newBuilder(t, 1)
	for i := range 10_000 {
		b.redirect(fmt.Sprintf(`a\.test\.443/%s/%d$`, strings.Repeat("x", 1+i%300), i), fmt.Sprint("https://b.test/", i))
	}
	eachServer(t, b.site(false), func(t *testing.T, s *server) {
		s.want(t, true, "https://a.test/x/0 https://a.test/xx/9901")
		s.want(t, false, "https://a.test/x/1")
	})
}

func TestSeededSites(t *testing.T) {
	for seed := range uint64(2) {
		b := newBuilder(t, seed)
		for i := range 30 {
			b.addCompetingRules(fmt.Sprintf("h%d.test", i))
		}
		eachServer(t, b.site(seed%2 == 1), func(t *testing.T, s *server) {
			answered := 0
			for _, url := range b.urls {
				if s.answers(t, url) {
					answered++
				} else if s.shouldAnswer(t, url) {
					t.Errorf("%s is passed on, and no note says so", url)
				}
			}
			t.Logf("seed %d: %d of %d answered", seed, answered, len(b.urls))
			if answered < len(b.urls)/10 {
				t.Error("a server that passes everything on proves nothing")
			}
		})
	}
}
