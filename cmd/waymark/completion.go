package main

import (
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/waymark/waymark/store/format"
)

// Each script hands the words so far to suggestCommand, and offers file names
// when that has nothing. So a saved script never falls behind the program.
const (
	bashCompletion = `_waymark() {
	COMPREPLY=($(waymark __suggest -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _waymark waymark
`
	zshCompletion = `_waymark() {
	local -a found
	found=($(waymark __suggest -- "${(@)words[2,CURRENT]}" 2>/dev/null))
	if (( $#found )); then compadd -a found; else compset -P 1 '--*='; _files; fi
}
compdef _waymark waymark
`
	fishCompletion = `function __waymark_suggest
	set -l before (commandline -opc)
	set -l current (commandline -ct)
	waymark __suggest -- $before[2..] "$current" 2>/dev/null | string match -r '.+'
end
complete -c waymark -f -n '__waymark_suggest >/dev/null' -a '(__waymark_suggest)'
`
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"One of bash, zsh and fish."`
}

func (c *completionCommand) Run(term terminal) error {
	scripts := map[string]string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}
	_, err := io.WriteString(term.out, scripts[c.Shell])
	return err
}

// suggestCommand prints what the last of its words could become.
type suggestCommand struct {
	Words []string `arg:"" sep:"none"`
}

func (c *suggestCommand) Run(parsed *kong.Context, term terminal) error {
	node, last := parsed.Model.Node, len(c.Words)-1
	for _, word := range c.Words[:last] {
		if i := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == word }); i >= 0 {
			node = node.Children[i]
		}
	}
	typed := c.Words[last]
	words := wordsAfter(node, strings.HasPrefix(typed, "-"))
	// Bash makes three words of --flag=value, and the other shells one.
	before := slices.DeleteFunc(c.Words[:last], func(word string) bool { return word == "=" })
	if name, _, joined := strings.Cut(typed, "="); joined && name != "" {
		words = valuesOf(node, name, name+"=")
	} else if len(before) > 0 {
		if values := valuesOf(node, before[len(before)-1], ""); values != nil {
			words, typed = values, strings.TrimPrefix(typed, "=")
		}
	}
	var lines strings.Builder
	for _, word := range words {
		if word != "" && strings.HasPrefix(word, typed) {
			lines.WriteString(word + "\n")
		}
	}
	_, err := io.WriteString(term.out, lines.String())
	return err
}

// wordsAfter lists a command's flags, or else its subcommands and fixed arguments.
func wordsAfter(command *kong.Node, flags bool) (words []string) {
	if flags {
		for _, flag := range slices.Concat(command.AllFlags(true)...) {
			words = append(words, "--"+flag.Name)
		}
		return words
	}
	for _, child := range command.Children {
		if !child.Hidden {
			words = append(words, child.Name)
		}
	}
	for _, argument := range command.Positional {
		words = append(words, argument.EnumSlice()...)
	}
	return words
}

// valuesOf lists the fixed values of a flag, each behind a prefix.
func valuesOf(command *kong.Node, word, prefix string) (values []string) {
	for _, flag := range command.Flags {
		switch {
		case word != "--"+flag.Name:
		case flag.Enum != "":
			for _, value := range flag.EnumSlice() {
				values = append(values, prefix+value)
			}
		case flag.Target.Type() == reflect.TypeFor[format.ExportFormat]():
			for _, info := range format.ExportFormats() {
				values = append(values, prefix+string(info.Name))
			}
		}
	}
	return values
}
