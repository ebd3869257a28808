package propform

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/waymark/waymark/resolver"
)

func FuzzPropertyReadsBack(f *testing.F) {
	for _, seed := range [][2]string{
		{"String", "\r\na\r\nb|c"}, {"Long", "+007"}, {"Double", "1e3|.5"}, {"Double", "0x1p-2"}, {"Decimal", "1_0"}, {"Boolean", "true"}, {"Date", "2030-12-31T09:00:00Z"},
	} {
		f.Add(seed[0], seed[1], true)
	}
	f.Fuzz(func(t *testing.T, typeName, text string, list bool) {
		typed := Form{Name: "p", Type: typeName, List: list, Items: strings.Split(text, "|")}
		set, err := Set(resolver.Resource{Path: "/a"}, typed)
		if err != nil {
			return
		}
		value, _ := set.Props.Get("p")
		if _, err := json.Marshal(value); err != nil || value.List != list || !list && len(value.Items) != 1 {
			t.Fatalf("%+v is saved as %+v (%v)", typed, value, err)
		}
		// A browser sends the values back with line ends of its own.
		shown := Form{Was: "p", Name: "p", Type: value.Type.String(), List: value.List}
		for _, item := range value.Items {
			shown.Items = append(shown.Items, strings.ReplaceAll(item, "\n", "\r\n"))
		}
		if again, err := Set(resolver.Resource{Path: "/a", Props: set.Props}, shown); err != nil || again.Props != set.Props || len(again.Remove) > 0 {
			t.Errorf("saving %+v untouched gives %+v, %v", value, again, err)
		}
	})
}

func TestNumbersAreDecimal(t *testing.T) {
	for text, valid := range map[string]bool{"1.5": true, "-1e3": true, "0x1p-2": false, "0x_1p2": false, "NaN": false, "Inf": false} {
		if _, err := Set(resolver.Resource{Path: "/a"}, Form{Name: "p", Type: "Decimal", Items: []string{text}}); (err == nil) != valid {
			t.Errorf("%s: got the error %v", text, err)
		}
	}
}
