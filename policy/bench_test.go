package policy

import (
	"fmt"
	"testing"

	"github.com/waymark/waymark/policy/internal/guard"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// largeSnapshot has 1,000 hosts, 10,000 rules and 1,000,000 pages.
func largeSnapshot(b *testing.B) *resolver.Snapshot {
	b.Helper()
	edit := new(resolver.Tree).Edit()
	write := func(op store.Set) { must(b, edit.Put(op.Path, op.Props)) }
	for site := range 1000 {
		root, host := fmt.Sprint("/content/site", site), fmt.Sprintf("/etc/map/https/www.site%d.example", site)
		write(set(host, internal, root, "/content/shared"))
		for i := range 1000 {
			write(page(fmt.Sprintf("%s/section%d/page%d", root, i/50, i%50)))
		}
		for i := range 9 {
			rule := set(fmt.Sprint(host, "/rule", i), match, fmt.Sprintf([]string{`old%d\.html$`, `archive%d/(.+)\.php$`, "campaign%d"}[i%3], i))
			rule.Props = rule.Props.With(redirect, resolver.Text(root))
			write(rule)
		}
	}
	return resolver.NewSnapshot(edit.Commit())
}

func BenchmarkVet(b *testing.B) {
	const path = "/content/site7/section3/page9"
	before := largeSnapshot(b)
	rights := Rights{permissions: permissions{active: true, grants: []string{"/content/site7"}}}
	p := new(Policy)
	run := func(name string, op store.Op, prepare func()) {
		b.Run(name, func(b *testing.B) {
			tree, err := store.Apply(before.Tree(), ops(op))
			must(b, err)
			after := before.Next(tree)
			vet := func() { must(b, p.vet(b.Context(), rights, Change{Ops: ops(op)}, before, after)) }
			vet()
			for b.Loop() {
				prepare()
				vet()
			}
		})
	}
	run("alias", set(path, alias, "new"), func() {})
	run("vanity", set(path, vanity, "/a-long-summer-sale"), func() {})
	run("bound vanity", set(path, vanity, "https://www.site7.example:443/jobs"), func() {})
	run("alias after a rule changed", set(path, alias, "new"), func() { p.guard = guard.Guard{} })
}

func BenchmarkVetLargeChange(b *testing.B) {
	for _, test := range largeChanges() {
		b.Run(test.name, func(b *testing.B) {
			vet := test.prepare(b)
			for b.Loop() {
				vet()
			}
		})
	}
}
