package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/waymark/waymark/policy"
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// changeOptions are the fields of every body that makes a revision.
type changeOptions struct {
	Message string `json:"message,omitempty"`
	DryRun  bool   `json:"dryRun,omitempty"`
	Force   bool   `json:"force,omitempty"`
}

func decodeOptions(o *jsonObject) changeOptions {
	var options changeOptions
	optional(o, "message", &options.Message, "a string")
	optional(o, "dryRun", &options.DryRun, "true or false")
	optional(o, "force", &options.Force, "true or false")
	return options
}

// applyTo sets the options on a change, which keeps its own message if they have none.
func (options changeOptions) applyTo(change *policy.Change) {
	change.Message = cmp.Or(options.Message, change.Message)
	change.DryRun = options.DryRun
	change.Force = options.Force
}

// decodeChange reads the body of POST /api/v1/changes.
func decodeChange(body []byte) (policy.Change, error) {
	var change policy.Change
	var ops []json.RawMessage
	o := parseBody("the change", body)
	o.allow("ops", "message", "base", "dryRun", "force")
	required(o, "ops", &ops, "a list of operations")
	optional(o, "base", &change.Base, "the number of a revision")
	decodeOptions(o).applyTo(&change)
	switch {
	case o.err != nil:
		return policy.Change{}, o.err
	case len(ops) == 0:
		return policy.Change{}, store.Errorf(store.Invalid, `the change: "ops" is empty: give at least one operation`)
	case len(ops) > store.MaxOps:
		return policy.Change{}, store.Errorf(store.TooLarge,
			`the change: "ops" has more than %d operations: split it into smaller changes`, store.MaxOps)
	}
	for i, data := range ops {
		op := parseObject(fmt.Sprintf("ops[%d]", i), data)
		change.Ops = append(change.Ops, decodeOp(op))
		if op.err != nil {
			return policy.Change{}, op.err
		}
	}
	return change, nil
}

// decodeOp reads one operation. Its result counts only if o has no error afterwards.
func decodeOp(o *jsonObject) store.Op {
	const kinds = "set, move, delete or order"
	var kind string
	required(o, "op", &kind, kinds)
	switch kind {
	case "set":
		o.allow("op", "path", "props")
		op := store.Set{Path: decodePath(o, "path")}
		op.Props, op.Remove = decodeProps(o)
		return op
	case "move":
		o.allow("op", "path", "to")
		return store.Move{Path: decodePath(o, "path"), To: decodePath(o, "to")}
	case "delete":
		o.allow("op", "path")
		return store.Delete{Path: decodePath(o, "path")}
	case "order":
		o.allow("op", "path", "names")
		op := store.Order{Path: decodePath(o, "path")}
		required(o, "names", &op.Names, "a list of the names of children")
		return op
	default:
		o.failf(`"op" must be %s, not %.40q`, kinds, kind)
		return nil
	}
}

func decodePath(o *jsonObject, field string) string {
	var path string
	required(o, field, &path, "a repository path")
	if err := resolver.CheckPath(path); err != nil {
		o.failf("%q: %v", field, err)
	}
	return path
}

// decodeProps reads the "props" of a set operation. Those that are null are to be removed.
func decodeProps(op *jsonObject) (set resolver.Props, remove []string) {
	if op.err != nil || !op.has("props") {
		return resolver.Props{}, nil
	}
	props := parseObject(op.name+".props", op.fields["props"])
	values := map[string]resolver.Value{}
	for _, name := range slices.Sorted(maps.Keys(props.fields)) {
		if !props.has(name) {
			remove = append(remove, name)
			continue
		}
		var value resolver.Value
		required(props, name, &value, "a string, a number, a boolean, a list of those, or null to remove it")
		values[name] = value
	}
	op.err = props.err
	return resolver.NewProps(values), remove
}
