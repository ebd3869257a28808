package plugin_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
)

// siteWith returns a site whose one host has a rule with these properties.
func siteWith(rule map[string]resolver.Value, options ...resolver.Option) *resolver.Resolver {
	editor := new(resolver.Tree).Edit()
	if err := editor.Put("/etc/map/https/example.com.443", resolver.NewProps(rule)); err != nil {
		log.Fatal(err)
	}
	return resolver.New(editor.Commit(), resolver.ReadSettings(resolver.Props{}), options...)
}

func show(site *resolver.Resolver, url, header string) {
	req, err := resolver.ParseRequest(url)
	if err != nil {
		log.Fatal(err)
	}
	if req.Header, err = resolver.ParseHeader(header); err != nil {
		log.Fatal(err)
	}
	result, err := site.Resolve(req)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Kind, result.Target+result.Path, result.Vary)
}

// phones sends phones to a site of their own, and passes on other requests.
type phones struct{ site string }

func (p phones) Resolve(req plugin.Request) (plugin.Answer, error) {
	if !strings.Contains(req.Header("User-Agent"), "Mobile") {
		return plugin.Answer{}, nil
	}
	return plugin.Answer{Redirect: p.site + "/" + req.Rest, Why: "this is a phone"}, nil
}

func ExampleFactory() {
	factory := func(config plugin.Config) (plugin.Plugin, error) { return phones{config.Text("site")}, nil }
	site := siteWith(map[string]resolver.Value{
		resolver.PropPlugin: resolver.Text("phones"),
		"site":              resolver.Text("https://m.example.com"),
	}, resolver.WithPlugin("phones", factory))

	show(site, "https://example.com/news", "User-Agent: Mobile Safari")
	show(site, "https://example.com/news", "User-Agent: Lynx")
	// Output:
	// redirect https://m.example.com/news [User-Agent]
	// missing /news [User-Agent]
}

func ExampleBuiltin() {
	site := siteWith(map[string]resolver.Value{
		resolver.PropPlugin: resolver.Text("language"),
		plugin.PropValues:   resolver.Texts("en", "de"),
		plugin.PropTargets:  resolver.Texts("https://www.example.com", "https://www.example.de"),
	})

	show(site, "https://example.com/jobs", "Accept-Language: fr, de-AT;q=0.8, en;q=0.5")
	// Output: redirect https://www.example.de/jobs [Accept-Language]
}
