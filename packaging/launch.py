"""Where the download starts. One copy is named `clair-gui` and opens the window; the other is `clair`."""

import multiprocessing
import os
import sys
from pathlib import Path


def main() -> None:
    executable = Path(sys.executable)
    program = executable.stem.lower()
    for stream in "stdout", "stderr":  # on Windows a program without a console has neither
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    # Not inside the application, which may be read-only or signed. A folder for each program of each
    # build, because numba tells old kernels by the executable alone, which does not hold Clair's sources.
    build = str(int(executable.stat().st_mtime))
    os.environ["NUMBA_CACHE_DIR"] = str(cache_folder() / "kernels" / program / build)
    if sys.platform == "linux":
        hide_bundled_libraries()
    multiprocessing.freeze_support()  # a worker process does its work here, and never returns
    if program == "clair":
        from clair_engine.cli import main as start
    else:
        from clair_gui.app import main as start
    start()


def cache_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local", "Clair")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "Clair"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "Clair")


def hide_bundled_libraries() -> None:
    """A browser or Java that Clair starts must load the system's libraries. This process has its own."""
    for variable in "LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH":
        os.environ.pop(variable, None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so that a worker process finds them anew


if __name__ == "__main__":
    main()
