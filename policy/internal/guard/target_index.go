package guard

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// A targetIndex holds the targets of one environment's internal redirects, which
// may run through an alias. It is read from their text, so it may hold too much.
// That only makes the guard compare more URLs.
type targetIndex struct {
	version rulesVersion

	// byStem has the targets, cut at the first group. Each is listed under the stem
	// of each of its segments.
	byStem map[string][]string
	// endings has what follows the last group in the targets of rules that have a
	// fallback: ".pdf" for /content/a/$1.pdf.
	endings []string
}

// A rulesVersion is all that a targetIndex depends on. Trees share the nodes that an
// edit leaves alone, so mapRoot stays the same pointer until a rule changes.
type rulesVersion struct {
	mapRoot  *resolver.Node
	settings resolver.Props
}

// throughLastGroup matches a target up to the end of its last $1 or ${name}.
var throughLastGroup = regexp.MustCompile(`^.*\$(?:\d+|\{\w+\})`)

func versionOf(r *resolver.Resolver) rulesVersion {
	environment := r.Tree().Node(resolver.Join(resolver.EnvironmentsPath, r.Name()))
	return rulesVersion{mapRoot: r.Tree().Node(r.MapRoot()), settings: environment.Props()}
}

// An indexBuilder fills in a targetIndex.
type indexBuilder struct {
	*targetIndex
	resolver *resolver.Resolver
	seen     map[string]bool
}

func newTargetIndex(r *resolver.Resolver) *targetIndex {
	index := &targetIndex{version: versionOf(r), byStem: map[string][]string{}}
	b := indexBuilder{targetIndex: index, resolver: r, seen: map[string]bool{}}
	b.addChildren(index.version.mapRoot)

	// A resolver over an empty tree has only the entries that the settings make.
	settingsOnly := resolver.New(new(resolver.Tree), r.Settings())
	for _, entry := range settingsOnly.Incoming() {
		b.addRule(entry.Replacements)
	}
	return index
}

// addChildren adds all the rules below parent.
func (b indexBuilder) addChildren(parent *resolver.Node) {
	for node := range parent.Children() {
		b.addRule(node.Props().Texts(resolver.PropInternalRedirect))
		b.addChildren(node)
	}
}

// addRule adds the targets of one rule.
func (b indexBuilder) addRule(targets []string) {
	for _, target := range targets {
		for _, targetPath := range b.absolutePaths(target) {
			b.addTarget(targetPath)
		}
		// A target that is no absolute path is tried along the search path, or by other rules.
		hasFallback := len(targets) > 1 || !strings.HasPrefix(target, "/")
		ending := throughLastGroup.ReplaceAllString(target, "")
		hasEnding := ending != target && ending != ""
		if hasFallback && hasEnding && !slices.Contains(b.endings, ending) {
			b.endings = append(b.endings, ending)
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
func (b indexBuilder) addTarget(target string) {
	prefix, _, _ := strings.Cut(target, "$")
	prefix = strings.TrimSuffix(prefix, "/")
	if b.seen[prefix] {
		return
	}
	b.seen[prefix] = true
	for segment := range strings.SplitSeq(strings.TrimPrefix(prefix, "/"), "/") {
		b.byStem[stem(segment)] = append(b.byStem[stem(segment)], prefix)
	}
}
