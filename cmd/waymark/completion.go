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
	last := len(c.Words) - 1
	words, typed := candidates(parsed.Model.Node, c.Words[:last], c.Words[last])
	var lines strings.Builder
	for _, word := range words {
		if word != "" && strings.HasPrefix(word, typed) {
			lines.WriteString(word + "\n")
		}
	}
	_, err := io.WriteString(term.out, lines.String())
	return err
}

// candidates returns the words that may follow those before, and the prefix that
// they must have to fit the word being typed.
func candidates(root *kong.Node, before []string, typed string) (words []string, prefix string) {
	command := selectedCommand(root, before)
	if flag, _, found := strings.Cut(typed, "="); found && flag != "" {
		return flagValues(command, flag, flag+"="), typed
	}
	// Bash makes three words of --flag=value, and the other shells one.
	before = slices.DeleteFunc(before, func(word string) bool { return word == "=" })
	if len(before) > 0 {
		if values := flagValues(command, before[len(before)-1], ""); values != nil {
			return values, strings.TrimPrefix(typed, "=")
		}
	}
	if strings.HasPrefix(typed, "-") {
		return flagNames(command), typed
	}
	return argumentsOf(command), typed
}

// selectedCommand returns the innermost command that the words name.
func selectedCommand(command *kong.Node, words []string) *kong.Node {
	for _, word := range words {
		i := slices.IndexFunc(command.Children, func(child *kong.Node) bool { return child.Name == word })
		if i >= 0 {
			command = command.Children[i]
		}
	}
	return command
}

func flagNames(command *kong.Node) (names []string) {
	for _, flag := range slices.Concat(command.AllFlags(true)...) {
		names = append(names, "--"+flag.Name)
	}
	return names
}

// argumentsOf lists a command's subcommands, and the fixed values of its arguments.
func argumentsOf(command *kong.Node) (words []string) {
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

// flagValues lists the fixed values of a flag, each behind a prefix.
func flagValues(command *kong.Node, word, prefix string) (values []string) {
	for _, flag := range command.Flags {
		if word != "--"+flag.Name {
			continue
		}
		switch {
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
