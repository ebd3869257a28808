package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestExamplesInHelpAreValid(t *testing.T) {
	commands := []string{""}
	for _, leaf := range newParser().Model.Leaves(true) {
		commands = append(commands, leaf.Path())
	}
	for _, command := range commands {
		var help strings.Builder
		run(t.Context(), strings.Fields(command+" --help"), terminal{out: &help, err: t.Output()})
		lines := regexp.MustCompile(`(?m)^\s+waymark ([^<|\n]+)`).FindAllStringSubmatch(help.String(), -1)
		if len(lines) == 0 {
			t.Errorf("no example in:\n%s", &help)
		}
		for _, line := range lines {
			if _, err := newParser().Parse(strings.Fields(line[1])); err != nil {
				t.Errorf("%s: %v", line[1], err)
			}
		}
	}
}
