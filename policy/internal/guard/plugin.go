package guard

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/plugin"
)

// readPlugin notes a rule's plugin and, if that is built in, an example of each of its values.
func (s surveyor) readPlugin(rule string, props resolver.Props) {
	s.plugins[rule] = nil
	factory := plugin.Builtin()[props.Text(resolver.PropPlugin)]
	if factory == nil {
		return
	}
	built, err := factory(props)
	if exemplar, ok := built.(plugin.Exemplar); ok && err == nil {
		s.plugins[rule] = exemplar.Examples()
	}
}

// variants returns an address with each query and header that is told apart by a
// plugin on its way, as it is or with one of the suffixes.
func (p *prober) variants(address resolver.Request, suffixes []string) (variants []resolver.Request) {
	if len(p.survey.plugins) == 0 {
		return nil
	}
	asked := map[string]bool{}
	for _, suffix := range slices.Concat([]string{"", "/"}, suffixes) {
		req := withSuffix(address, suffix)
		for _, step := range p.trace(req) {
			if rule := step.Source.Path; step.Kind == resolver.StepPlugin && !asked[rule] {
				asked[rule] = true
				for _, variant := range p.examplesFor(rule, req) {
					variant.Path = address.Path
					variants = append(variants, variant)
				}
			}
		}
	}
	return variants
}

// examplesFor leaves a program's own plugin to the engine, which alone can build it.
func (p *prober) examplesFor(rule string, req resolver.Request) (requests []resolver.Request) {
	if p.survey.plugins[rule] == nil {
		return p.before.Variants(req)
	}
	for _, example := range p.survey.plugins[rule] {
		if header, err := resolver.ParseHeader(example.Header); err == nil {
			req.Query, req.Header = example.Query, header
			requests = append(requests, req)
		}
	}
	return requests
}
