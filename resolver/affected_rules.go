package resolver

import (
	"iter"
	"slices"
	"sync/atomic"
)

// ruleBatchSize is how many rules make one part of the work.
const ruleBatchSize = 256

// Rules yields the affected incoming entries of the map tree, each with those
// of a few made-up requests that it wins.
func (s *Survey) Rules() iter.Seq2[Entry, []Address] {
	return func(yield func(Entry, []Address) bool) {
		for _, rules := range s.affectedRules() {
			for e := range rules {
				if !yield(s.listed.describe(e), s.sampleAddresses(e)) {
					return
				}
			}
		}
	}
}

// ruleAddresses yields the sample addresses of each of the rules.
func (s *Survey) ruleAddresses(rules iter.Seq[*entry]) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		for e := range rules {
			for _, address := range s.sampleAddresses(e) {
				if !yield(address) {
					return
				}
			}
		}
	}
}

// sampleAddresses returns those sample requests of an entry that it wins.
func (s *Survey) sampleAddresses(e *entry) []Address {
	var addresses []Address
	for _, req := range e.analyze().samples {
		if address, ok := s.addressVia(e.source, req); ok {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// affectedRules returns, in batches, our rules whose samples may be answered
// differently in the other version: those that changed, and those that depend
// on something that changed.
func (s *Survey) affectedRules() []iter.Seq[*entry] {
	if s.scope.needsFullScan() {
		return inBatches(slices.Collect(s.listed.rules.mapEntries()))
	}
	return append(s.scope.dependentRules(), inBatches(s.scope.changedRules(s.listed))...)
}

func inBatches(entries []*entry) []iter.Seq[*entry] {
	var batches []iter.Seq[*entry]
	for batch := range slices.Chunk(entries, ruleBatchSize) {
		batches = append(batches, slices.Values(batch))
	}
	return batches
}

// mapEntries yields the incoming entries that come from the map tree.
func (r *ruleSet) mapEntries() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for e := range r.incoming.all() {
			if e.source.Kind == FromRule && !yield(e) {
				return
			}
		}
	}
}

// changedRules returns the rules that one of the two versions has under a changed prefix.
func (c *changeScope) changedRules(version *Resolver) []*entry {
	var entries []*entry
	for start := range c.incoming.Values() {
		if bucket := version.rules.incoming.buckets.Get(*start); bucket != nil {
			entries = append(entries, bucket.entries...)
		}
	}
	return slices.DeleteFunc(entries, func(e *entry) bool { return e.source.Kind != FromRule })
}

// A ruleBatch is the dependent rules among ruleBatchSize tracked ones.
type ruleBatch = lazy[[]*entry]

// dependentRules returns the rules that both versions share, but whose samples
// depend on something that changed. Each batch is worked out when it is first
// read, so that callers can spread the work over cores and stop early.
func (c *changeScope) dependentRules() []iter.Seq[*entry] {
	tracked := slices.Collect(slices.Chunk(c.before.trackedRules(), ruleBatchSize))
	cached := c.ruleBatches.get(func() []ruleBatch { return make([]ruleBatch, len(tracked)) })
	batches := make([]iter.Seq[*entry], len(tracked))
	for i := range batches {
		batches[i] = func(yield func(*entry) bool) {
			for _, e := range cached[i].get(func() []*entry { return c.selectDependent(tracked[i]) }) {
				if !yield(e) {
					return
				}
			}
		}
	}
	return batches
}

func (c *changeScope) selectDependent(rules []trackedRule) []*entry {
	var dependent []*entry
	for i := range rules {
		rule := &rules[i]
		if !c.affectsDependencies(rule.dependenciesIn(c.before)) {
			continue
		}
		listedAsChanged := c.incoming.Get(rule.entry.pattern.Prefix()) != nil
		if !listedAsChanged {
			dependent = append(dependent, rule.entry)
		}
	}
	return dependent
}

// A trackedRule is a rule of the map tree, with what its samples depend on in
// one version of a site.
type trackedRule struct {
	entry        *entry
	dependencies atomic.Pointer[dependencies] // filled in on first use
}

func (r *Resolver) trackedRules() []trackedRule {
	return r.affected.rules.get(func() []trackedRule {
		entries := slices.Collect(r.rules.mapEntries())
		rules := make([]trackedRule, len(entries))
		for i, e := range entries {
			rules[i].entry = e
		}
		return rules
	})
}

// dependenciesIn must be given the Resolver whose trackedRules hold t.
func (t *trackedRule) dependenciesIn(r *Resolver) *dependencies {
	deps := t.dependencies.Load()
	if deps == nil {
		deps = r.findDependencies(t.entry)
		t.dependencies.Store(deps)
	}
	return deps
}
