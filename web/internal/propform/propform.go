// Package propform turns the form for one raw property into an operation. What
// a browser cannot send back exactly, such as a line ending, stays as it is
// stored unless it was edited.
package propform

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// A Form is one property as it was typed.
type Form struct {
	Was        string // its name so far; "" for a new one
	Name, Type string
	List       bool
	Items      []string
}

// Set returns the operation that writes the property, or says what to correct.
func Set(node resolver.Resource, f Form) (store.Set, error) {
	if f.Name == strings.TrimSpace(f.Was) {
		f.Name = f.Was
	}
	kind, known := resolver.ParseType(f.Type)
	stored, _ := node.Props.Get(f.Was)
	value := resolver.Value{Type: kind, List: f.List}
	switch {
	case f.Name == "":
		return store.Set{}, errors.New("give the property a name")
	case f.Name != f.Was && node.Props.Has(f.Name):
		return store.Set{}, fmt.Errorf("the node has a property %.80q already: edit that one, or choose another name", f.Name)
	case !known:
		return store.Set{}, errors.New("choose a type from the list")
	}
	for i, item := range f.Items {
		untouched := i < len(stored.Items) && asSent(item) == asSent(stored.Items[i])
		if item = asSent(item); untouched {
			item = stored.Items[i]
		} else if item == "" {
			continue
		}
		if !untouched || kind != stored.Type {
			if err := checkItem(kind, item); err != nil {
				return store.Set{}, err
			}
		}
		value.Items = append(value.Items, item)
	}
	if !f.List && len(value.Items) == 0 && kind == resolver.TypeString {
		value.Items = []string{""}
	}
	if !f.List && len(value.Items) != 1 {
		return store.Set{}, errors.New("enter exactly one value, or make the property a list")
	}
	set := store.Set{Path: node.Path, Props: resolver.Props{}.With(f.Name, value)}
	if f.Was != "" && f.Was != f.Name {
		set.Remove = []string{f.Was}
	}
	return set, nil
}

// asSent levels what a text area changes by itself.
func asSent(text string) string {
	return strings.TrimLeft(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "\uFFFD").Replace(text), "\n")
}

func checkItem(kind resolver.Type, item string) error {
	var want string
	switch kind {
	case resolver.TypeLong:
		if _, err := strconv.ParseInt(item, 10, 64); err != nil {
			want = "a whole number"
		}
	case resolver.TypeDouble, resolver.TypeDecimal:
		if n, err := strconv.ParseFloat(item, 64); err != nil || math.IsNaN(n) || math.IsInf(n, 0) || strings.ContainsAny(item, "xX_") {
			want = "a number such as 1.5"
		}
	case resolver.TypeBoolean:
		if item != "true" && item != "false" {
			want = "true or false"
		}
	case resolver.TypeDate:
		if _, err := time.Parse(time.RFC3339, item); err != nil {
			want = "a time such as 2030-12-31T09:00:00Z"
		}
	default: // The others are text.
	}
	if want != "" {
		return fmt.Errorf("%.80q is not a %s: enter %s", item, kind, want)
	}
	return nil
}
