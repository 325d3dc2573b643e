#!/usr/bin/env bash
# Works the built window as a user would, on an X server of its own and with no Python on the PATH.
# Usage: packaging/linux-journey.sh dist/Clair FOLDER. Look at the screenshots that it leaves in FOLDER.
# It needs Debian's xvfb, xdotool, openbox, imagemagick, xdg-utils, shared-mime-info and libglib2.0-bin.
set -euo pipefail
[ $# = 2 ] || { sed -n 3p "$0" >&2; exit 2; }
[ -n "${OWN_DISPLAY-}" ] || OWN_DISPLAY=1 exec xvfb-run -a -s "-screen 0 1400x900x24" "$0" "$@"

built=$(realpath "$1")
samples=$(realpath "$(dirname "$0")/../resources/samples")
mkdir "$2"
cd "$2"
export HOME=$PWD/home
unset "${!XDG_@}"
mkdir "$HOME" bin
# The only program on the PATH stands in for a browser, and notes what it was given.
printf '#!/bin/sh\necho "$1 ${LD_LIBRARY_PATH-}" >"%s/browsed"\n' "$PWD" >bin/xdg-open
chmod +x bin/xdg-open
bare=(env -i HOME="$HOME" PATH="$PWD/bin" DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" LANG=C.UTF-8)
openbox 2>/dev/null &
trap 'kill $(jobs -p) 2>/dev/null' EXIT

fail() { import -window root failed.png; echo "Failed: $1" >&2; exit 1; }
await() { for _ in $(seq 240); do "$@" >/dev/null && return; sleep 0.5; done; fail "$*"; }
window() { await xdotool search --onlyvisible --name "$1"; }
ticks() { ps -o pid= --pid "$clair" --ppid "$clair" | while read -r id; do cat "/proc/$id/stat"; done | awk '{n += $14 + $15} END {print n}'; }
idle() { local before; before=$(ticks); sleep 1.5; (($(ticks) - before < 5)); }
shot() { await idle; import -window root "$1.png"; }
answer() { window "$1"; sleep 1; xdotool type "$2"; xdotool key Return; }
start() { (cd "$1" && exec "${bare[@]}" "$built/clair-gui" "${@:2}") 2>>messages.txt & clair=$!; }
quit() { xdotool key ctrl+q; await test ! -e "/proc/$clair"; wait "$clair" || fail "quitting"; }
kernels() { find "$HOME/.cache/Clair/kernels/clair-gui" -name '*.nb[ic]' -printf '%p %T@\n' | sort; }
tour() { for tab in 1 2 3 5 6 7 8 4; do xdotool key "ctrl+$tab"; shot "$1-tab-$tab"; done; }

start .
window "Untitled.*Clair"
shot 1-start
xdotool key ctrl+shift+o
answer "Folder" "$samples/elements"
window "elements.*Clair"
shot 2-imported
tour 3
xdotool key ctrl+s
answer "Save Project" "$PWD/study.clair"
window "^study .* Clair"
xdotool key F1
await test -s browsed
read -r page libraries <browsed
[ -s "${page#file://}" ] && [ -z "$libraries" ] || fail "the manual"
quit

"$built/install.sh"
[ "$(gio info -a standard::content-type study.clair | awk 'END {print $2}')" = application/x-clair-project ] || fail "the type"
[ "$(xdg-mime query default application/x-clair-project)" = clair-gui.desktop ] || fail "the association"

compiled=$(kernels)
start / "$PWD/study.clair" # from another folder, which must not matter to the kernels
window "^study .* Clair"
shot 4-reopened
quit
[ -n "$compiled" ] && [ -z "$(comm -23 <(echo "$compiled" | grep '\.nbc') <(kernels))" ] || fail "keeping the kernels"

"${bare[@]}" "$built/clair" search study.clair "noble gas*" >hits.txt
grep -qi neon hits.txt || fail "the command"
! grep -s Traceback messages.txt "$HOME/.local/share/Clair/Clair/clair.log" || fail "an error was logged"
echo "The journey is complete."
