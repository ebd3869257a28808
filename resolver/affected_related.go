package resolver

import (
	"iter"
	"slices"
	"strings"
)

// maxExamplePages is how many pages stand for a subtree whose URLs are not all listed.
const maxExamplePages = 32

// AddressGroups is [Survey.Addresses] for comparing the two versions. Each address
// comes with the requests that stand or fall with it, as far as either version may
// tell them apart from it:
//
//   - its other forms, as in [Resolver.Forms];
//   - for a vanity path, those on the other hosts where it works;
//   - for a redirect, a few URLs that it sends to pages below its target.
//
// It also lists a few URLs that a changed rule for any host gives to pages which
// have hosts of their own.
func (s *Survey) AddressGroups() []iter.Seq2[Address, iter.Seq[Request]] {
	parts := []iter.Seq2[Address, iter.Seq[Request]]{grouped(s.vanityAddresses, s.relatedToVanity)}
	for _, rules := range s.affectedRules() {
		parts = append(parts, s.ruleGroups(rules))
	}
	entryPoints := s.entryPoints()
	for i := range entryPoints {
		point := &entryPoints[i]
		related := func(address Address) iter.Seq[Request] { return s.relatedToPage(point, address) }
		parts = append(parts, grouped(s.pageAddresses(point), related))
		if point.anyHost && point.kind == toSubtree {
			parts = append(parts, grouped(s.incidentalAddresses(point), related))
		}
	}
	return parts
}

// grouped pairs each address with its related requests.
func grouped(
	addresses iter.Seq[Address], related func(Address) iter.Seq[Request],
) iter.Seq2[Address, iter.Seq[Request]] {
	return func(yield func(Address, iter.Seq[Request]) bool) {
		for address := range addresses {
			if !yield(address, related(address)) {
				return
			}
		}
	}
}

// otherForms yields the forms of a request that either version tells apart.
// Endings that name other resources are left out: those are listed as pages.
func (s *Survey) otherForms(req Request) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		seen := map[Request]bool{req: true}
		for _, version := range s.versions() {
			for form := range version.formsWith(withoutEnding(req), version.endingsAt) {
				if !seen[form] && !yield(form) {
					return
				}
				seen[form] = true
			}
		}
	}
}

// withoutEnding takes the usual extension off a request.
func withoutEnding(req Request) Request {
	req.Path = strings.TrimSuffix(req.Path, ".html")
	return req
}

// versions returns the listed version, and the one that it is compared with, if any.
func (s *Survey) versions() []*Resolver {
	if s.compared == nil {
		return []*Resolver{s.listed}
	}
	return []*Resolver{s.listed, s.compared}
}

// relatedToPage yields the other forms of a page's address, unless the rules pass
// all of them on alike. That is the case for most pages.
func (s *Survey) relatedToPage(point *entryPoint, address Address) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		bare := withoutEnding(address.Request)
		isSelective := func(version *Resolver) bool { return version.rules.forms().isSelectiveAt(bare) }
		if address.Request == point.start || slices.ContainsFunc(s.versions(), isSelective) {
			s.otherForms(address.Request)(yield)
		}
	}
}

// relatedToVanity yields the other forms of a vanity path's address and, if the
// vanity path itself differs, its forms on the other hosts where it works.
func (s *Survey) relatedToVanity(address Address) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		for form := range s.otherForms(address.Request) {
			if !yield(form) {
				return
			}
		}
		key := vanityKey(address.Request.Path)
		if !s.vanityDiffers(key) {
			return
		}
		for _, req := range s.listed.OnEveryHost(key) {
			if req.Origin() == address.Request.Origin() || !s.listed.knowsHost(req) {
				continue
			}
			other, works := s.addressInSomeForm(address.Result.Source, req)
			if !works {
				continue
			}
			if !yield(other.Request) {
				return
			}
			for form := range s.otherForms(other.Request) {
				if !yield(form) {
					return
				}
			}
		}
	}
}

// vanityDiffers reports whether the versions differ in the claims to a vanity
// key, or in the settings that decide on them.
func (s *Survey) vanityDiffers(key string) bool {
	if s.compared == nil {
		return false
	}
	claims := s.listed.tree.VanitiesAt(key)
	allowedInOne := func(v Vanity) bool { return s.listed.AllowsVanity(v.Carrier) != s.compared.AllowsVanity(v.Carrier) }
	return s.listed.settings.VanityPrecedence != s.compared.settings.VanityPrecedence ||
		!slices.Equal(claims, s.compared.tree.VanitiesAt(key)) || slices.ContainsFunc(claims, allowedInOne)
}

