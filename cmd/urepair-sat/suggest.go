package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/urepair-sat/urepair/internal/names"
	"github.com/urepair-sat/urepair/internal/safetext"
)

// unknownCommand says that name is no command, and what the user may have meant.
func unknownCommand(name string, all []command) error {
	var known []string
	for _, c := range all {
		known = append(known, c.name)
	}
	hint := ""
	if nearest, ok := names.Nearest(known, name); ok {
		hint = fmt.Sprintf("; did you mean %s?", nearest)
	} else if _, err := os.Stat(name); err == nil {
		hint = fmt.Sprintf("; did you mean '%s repair %s'?", program, name)
	} else if strings.HasPrefix(name, "-") {
		hint = "; the command comes before its flags"
	}
	return fmt.Errorf("unknown command %s%s\nRun '%s help' for the commands", safetext.Quote(name), hint, program)
}

// flagError adds to a parsing error the flag that the user may have meant.
func flagError(fs *pflag.FlagSet, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return usagef("--%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return usageError{err}
	}
	name, typed := unknown.GetSpecifiedName(), "--"+unknown.GetSpecifiedName()
	if short := unknown.GetSpecifiedShortnames(); short != "" {
		name, _, _ = strings.Cut(short, "=")
		typed = "-" + name
	}
	known := flagNames(fs)
	if owner, ok := ownerOfFlag(name); ok && !slices.Contains(known, name) {
		return usagef("%s has no flag %s; %s has", fs.Name(), typed, owner)
	}
	if nearest, ok := names.Nearest(known, name); ok {
		return usagef("unknown flag %s; did you mean --%s?", typed, nearest)
	}
	return usagef("unknown flag %s", typed)
}

func flagNames(fs *pflag.FlagSet) []string {
	known := []string{"help"}
	fs.VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	return known
}

// ownerOfFlag returns the first command that has a flag.
func ownerOfFlag(name string) (string, bool) {
	for _, c := range commands() {
		if fs, _ := c.flags(); fs.Lookup(name) != nil {
			return c.name, true
		}
	}
	return "", false
}
