package resolver

import (
	"iter"
	"slices"
	"strings"

	"github.com/waymark/waymark/resolver/internal/prefix"
)

// A hostChoice says where a vanity path is tried.
type hostChoice int

const (
	onLikelyHosts hostChoice = iota // its own hosts or, failing those, the open ones
	onEveryHost                     // failing those too, all others if the versions differ in it
)

// vanityBatchSize is how many vanity keys make one part of the work.
const vanityBatchSize = 256

// vanityAddresses returns, in parts, the URLs at which the affected vanity paths work.
func (s *Survey) vanityAddresses(hosts hostChoice) []iter.Seq[Address] {
	var parts []iter.Seq[Address]
	for groups := range slices.Chunk(s.vanityGroups(), vanityBatchSize) {
		parts = append(parts, s.addressesOfGroups(groups, hosts))
	}
	return parts
}

func (s *Survey) addressesOfGroups(groups []*vanityGroup, hosts hostChoice) iter.Seq[Address] {
	return func(yield func(Address) bool) {
		for _, group := range groups {
			if s.omitsVanity(group.key) {
				continue
			}
			search := vanitySearch{Survey: s, key: group.key, hosts: hosts}
			for i := range group.claims {
				for _, address := range search.addressesOf(&group.claims[i]) {
					if !yield(address) {
						return
					}
				}
			}
		}
	}
}

// A vanitySearch finds where the claims to one vanity key work. It remembers what
// it has asked the engine, since thousands of claims may lose to one.
type vanitySearch struct {
	*Survey
	key   string
	hosts hostChoice

	winners   map[Request]map[Source]Address // by host: the first form that each source takes
	lastHosts lazy[[]Request]
}

// addressesOf tries a vanity path on the host that it is bound to, or else on the
// hosts that serve its page.
func (s *vanitySearch) addressesOf(v *Vanity) []Address {
	if addresses := s.tryOn(s.ownHosts(v), v); len(addresses) > 0 {
		return addresses
	}
	// One that works on none of its own hosts may be meant for any other.
	if addresses := s.tryOn(s.listed.rules.openHosts(), v); len(addresses) > 0 {
		return addresses
	}
	return s.tryOn(s.lastHosts.get(s.findLastHosts), v)
}

func (s *vanitySearch) ownHosts(v *Vanity) []Request {
	if v.Bound() {
		host, _ := parseLookupKey(v.Prefix + "/")
		return []Request{host}
	}
	hosts := s.listed.Servers(v.Target)
	for _, tenant := range s.listed.tenants() {
		if tenant.tree != "" && Within(v.Target, tenant.tree) {
			hosts = append(hosts, tenant.start)
		}
	}
	return hosts
}

// findLastHosts returns the hosts to try for a claim that works on no likely one.
func (s *vanitySearch) findLastHosts() []Request {
	if s.hosts != onEveryHost || !s.vanityDiffers(s.key) {
		return nil
	}
	return s.listed.OnOpenHosts(s.key)
}

