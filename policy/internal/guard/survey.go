package guard

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A survey is what one environment's rules say about which URLs are worth
// probing. It reads their text and compiles no key, and may well suggest too much.
type survey struct {
	version    version
	hosts      []resolver.Request
	extensions map[scope][]string  // that patterns mention
	targets    map[string][]string // of internal rules, up to any group, by the stem of each segment
	endings    []string            // that follow the groups in the targets of rules with a fallback
	tenancies  []tenancy
}

// A version is all that a survey depends on. Trees share what an edit leaves
// alone, so the map's root stays the same until a rule changes.
type version struct {
	mapRoot  *resolver.Node
	settings resolver.Props
}

// A scope is where an extension matters. An empty field stands for any.
type scope struct{ origin, stem string }

// A tenancy is a target in which part of the host may pick a child of folder.
type tenancy struct{ folder, below string }

const patternChars = `+*?|()[]{}`

var (
	plainDots   = strings.NewReplacer(`\.`, ".", "[.]", ".")
	dottedWords = regexp.MustCompile(`[\pL\pN_-]+(?:\.[\pL\pN_-]+)*\??`)
	lastGroup   = regexp.MustCompile(`^.*\$(?:\d+|\{\w+\})`)
)

func versionOf(r *resolver.Resolver) version {
	environment := r.Tree().Node(resolver.Join(resolver.EnvironmentsPath, r.Name()))
	return version{r.Tree().Node(r.MapRoot()), environment.Props()}
}

// extensionsFor returns the extensions that rules could tell apart after a name.
func (s *survey) extensionsFor(origin, stem string) []string {
	return slices.Concat(s.extensions[scope{origin, stem}], s.extensions[scope{origin, ""}],
		s.extensions[scope{"", stem}], s.extensions[scope{}])
}

// A surveyor fills in a survey.
type surveyor struct {
	*survey
	resolver *resolver.Resolver
	origins  map[string]string // of the map nodes that name one literal host
	targeted map[string]bool
}

func newSurvey(r *resolver.Resolver) *survey {
	s := surveyor{
		survey:   &survey{version: versionOf(r), extensions: map[scope][]string{}, targets: map[string][]string{}},
		resolver: r, origins: map[string]string{}, targeted: map[string]bool{},
	}
	for _, host := range r.Hosts() {
		s.hosts = append(s.hosts, Request(host.Origin, "/"))
		if !host.Pattern {
			s.origins[host.Path] = host.Origin
		}
	}
	s.readChildren(s.version.mapRoot, r.MapRoot(), "", "")
	// With no tree, the table holds just what the settings make.
	for _, entry := range resolver.New(new(resolver.Tree), r.Settings()).Incoming() {
		s.readRule("", entry.Pattern, entry.Replacements)
	}
	return s.survey
}

func (s surveyor) readChildren(parent *resolver.Node, parentPath, prefix, origin string) {
	for node := range parent.Children() {
		nodePath := resolver.Join(parentPath, node.Name())
		key := prefix + node.Name()
		if node.Props().Has(resolver.PropMatch) {
			key = prefix + node.Props().Text(resolver.PropMatch)
		}
		if strings.Contains(key, "$[") {
			rule, _ := s.resolver.Rule(nodePath)
			key = strings.TrimSuffix(rule.Key, "/")
		}
		nodeOrigin := cmp.Or(s.origins[nodePath], origin)
		s.readRule(nodeOrigin, key, node.Props().Texts(resolver.PropInternalRedirect))
		s.readChildren(node, nodePath, key+"/", nodeOrigin)
	}
}

func (s surveyor) readRule(origin, key string, targets []string) {
	segments := strings.Split(strings.ReplaceAll(key, "[^/]", "[x]"), "/")
	const hostSegments = 2
	host := segments[:min(len(segments), hostSegments)]
	for _, segment := range segments[len(host):] {
		s.readExtensions(origin, segment)
	}
	hostHasGroup := strings.Contains(strings.Join(host, "/"), "(")
	for _, target := range targets {
		for _, target := range s.absolute(target) {
			s.readTarget(target, hostHasGroup)
		}
		ending := lastGroup.ReplaceAllString(target, "")
		if hasFallback := len(targets) > 1 || !strings.HasPrefix(target, "/"); hasFallback && ending != target && ending != "" {
			s.endings = appendNew(s.endings, ending)
		}
	}
}

// readExtensions notes the words after the first dot in a segment of a pattern.
func (s surveyor) readExtensions(origin, segment string) {
	name, tail, dotted := strings.Cut(plainDots.Replace(segment), ".")
	if !dotted {
		return
	}
	where := scope{origin, name}
	if strings.ContainsAny(name, patternChars+`\`) || strings.IndexAny(tail, "*+?{") == 0 {
		where.stem = ""
	}
	for _, word := range dottedWords.FindAllString(tail, -1) {
		word, optional := strings.CutSuffix(word, "?")
		s.extensions[where] = appendNew(s.extensions[where], "."+word)
		if optional {
			s.extensions[where] = appendNew(s.extensions[where], "."+word[:len(word)-1])
		}
	}
}

// absolute returns the paths that a target stands for.
func (s surveyor) absolute(target string) []string {
	if _, rest, isURL := strings.Cut(target, "://"); isURL {
		_, urlPath, _ := strings.Cut(rest, "/")
		return []string{"/" + urlPath}
	}
	if strings.HasPrefix(target, "/") {
		return []string{target}
	}
	paths := []string{"/" + target}
	for _, root := range s.resolver.Settings().SearchPath {
		paths = append(paths, path.Join("/", root, target))
	}
	return paths
}

func (s surveyor) readTarget(target string, hostHasGroup bool) {
	fixed, rest, hasGroup := strings.Cut(target, "$")
	if hasGroup && hostHasGroup {
		folder, _ := resolver.Split(fixed)
		_, below, _ := strings.Cut(rest, "/")
		below, _, _ = strings.Cut(below, "$")
		s.tenancies = appendNew(s.tenancies, tenancy{folder, below})
	}
	if fixed = strings.TrimSuffix(fixed, "/"); s.targeted[fixed] {
		return
	}
	s.targeted[fixed] = true
	for segment := range strings.SplitSeq(strings.TrimPrefix(fixed, "/"), "/") {
		s.targets[stem(segment)] = append(s.targets[stem(segment)], fixed)
	}
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
