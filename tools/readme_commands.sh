#!/usr/bin/env bash
# Runs the README's `./dev` commands as a new user would, on a machine with no screen or speaker.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
mapfile -t commands < <(grep '^\./dev ' README.md)
((${#commands[@]})) || { echo "The README has no ./dev commands." >&2; exit 1; }
[[ -e film.mp4 ]] || cp assets/demo.mp4 film.mp4
for command in "${commands[@]}"; do
  echo "+ $command" >&2
  if [[ $command == './dev run'* ]]; then
    SDL_VIDEODRIVER=dummy SDL_AUDIODRIVER=dummy bash -c "$command"
  else
    bash -c "$command"
  fi
done