func (s *vanitySearch) tryOn(hosts []Request, v *Vanity) []Address {
	var addresses []Address
	for _, req := range hosts {
		req.Path = s.key
		if address, ok := s.addressOn(req, v.source()); ok {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// addressOn returns the first form of a request that source takes.
func (s *vanitySearch) addressOn(req Request, source Source) (Address, bool) {
	winners, known := s.winners[req]
	if !known {
		if address, ok := s.addressVia(source, req); ok {
			return address, true
		}
		winners = s.findWinners(req)
		if s.winners == nil {
			s.winners = map[Request]map[Source]Address{}
		}
		s.winners[req] = winners
	}
	address, ok := winners[source]
	return address, ok
}

func (s *vanitySearch) findWinners(req Request) map[Source]Address {
	winners := map[Source]Address{}
	for form := range s.listed.formsWith(req, s.listed.endingsAt) {
		result, err := s.listed.Resolve(form)
		if _, taken := winners[result.Source]; err == nil && !taken {
			winners[result.Source] = Address{form, result}
		}
	}
	return winners
}

// relatedToVanity yields the other forms of a vanity path's address and, if the
// vanity path itself differs, its forms on the other hosts where it works.
func (s *Survey) relatedToVanity(address Address) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		vanity, _ := ParseVanity(address.Result.Source.Text)
		own := address.Request
		own.Path = vanity.Key
		if s.answersVanityAlike(own) {
			return
		}
		if !s.yieldForms(own, yield) || !s.vanityDiffers(vanity.Key) || s.keepsPatternsInBulk(vanity.Key) {
			return
		}
		opensPage := s.onlyOpensPages(vanity.Key)
		for _, req := range s.listed.OnOpenHosts(vanity.Key) {
			if req.Origin() == own.Origin() || !s.listed.knowsHost(req) {
				continue
			}
			if opensPage && !s.isSelectiveOnTheWay(req) {
				// ".html" stands for all endings. The bare path has a shorter pattern of its
				// own, which a rule may beat.
				if !yield(req) || !yield(withEnding(req, ".html")) {
					return
				}
				continue
			}
			_, works := s.addressInSomeForm(address.Result.Source, req)
			if works && !s.yieldForms(req, yield) {
				return
			}
		}
	}
}

// isSelectiveOnTheWay is isSelectiveAt for an address that a vanity path takes in the listed
// version, and for each to which the other version sends it on.
func (s *Survey) isSelectiveOnTheWay(address Request) bool {
	isSelective := func(hop Request) bool { return s.isSelectiveAt(withoutEnding(hop)) }
	return s.isSelectiveAt(address) || slices.ContainsFunc(s.compared.hopsOf(withEnding(address, ".html")), isSelective)
}

// answersVanityAlike reports whether both versions are certain to answer alike each form of
// a request for a vanity key that a vanity path takes. Such a key is affected only for the
// linter's sake, as when its page gets another link.
func (s *Survey) answersVanityAlike(req Request) bool {
	if s.scope.needsFullScan() || s.listed.redirectsAfterSling() || s.affectsSomeForm(req) {
		return false
	}
	claims := s.listed.tree.claimsAt(req.Path)
	return !slices.ContainsFunc(claims, func(v Vanity) bool { return s.scope.pagesAffectVanity(&v) })
}

// onlyOpensPages reports whether no claim to a vanity key, in either version, redirects or
// leads to a file.
func (s *Survey) onlyOpensPages(key string) bool {
	for _, version := range s.versions() {
		redirects := slices.ContainsFunc(version.tree.claimsAt(key), func(v Vanity) bool { return v.Redirect })
		if redirects || len(version.claimsTo(key).extensions) > 0 {
			return false
		}
	}
	return true
}

// vanityDiffers reports whether the versions differ in the claims to a vanity
// key, or in the settings that decide on them.
func (s *Survey) vanityDiffers(key string) bool {
	if s.compared == nil {
		return false
	}
	claims := s.listed.tree.claimsAt(key)
	allowedInOne := func(v Vanity) bool {
		return s.listed.AllowsVanity(v.Carrier) != s.compared.AllowsVanity(v.Carrier)
	}
	return s.listed.settings.VanityPrecedence != s.compared.settings.VanityPrecedence ||
		!slices.Equal(claims, s.compared.tree.claimsAt(key)) || slices.ContainsFunc(claims, allowedInOne)
}

// manyVanityKeys is the number of changed vanity keys above which a change is a bulk one.
const manyVanityKeys = 100

// keepsPatternsInBulk reports whether many vanity keys change, as in a large move, and this
// one has the same patterns in both versions. It then takes the same requests on every host,
// so its own host stands for the rest. Asking them all would cost the keys times the hosts.
func (s *Survey) keepsPatternsInBulk(key string) bool {
	if s.scope == nil || len(s.scope.vanityKeys) <= manyVanityKeys {
		return false
	}
	return slices.EqualFunc(s.listed.tree.claimsAt(key), s.compared.tree.claimsAt(key), func(a, b Vanity) bool {
		_, nameA := Split(a.Target)
		_, nameB := Split(b.Target)
		isAllowedAlike := s.listed.AllowsVanity(a.Carrier) == s.compared.AllowsVanity(b.Carrier)
		// Sling skips an entry whose target is a malformed replacement.
		mayBeSkipped := strings.ContainsAny(a.Target, `$\`) || strings.ContainsAny(b.Target, `$\`)
		return a.Value == b.Value && nameA == nameB && isAllowedAlike && !mayBeSkipped
	})
}

// contestedVanities yields the URLs that a vanity path has in the listed version,
// on any host, and that a rule with a new pattern takes in the other.
func (s *Survey) contestedVanities(yield func(Address) bool) {
	rivals := s.rivalPrefixes()
	if rivals == nil {
		return
	}
	for _, req := range s.listed.OnEveryHost("/") {
		if !rivals.MayMatchPrefix(req.Subject()) || !s.listed.knowsHost(req) {
			continue
		}
		hostKey := strings.TrimSuffix(req.Subject(), "/")
		meetsRival := func(start string) bool { return rivals.MayMatchPrefix(hostKey + start) }
		for _, key := range s.listed.tree.vanityKeysMatching(meetsRival) {
			req.Path = key
			if address, ok := s.contestedForm(req); ok && !yield(address) {
				return
			}
		}
	}
}

// contestedForm returns the first form of a request that a vanity path takes in
// the listed version, and a rule in the other.
func (s *Survey) contestedForm(req Request) (contested Address, found bool) {
	s.yieldForms(req, func(form Request) bool {
		result, _ := s.listed.Resolve(form) // After an error, the result has no source.
		if result.Source.Kind == FromVanity {
			other, _ := s.compared.Resolve(form)
			contested = Address{form, result}
			found = other.Source.Kind == FromRule || other.Source.Kind == FromSetting
		}
		return !found
	})
	return contested, found
}

// rivalPrefixes returns the prefixes of the incoming patterns that only the other
// version has. Whether a rule beats a vanity path depends on its pattern alone.
func (s *Survey) rivalPrefixes() *prefixSet {
	if !s.rulesMayDiffer() {
		return nil
	}
	listed := s.listed.rules.incoming.buckets
	rivals := map[prefix.Prefix]prefix.Prefix{}
	for bucket := range s.compared.rules.incoming.buckets.Unshared(listed) {
		start := bucket.entries[0].pattern.Prefix()
		known := map[string]bool{}
		if same := listed.Get(start); same != nil {
			for _, e := range same.entries {
				known[e.pattern.String()] = true
			}
		}
		if slices.ContainsFunc(bucket.entries, func(e *entry) bool { return !known[e.pattern.String()] }) {
			rivals[start] = start
		}
	}
	return prefix.NewTrie(rivals)
}
