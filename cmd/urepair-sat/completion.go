package main

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

func completionCommand() command {
	return command{
		name:    "completion",
		usage:   "bash|zsh|fish",
		summary: "Print a script that completes commands and flags in a shell",
		about:   "Put your shell's line in ~/.bashrc, ~/.zshrc (after compinit) or ~/.config/fish/config.fish.",
		example: `eval "$(` + program + ` completion bash)"
eval "$(` + program + ` completion zsh)"
` + program + ` completion fish | source`,
		setup: func(*pflag.FlagSet) runFunc { return runCompletion },
	}
}

func shells() map[string]func([]commandSpec) string {
	return map[string]func([]commandSpec) string{"bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}
}

func runCompletion(env *env, args []string) error {
	if len(args) != 1 || shells()[args[0]] == nil {
		return usagef("name one shell: bash, zsh or fish")
	}
	_, err := io.WriteString(env.stdout, shells()[args[0]](commandSpecs()))
	return err
}

// An offer is what a shell proposes for one word: file names, a list, or nothing.
type offer struct {
	files bool
	words []string
}

// A commandSpec is a command as completion sees it.
type commandSpec struct {
	name, summary string
	operands      offer
	flags         []flagSpec
}

type flagSpec struct {
	long, short, help string
	value             *offer // nil if it takes none
	repeatable        bool
}

func (f flagSpec) spellings() []string {
	if f.short == "" {
		return []string{"--" + f.long}
	}
	return []string{"--" + f.long, "-" + f.short}
}

// commandSpecs reads the commands' own flag sets, so completion cannot fall behind them.
func commandSpecs() []commandSpec {
	var specs []commandSpec
	for _, c := range commands() {
		spec := commandSpec{name: c.name, summary: c.summary, operands: operandOffer(c.name)}
		fs, _ := c.flags()
		fs.Bool("help", false, "show the flags and an example")
		fs.VisitAll(func(f *pflag.Flag) { spec.flags = append(spec.flags, newFlagSpec(f)) })
		specs = append(specs, spec)
	}
	return specs
}

func operandOffer(command string) offer {
	var o offer
	switch command {
	case "help":
		for _, c := range commands() {
			o.words = append(o.words, c.name)
		}
	case "completion":
		o.words = slices.Sorted(maps.Keys(shells()))
	case "gadget":
		o.words = gadgetKindNames()
	case "version":
	default:
		o.files = true
	}
	return o
}

func newFlagSpec(f *pflag.Flag) flagSpec {
	placeholder, help := pflag.UnquoteUsage(f)
	spec := flagSpec{long: f.Name, short: f.Shorthand, help: help}
	_, spec.repeatable = f.Value.(pflag.SliceValue)
	if f.NoOptDefVal == "" {
		spec.value = &offer{files: placeholder == "FILE" || placeholder == "DIR", words: strings.Fields(choices(placeholder))}
	}
	return spec
}

// choices lists the words that a placeholder of the help stands for.
func choices(placeholder string) string {
	return map[string]string{
		"METHOD": "auto maxsat",
		"SOLVER": "clasp z3 toulbar2 sat4j",
		"FORMAT": "classic 2022",
		"CHAR":   "comma semicolon tab bar",
	}[placeholder]
}
