package main

import (
	"fmt"

	"github.com/spf13/pflag"
)

func unknownCommand(name string, _ []command) error {
	return fmt.Errorf("unknown command %q\nRun '%s help' for the commands", name, program)
}

func flagError(_ *pflag.FlagSet, _ []string, err error) error {
	return usageError{err}
}
