package policy

import (
	"context"
	"fmt"
	"slices"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/policy/internal/reserved"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/resolver/lint"
	"github.com/waymark/waymark/store"
)

// ReservedAddresses returns the paths, such as "/libs", and the names, such as
// "robots", that no author may take. Until an admin changes the list, it has
// Sling's and AEM's own trees, the assets and the well-known files.
func ReservedAddresses(tree *resolver.Tree) []string { return reserved.Read(tree) }

// ReserveAddresses returns the operation that replaces the list of
// [ReservedAddresses], or the error for the first entry that cannot work.
func ReserveAddresses(entries []string) (store.Set, error) {
	set := store.Set{Path: reserved.Path, Props: resolver.Props{}.With(reserved.Prop, resolver.Texts(entries...))}
	return set, validateReserved(set, resolver.Props{})
}

// validateReserved checks the entries that a Set adds to the reserved list.
func validateReserved(set store.Set, old resolver.Props) error {
	if set.Path != reserved.Path {
		return nil
	}
	entries := set.Props.Texts(reserved.Prop)
	oldEntries := old.Texts(reserved.Prop)
	if len(entries) > max(reserved.MaxEntries, len(oldEntries)) {
		return errorAt(store.TooLarge, set.Path, reserved.Prop,
			"at most %d addresses can be reserved: reserve their folders instead", reserved.MaxEntries)
	}
	for _, entry := range entries {
		if err := reserved.CheckEntry(entry); err != nil && !slices.Contains(oldEntries, entry) {
			return errorAt(store.Invalid, set.Path, reserved.Prop, "%v", err)
		}
	}
	return nil
}

// reservedFindings returns warnings for the reserved addresses that an admin's change takes.
func reservedFindings(ctx context.Context, before, after *resolver.Snapshot) []lint.Finding {
	var findings []lint.Finding
	for _, takeover := range guard.FindReserved(ctx, before, after) {
		findings = append(findings, lint.Finding{
			Code:        lint.ReservedAddress,
			Severity:    lint.Warning,
			Environment: takeover.Environment,
			Path:        guard.ContainingPage(takeover.Cause.Node),
			Message: fmt.Sprintf("“%s” takes %s from whatever the server has there, which is why “%s” is on the reserved list.",
				takeover.Cause.Value, takeover.URL, takeover.Entry),
			Example: takeover.URL,
			Detail:  takeover.Cause.Value,
		})
	}
	return findings
}
