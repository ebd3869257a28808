package lint

import (
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/treetest"
)

// Each case is an edit of the sound site and a near-twin that must stay silent.
// Lines of an edit are separated by " + ".
var cases = []struct {
	code          Code
	mistake, twin string
	example       string
	fixable       bool
}{
	{
		code:    InvalidPattern,
		mistake: de + "/x match=a( redirect=/sale",
		twin:    de + `/x match=a\($ redirect=/sale`,
	},
	{
		code:    InvalidPattern,
		mistake: de + "/x match=abc$ redirect=/$1",
		twin:    de + "/x match=(sale)-old$ redirect=/$1",
		example: "https://www.example.de/abc",
	},
	{
		code:    InvalidPattern,
		mistake: de + "/x match=abc$ redirect=/$x",
		twin:    de + "/x match=abc$ redirect=/sale",
		example: "https://www.example.de/abc",
	},
	{
		code:    InvalidPattern,
		mistake: de + "/x match=$[env:A] redirect=/sale",
		twin:    de + "/x match=$[env:A;default=abc]$ redirect=/sale",
	},
	{
		code:    InvalidPattern,
		mistake: settings + "mapping=/:/,/content/:/,/a(</",
		twin:    settings + "mapping=/:/,/content/:/,/a/</",
	},
	{
		code:    InvalidPattern,
		mistake: de + "/x match=abc$ internalRedirect=/content/$[config:site]",
		twin:    de + "/x match=abc$ internalRedirect=/content/de/sale",
	},

	{
		code:    BrokenRedirect,
		mistake: "/content/de/über vanityPath=https://www.example.de:443/u redirect=true",
		twin:    "/content/de/über vanityPath=https://www.example.de:443/u redirect=true alias=ueber",
		example: "https://www.example.de/u",
	},
	{
		code:    BrokenRedirect,
		mistake: "/content/de/über + " + de + "/x match=abc$ redirect=/über.html",
		twin:    "/content/de/über + " + de + "/x match=abc$ redirect=https://www.example.de/%C3%BCber.html",
		example: "https://www.example.de/abc",
	},
	{
		code:    BrokenRedirect,
		mistake: de + "/x match=abc$ redirect=https://other.example/über",
		twin:    de + "/x match=abc$ redirect=https://other.example/%C3%BCber",
		example: "https://www.example.de/abc",
	},
	{
		code:    BrokenRedirect,
		mistake: "/content/de/content/a + " + de + "/x match=abc$ redirect=/content/de/content/a.html",
		twin:    "/content/de/content/a + " + de + "/x match=abc$ redirect=https://www.example.de/content/a.html",
		example: "https://www.example.de/abc",
	},
	{
		code:    BrokenRedirect,
		mistake: de + "/x match=abc$ redirect=/sale.html?a=1",
		twin:    de + "/x match=abc$ redirect=/sale.html#a",
		example: "https://www.example.de/abc?ref=mail",
	},
	{
		code:    AmbiguousLink,
		mistake: "/content/de/visit/jcr:content alias=reise",
		twin:    "/content/de/visit/jcr:content alias=besuch,reise",
		example: "https://www.example.de/besuch.html",
	},

	{
		code:    RedirectLoop,
		mistake: de + "/sale redirect=https://www.example.de/old",
		twin:    de + "/sal redirect=https://www.example.de/visit",
		example: "https://www.example.de/old/",
	},
	{
		code:    RedirectLoop,
		mistake: de + "/grow redirect=https://www.example.de/grow/x",
		twin:    de + "/grow redirect=https://www.example.de/visit",
		example: "https://www.example.de/grow/",
	},
	{
		code:    RedirectLoop,
		mistake: de + "/hop internalRedirect=https://www.example.de/hop",
		twin:    de + "/hop internalRedirect=https://www.example.de/visit",
		example: "https://www.example.de/hop/",
	},
	{
		code:    RedirectLoop,
		mistake: de + "/x match=(hop.*) internalRedirect=https://www.example.de/$1$1",
		twin:    de + "/x match=hop(.*) internalRedirect=https://www.example.de/$1$1",
		example: "https://www.example.de/hop",
	},

	{
		code:    RedirectChain,
		mistake: de + "/older redirect=https://www.example.de/old",
		twin:    de + "/older redirect=https://www.example.de/sale",
		example: "https://www.example.de/older/",
		fixable: true,
	},
	{
		code:    RedirectChain,
		mistake: de + "/x match=abc$ redirect=http://www.example.de/sale.html",
		twin:    de + "/x match=abc$ redirect=https://www.example.de/sale.html",
		example: "https://www.example.de/abc",
		fixable: true,
	},
	{
		code:    RedirectChain,
		mistake: de + "/x match=abc$ redirect=http://www.example.de/sale.html status=301",
		twin:    de + "/x match=abc$ redirect=/sale.html status=301",
		example: "https://www.example.de/abc",
	},
	{
		code:    RedirectChain,
		mistake: "/content/de/old/jcr:content redirect=true vanityPath=https://www.example.de:443/go + " + de + "/a match=old.html$ redirect=/b + " + de + "/b match=b$ internalRedirect=/content/de/old",
		twin:    "/content/de/old/jcr:content redirect=true vanityPath=https://www.example.de:443/go",
		example: "https://www.example.de/go",
	},

	{
		code:    OpenRedirect,
		mistake: "/etc/map/https/example.de.443 redirect=https://x.example/",
		twin:    "/etc/map/https/example.de.443 redirect=https://x.example/de/",
		example: "https://example.de/.other.test/",
		fixable: true,
	},
	{
		code:    OpenRedirect,
		mistake: de + "/x match=go/(.*) redirect=https://$1",
		twin:    de + "/x match=go/(.*) redirect=https://x.example/$1",
		example: "https://www.example.de/go/.other.test/",
	},
	{
		code:    OpenRedirect,
		mistake: de + "/x match=go/(.+)/end$ redirect=https://$1.x.example/",
		twin:    de + "/x match=go/([a-z]+)/end$ redirect=https://$1.x.example/",
		example: "https://www.example.de/go/other.test//end",
	},
	{
		code:    OpenRedirect,
		mistake: de + "/x match=go/(.+)/end$ redirect=$1",
		twin:    de + "/x match=go/(.+)/end$ redirect=/$1",
		example: "https://www.example.de/go/https://other.test//end",
	},

	{
		code:    ShadowedRule,
		mistake: "/etc/map/https/www.example.de internalRedirect=/content/de",
		twin:    "-" + de + "/old + " + de + "/x match=(.+)$ internalRedirect=/content/de/$1,/content/shared/$1",
		example: "https://www.example.de/any-other/page.html",
	},
	{
		code:    ShadowedRule,
		mistake: de + "/x match=(old|alt)/(.*) redirect=/sale",
		twin:    de + "/x match=(old|alt)/(.+)-1 redirect=/sale",
		example: "https://www.example.de/old/",
	},

	{
		code:    NeverMatches,
		mistake: "/etc/map/http/intranet redirect=/sale",
		twin:    "/etc/map/http/intranet.80 redirect=https://x.example/a",
		example: "http://intranet/",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/http/10.0.0.1 redirect=https://x.example/a",
		twin:    "/etc/map/http/10.0.0.1.80 redirect=https://x.example/a",
		example: "http://10.0.0.1/",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/http/x match=a.com$ redirect=/sale",
		twin:    "/etc/map/http/x match=a.com.80/$ redirect=https://x.example/",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/a.com.80 redirect=/sale",
		twin:    "/etc/map/any match=[^/]+/a.com.80/$ redirect=https://x.example/",
	},
	{
		code:    NeverMatches,
		mistake: de + "/x match=/abc$ redirect=/sale",
		twin:    de + "/x match=/?abc$ redirect=/sale",
	},
	{
		code:    NeverMatches,
		mistake: de + "/x match=^abc$ redirect=/sale",
		twin:    de + "/x match=[^/]bc$ redirect=/sale",
	},
	{
		code:    NeverMatches,
		mistake: de + `/x match=abc\?id=1$ redirect=/sale`,
		twin:    de + "/x match=abc?id=1$ redirect=/sale",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/https/x match=https://a.com/abc redirect=https://x.example/a",
		twin:    "/etc/map/https/x match=a.com.443/abc redirect=https://x.example/a",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/https/a.com:443 redirect=https://x.example/a",
		twin:    "/etc/map/https/a.com.443 redirect=https://x.example/a",
	},
	{
		code:    NeverMatches,
		mistake: de + "/home/below redirect=/sale",
		twin:    de + "/home/below",
	},
	{
		code:    NeverMatches,
		mistake: "/content/de/visit/hours vanityPath=https://www.example.de/open",
		twin:    "/content/de/visit/hours vanityPath=https://www.example.de:443/open",
		example: "https://www.example.de/open",
		fixable: true,
	},

	{
		code:    DeadTarget,
		mistake: de + "/shop internalRedirect=/contnet/dam",
		twin:    de + "/shop internalRedirect=/libs/dam",
		example: "https://www.example.de/shop/",
	},
	{
		code:    NeverMatches,
		mistake: "/etc/map/http/Shop.example.de.80 redirect=https://x.example/a",
		twin:    "/etc/map/http/shop.example.de.80 redirect=https://x.example/a",
	},
	{
		code:    DeadTarget,
		mistake: de + "/shop internalRedirect=/content/de/typo",
		twin:    de + "/shop internalRedirect=/content/de/typo,/content/dam",
		example: "https://www.example.de/shop/",
	},
	{
		code:    DeadTarget,
		mistake: de + "/x match=abc$ redirect=https://www.example.de/gone.html",
		twin:    de + "/x match=abc$ redirect=https://x.example/gone.html",
		example: "https://www.example.de/abc",
	},
	{
		code:    DeadTarget,
		mistake: de + "/x match=p/(.+) internalRedirect=/content/typo/$1",
		twin:    de + "/x match=p/(.+) internalRedirect=/content/de/$1",
		example: "https://www.example.de/p/x",
	},
	{
		code:    DeadTarget,
		mistake: de + "/x match=p/(.+) redirect=/gone/$1",
		twin:    de + "/x match=p/(.+) redirect=/besuch/$1",
		example: "https://www.example.de/p/x",
	},
	{
		code:    DeadTarget,
		mistake: de + "/x match=p/(.+) redirect=https://www.example.de/visit/gone/$1",
		twin:    de + "/x match=p/(.+) redirect=https://www.example.de/visit/gone-$1",
		example: "https://www.example.de/p/x",
	},

	{
		code:    BrokenLink,
		mistake: "/content/de/old/a + /content/de/old/b",
		twin:    "/content/de/older/a",
		example: "https://www.example.de/old/a.html",
	},
	{
		code:    BrokenLink,
		mistake: "-/etc/map/https/fr-links",
		twin:    "/content/fr/autre",
		example: "https://www.example.fr/fr/emplois.html",
	},

	{
		code:    AliasConflict,
		mistake: "/content/de/tour alias=besuch",
		twin:    "/content/de/visit/tour alias=besuch",
		example: "https://www.example.de/besuch.html",
	},
	{
		code:    AliasInvalid,
		mistake: "/content/de/tour alias=a/b",
		twin:    "/content/de/tour alias=a-b,",
	},

	{
		code:    VanityConflict,
		mistake: "/content/de/tour vanityPath=https://www.example.de:443/summer",
		twin:    "/content/de/tour vanityPath=https://www.example.de:443/summer vanityOrder=1",
		example: "https://www.example.de/summer",
	},
	{
		code:    VanityInvalid,
		mistake: "/content/de/tour vanityPath=/v1.2",
		twin:    "/content/de/tour vanityPath=/v1.2/the-long-tour",
	},
	{
		code:    VanityHidden,
		mistake: "/content/de/tour vanityPath=/go",
		twin:    "/content/de/tour vanityPath=/go-on-the-long-tour",
		example: "https://www.example.de/go",
		fixable: true,
	},
	{
		code:    VanityHidden,
		mistake: "/content/de/tour vanityPath=/visit",
		twin:    "/content/de/tour vanityPath=/tour",
		example: "https://www.example.de/visit",
	},
	{
		code:    VanityHidden,
		mistake: "/content/de/tour vanityPath=/go + " + de + "/x match=(go|gehe)$ redirect=/sale",
		twin:    de + "/x match=(go|gehe)$ redirect=/sale",
		example: "https://www.example.de/go",
	},
	{
		code:    VanityHidden,
		mistake: settings + "vanitypath.allowlist=/content/fr",
		twin:    settings + "vanitypath.allowlist=/content/de",
	},
	{
		code:    VanityTakesPage,
		mistake: "/content/de/tour vanityPath=/besuch/hours",
		twin:    "/content/de/tour vanityPath=/besuch/more-hours",
		example: "https://www.example.de/besuch/hours.html",
	},

	{
		code:    InsecureRedirect,
		mistake: de + "/x match=abc$ redirect=http://x.example/a",
		twin:    "/etc/map/http/old.example.80/x match=abc$ redirect=http://x.example/a",
		example: "https://www.example.de/abc",
	},
	{
		code:    InternalToOutside,
		mistake: de + "/x match=abc$ internalRedirect=https://x.example",
		twin:    de + "/x match=abc$ internalRedirect=https://www.example.fr/emplois",
		example: "https://www.example.de/abc",
	},
	{
		code:    InternalToOutside,
		mistake: de + "/x match=shop/(.*) internalRedirect=https://x.example/shop/$1",
		twin:    de + "/x match=shop/(.*) internalRedirect=https://x.example/content/de/$1",
		example: "https://www.example.de/shop/",
	},
	{
		code:    InvalidPattern,
		mistake: de + "/x match=abc$ internalRedirect=https://www.example.fr",
		twin:    de + "/x match=abc$ internalRedirect=https://www.example.fr/",
		example: "https://www.example.de/abc",
	},
	{
		code:    StatusInvalid,
		mistake: de + "/x match=abc$ redirect=/sale status=permanent",
		twin:    de + "/x match=abc$ redirect=/sale status=301",
		example: "https://www.example.de/abc",
		fixable: true,
	},
	{
		code:    StatusInvalid,
		mistake: "/content/de/tour vanityPath=https://www.example.de:443/go redirect=true redirectStatus=moved",
		twin:    "/content/de/tour vanityPath=https://www.example.de:443/go redirect=true redirectStatus=",
		example: "https://www.example.de/go",
	},
	{
		code:    BrokenLink,
		mistake: "/content/it/jcr:content + /content/it/a + /etc/map/https/www.example.it internalRedirect=/content/it",
		twin: "/content/it/jcr:content cq:redirectTarget=/content/it/a + /content/it/a + " +
			"/etc/map/https/www.example.it internalRedirect=/content/it",
		example: "https://www.example.it/it.html",
		fixable: true,
	},
	{
		code:    BrokenLink,
		mistake: "/content/ch/jcr:content + /content/ch/news + /etc/map/https/www.example.ch internalRedirect=/content/ch",
		twin:    "/content/ch/jcr:content + /content/ch/de_CH + /etc/map/https/www.example.ch internalRedirect=/content/ch",
		example: "https://www.example.ch/ch.html",
		fixable: true,
	},
	{
		code:    BrokenLink,
		mistake: "/content/de/old/a jcr:primaryType=cq:Page",
		twin: "/content/de/old/a jcr:primaryType=cq:Tag + /content/de/old/b jcr:primaryType=sling:Folder + " +
			"/content/de/old/rep:policy/allow",
		example: "https://www.example.de/old/a.html",
	},
	{
		code: RedirectLoop,
		mistake: "/content/de/a/jcr:content cq:redirectTarget=/content/de/b + " +
			"/content/de/b/jcr:content cq:redirectTarget=/content/de/a",
		twin: "/content/de/a/jcr:content cq:redirectTarget=/content/de/b + " +
			"/content/de/b/jcr:content cq:redirectTarget=/content/de/sale",
		example: "https://www.example.de/a.html",
	},
	{
		code:    DeadTarget,
		mistake: "/content/de/a/jcr:content cq:redirectTarget=/content/de/gone",
		twin:    "/content/de/a/jcr:content cq:redirectTarget=/content/de/visit",
		example: "https://www.example.de/a.html",
	},

	{
		code:    SuspectSetting,
		mistake: settings + "mapping=/:/,/content/:/,/x/&lt;/",
		twin:    settings + "mapping=/:/,/content/:/,/x/</",
	},
	{
		code:    SuspectSetting,
		mistake: settings + "mapping=/:/,/content/:/,/x/<https://a.com/",
		twin:    settings + "mapping=/:/,/content/:/,/x/jcr:content</",
	},
	{
		code:    SuspectSetting,
		mistake: settings + "mapping=/:/,/content/:/,/my-site/",
		twin:    settings + "mapping=/-/,/content/-/",
	},
	{
		code:    SuspectSetting,
		mistake: settings + "vanitypath.denylist=/x",
		twin:    settings + "vanitypath.denylist=/x resource.resolver.vanitypath.allowlist=/",
	},
}

