# SPDX-License-Identifier: MIT
# The words come from each program's --help, so they are never out of date.
# Fish loads this under each program's name.

set -l program (string replace -r '\.fish$' '' (basename (status filename)))
set -l help ($program --help)

for option in (string match -ar -- '(?<=--)[a-z][a-z-]*' $help | sort -u)
    switch $option
        case attrs
            complete -c $program -l $option -x -a 'xattr appledouble applesingle naps none'
        case status
            complete -c $program -l $option -x -a 'cc65 a'
        case type
            complete -c $program -l $option -x -a 'TXT BIN BAS SYS S16 EXE'
        case '*'
            complete -c $program -l $option
    end
end
if test $program = prodos
    set -l verbs (string match -r '(?<=^  )[a-z]+' $help)
    complete -c prodos -n __fish_use_subcommand -f -a "$verbs"
end
