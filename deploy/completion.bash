# shellcheck shell=bash
# Completes tarry's commands and flags, which it learns from --help. Anything else is a file's name.

_tarry() {
  local word=${COMP_WORDS[COMP_CWORD]} words=
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$1" --help | sed -n 's/^  \([a-z]*\)  .*/\1/p')"
  elif [[ $word == -* ]]; then
    words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p')
  elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} == session ]]; then
    words="close collect delete files fork get history interrupt list put save stats undo"
  elif ((COMP_CWORD == 2)) && [[ ${COMP_WORDS[1]} == kernel ]]; then
    words=install
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _tarry tarry
