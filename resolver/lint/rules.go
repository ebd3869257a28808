package lint

import (
	"errors"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/internal/javaregex"
	"github.com/waymark/waymark/resolver/internal/prefix"
)

// checkRule finds the faults that a node of the map tree has on its own.
func (p *pass) checkRule(path string) {
	rule, ok := p.site.Rule(path)
	if !ok {
		return
	}
	node := p.site.Tree().Node(path)
	invalid := Finding{Code: InvalidPattern, Path: path}
	props := node.Props()
	targets := strings.Join(slices.Concat(props.Texts(resolver.PropRedirect), props.Texts(resolver.PropInternalRedirect)), " ")
	targets = strings.ReplaceAll(targets, `\$`, "") // An escaped $ begins no placeholder.
	broken, hasBrokenPlugin := errors.AsType[*resolver.PluginError](rule.Fault)
	switch {
	case hasBrokenPlugin:
		p.report(Finding{Code: InvalidPlugin, Path: path}, "This rule has no effect, because %v.", broken)
	case rule.Ignored && (props.Has(resolver.PropPlugin) || props.Has(resolver.PropRedirect) || props.Has(resolver.PropInternalRedirect)):
		closed := path
		for above := rule; above.Ignored; above, _ = p.site.Rule(closed) {
			closed, _ = resolver.Split(closed)
		}
		p.report(Finding{Code: NeverMatches, Path: path, Other: closed}, "This rule is ignored, because the pattern of %s above it ends in $.", closed)
	case strings.Contains(rule.Key, "$["):
		if strings.Contains(props.Text(resolver.PropMatch)+node.Name(), "$[") {
			p.report(invalid, "The placeholder %s has no value in this environment, so the rule never matches.", placeholderIn(rule.Key))
		}
	case placeholderIn(targets) != "":
		p.report(invalid, "Sling fills in no placeholder in a target, so %s stays as it is written.", placeholderIn(targets))
	case errors.Is(rule.Fault, errors.ErrUnsupported):
		p.report(invalid, "Waymark cannot run this rule's pattern, and answers as if it were not there (%v).", rule.Fault)
	case rule.Fault != nil:
		p.report(invalid, "Sling drops this rule, because its pattern does not compile (%v).", rule.Fault)
	default:
		for _, entry := range rule.Outgoing {
			p.checkReplacements(entry, invalid)
		}
		for _, entry := range rule.Incoming {
			p.checkReplacements(entry, invalid)
			p.checkIncoming(entry, node)
		}
	}
}

var placeholder = regexp.MustCompile(`\$\[[^\]]*\]?`)

func placeholderIn(text string) string { return placeholder.FindString(text) }

func (p *pass) checkReplacements(entry resolver.Entry, f Finding) {
	err := entry.Check()
	if err == nil {
		return
	}
	if samples := entry.Samples(); len(samples) > 0 {
		f.Example = samples[0].URL()
	}
	if errors.Is(err, javaregex.ErrNoGroup) {
		p.report(f, "Sling crashes on whatever matches %s, because %v.", entry.Pattern, err)
	} else {
		p.report(f, "Sling skips a target of %s (%v).", entry.Pattern, err)
	}
}

func (p *pass) checkIncoming(entry resolver.Entry, node *resolver.Node) {
	samples := entry.Samples()
	if why := misspelling(entry, node, samples); why != "" {
		p.report(Finding{Code: NeverMatches, Path: entry.Source.Path}, "This rule matches no ordinary request, because %s.", why)
	} else if len(samples) == 0 || lacksPort(samples[0]) || !strings.HasPrefix(samples[0].Scheme, "http") {
		p.checkReachable(entry)
	}
	if entry.Status != 0 {
		p.checkOpenRedirect(entry, node, samples)
	}
}

var (
	leadingSlash = regexp.MustCompile(`^/[^?*{]`)
	queryString  = regexp.MustCompile(`[^\\]\\\?\w+=`)
	pastedURL    = regexp.MustCompile(`^\^(https?/)?https?://`)
	colonPort    = regexp.MustCompile(`^\^https?/[\w.\\-]+:\d`)
)

