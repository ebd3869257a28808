package api

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"
)

func FuzzListsSplitAsTheLibrarySplitsThem(f *testing.F) {
	for _, seed := range []string{`[]`, `[ ]`, `[ 1 , "a,\"]:\\" , {"b":[2,3],"}":null} , [[],{}] ]`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var want []json.RawMessage
		if json.Unmarshal(data, &want) != nil {
			return
		}
		got := slices.Collect(jsonParts(bytes.TrimSpace(data)))
		if !slices.EqualFunc(got, want, func(a []byte, b json.RawMessage) bool { return bytes.Equal(a, b) }) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
