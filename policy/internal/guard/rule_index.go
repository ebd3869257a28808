package guard

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A ruleIndex holds the hosts, extensions and targets that one environment's rules
// mention. It is read from their text, without compiling a pattern, so it may hold
// too much. That only makes the guard compare more URLs.
type ruleIndex struct {
	version rulesVersion

	// hosts has a request for the root of each known host.
	hosts []resolver.Request
	// extensions has those that patterns mention: ".php" for old\.php$.
	extensions map[extensionScope][]string
	// targetsByStem has the targets of internal redirects, cut at the first group.
	// Each is listed under the stem of each of its segments.
	targetsByStem map[string][]string
	// targetEndings has what follows the last group in the targets of rules that
	// have a fallback: ".pdf" for /content/a/$1.pdf.
	targetEndings []string
	// hostTargets has the targets that may depend on a part of the host.
	hostTargets []hostTarget
}

// A rulesVersion is all that a ruleIndex depends on. Trees share the nodes that an
// edit leaves alone, so mapRoot stays the same pointer until a rule changes.
type rulesVersion struct {
	mapRoot  *resolver.Node
	settings resolver.Props
}

// An extensionScope says on which origin, and after which stem, an extension
// matters. An empty field stands for any.
type extensionScope struct{ origin, stem string }

// A hostTarget is a target of the form folder/$1/below, in a rule whose host has a
// group. The host may thus pick a child of folder.
type hostTarget struct{ folder, below string }

var (
	// unescapeDots turns the two ways to write a literal dot in a pattern into a dot.
	unescapeDots = strings.NewReplacer(`\.`, ".", "[.]", ".")
	// dottedWord matches a word such as "pdf" or "tar.gz", and a "?" that follows it.
	dottedWord = regexp.MustCompile(`[\pL\pN_-]+(?:\.[\pL\pN_-]+)*\??`)
	// throughLastGroup matches a target up to the end of its last $1 or ${name}.
	throughLastGroup = regexp.MustCompile(`^.*\$(?:\d+|\{\w+\})`)
)

func versionOf(r *resolver.Resolver) rulesVersion {
	environment := r.Tree().Node(resolver.Join(resolver.EnvironmentsPath, r.Name()))
	return rulesVersion{mapRoot: r.Tree().Node(r.MapRoot()), settings: environment.Props()}
}

// extensionsFor returns the extensions that rules could tell apart after a stem.
func (x *ruleIndex) extensionsFor(origin, stem string) []string {
	return slices.Concat(
		x.extensions[extensionScope{origin: origin, stem: stem}],
		x.extensions[extensionScope{origin: origin}],
		x.extensions[extensionScope{stem: stem}],
		x.extensions[extensionScope{}],
	)
}

// An indexBuilder fills in a ruleIndex.
type indexBuilder struct {
	*ruleIndex
	resolver    *resolver.Resolver
	origins     map[string]string // by the path of each rule that names one literal host
	seenTargets map[string]bool
}

func newRuleIndex(r *resolver.Resolver) *ruleIndex {
	index := &ruleIndex{
		version:       versionOf(r),
		extensions:    map[extensionScope][]string{},
		targetsByStem: map[string][]string{},
	}
	b := indexBuilder{ruleIndex: index, resolver: r, origins: map[string]string{}, seenTargets: map[string]bool{}}
	for _, host := range r.Hosts() {
		index.hosts = append(index.hosts, Request(host.Origin, "/"))
		if !host.Pattern {
			b.origins[host.Path] = host.Origin
		}
	}
	b.addChildren(index.version.mapRoot, r.MapRoot(), "", "")

	// A resolver over an empty tree has only the entries that the settings make.
	settingsOnly := resolver.New(new(resolver.Tree), r.Settings())
	for _, entry := range settingsOnly.Incoming() {
		b.addRule("", entry.Pattern, entry.Replacements)
	}
	return index
}