// misspelling says how a pattern was written for a URL as browsers show it, and
// not as Sling matches it, or returns "".
func misspelling(entry resolver.Entry, node *resolver.Node, samples []resolver.Request) string {
	match := node.Props().Text(resolver.PropMatch)
	switch {
	case strings.Contains(entry.Pattern, "|"): // another alternative may match
	case pastedURL.MatchString(entry.Pattern):
		return "Sling matches scheme/host.port/path, with no :// in it"
	case colonPort.MatchString(entry.Pattern):
		return "Sling puts a dot before the port, not a colon"
	case len(samples) > 0 && samples[0].Host != strings.ToLower(samples[0].Host) && !strings.ContainsAny(entry.Pattern, "(["):
		return "browsers send a host's name in lower case"
	case queryString.MatchString(entry.Pattern):
		return "Sling matches the path without its query"
	case len(samples) == 0 && strings.HasPrefix(match, "^") && strings.HasSuffix(entry.Pattern, "/"+match):
		return "its ^ comes after the patterns of the nodes above it"
	case leadingSlash.MatchString(match) && strings.HasSuffix(entry.Pattern, "/"+match):
		return "its sling:match begins with a slash, and Sling puts one there already"
	}
	return ""
}

// lacksPort reports whether the last number of an IP address was taken for one.
func lacksPort(req resolver.Request) bool {
	_, err := netip.ParseAddr(req.Host + "." + strconv.Itoa(req.Port))
	return err == nil
}

// checkReachable looks for the reason why an entry has no sample request. It
// may just be hard to make one up, so only a proven reason is reported.
func (p *pass) checkReachable(entry resolver.Entry) {
	f := Finding{Code: NeverMatches, Path: entry.Source.Path}
	if strings.Contains(entry.Pattern, "$.80") || strings.Contains(entry.Pattern, "$.443") {
		p.report(f, "This rule never matches, because Sling puts the port after its $: %s.", entry.Pattern)
		return
	}
	pattern, err := javaregex.Compile(entry.Pattern)
	if err != nil {
		return
	}
	if !allowsWebScheme(pattern.Prefix()) {
		p.report(f, "This rule never matches, because its pattern %s does not begin with http or https.", entry.Pattern)
		return
	}
	for _, sample := range pattern.Samples() {
		parts := strings.SplitN(sample, "/", 3)
		port, known := map[string]string{"http": ".80", "https": ".443"}[parts[0]]
		if !known || len(parts) < 3 {
			return
		}
		if _, matches, _ := pattern.Find(parts[0] + "/" + parts[1] + port + "/" + parts[2]); matches {
			return
		}
		if f.Example == "" {
			f.Example, f.Detail = resolver.Request{Scheme: parts[0], Host: parts[1], Path: "/" + parts[2]}.URL(), parts[1]+port
		}
	}
	if f.Example != "" {
		p.report(f, "This rule never matches, because its host has no port and Sling fills none in: write %s.", f.Detail)
	}
}

func allowsWebScheme(begins prefix.Prefix) bool {
	scheme := begins[:strings.IndexByte(string(begins), '/')+1]
	_, http := scheme.Match("http/", 0)
	_, https := scheme.Match("https/", 0)
	return http || https
}

// foreignHost is a reserved name that stands for anybody's site.
const foreignHost = "other.test"

func (p *pass) checkOpenRedirect(entry resolver.Entry, node *resolver.Node, samples []resolver.Request) {
	for _, sample := range samples {
		var paths []string
		for _, filling := range [...]string{foreignHost, foreignHost + "/", "https://" + foreignHost + "/"} {
			paths = append(paths, strings.Replace(sample.Path, "/x", "/"+filling, 1))
		}
		for _, glue := range [...]string{".", "@", "", "/", "https://"} {
			paths = append(paths, sample.Path+glue+foreignHost+"/")
		}
		for _, path := range paths {
			req := withPath(sample, path)
			result := resolve(p.site, req)
			if result.Source != entry.Source || !strings.Contains(result.Target, "://") {
				continue
			}
			if target, err := url.Parse(result.Target); err == nil && strings.HasSuffix(target.Hostname(), foreignHost) {
				f := Finding{Code: OpenRedirect, Path: entry.Source.Path, Example: req.URL(), Fix: closeRedirect(entry, node)}
				p.report(f, "A request can choose where this redirect goes: %s is sent to the host %s.", f.Example, target.Hostname())
				return
			}
		}
	}
}
