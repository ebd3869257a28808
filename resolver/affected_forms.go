package resolver

import (
	"iter"
	"slices"
	"strings"
)

// anyName stands for all the selectors, extensions and suffixes that are not
// tried one by one. People read it in a preview.
const anyName = "any"

// usualEndings are tried on every address, the most ordinary first.
var usualEndings = []string{
	"", ".html", "/", ".json", "." + anyName, "." + anyName + ".html", ".html/" + anyName,
}

// Forms yields the requests that stand for all the ways to ask for an address,
// which is a request with no extension. Each comes once, in this order:
//
//   - the address bare, with ".html", a final slash and ".json", and with some
//     other extension, a selector and a suffix;
//   - with each extension that a rule or vanity path tells apart there;
//   - with each ending that names another resource, as in report.pdf beside report;
//   - all of those with each query and header that a plugin tells apart.
//
// Another version of the site may tell other forms apart.
func (r *Resolver) Forms(address Request) iter.Seq[Request] {
	return r.formsWith(address, func(req Request) []string {
		endings := r.endingsAt(req)
		return withoutRepeats(append(endings, r.dottedEndings(req, endings)...))
	})
}

// formsWith yields an address with each of its endings, and then does the same
// for each of its plugin variants.
func (r *Resolver) formsWith(address Request, endingsOf func(Request) []string) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		endings := endingsOf(address)
		if !yieldEndings(address, endings, yield) {
			return
		}
		for _, variant := range r.pluginVariants(address, endings) {
			if !yieldEndings(variant, endingsOf(variant), yield) {
				return
			}
		}
	}
}

// yieldEndings returns false once the caller has stopped the iteration.
func yieldEndings(address Request, endings []string, yield func(Request) bool) bool {
	for _, ending := range endings {
		doublesSlash := ending == "/" && strings.HasSuffix(address.Path, "/")
		if !doublesSlash && !yield(withEnding(address, ending)) {
			return false
		}
	}
	return true
}

func withEnding(req Request, ending string) Request {
	req.Path += ending
	return req
}

// endingsAt returns the usual endings, and then those that entries tell apart at an address.
func (r *Resolver) endingsAt(address Request) []string {
	extensions := r.appendExtensions([]string{"." + anyName}, address)
	// The list grows during the loop, since a hop leads to entries with further extensions.
	for i := 0; i < len(extensions); i++ {
		for _, hop := range r.hopsOf(withEnding(address, extensions[i])) {
			extensions = r.appendExtensions(extensions, hop)
		}
	}
	endings := slices.Concat(usualEndings, extensions)
	// An entry may match an extension with more after it or before it. And of two
	// entries for one extension, the loser may win then.
	for _, extension := range extensions[1:] {
		endings = append(endings, extension+".html", extension+"."+anyName, "."+anyName+extension)
	}
	// A vanity path to a file takes whatever follows the file's extension.
	for _, extension := range r.claimsTo(vanityKey(r.settings.unmangle(address.Path))).extensions {
		endings = append(endings, extension+"/"+anyName, extension+anyName)
	}
	return withoutRepeats(endings)
}

// appendExtensions appends the extensions that rules, and vanity paths to files
// such as report.pdf, tell apart at an address. It skips those already in the list.
func (r *Resolver) appendExtensions(extensions []string, address Request) []string {
	address.Path = vanityKey(r.settings.unmangle(address.Path))
	extensions = append(extensions, r.rules.forms().extensionsAt(address)...)
	extensions = append(extensions, r.claimsTo(address.Path).extensions...)
	return withoutRepeats(extensions)
}

// hopsOf returns the requests that a request is redirected to, and those that rules
// hand it on to inside Sling.
func (r *Resolver) hopsOf(req Request) []Request {
	if result, err := r.Resolve(req); err == nil && r.IsFinal(result) {
		return nil
	}
	journey := r.Follow(req)
	var hops []Request
	for _, hop := range journey.Hops[1:] {
		hops = append(hops, hop.Request)
	}
	if journey.Err == nil && !r.rules.forwarders[journey.Hops[0].Result.Source] {
		return hops
	}
	_, trace, _ := r.TraceResolve(req) // The hops up to an error count too.
	for _, step := range trace {
		if step.Kind != StepHop {
			continue
		}
		if hop, err := parseHopTarget(step.Before); err == nil {
			hops = append(hops, hop)
		}
	}
	return hops
}

// pluginVariants returns an address with each query and header that is told
// apart by a plugin which it meets under one of the endings.
func (r *Resolver) pluginVariants(address Request, endings []string) []Request {
	var variants []Request
	for _, ending := range endings {
		for _, variant := range r.Variants(withEnding(address, ending)) {
			variant.Path = address.Path
			if variant != address && !slices.Contains(variants, variant) {
				variants = append(variants, variant)
			}
		}
	}
	return variants
}

// dottedEndings returns the endings with which an address names another resource
// in a folder where it is looked up, under one of the known endings.
func (r *Resolver) dottedEndings(address Request, known []string) []string {
	var paths []string
	for _, ending := range known {
		isOneExtension := strings.LastIndexByte(ending, '.') == 0 && !strings.Contains(ending, "/")
		if !isOneExtension {
			continue
		}
		for _, path := range r.pathsLookedUp(withEnding(address, ending)) {
			paths = append(paths, strings.TrimSuffix(path, ending))
		}
	}

	var endings []string
	for _, lookedUp := range withoutRepeats(paths) {
		folder, name := Split(lookedUp)
		for _, sibling := range r.dottedNamesIn(folder)[baseName(name)] {
			if ending, ok := strings.CutPrefix(sibling, name+"."); ok {
				endings = append(endings, "."+ending, "."+ending+".html")
			}
		}
	}
	return endings
}

// pathsLookedUp returns the paths at which a request is looked up, as far as the first hit.
func (r *Resolver) pathsLookedUp(req Request) []string {
	_, trace, _ := r.TraceResolve(req) // The steps up to an error count too.
	var paths []string
	for _, step := range trace {
		if step.Kind == StepExact || step.Kind == StepWalk || step.Kind == StepNotFound {
			paths = append(paths, step.Before)
		}
	}
	return paths
}

// nodeAt returns the node that a path of names and aliases leads to, or nil.
func (r *Resolver) nodeAt(path string) *Node {
	if !strings.HasPrefix(path, "/") {
		return nil
	}
	if _, at, ok := r.tree.lookUp(nil, path, nil); ok && at.property == "" {
		return at.node()
	}
	return nil
}

// dottedNamesIn returns, by their base names, the names with a dot that find
// something in a folder: its children's names and aliases, and its properties.
func (r *Resolver) dottedNamesIn(folder string) map[string][]string {
	node := r.nodeAt(folder)
	if cached, ok := r.affected.dottedNames.Load(node); ok {
		return cached.(map[string][]string)
	}
	byBase := map[string][]string{}
	add := func(name string) {
		if strings.Contains(name, ".") {
			byBase[baseName(name)] = append(byBase[baseName(name)], name)
		}
	}
	for child := range node.Children() {
		add(child.name)
		for _, alias := range child.Aliases() {
			add(alias)
		}
	}
	for name := range node.Props().All() {
		add(name)
	}
	r.affected.dottedNames.Store(node, byBase)
	return byBase
}

// takesSomeFormsOnly reports whether what answers an address may leave other forms
// of it to other entries.
func (r *Resolver) takesSomeFormsOnly(address Address) bool {
	return address.Result.Source.Kind == FromVanity || r.rules.forms().isSelectiveAt(withoutEnding(address.Request))
}
