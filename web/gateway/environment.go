package gateway

import (
	"cmp"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// An environment is a resolver with what the gateway works out about it once.
type environment struct {
	*resolver.Resolver
	privateRoots   []string          // of the subtrees that are never served
	mixedCaseHosts map[string]string // by their lower-case names
}

func newEnvironment(r *resolver.Resolver) *environment {
	return &environment{Resolver: r, privateRoots: r.ConfigRoots(), mixedCaseHosts: mixedCaseHosts(r.Hosts())}
}

// hostAsWritten returns a lower-case host name as the map tree writes it. Rules
// mind letter case, while browsers send host names in lower case.
func (env *environment) hostAsWritten(host string) string {
	return cmp.Or(env.mixedCaseHosts[host], host)
}

// mixedCaseHosts finds the host names that the map tree writes only with capitals.
func mixedCaseHosts(hosts []resolver.Host) map[string]string {
	byLowerCase := map[string]string{}
	for _, host := range hosts {
		written := hostName(host)
		if lower := strings.ToLower(written); written != lower && !host.Pattern {
			byLowerCase[lower] = written
		}
	}
	// A host that is also written in lower case needs no translation.
	for _, host := range hosts {
		delete(byLowerCase, hostName(host))
	}
	return byLowerCase
}

func hostName(host resolver.Host) string {
	_, authority, _ := strings.Cut(host.Origin, "://")
	name, _ := cutPort(authority)
	return name
}
