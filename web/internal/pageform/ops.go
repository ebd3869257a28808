package pageform

import (
	"errors"
	"slices"
	"strconv"

	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// Faults say, by field, why a form cannot be saved.
type Faults map[string]error

// Ops returns the operations that make the page say what the form says, or the
// faults that keep it from being saved. They name only the properties that
// differ, and only nodes that exist.
func (p Page) Ops(form Form) ([]store.Op, Faults) {
	faults := Faults{}
	aliases := p.values(Alias, form.Aliases, faults)
	vanities := p.values(Vanity, form.Vanities, faults)
	shown := readOptions(p.carriers[p.optionsCarrier()])
	form.check(shown, faults)
	if len(faults) > 0 {
		return nil, faults
	}
	anyVanity := len(slices.Concat(vanities...)) > 0
	var ops []store.Op
	for carrier, props := range p.carriers {
		e := edit{before: props, set: store.Set{Path: p.carrierPath(carrier)}}
		e.list(resolver.PropAlias, aliases[carrier])
		e.list(resolver.PropVanityPath, vanities[carrier])
		switch carries := len(vanities[carrier]) > 0; {
		case carries && !hasVanities(props): // its first vanity path answers as the form says
			e.options(readOptions(props), form.Options)
		case carries, !anyVanity && carrier == p.optionsCarrier():
			e.options(shown, form.Options)
		}
		if !e.set.Props.IsEmpty() || len(e.set.Remove) > 0 {
			ops = append(ops, e.set)
		}
	}
	return ops, nil
}

// values returns the values of the rows, by carrier.
func (p Page) values(kind Kind, rows []Row, faults Faults) [][]string {
	values := make([][]string, len(p.carriers))
	listed := map[string]bool{}
	for _, row := range rows {
		if p.Untouched(kind, row) {
			listed[identity(kind, row.Was.Value)] = true
		}
	}
	var kept []*Stored
	for i, row := range rows {
		value, err := p.Value(kind, row)
		switch {
		case p.Untouched(kind, row):
		case err != nil:
			faults[kind.Field(i)] = err
		case value == "":
			continue
		case listed[identity(kind, value)]:
			faults[kind.Field(i)] = errors.New("this is in the list twice: remove one of them")
		}
		listed[identity(kind, value)] = true
		carrier := p.home()
		if p.holds(kind, row.Was) {
			carrier = row.Was.carrier
			if kind == Alias && row.KeepOld && resolver.CheckAlias(row.Was.Value) == nil {
				kept = append(kept, row.Was)
			}
		}
		values[carrier] = append(values[carrier], value)
	}
	for _, old := range kept {
		if !listed[old.Value] {
			listed[old.Value] = true
			values[old.carrier] = append(values[old.carrier], old.Value)
		}
	}
	return values
}

// identity is the same for two values that mean the same.
func identity(kind Kind, value string) string {
	if v, ok := resolver.ParseVanity(value); ok && kind == Vanity {
		return v.Prefix + v.Key
	}
	return value
}

// check finds the faults in those options that differ from the shown ones.
func (o Options) check(shown Options, faults Faults) {
	if o.Status != shown.Status && !slices.Contains([]string{"", "301", "302", "303", "307", "308"}, o.Status) {
		faults[FieldStatus] = errors.New("a redirect has the status 301, 302, 303, 307 or 308")
	}
	if _, err := strconv.ParseInt(o.Order, 10, 64); err != nil && o.Order != "" {
		faults[FieldOrder] = errors.New("the priority is a whole number, such as 10")
	}
}

// An edit gathers the changes to one node.
type edit struct {
	before resolver.Props
	set    store.Set
}

// list sets a property's items, keeping its type and, where it can, its form.
func (e *edit) list(name string, items []string) {
	value, _ := e.before.Get(name)
	switch {
	case slices.Equal(value.Items, items):
	case len(items) == 0:
		e.remove(name)
	default:
		if value.Type != resolver.TypeName && value.Type != resolver.TypePath {
			value.Type = resolver.TypeString
		}
		value.List, value.Items = value.List || len(items) > 1, items
		e.set.Props = e.set.Props.With(name, value)
	}
}

// options writes those options that differ between from and to.
func (e *edit) options(from, to Options) {
	if from.Redirect != to.Redirect && to.Redirect != e.before.Bool(resolver.PropRedirect) {
		if to.Redirect {
			e.set.Props = e.set.Props.With(resolver.PropRedirect, resolver.Bool(true))
		} else {
			e.remove(resolver.PropRedirect)
		}
	}
	if from.Status != to.Status {
		e.number(resolver.PropRedirectStatus, to.Status)
	}
	if from.Order != to.Order && !to.KeepOrder {
		e.number(resolver.PropVanityOrder, to.Order)
	}
}

// number sets a property to a checked number. Blank text removes it.
func (e *edit) number(name, text string) {
	n, _ := strconv.ParseInt(text, 10, 64)
	switch old, _ := e.before.Int(name); n {
	case old:
	case 0:
		e.remove(name)
	default:
		e.set.Props = e.set.Props.With(name, resolver.Long(n))
	}
}

func (e *edit) remove(name string) { e.set.Remove = append(e.set.Remove, name) }
