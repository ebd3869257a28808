package resolver

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// A scenario is a site with the answers that Apache Sling gave for it.
type scenario struct {
	Name    string
	Tree    json.RawMessage
	Config  map[string]Value
	Resolve []struct {
		URL, Location, Throws string
		Result
	}
	Map []struct {
		Path, Request, Throws string
		URLs                  []string
	}
	ResolveTable, MapTable []Entry
}

func (s scenario) resolver(t testing.TB) *Resolver {
	return New(parseTree(t, string(s.Tree)), ReadSettings(NewProps(s.Config)))
}

func scenarios(t testing.TB) []scenario {
	var all []scenario
	for _, name := range []string{"named.jsonl", "random.jsonl", "odd.jsonl", "locations.jsonl"} {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		lines := slices.Collect(bytes.Lines(data))
		if testing.Short() && name != "named.jsonl" {
			lines = lines[:len(lines)/4]
		}
		for _, line := range lines {
			var s scenario
			if err := json.Unmarshal(line, &s); err != nil {
				t.Fatal(err)
			}
			all = append(all, s)
		}
	}
	return all
}

func TestAnswersEqualSlings(t *testing.T) {
	for _, s := range scenarios(t) {
		t.Run(s.Name, func(t *testing.T) {
			r := s.resolver(t)
			for _, want := range s.Resolve {
				got, err := r.Resolve(request(t, want.URL))
				diff := cmp.Diff(want.Result, got, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(Result{}, "Source"))
				if want.Throws == "" && (err != nil || diff != "") {
					t.Errorf("resolve %s: error %v (-Sling +Waymark)\n%s", want.URL, err, diff)
				}
				if location, err := r.Location(got, request(t, want.URL)); want.Location != "" && location != want.Location {
					t.Errorf("the location for %s is %q, %v; Sling sends %q", want.URL, location, err, want.Location)
				}
			}
			for _, want := range s.Map {
				got, err := r.Map(want.Path, request(t, want.Request))
				if want.Throws == "" && (err != nil || !slices.Equal(got.URLs, want.URLs)) {
					t.Errorf("map %s from %q = %q, %v; Sling gives %q", want.Path, want.Request, got.URLs, err, want.URLs)
				}
			}
		})
	}
}

func TestTablesEqualSlings(t *testing.T) {
	// The recording does not fix the order of entries with one pattern.
	sortTies := func(entries []Entry) []Entry {
		for start, end := 0, 0; start < len(entries); start = end {
			for end < len(entries) && entries[end].Pattern == entries[start].Pattern {
				end++
			}
			slices.SortFunc(entries[start:end], func(a, b Entry) int {
				if order := strings.Compare(strings.Join(a.Replacements, "\n"), strings.Join(b.Replacements, "\n")); order != 0 {
					return order
				}
				return a.Status - b.Status
			})
		}
		return entries
	}
	options := cmp.Options{cmpopts.EquateEmpty(), cmpopts.IgnoreFields(Entry{}, "Source")}
	for _, s := range scenarios(t) {
		if s.ResolveTable == nil {
			continue // Its tables were not recorded.
		}
		t.Run(s.Name, func(t *testing.T) {
			r := s.resolver(t)
			if diff := cmp.Diff(sortTies(s.ResolveTable), sortTies(r.Incoming()), options); diff != "" {
				t.Errorf("incoming (-Sling +Waymark)\n%s", diff)
			}
			if diff := cmp.Diff(s.MapTable, r.Outgoing(), options); diff != "" {
				t.Errorf("outgoing (-Sling +Waymark)\n%s", diff)
			}
		})
	}
}
