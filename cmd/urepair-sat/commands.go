package main

// commands lists the subcommands in the order of the help.
func commands() []command {
	return []command{
		repairCommand(),
		checkCommand(),
		classifyCommand(),
		encodeCommand(),
		decodeCommand(),
		batchCommand(),
		gadgetCommand(),
		completionCommand(),
		versionCommand(),
		helpCommand(),
	}
}
