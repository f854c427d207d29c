# Bash completion for spaniel. The options come from the command's own --help.
# shellcheck shell=bash

_spaniel_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "${COMP_WORDS[COMP_CWORD]}")
}

_spaniel() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local both="jsonl csv tsv xml xcas xmi brat iob"
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _spaniel_words "run build emit check eval -x -u --help --version"
    elif [[ $previous == --from ]]; then
        _spaniel_words "$both text lines conllu ptb"
    elif [[ $previous == --to ]]; then
        _spaniel_words "$both html redact none"
    elif [[ $previous == --cc ]]; then
        mapfile -t COMPREPLY < <(compgen -c -- "$word")
    elif [[ $word == -* ]]; then
        _spaniel_words "$("$1" "${COMP_WORDS[1]}" --help 2> /dev/null |
            grep -E '^ +-' | grep -oE ' --?[a-z][a-z0-9-]*' | sort -u)"
    fi
}

# Where nothing is offered, bash completes file names.
complete -o default -F _spaniel spaniel
