package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// The help's lines are this wide, and the description of each flag starts at this column.
const helpWidth, helpIndent = 100, 28

func helpCommand() command {
	return command{
		name:    "help",
		usage:   "[COMMAND]",
		summary: "Show the flags of a command, with an example",
		example: program + " help repair",
		setup:   func(*pflag.FlagSet) runFunc { return runHelp },
	}
}

func runHelp(env *env, args []string) error {
	text := overview()
	if len(args) > 0 {
		cmd, err := findCommand(args[0])
		if err != nil {
			return err
		}
		text = cmd.help()
	}
	_, err := io.WriteString(env.stdout, text)
	return err
}

// overview returns the program's help.
func overview() string {
	var list strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&list, "  %-11s %s\n", c.name, c.summary)
	}
	return fmt.Sprintf(`%[1]s repairs a CSV against functional dependencies with the fewest cell changes, and proves it.

Usage:
  %[1]s COMMAND [arguments]

Commands:
%[2]s
Example:
  %[1]s repair people.csv --fd 'zip -> city' -o repaired.csv

Exit codes: 0 done, 1 the answer is no, 2 bad usage or input, 3 undecided in time.
Run '%[1]s COMMAND --help' for the flags of a command.
`, program, list.String())
}

// help returns the command's help.
func (c command) help() string {
	sections := []string{c.summary + ".", "Usage:\n" + indent(program+" "+c.name+" "+c.usage)}
	if c.about != "" {
		sections = append(sections, strings.TrimSpace(c.about))
	}
	sections = append(sections, "Example:\n"+indent(c.example))
	if fs, _ := c.flags(); fs.HasAvailableFlags() {
		sections = append(sections, "Flags:"+flagList(fs))
	}
	return strings.Join(sections, "\n\n") + "\n"
}

// flagList describes each flag, starting with a line break. pflag's own list would put
// "[=true|false]" after every switch.
func flagList(fs *pflag.FlagSet) string {
	var list strings.Builder
	fs.VisitAll(func(f *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(f)
		line := "      --" + f.Name
		if f.Shorthand != "" {
			line = "  -" + f.Shorthand + ", --" + f.Name
		}
		if f.NoOptDefVal == "" {
			line += " " + value
		}
		if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		line += " "
		for word := range strings.FieldsSeq(usage) {
			if len(line)+1+len(word) > helpWidth {
				list.WriteString("\n" + line)
				line = ""
			}
			line = fmt.Sprintf("%-*s %s", helpIndent-1, line, word)
		}
		list.WriteString("\n" + line)
	})
	return list.String()
}
