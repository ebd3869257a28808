package resolver

import (
	"slices"

	"github.com/waymark/waymark/resolver/plugin"
)

// An Option extends a [Resolver], or every Resolver of a [Snapshot] and of those
// that follow from it.
type Option func(*extensions)

// extensions are what a program adds to the engine.
type extensions struct {
	plugins    map[string]plugin.Factory
	providers  []mountedProvider // the longest root first
	decorators []func(Resource) Resource
}

func newExtensions(options []Option) *extensions {
	ext := &extensions{plugins: plugin.Builtin()}
	for _, option := range options {
		option(ext)
	}
	slices.SortStableFunc(ext.providers, func(a, b mountedProvider) int { return len(b.root) - len(a.root) })
	return ext
}

// WithPlugin lets map nodes name this factory in their sling:plugin property.
func WithPlugin(name string, factory plugin.Factory) Option {
	return func(ext *extensions) { ext.plugins[name] = factory }
}

// WithProvider mounts a provider at root, a path that [CheckPath] accepts. The
// name is what traces and resources call it.
func WithProvider(root, name string, provider Provider) Option {
	return func(ext *extensions) { ext.providers = append(ext.providers, mountedProvider{root, name, provider}) }
}

// WithDecorator passes each [Resource] through decorate before it is returned.
// Decorators run in the order given, and do not affect resolving.
func WithDecorator(decorate func(Resource) Resource) Option {
	return func(ext *extensions) { ext.decorators = append(ext.decorators, decorate) }
}
