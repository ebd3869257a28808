package main

import (
	"context"
	"strings"

	"github.com/waymark/waymark/resolver"
)

// findBatch is how many hits are asked for at a time.
const findBatch = 1000

type findCommand struct {
	sourceFlags `embed:""`
	Root        string   `placeholder:"PATH" help:"The subtree to search. Default: everything."`
	Type        string   `placeholder:"TYPE" help:"A resource type, which may be a super type."`
	Property    string   `placeholder:"NAME" help:"A property that the node has."`
	Value       string   `placeholder:"TEXT" help:"A value of that property."`
	Pages       bool     `help:"Count a jcr:content as part of its page, as the console does."`
	JSON        bool     `help:"Print one JSON object a line."`
	Words       []string `arg:"" optional:"" sep:"none" help:"Words in the name, title, aliases or vanity paths."`
}

func (c *findCommand) Run(ctx context.Context, term terminal) error {
	backend, err := c.open(ctx, term)
	if err != nil {
		return err
	}
	query := resolver.Query{
		Root: c.Root, Type: c.Type, Property: c.Property, Value: c.Value,
		Text: strings.Join(c.Words, " "), Pages: c.Pages, Limit: findBatch,
	}
	found := 0
	for {
		answer, err := backend.Find(ctx, query)
		if err != nil {
			return err
		}
		for _, node := range answer.Nodes {
			if !c.JSON {
				printLine(term.out, "%s", node.Path)
			} else if err := printJSON(term.out, node); err != nil {
				return err
			}
		}
		found += len(answer.Nodes)
		if answer.NextCursor == "" {
			break
		}
		query.Cursor = answer.NextCursor
	}
	printLine(term.err, "Found %s.", counted(found, "node", "nodes"))
	return nil
}