// ruleGroups yields the sample addresses of each of the rules, with their related requests.
func (s *Survey) ruleGroups(rules iter.Seq[*entry]) iter.Seq2[Address, iter.Seq[Request]] {
	return func(yield func(Address, iter.Seq[Request]) bool) {
		for e := range rules {
			for i, sample := range e.analyze().samples {
				address, wins := s.addressInSomeForm(e.source, sample)
				if wins && !yield(address, s.relatedToSample(e, address, i == 0)) {
					return
				}
			}
		}
	}
}

// relatedToSample yields the other forms of a rule's sample. For the rule's first
// sample it also yields the URLs that the rule sends on to pages, in one version only.
func (s *Survey) relatedToSample(e *entry, sample Address, isFirst bool) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		for form := range s.otherForms(sample.Request) {
			if !yield(form) {
				return
			}
		}
		if !isFirst || s.compared == nil || s.compared.rules == s.listed.rules {
			return
		}
		for _, req := range s.listed.requestsSentToPages(e, sample.Request) {
			address, wins := s.addressVia(e.source, req)
			if wins && rulesDifferOn(s.compared, address) && !yield(req) {
				return
			}
		}
	}
}

// rulesDifferOn reports whether the rules of a version give another first answer
// to an address. What a vanity path takes is left to that vanity path.
func rulesDifferOn(version *Resolver, address Address) bool {
	result, _ := version.Resolve(address.Request) // An error differs from every answer.
	return result.Source.Kind != FromVanity && !sameAnswer(result, address.Result)
}

func sameAnswer(a, b Result) bool {
	sameResource := a.Path == b.Path && a.PathInfo == b.PathInfo
	sameRedirect := a.Target == b.Target && a.Status == b.Status
	return a.Kind == b.Kind && sameResource && sameRedirect
}

// requestsSentToPages runs a redirect, or a rule that hands requests on to a URL,
// backwards from a few pages below its target. A made-up sample of such a rule
// mostly ends at no page, and so cannot show that the rule breaks.
func (r *Resolver) requestsSentToPages(e *entry, sample Request) []Request {
	replacement := e.replacements[0]
	target, isLiteral := replacementPrefix(replacement)
	takesOneURL := isLiteral && strings.HasSuffix(e.pattern.String(), "$")
	if takesOneURL || e.plugin != nil || (!e.external && !hasScheme(target)) {
		return nil
	}
	folder := target[:strings.LastIndexByte(target, '/')+1]
	if isLiteral || originPart(target) == target {
		folder = strings.TrimSuffix(target, "/") + "/"
	}

	node := r.tree.Node(strings.TrimSuffix(folder, "/"))
	if req, err := sample.followLink(folder); err == nil && node == nil {
		if result := r.Follow(req).Last().Result; result.Kind == Found {
			node = r.tree.Node(result.Path)
		}
	}
	var requests []Request
	invert := e.pattern.Inverse(replacement)
	for _, rest := range examplePages(node) {
		for _, key := range e.invertPage(invert, replacement, folder+rest) {
			if req, ok := parseLookupKey(key); ok {
				requests = append(requests, req)
			}
		}
	}
	return requests
}

// examplePages returns the relative paths of the first pages below a node, which
// may be nil, level by level.
func examplePages(root *Node) []string {
	type folder struct {
		node *Node
		path string // with a final slash, unless it is ""
	}
	var pages []string
	for queue := []folder{{root, ""}}; len(queue) > 0; queue = queue[1:] {
		for child := range queue[0].node.Children() {
			if len(pages) == maxExamplePages {
				return pages
			}
			if child.name != ContentNode {
				path := queue[0].path + child.name
				pages = append(pages, path)
				queue = append(queue, folder{child, path + "/"})
			}
		}
	}
	return pages
}

// incidentalAddresses yields a few URLs that an entry point for any host gives to
// the subtrees which have hosts of their own. Those are not the pages' public URLs,
// so they count only where the rules or settings alter them, and not the pages.
func (s *Survey) incidentalAddresses(point *entryPoint) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		if s.compared == nil || s.compared.rules == s.listed.rules || !s.scope.mayMatchPrefix(point.start.Subject()) {
			return
		}
		otherRules := *s.compared
		otherRules.tree = s.listed.tree
		for tree := range s.listed.rules.entryPoints().servers {
			rest, isBelow := strings.CutPrefix(tree, point.target)
			if !isBelow || rest == "" {
				continue
			}
			address, wins := s.addressVia(point.source, withEnding(point.start, PagePath(rest)))
			works := wins && address.Result.Kind == Found
			if works && rulesDifferOn(&otherRules, address) && !yield(address) {
				return
			}
		}
	}
}
