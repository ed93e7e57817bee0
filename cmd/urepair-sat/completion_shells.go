package main

import (
	"fmt"
	"strings"
)

// bashCompletion needs no bash-completion package, and runs on the bash 3.2 of macOS.
func bashCompletion(specs []commandSpec) string {
	var names []string
	var cases strings.Builder
	for _, c := range specs {
		names = append(names, c.name)
		fmt.Fprintf(&cases, "\t%s)\n\t\tcase $previous in\n", c.name)
		var all []string
		for _, f := range c.flags {
			all = append(all, f.spellings()...)
			if f.value != nil {
				fmt.Fprintf(&cases, "\t\t%s) %s ;;\n", strings.Join(f.spellings(), "|"), f.value.bash())
			}
		}
		fmt.Fprintf(&cases, "\t\t*) if [[ $word == -* ]]; then %s; else %s; fi ;;\n\t\tesac ;;\n", offer{words: all}.bash(), c.operands.bash())
	}
	return fmt.Sprintf(`# Completion of %[1]s for bash.
_urepair_sat() {
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=
	# bash splits --flag=value into three words.
	if [[ $word == = ]]; then word=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD-2]}; fi
	if ((COMP_CWORD == 1)); then
		words='%[2]s'
		[[ $word != -* ]] || words='--help --version'
	else case ${COMP_WORDS[1]} in
%[3]s	esac fi
	COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _urepair_sat %[1]s
`, program, strings.Join(names, " "), cases.String())
}

// bash leaves file names to the shell's default, which applies when there is no other match.
func (o offer) bash() string {
	if o.files {
		return ":"
	}
	return "words=" + posixQuote(strings.Join(o.words, " ")) + "; compopt +o default 2>/dev/null"
}

// zshCompletion works both sourced and as the file _urepair-sat in $fpath.
func zshCompletion(specs []commandSpec) string {
	var names, cases strings.Builder
	for _, c := range specs {
		fmt.Fprintf(&names, "\t\t\t%s\n", posixQuote(c.name+":"+c.summary))
		fmt.Fprintf(&cases, "\t%s) _arguments -s -S \\\n", c.name)
		for _, f := range c.flags {
			for _, spelling := range f.spellings() {
				fmt.Fprintf(&cases, "\t\t%s \\\n", posixQuote(f.zsh(spelling)))
			}
		}
		fmt.Fprintf(&cases, "\t\t%s ;;\n", posixQuote(":argument:"+c.operands.zsh()))
	}
	return fmt.Sprintf(`#compdef %[1]s
_%[1]s() {
	if ((CURRENT == 2)); then
		local -a names=(
%[2]s		)
		[[ $PREFIX != -* ]] || names=(--help --version)
		_describe command names
		return
	fi
	shift words
	((CURRENT--))
	case $words[1] in
%[3]s	esac
}
if [[ $funcstack[1] == _%[1]s ]]; then _%[1]s "$@"; else compdef _%[1]s %[1]s; fi
`, program, names.String(), cases.String())
}

func (f flagSpec) zsh(spelling string) string {
	help := "[" + strings.NewReplacer(`\`, `\\`, `[`, `\[`, `]`, `\]`, `:`, `\:`).Replace(f.help) + "]"
	joiner := "+" // -oFILE or -o FILE
	if strings.HasPrefix(spelling, "--") {
		joiner = "="
	}
	if f.repeatable {
		spelling = "*" + spelling
	}
	if f.value == nil {
		return spelling + help
	}
	return spelling + joiner + help + ":value:" + f.value.zsh()
}

func (o offer) zsh() string {
	switch {
	case o.files:
		return "_files"
	case len(o.words) > 0:
		return "(" + strings.Join(o.words, " ") + ")"
	}
	return " "
}

func fishCompletion(specs []commandSpec) string {
	var b strings.Builder
	line := func(when, options string) {
		fmt.Fprintf(&b, "complete -c %s -n %s %s\n", program, fishQuote(when), options)
	}
	fmt.Fprintf(&b, "# Completion of %s for fish.\n", program)
	// The stock test would also take a file named like a command for that command.
	b.WriteString("function __urepair_sat_command\n\tset -l words (commandline -opc) ''\n\ttest \"$words[2]\" = \"$argv[1]\"\nend\n")
	const first = "__urepair_sat_command"
	line(first, "-l help")
	line(first, "-l version")
	for _, c := range specs {
		line(first, "-f -a "+c.name+" -d "+fishQuote(c.summary))
		inside := first + " " + c.name
		if !c.operands.files {
			line(inside, c.operands.fish())
		}
		for _, f := range c.flags {
			options := "-l " + f.long
			if f.short != "" {
				options += " -s " + f.short
			}
			if f.value != nil {
				options += " -r " + f.value.fish()
			}
			line(inside, options+" -d "+fishQuote(f.help))
		}
	}
	return b.String()
}

func (o offer) fish() string {
	if o.files {
		return "-F"
	}
	return "-f -a " + fishQuote(strings.Join(o.words, " "))
}

func posixQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func fishQuote(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
}
