package exporttest

import (
	"testing"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store/format"
	"github.com/waymark/waymark/web/internal/slingtest"
)

const variablesPID = "org.apache.sling.resourceresolver.impl.mapping.StringInterpolationProviderImpl"

// siteWithSettings returns a site with these members in /content and /etc, and in its environment.
func siteWithSettings(t *testing.T, content, etc, settings string) *resolver.Resolver {
	t.Helper()
	return readSite(t, `{"content": `+content+`, "etc": `+etc+`,
		"conf": {"waymark": {"environments": {"default": {`+settings+`}}}}}`)
}

func TestSettingsInstallOverTheirEarlierVersion(t *testing.T) {
	const (
		content = `{"site": {"a": {"x": {}}, "b": {"x": {}, "sling:vanityPath": "/short", "sling:redirect": true}}}`
		etc     = `{"map.stage": {"http": {"stage.test": {"sling:redirect": "http://www.test"}}}}`
	)
	server := slingtest.Start(t)
	server.Load("/content", content)
	server.Load("/etc", etc)
	c := comparison{t, server, []string{
		"http://stage.test/x", "http://a.test/x.html", "http://a.test/short", "http://a.test/start", "/content/site/a/x.html",
	}}
	for _, settings := range []string{
		`"resource.resolver.map.location": "/etc/map.stage", "resource.resolver.mapping": ["/:/", "/content/site/a/:/"],
			"resource.resolver.default.vanity.redirect.status": 301, "resource.resolver.virtual": ["/start:/content/site/a.html"]`,
		// Settings from the command line are text, whatever their type in Sling.
		`"resource.resolver.mapping": ["/:/", "/content/site/b/:/"], "resource.resolver.default.vanity.redirect.status": "307",
			"resource.resolver.virtual": "/start:/content/site/b.html", "resource.resolver.vanity.precedence": "true"`,
	} {
		site := siteWithSettings(t, content, etc, settings)
		c.install(site, func() {
			server.InstallConfiguration(slingtest.ResolverPID, exportWhole(t, site, format.ExportOSGi, ""))
		})
	}
}

func TestVariablesFillInTheNamesOfAPackage(t *testing.T) {
	const etc = `{"map": {"https": {"$[config:stage.host].443": {
		"sling:internalRedirect": "/content/site/a",
		"assets": {"sling:internalRedirect": "/content/site/b"}}}}}`
	server := slingtest.Start(t)
	server.Load("/content", pages)
	c := comparison{t, server, []string{
		"https://one.test/x.html", "https://one.test/assets/x.html", "https://two.test/x.html", "https://two.test/assets/x.html",
		"/content/site/a/x.html", "/content/site/b/x.html",
	}}
	first := siteWithSettings(t, pages, etc, `"placeHolderKeyValuePairs": ["stage.host=one.test"]`)
	c.install(first, func() {
		server.InstallConfiguration(variablesPID, exportWhole(t, first, format.ExportOSGiVariables, ""))
		server.Install(exportWhole(t, first, format.ExportPackage, ""))
	})
	second := siteWithSettings(t, pages, etc, `"placeHolderKeyValuePairs": "stage.host=two.test"`)
	c.install(second, func() {
		server.InstallConfiguration(variablesPID, exportWhole(t, second, format.ExportOSGiVariables, ""))
		// As the export's note says, the server has to be made to read its rules again.
		server.Set("/etc/map/https", "jcr:description", "changed")
	})
}
