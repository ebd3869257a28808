package main

import (
	"fmt"
	"net/netip"
	"strings"
)

// A network is a value of --trusted-proxy: a CIDR, or one address.
type network struct{ prefix netip.Prefix }

func (n *network) UnmarshalText(text []byte) (err error) {
	cidr := strings.TrimSpace(string(text))
	if address, err := netip.ParseAddr(cidr); err == nil {
		address = address.Unmap()
		n.prefix = netip.PrefixFrom(address, address.BitLen())
		return nil
	}
	if n.prefix, err = netip.ParsePrefix(cidr); err != nil {
		return fmt.Errorf("%q is not an address or a network, such as 127.0.0.1 or 10.0.0.0/8", text)
	}
	return nil
}

func prefixes(networks []network) []netip.Prefix {
	all := make([]netip.Prefix, len(networks))
	for i, n := range networks {
		all[i] = n.prefix
	}
	return all
}
