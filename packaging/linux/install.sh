#!/bin/sh
# Puts Clair in this user's menu of applications, and has it open .clair files. `--remove` undoes that.
# Clair itself stays in this folder, so run this again if you move it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/clair-gui.desktop
type=$data/mime/packages/clair.xml
icon=$data/icons/hicolor/scalable/apps/clair.svg

case ${1-} in
--remove)
    rm -f "$entry" "$type" "$icon"
    echo "Clair is no longer in the menu. You can delete $here."
    ;;
"")
    case $here in *[\"\`\$\\%]*)
        printf '%s\n' "A menu cannot start Clair from $here. Move it to a path without \" \` \$ \\ or %." >&2
        exit 1
    esac
    mkdir -p "${entry%/*}" "${type%/*}" "${icon%/*}"
    cp "$here/clair.svg" "$icon"
    cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=Clair
Comment=Explore corpora and networks
Exec="$here/clair-gui" %f
Icon=clair
Categories=Science;DataVisualization;
MimeType=application/x-clair-project;
StartupWMClass=Clair
END
    cat >"$type" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-clair-project">
    <comment>Clair project</comment>
    <icon name="clair"/>
    <glob pattern="*.clair"/>
  </mime-type>
</mime-info>
END
    echo "Clair is in the menu, and opens .clair files."
    ;;
*)
    echo "Usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac
# Desktops that lack these programs read the folders themselves.
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true