func TestEachCodeAndItsTwin(t *testing.T) {
	for _, test := range cases {
		t.Run(string(test.code), func(t *testing.T) {
			sound := soundSite(t)
			twin := treetest.Edit(t, sound, strings.Split(test.twin, " + ")...)
			if findings := findingsOf(t, twin); len(findings) > 0 {
				t.Errorf("the twin %s gives %+v", test.twin, findings)
			}
			mistaken := treetest.Edit(t, sound, strings.Split(test.mistake, " + ")...)
			findings := findingsOf(t, mistaken)
			if len(findings) != 1 {
				t.Fatalf("%s gives %+v", test.mistake, findings)
			}
			if f := findings[0]; f.Code != test.code || f.Example != test.example || (f.Fix != nil) != test.fixable {
				t.Fatalf("%s gives %+v", test.mistake, f)
			}
			changes, err := Compare(t.Context(), sound, mistaken)
			if err != nil || len(changes.Appeared) != 1 || len(changes.Gone) != 0 {
				t.Errorf("%s changes %+v, %v", test.mistake, changes, err)
			}
			if test.fixable {
				if left := findingsOf(t, fixed(t, mistaken, findings[0].Fix)); len(left) > 0 {
					t.Errorf("%s leaves %+v", findings[0].Fix.Summary, left)
				}
			}
		})
	}
}

func fixed(t *testing.T, s *resolver.Snapshot, fix *Fix) *resolver.Snapshot {
	editor := s.Tree().Edit()
	for _, edit := range fix.Edits {
		props := editor.Node(edit.Path).Props().Merge(resolver.NewProps(edit.Set))
		for _, name := range edit.Remove {
			props = props.Without(name)
		}
		if err := editor.Put(edit.Path, props); err != nil {
			t.Fatal(err)
		}
	}
	return s.Next(editor.Commit())
}