// addChildren adds all the rules below parent. Their keys begin with keyPrefix, and
// origin is that of the literal host that they lie in, or "".
func (b indexBuilder) addChildren(parent *resolver.Node, parentPath, keyPrefix, origin string) {
	for node := range parent.Children() {
		nodePath := resolver.Join(parentPath, node.Name())
		key := keyPrefix + node.Name()
		if node.Props().Has(resolver.PropMatch) {
			key = keyPrefix + node.Props().Text(resolver.PropMatch)
		}
		if strings.Contains(key, "$[") { // Only the engine can fill in a placeholder.
			rule, _ := b.resolver.Rule(nodePath)
			key = strings.TrimSuffix(rule.Key, "/")
		}
		nodeOrigin := cmp.Or(b.origins[nodePath], origin)
		b.addRule(nodeOrigin, key, node.Props().Texts(resolver.PropInternalRedirect))
		b.addChildren(node, nodePath, key+"/", nodeOrigin)
	}
}

// addRule adds one rule, whose key is a pattern of the form scheme/host.port/path.
func (b indexBuilder) addRule(origin, key string, targets []string) {
	// The slash in [^/] separates no segments.
	segments := strings.Split(strings.ReplaceAll(key, "[^/]", "[x]"), "/")
	const schemeAndHost = 2
	pathStart := min(len(segments), schemeAndHost)
	for _, segment := range segments[pathStart:] {
		b.addExtensions(origin, segment)
	}

	hostHasGroup := strings.Contains(strings.Join(segments[:pathStart], "/"), "(")
	for _, target := range targets {
		for _, targetPath := range b.absolutePaths(target) {
			b.addTarget(targetPath, hostHasGroup)
		}
		// A target that is no absolute path is tried along the search path, or by other rules.
		hasFallback := len(targets) > 1 || !strings.HasPrefix(target, "/")
		ending := throughLastGroup.ReplaceAllString(target, "")
		hasEnding := ending != target && ending != ""
		if hasFallback && hasEnding {
			b.targetEndings = appendNew(b.targetEndings, ending)
		}
	}
}

// addExtensions adds the words after the first dot in one segment of a pattern.
func (b indexBuilder) addExtensions(origin, segment string) {
	name, rest, hasDot := strings.Cut(unescapeDots.Replace(segment), ".")
	if !hasDot {
		return
	}
	scope := extensionScope{origin: origin, stem: name}
	dotIsRepeated := strings.IndexAny(rest, "*+?{") == 0 // as in .*, where the name goes on
	if hasPatternSyntax(name) || dotIsRepeated {
		scope.stem = ""
	}
	for _, match := range dottedWord.FindAllString(rest, -1) {
		word, lastIsOptional := strings.CutSuffix(match, "?")
		b.extensions[scope] = appendNew(b.extensions[scope], "."+word)
		if lastIsOptional { // docx? also matches doc.
			b.extensions[scope] = appendNew(b.extensions[scope], "."+word[:len(word)-1])
		}
	}
}

// absolutePaths returns the paths that a target may stand for.
func (b indexBuilder) absolutePaths(target string) []string {
	if _, afterScheme, isURL := strings.Cut(target, "://"); isURL {
		_, urlPath, _ := strings.Cut(afterScheme, "/")
		return []string{"/" + urlPath}
	}
	if strings.HasPrefix(target, "/") {
		return []string{target}
	}
	paths := []string{"/" + target}
	for _, root := range b.resolver.Settings().SearchPath {
		paths = append(paths, path.Join("/", root, target))
	}
	return paths
}

// addTarget adds an absolute path that a rule redirects to internally.
func (b indexBuilder) addTarget(target string, hostHasGroup bool) {
	prefix, afterDollar, hasGroup := strings.Cut(target, "$")
	if hasGroup && hostHasGroup {
		folder, _ := resolver.Split(prefix)
		_, below, _ := strings.Cut(afterDollar, "/")
		below, _, _ = strings.Cut(below, "$")
		b.hostTargets = appendNew(b.hostTargets, hostTarget{folder: folder, below: below})
	}

	prefix = strings.TrimSuffix(prefix, "/")
	if b.seenTargets[prefix] {
		return
	}
	b.seenTargets[prefix] = true
	for segment := range strings.SplitSeq(strings.TrimPrefix(prefix, "/"), "/") {
		b.targetsByStem[stem(segment)] = append(b.targetsByStem[stem(segment)], prefix)
	}
}

// hasPatternSyntax reports whether text uses any syntax of a regular expression
// that can match texts other than itself, apart from the dot.
func hasPatternSyntax(text string) bool { return strings.ContainsAny(text, `+*?|()[]{}\`) }

// appendNew appends an item unless the list has it already.
func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
