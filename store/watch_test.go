package store

import (
	"fmt"
	"testing"
)

// A watcherFunc is a Watcher that passes on each write as a line of text.
type watcherFunc func(write string)

func (f watcherFunc) Saved(revision uint64, _ Change) { f(fmt.Sprint("revision ", revision)) }
func (f watcherFunc) SaveFailed()                     { f("failed") }
func (f watcherFunc) Audited(entry AuditEntry)        { f(string(entry.Action)) }

func TestWatchReplacesOnlyTheEarlierWatch(t *testing.T) {
	f := newFixture(t)
	got := map[string][]string{}
	named := func(name string) Watcher {
		return watcherFunc(func(write string) { got[name] = append(got[name], write) })
	}
	f.Watch(named("replaced"))
	unsubscribe := f.Subscribe(named("leaves"))
	f.Subscribe(named("stays"))
	f.commit("admin", set("/a"))

	f.Watch(named("replacement"))
	must(t, f.AddGroup(Group{Name: "team"}))

	unsubscribe()
	unsubscribe()
	f.commit("admin", set("/b"))

	equal(t, "writes", got, map[string][]string{
		"replaced":    {"revision 1"},
		"leaves":      {"revision 1", "group-added"},
		"stays":       {"revision 1", "group-added", "revision 2"},
		"replacement": {"group-added", "revision 2"},
	})
}

func TestASubscriberCanUnsubscribeWhileItIsCalled(t *testing.T) {
	f := newFixture(t)
	var got []string
	var unsubscribe func()
	unsubscribe = f.Subscribe(watcherFunc(func(write string) {
		got = append(got, "first: "+write)
		unsubscribe()
	}))
	f.Subscribe(watcherFunc(func(write string) { got = append(got, "second: "+write) }))
	f.commit("admin", set("/a"))
	f.commit("admin", set("/b"))
	equal(t, "writes", got, []string{"first: revision 1", "second: revision 1", "second: revision 2"})
}
