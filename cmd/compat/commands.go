package main

import (
	"context"
	"regexp"
	"slices"
	"strings"
)

// The parts of --help.
var (
	usageLine   = regexp.MustCompile(`(?m)^Usage: (.*)$`)
	commandLine = regexp.MustCompile(`(?m)^  ([a-z][a-z-]*(?: [a-z][a-z-]*)?)(?: [-<\[].*)?$`)
	flagLine    = regexp.MustCompile(`(?m)^ +(-\w, )?(--[a-z-]+)(=\S+)?  +(.*)$`)
	variable    = regexp.MustCompile(`\$(WAYMARK_\w+)`)
	defaultText = regexp.MustCompile(`Default: (\S+?)(?:\.$| \(\$)`)
	placeholder = regexp.MustCompile(`=\S+`)
)

// commandPromises lists the commands, with their arguments, flags and variables, as --help gives them.
func commandPromises(ctx context.Context, v *version, _ *sample) ([]promise, error) {
	overview, err := v.run(ctx, "--help")
	if err != nil {
		return nil, err
	}
	var promises []promise
	for _, match := range commandLine.FindAllStringSubmatch(overview, -1) {
		command := match[1]
		help, err := v.run(ctx, append(strings.Fields(command), "--help")...)
		if err != nil {
			return nil, err
		}
		promises = append(promises, promisesOfHelp("waymark "+command, help)...)
	}
	return promises, nil
}

func promisesOfHelp(command, help string) []promise {
	var promises []promise
	if usage := usageLine.FindStringSubmatch(help); usage != nil {
		// The usage line holds the arguments and the required flags, so a new requirement changes it.
		words := strings.Fields(placeholder.ReplaceAllString(usage[1], ""))
		words = slices.DeleteFunc(words, func(word string) bool { return word == "[flags]" })
		promises = append(promises, promisef("command %s", strings.Join(words, " ")))
	}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		flag := "flag " + command + " " + match[2]
		if match[3] == "" {
			promises = append(promises, promisef("%s is a switch", flag))
		} else {
			promises = append(promises, promisef("%s takes a value", flag))
		}
		if short := strings.TrimSuffix(match[1], ", "); short != "" {
			promises = append(promises, promisef("%s is also %s", flag, short))
		}
		for _, name := range variable.FindAllStringSubmatch(match[4], -1) {
			promises = append(promises, promisef("%s is also $%s", flag, name[1]))
		}
		if value := defaultText.FindStringSubmatch(match[4]); value != nil {
			promises = append(promises, promisef("%s defaults to %s", flag, value[1]))
		}
	}
	return promises
}

// outputPromises lists the fields that --json prints for the sample.
func outputPromises(ctx context.Context, v *version, s *sample) ([]promise, error) {
	data, err := s.copyFor(v)
	if err != nil {
		return nil, err
	}
	commands := [][]string{
		{
			"resolve", "--data", data, "--trace", "http://example.de/", "https://www.example.de/nope;v=1", "http://[",
			"https://www.example.de/produkte/fahrraeder.print.html/suffix",
		},
		{"map", "--data", data, "--trace", "--request", "https://www.example.de/", "/content/acme/de/products"},
		{"find", "--data", data, "--property", "sling:alias"},
		{"lint", "--data", data},
		{"diff", "--from", s.exportBefore, "--to", s.exportAfter},
	}
	var promises []promise
	for _, args := range commands {
		// A finding or a malformed URL makes a command fail after it has printed its answer.
		printed, err := v.run(ctx, append(args, "--json")...)
		if printed == "" {
			return nil, err
		}
		for line := range strings.Lines(printed) {
			leaves, err := leavesOf([]byte(line))
			if err != nil {
				return nil, err
			}
			for _, leaf := range leaves {
				field := promisef("waymark %s --json prints %s, a %T", args[0], leaf.field(), leaf.value)
				promises = append(promises, field)
			}
		}
	}
	slices.Sort(promises)
	return slices.Compact(promises), nil
}
