package deploy

import (
	"slices"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/web/internal/sling/mirror"
)

// A handOver is the aliases that a page will have, and that a sibling gives up. Sling loses
// an alias that is handed over in one transaction, and does not give a shared one to the
// page that is left with it. So no page has them after one form, and the next writes them.
type handOver struct {
	taker   mirror.Item
	aliases []string
}

// findHandOvers returns the hand-overs that writing some items makes, on the way from base to target.
func findHandOvers(items []mirror.Item, base, target *resolver.Tree) []handOver {
	var handOvers []handOver
	position := map[mirror.Item]int{}
	for _, giver := range items {
		if giver.Prop != resolver.PropAlias {
			continue
		}
		parent, _ := resolver.Split(resolver.PageOf(giver.Path))
		for _, alias := range aliasesIn(base, giver) {
			owner := target.Node(parent).AliasOwner(alias)
			if owner == nil || slices.Contains(aliasesIn(target, giver), alias) {
				continue
			}
			for _, taker := range pageItems(resolver.Join(parent, owner.Name()), resolver.PropAlias) {
				if !slices.Contains(aliasesIn(target, taker), alias) {
					continue
				}
				if _, ok := position[taker]; !ok {
					position[taker] = len(handOvers)
					handOvers = append(handOvers, handOver{taker: taker})
				}
				h := &handOvers[position[taker]]
				h.aliases = append(h.aliases, alias)
			}
		}
	}
	return handOvers
}

func aliasesIn(tree *resolver.Tree, item mirror.Item) []string {
	return tree.Node(item.Path).Props().Texts(resolver.PropAlias)
}

// withhold returns a taker's properties without the aliases that are handed over.
func (h handOver) withhold(props resolver.Props) resolver.Props {
	isHandedOver := func(alias string) bool { return slices.Contains(h.aliases, alias) }
	kept := slices.DeleteFunc(props.Texts(resolver.PropAlias), isHandedOver)
	if len(kept) == 0 {
		return props.Without(resolver.PropAlias)
	}
	return props.With(resolver.PropAlias, resolver.Texts(kept...))
}

// canWriteAgain reports whether a property may be removed and written once more. It has to be
// the same in every tree, since after a kill in between, it is ours that the next deploy sends.
func canWriteAgain(item mirror.Item, base, ours, server *resolver.Tree) bool {
	value := item.Text(base)
	return value != "" && item.Text(ours) == value && item.Text(server) == value
}
