package resolver

// vanityAddresses yields the URLs at which the affected vanity paths work.
func (s *Survey) vanityAddresses(yield func(Address) bool) {
	for claims := range s.Vanities() {
		search := vanitySearch{Survey: s, key: claims[0].Key}
		for i := range claims {
			for _, address := range search.addressesOf(&claims[i]) {
				if !yield(address) {
					return
				}
			}
		}
	}
}

// A vanitySearch finds where the claims to one vanity key work. It remembers what
// it has asked the engine, since thousands of claims may lose to one.
type vanitySearch struct {
	*Survey
	key string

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
	if !s.vanityDiffers(s.key) {
		return nil
	}
	return s.listed.OnEveryHost(s.key)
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
