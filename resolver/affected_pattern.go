package resolver

import (
	"slices"
	"strings"
)

// maxSamples is how many requests, and how many entry points for each
// replacement, stand for one pattern.
const maxSamples = 4

// samplePage is appended to URLs and targets to see whether a rule passes the
// rest of a path on.
const samplePage = "some/page.html"

// A patternAnalysis is what can be learnt from an incoming entry alone. Patterns
// are slow to analyze, so it stays with the entry from one snapshot to the next.
type patternAnalysis struct {
	samples     []Request // a few requests that the entry matches
	entryPoints []entryPoint
	extensions  []extensionMention
	selective   bool // see entry.isSelective
	hostGroups  int  // see entry.hostGroups
}

// analyze returns the entry's analysis. Only rules of the map tree keep other.
func (e *entry) analyze() *patternAnalysis {
	if e.analysis == nil {
		return e.newAnalysis()
	}
	analysis := e.analysis.Load()
	if analysis == nil {
		analysis = e.newAnalysis()
		e.analysis.Store(analysis)
	}
	return analysis
}

func (e *entry) newAnalysis() *patternAnalysis {
	samples := sampleRequests(e.pattern)
	samples = samples[:min(len(samples), maxSamples)]
	if e.plugin != nil && len(samples) > 0 {
		samples = e.plugin.exampleRequests(samples[0])
	}
	analysis := &patternAnalysis{
		samples:    samples,
		extensions: extensionsIn(e.pattern.String()),
		selective:  e.isSelective(),
		hostGroups: e.hostGroups(),
	}
	if e.external || e.plugin != nil {
		return analysis
	}
	for i, replacement := range e.replacements {
		repeated := slices.Contains(e.replacements[:i], replacement)
		if !repeated && e.pattern.CheckReplacement(replacement) == nil {
			analysis.entryPoints = append(analysis.entryPoints, e.entryPointsTo(replacement)...)
		}
	}
	return analysis
}

// entryPointsTo returns the entry points that one replacement gives.
func (e *entry) entryPointsTo(replacement string) []entryPoint {
	target, isLiteral := replacementPrefix(replacement)
	list := entryPointList{template: entryPoint{
		entry:       e,
		source:      e.source,
		replacement: replacement,
		anyHost:     e.matchesAnyHost(),
	}}
	if isLiteral {
		list.addLiteral(target)
	} else {
		list.addWithGroups(target)
	}
	return list.points
}

func (e *entry) matchesAnyHost() bool { return strings.HasPrefix(e.pattern.String(), anyHostPattern) }

// An entryPointList collects the entry points of one replacement.
type entryPointList struct {
	template entryPoint // what they have in common
	points   []entryPoint
}

// addLiteral handles a replacement with no group. Sling appends whatever follows
// the match, so the rule serves a subtree if its match stops short of more path.
func (l *entryPointList) addLiteral(target string) {
	pattern := l.template.entry.pattern
	for _, sample := range pattern.Samples() {
		longer := strings.TrimSuffix(sample, "/") + "/" + samplePage
		if match, ok, _ := pattern.Find(longer); ok && match.End <= len(sample) {
			l.add(toSubtree, longer[:match.End], target)
		} else {
			l.add(toOnePage, sample, target)
		}
	}
}

// addWithGroups handles a replacement whose text before the first group is
// target. It runs the rule backwards from a page below target: if the URL for
// that page ends as the page's path does, the rule serves a subtree.
func (l *entryPointList) addWithGroups(target string) {
	pattern := l.template.entry.pattern
	rest := "/" + samplePage
	if strings.HasSuffix(target, "/") {
		rest = samplePage
	}
	for _, key := range pattern.Invert(l.template.replacement, target+rest) {
		if start, ok := strings.CutSuffix(key, rest); ok {
			l.add(toSubtree, start, target)
		}
	}
	if len(l.points) > 0 || strings.Contains(target, "://") {
		return
	}
	if samples := pattern.Samples(); len(samples) > 0 {
		folder := target[:strings.LastIndexByte(target, '/')+1]
		l.add(byPattern, samples[0], folder)
	}
}

// add adds the entry point whose lookup keys begin with startKey, unless it is a
// repeat or there are enough.
func (l *entryPointList) add(kind entryPointKind, startKey, target string) {
	start, ok := parsePartialLookupKey(startKey)
	if !ok || len(l.points) == maxSamples {
		return
	}
	endsAtHost := strings.Count(startKey, "/") == 1
	if kind == toSubtree && endsAtHost {
		target += "/" // start has been given the path "/", which the rule passes on.
	}
	point := l.template
	point.kind = kind
	point.start = start
	point.target = target
	if !slices.Contains(l.points, point) {
		l.points = append(l.points, point)
	}
}

// invertPage returns the lookup keys that one of the entry's replacements rewrites
// to a page, in the most ordinary form that has any. invert is the replacement's inverse.
func (e *entry) invertPage(invert func(string) []string, replacement, page string) []string {
	if keys := invert(PagePath(page)); len(keys) > 0 {
		return keys
	}
	endings := []string{""}
	// The replacement may add selectors after its last group, as $1.print.html does.
	lastGroup := replacement[max(strings.LastIndexByte(replacement, '$'), 0):]
	if dot := strings.IndexByte(lastGroup, '.'); dot >= 0 {
		endings = append(endings, lastGroup[dot:])
	}
	for _, mention := range e.analyze().extensions {
		endings = append(endings, mention.extension, mention.extension+".html")
	}
	for _, ending := range endings {
		if keys := invert(page + ending); len(keys) > 0 {
			return keys
		}
	}
	return nil
}
