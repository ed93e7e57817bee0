package main

// commands lists the subcommands in the order of the help.
func commands() []command {
	return []command{
		repairCommand(),
		checkCommand(),
		encodeCommand(),
		decodeCommand(),
		batchCommand(),
		completionCommand(),
		versionCommand(),
		helpCommand(),
	}
}
