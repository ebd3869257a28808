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
	Was   string // its stored name; "" for a new property
	Name  string
	Type  string // as [resolver.ParseType] reads it
	List  bool
	Items []string // a blank one is left out
}

// Set returns the operation that writes the property, or says what to correct.
func Set(node resolver.Resource, f Form) (store.Set, error) {
	if f.Name == strings.TrimSpace(f.Was) {
		f.Name = f.Was // Spaces around a stored name do not survive the form.
	}
	renamed := f.Name != f.Was
	switch {
	case f.Name == "":
		return store.Set{}, errors.New("give the property a name")
	case renamed && node.Props.Has(f.Name):
		return store.Set{}, fmt.Errorf("the node has a property %.80q already: edit that one, or choose another name", f.Name)
	}
	stored, _ := node.Props.Get(f.Was)
	value, err := f.value(stored)
	if err != nil {
		return store.Set{}, err
	}
	set := store.Set{Path: node.Path, Props: resolver.Props{}.With(f.Name, value)}
	if renamed && f.Was != "" {
		set.Remove = []string{f.Was}
	}
	return set, nil
}

// value returns the typed value. An item that was not edited stays as it is
// stored, and is checked only if the type has changed.
func (f Form) value(stored resolver.Value) (resolver.Value, error) {
	valueType, ok := resolver.ParseType(f.Type)
	if !ok {
		return resolver.Value{}, errors.New("choose a type from the list")
	}
	value := resolver.Value{Type: valueType, List: f.List}
	for i, typed := range f.Items {
		item := normalize(typed)
		untouched := i < len(stored.Items) && item == normalize(stored.Items[i])
		if untouched {
			item = stored.Items[i]
		} else if item == "" {
			continue
		}
		if !untouched || valueType != stored.Type {
			if err := checkItem(valueType, item); err != nil {
				return resolver.Value{}, err
			}
		}
		value.Items = append(value.Items, item)
	}
	if !f.List && len(value.Items) == 0 && valueType == resolver.TypeString {
		value.Items = []string{""}
	}
	if !f.List && len(value.Items) != 1 {
		return resolver.Value{}, errors.New("enter exactly one value, or make the property a list")
	}
	return value, nil
}

var textAreaChanges = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "\uFFFD")

// normalize evens out what a text area changes by itself: line endings, NUL
// characters and leading line breaks.
func normalize(text string) string { return strings.TrimLeft(textAreaChanges.Replace(text), "\n") }

// checkItem refuses text that is not a value of the type.
func checkItem(valueType resolver.Type, item string) error {
	var want string
	switch valueType {
	case resolver.TypeLong:
		if _, err := strconv.ParseInt(item, 10, 64); err != nil {
			want = "a whole number"
		}
	case resolver.TypeDouble, resolver.TypeDecimal:
		if !isDecimal(item) {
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
		return fmt.Errorf("%.80q is not a %s: enter %s", item, valueType, want)
	}
	return nil
}

// isDecimal reports whether text is a finite number in base ten. ParseFloat alone
// also takes "NaN", "Inf" and hexadecimal.
func isDecimal(text string) bool {
	n, err := strconv.ParseFloat(text, 64)
	finite := !math.IsNaN(n) && !math.IsInf(n, 0)
	return err == nil && finite && !strings.ContainsAny(text, "xX_")
}
