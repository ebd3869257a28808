package main

import (
	"context"
	"fmt"
	"io"

	"github.com/waymark/waymark/resolver/lint"
)

type lintCommand struct {
	sourceFlags `embed:""`
	JSON        bool `help:"Print one JSON object a line."`
}

func (c *lintCommand) Run(ctx context.Context, term terminal) error {
	backend, err := c.open(ctx, term)
	if err != nil {
		return err
	}
	progress := startProgress(term.err)
	progress.set("Looking for problems")
	findings, err := backend.Lint(ctx)
	progress.stop()
	if err != nil {
		return err
	}
	errorCount := 0
	for _, finding := range findings {
		if finding.Severity == lint.Error {
			errorCount++
		}
		if !c.JSON {
			printFinding(term.out, "", finding)
		} else if err := printJSON(term.out, finding); err != nil {
			return err
		}
	}
	summary := counted(errorCount, "error", "errors") + ", " + counted(len(findings)-errorCount, "warning", "warnings")
	if errorCount > 0 {
		return fmt.Errorf("found %s", summary)
	}
	printLine(term.err, "Found %s.", summary)
	return nil
}

func printFinding(w io.Writer, indent string, f lint.Finding) {
	printLine(w, "%s%s %s %s%s", indent, f.Severity, f.Code, f.Path, inEnvironment(f.Environment))
	printLine(w, "%s  %s", indent, f.Message)
	if f.Other != "" {
		printLine(w, "%s  See also: %s", indent, f.Other)
	}
	if f.Example != "" {
		printLine(w, "%s  Example: %s", indent, f.Example)
	}
	if f.Fix != nil {
		printLine(w, "%s  Fix: %s", indent, f.Fix.Summary)
	}
}
