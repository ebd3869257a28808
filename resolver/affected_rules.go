package resolver

import (
	"iter"
	"slices"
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

// dependentRules returns the rules that both versions share, but whose samples
// depend on something that changed. Each batch is worked out when it is first
// read, so that callers can spread the work over cores and stop early.
func (c *changeScope) dependentRules() []iter.Seq[*entry] {
	tracked := c.before.trackedRules()
	cached := c.dependentByBatch.get(func() []lazy[[]*entry] { return make([]lazy[[]*entry], len(tracked)) })
	batches := make([]iter.Seq[*entry], len(tracked))
	for i := range batches {
		batches[i] = func(yield func(*entry) bool) {
			slices.Values(cached[i].get(func() []*entry { return c.selectDependent(&tracked[i]) }))(yield)
		}
	}
	return batches
}

func (c *changeScope) selectDependent(batch *ruleBatch) []*entry {
	learnt := batch.dependenciesIn(c.before)
	if !c.mayAffectAny(&learnt.union) {
		return nil
	}
	var dependent []*entry
	for i, e := range batch.entries {
		if !c.affectsDependencies(learnt.byRule[i]) {
			continue
		}
		listedAsChanged := c.incoming.Get(e.pattern.Prefix()) != nil
		if !listedAsChanged {
			dependent = append(dependent, e)
		}
	}
	return dependent
}

// A ruleBatch is up to ruleBatchSize rules of the map tree, with what their samples depend
// on in one version of a site. The rules of one host come together.
type ruleBatch struct {
	entries      []*entry
	dependencies lazy[*batchDependencies]
}

type batchDependencies struct {
	byRule []*dependencies
	union  dependencyUnion
}

func (r *Resolver) trackedRules() []ruleBatch {
	return r.affected.rules.get(func() []ruleBatch {
		var batches []ruleBatch
		for entries := range slices.Chunk(slices.Collect(r.rules.mapEntries()), ruleBatchSize) {
			batches = append(batches, ruleBatch{entries: entries})
		}
		return batches
	})
}

// dependenciesIn must be given the Resolver whose trackedRules hold b.
func (b *ruleBatch) dependenciesIn(r *Resolver) *batchDependencies {
	return b.dependencies.get(func() *batchDependencies {
		byRule := make([]*dependencies, len(b.entries))
		for i, e := range b.entries {
			byRule[i] = r.findDependencies(e)
		}
		return &batchDependencies{byRule, uniteDependencies(byRule)}
	})
}
