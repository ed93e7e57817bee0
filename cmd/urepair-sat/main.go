// Command urepair-sat repairs a CSV against functional dependencies with the fewest cell changes,
// and proves it. Run "urepair-sat help" for its subcommands.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/urepair-sat/urepair/internal/heap"
)

const program = "urepair-sat"

// A command is one subcommand. Each has its own file and a line in commands.
type command struct {
	name    string
	usage   string // the arguments, as in "INPUT [flags]"
	summary string // one line for the list of commands
	about   string // the paragraphs of its help
	example string // command lines, without indentation
	// setup declares the flags and returns the function to run once they are parsed.
	setup func(fs *pflag.FlagSet) runFunc
}

// A runFunc does a command's work with the arguments that are not flags. An exitCode ends the
// program with that code and no message; any other error is printed and means exitFailure.
type runFunc func(env *env, args []string) error

func main() {
	env := &env{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, started: time.Now()}
	heap.Prepare()
	os.Exit(int(exitCodeOf(env, dispatch(env, os.Args[1:]))))
}

// dispatch runs the command that args name.
func dispatch(env *env, args []string) error {
	if len(args) == 0 {
		env.printf("%s", overview())
		return exitFailure
	}
	name := args[0]
	switch name {
	case "-h", "--help":
		name = "help"
	case "-V", "--version":
		name = "version"
	}
	cmd, err := findCommand(name)
	if err != nil {
		return err
	}
	err = cmd.run(env, args[1:])
	if _, ok := errors.AsType[usageError](err); ok {
		return fmt.Errorf("%w\nRun '%s %s --help' for usage", err, program, cmd.name)
	}
	return err
}

func findCommand(name string) (command, error) {
	all := commands()
	if i := slices.IndexFunc(all, func(c command) bool { return c.name == name }); i >= 0 {
		return all[i], nil
	}
	return command{}, unknownCommand(name, all)
}

// flags returns the command's flag set and the function that reads it.
func (c command) flags() (*pflag.FlagSet, runFunc) {
	fs := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	fs.SortFlags = false
	fs.SetOutput(io.Discard)
	return fs, c.setup(fs)
}

func (c command) run(env *env, args []string) error {
	fs, run := c.flags()
	switch err := fs.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		_, err = io.WriteString(env.stdout, c.help())
		return err
	case err != nil:
		return flagError(fs, err)
	}
	return run(env, fs.Args())
}

// indent moves every line of text two spaces to the right.
func indent(text string) string {
	return "  " + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n  ")
}
