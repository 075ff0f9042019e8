#compdef flyback
# Options and names come from the program itself, so they are always current.
local program=$words[1] command=$words[2] previous=$words[CURRENT-1]
local -a choices
_flyback_names() { choices=(${${(f)"$($program list $1)"}%% *}) }

case $previous in
  --monitor) _flyback_names monitors; _files -g '*.toml' ;;
  --mode | --probe) _flyback_names ${previous#--}s ;;
  --simd) _flyback_names simd ;;
  --set) _flyback_names keys; compadd -S = -a choices; return ;;
  --preamp) choices=(tda4886 tda4887 tda9206) ;;
  --fit) choices=(contain cover stretch) ;;
  list) choices=(monitors modes patterns probes keys simd) ;;
  *)
    if [[ $PREFIX == -* ]]; then
      [[ $command =~ '^[a-z]+$' ]] || command=play
      choices=(${(f)"$($program $command --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+')"})
    elif [[ $PREFIX == pattern:* ]]; then
      _flyback_names patterns
      choices=(pattern:$^choices)
    else
      ((CURRENT == 2)) && choices=(${(f)"$($program --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z]*\).*/\1/p')"})
      _files
    fi
    ;;
esac
compadd -a choices
