package format

import (
	"github.com/waymark/waymark/resolver"
	"github.com/waymark/waymark/store"
)

// listedPerAction is how many added, changed or removed nodes a report names.
const listedPerAction = 50

// A Report says what an import did, or in a dry run would do.
type Report struct {
	Revision uint64 `json:"revision"`
	Added    int    `json:"added"`
	Changed  int    `json:"changed"`
	Removed  int    `json:"removed"`
	Nodes    []Node `json:"nodes"` // the first of each action, parents first
	Notes    []Note `json:"notes"`

	Columns []ListColumns `json:"columns,omitempty"`
	// Objections say why only force saves the import. Whoever commits it fills them in.
	Objections []string `json:"objections,omitempty"`
}

// An Action is what becomes of a node.
type Action string

// The actions.
const (
	Add    Action = "add"
	Change Action = "change"
	Remove Action = "remove"
)

// A Node is one line of a report.
type Node struct {
	Action Action   `json:"action"`
	Path   string   `json:"path"`
	Props  []string `json:"props,omitempty"` // those that changed; none if only its place among its siblings did
	File   string   `json:"file,omitempty"`  // the one that describes it, if one does
	Line   int      `json:"line,omitempty"`
}

// Report describes the outcome of committing the import's operations.
func (imp *Import) Report(outcome store.Outcome) Report {
	report := Report{Revision: outcome.Revision, Nodes: []Node{}, Notes: append([]Note{}, imp.Notes...), Columns: imp.Columns}
	for d := range resolver.Diff(outcome.Before.Tree(), outcome.After.Tree()) {
		action, count := Change, &report.Changed
		if d.Before == nil {
			action, count = Add, &report.Added
		} else if d.After == nil {
			action, count = Remove, &report.Removed
		}
		if *count++; *count > listedPerAction {
			continue
		}
		node := Node{Action: action, Path: d.Path}
		if action == Change {
			node.Props = d.Before.Props().Changed(d.After.Props())
		}
		if action != Remove {
			node.File, node.Line = imp.placeOf(d.Path)
		}
		report.Nodes = append(report.Nodes, node)
	}
	return report
}

// placeOf returns a node's own file and line, or else its nearest ancestor's file.
func (imp *Import) placeOf(path string) (file string, line int) {
	if own, ok := imp.places[path]; ok {
		return own.file, own.line
	}
	for path != "/" && file == "" {
		path, _ = resolver.Split(path)
		file = imp.places[path].file
	}
	return file, 0
}
