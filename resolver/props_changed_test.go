package resolver

import (
	"slices"
	"testing"
)

func TestChangedProps(t *testing.T) {
	before := NewProps(map[string]Value{"same": Text("1"), "gone": Text("1"), "value": Text("1"), "type": Text("1")})
	after := NewProps(map[string]Value{"same": Text("1"), "new": Text("1"), "value": Text("2"), "type": {List: true, Items: []string{"1"}}})
	if got, want := before.Changed(after), []string{"gone", "new", "type", "value"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
