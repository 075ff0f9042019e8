# Completion for bash. Options and names come from the program itself, so they are always current.
# shellcheck shell=bash
_flyback() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
  case $previous in
    --monitor | --mode | --probe) choices=$("$program" list "${previous#--}s") ;;
    --simd) choices=$("$program" list simd) ;;
    --set) choices=$("$program" list keys | sed 's/ .*/=/') && compopt -o nospace 2>/dev/null ;;
    --preamp) choices=$(printf '%s\n' tda4886 tda4887 tda9206) ;;
    --fit) choices=$(printf '%s\n' contain cover stretch) ;;
    list) choices=$(printf '%s\n' monitors modes patterns probes keys simd) ;;
    :) choices=$("$program" list patterns) ;;
    *)
      if [[ $word == -* ]]; then
        [[ $command =~ ^[a-z]+$ ]] || command=play
        choices=$("$program" "$command" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+' | sort -u)
      elif ((COMP_CWORD == 1)); then
        choices=$("$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\)/\1/p')
      elif [[ $previous == pattern && ${COMP_WORDS[COMP_CWORD]} == : ]]; then
        choices=$("$program" list patterns)
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$(cut -d ' ' -f 1 <<<"$choices")" -- "$word")
}
complete -o default -F _flyback flyback
