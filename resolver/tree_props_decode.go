package resolver

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Decode fills the struct that into points to from the properties. A field takes
// the property named in its `prop` tag, and keeps its value if that is absent.
// Fields may be strings, booleans, numbers and times, or slices of them.
func (p Props) Decode(into any) error {
	target := reflect.ValueOf(into)
	if target.Kind() != reflect.Pointer || target.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("properties decode into a pointer to a struct, not into %T", into)
	}
	for field, destination := range target.Elem().Fields() {
		name, tagged := field.Tag.Lookup("prop")
		value, present := p.Get(name)
		if !tagged || !present || !field.IsExported() {
			continue
		}
		if err := decodeValue(value, destination); err != nil {
			return fmt.Errorf("%s = %s does not fit the field %s %s: %w", name, value, field.Name, field.Type, err)
		}
	}
	return nil
}

func decodeValue(value Value, into reflect.Value) error {
	if into.Kind() != reflect.Slice {
		if len(value.Items) == 0 {
			return nil
		}
		return decodeItem(value.Type, value.Items[0], into)
	}
	items := reflect.MakeSlice(into.Type(), len(value.Items), len(value.Items))
	for i, item := range value.Items {
		if err := decodeItem(value.Type, item, items.Index(i)); err != nil {
			return err
		}
	}
	into.Set(items)
	return nil
}

func decodeItem(t Type, item string, into reflect.Value) error {
	switch {
	case into.Kind() == reflect.String:
		into.SetString(item)
	case into.Kind() == reflect.Bool:
		into.SetBool(strings.EqualFold(item, "true"))
	case into.CanInt():
		n, ok := toInt(t, item)
		if !ok || into.OverflowInt(n) {
			return errors.New("it is no whole number of that size")
		}
		into.SetInt(n)
	case into.CanUint():
		n, ok := toInt(t, item)
		if !ok || n < 0 || into.OverflowUint(uint64(n)) {
			return errors.New("it is no whole number of that size")
		}
		into.SetUint(uint64(n))
	case into.CanFloat():
		f, err := strconv.ParseFloat(item, into.Type().Bits())
		if err != nil {
			return errors.New("it is no number")
		}
		into.SetFloat(f)
	case into.Type() == reflect.TypeFor[time.Time]():
		moment, err := time.Parse(time.RFC3339, item)
		if err != nil {
			return errors.New("it is no date such as 2026-01-31T12:00:00Z")
		}
		into.Set(reflect.ValueOf(moment))
	default:
		return errors.New("no property has that type")
	}
	return nil
}
