"""The third-party notices of a download, from the metadata of whatever went into it."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Collection, Iterable, Iterator
from importlib import metadata
from pathlib import Path

LICENCES = Path(__file__).with_name("licences")
_LICENCE_FILE = re.compile(r"(?i)\.dist-info/licenses/|(^|/)(licen[cs]e|copying|notice)(?!.*\.pyc?$)[^/]*$")
_INTRODUCTION = """\
Third-party notices

Clair is under the MIT licence; see LICENSE.txt. This download also holds the software below,
each part under its own terms. The source of each Python package is on the Python Package Index,
under the name and version given here."""
_QT = """\
Clair uses Qt and Qt for Python (PySide6, Shiboken6), copyright The Qt Company Ltd and other
contributors, unchanged and under version 3 of the GNU Lesser General Public License. That licence,
and the General Public License to which it adds, follow.

The libraries are separate files, in the application's folders PySide6 and shiboken6. You may
replace them with your own builds, and reverse-engineer Clair to debug such changes.

Source of Qt:             https://download.qt.io/archive/qt/
Source of Qt for Python:  https://download.qt.io/official_releases/QtForPython/
Others' code within Qt:   https://doc.qt.io/qt-6/licenses-used-in-qt.html"""


def notices(bundled: Collection[Path], system_libraries: Iterable[Path] = ()) -> str:
    """The notices for these files of installed packages, and for these libraries of a Debian system."""
    gnu = [_read(LICENCES / name) for name in ("LGPL-3.0.txt", "GPL-3.0.txt")]
    sections = {
        f"Python {platform.python_version()}": [_python_licence()],
        f"Qt for Python {metadata.version('PySide6_Essentials')}, and Qt": [_QT, *gnu],
        **{f"{each.name} {each.version}": list(_terms(each)) for each in _owners(bundled)},
        **dict(sorted(map(_debian_terms, system_libraries))),
    }
    parts = [_INTRODUCTION, "\n".join(f"  {title}" for title in sections)]
    for title, texts in sections.items():
        parts += [f"{'=' * 79}\n{title}\n{'=' * 79}", *texts]
    return "\n\n".join(parts) + "\n"


def _owners(bundled: Collection[Path]) -> Iterator[metadata.Distribution]:
    paths = {path.resolve() for path in bundled}
    for package in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        files = (Path(file.locate()).resolve() for file in package.files or ())
        if package.name != "clair" and not paths.isdisjoint(files):
            yield package


def _terms(package: metadata.Distribution) -> Iterator[str]:
    fields = package.metadata
    classified = [each.split(" :: ")[-1] for each in fields.get_all("Classifier", []) if "License ::" in each]
    licence = fields.get("License-Expression") or ", ".join(classified) or fields.get("License")
    texts = [_read(Path(file.locate())) for file in package.files or () if _LICENCE_FILE.search(str(file))]
    if not licence and not texts:
        sys.exit(f"{package.name} states no licence, so it cannot be handed on.")
    facts = {"Licence": licence, "By": fields.get("Author") or fields.get("Author-email")}
    yield "\n".join(f"{name}: {value}" for name, value in facts.items() if value)
    yield from dict.fromkeys(texts)


def _python_licence() -> str:
    for folder in sysconfig.get_path("stdlib"), sys.base_prefix:
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return _read(path)
    sys.exit("This Python has no LICENSE.txt to hand on. Build with one from python.org.")


def _debian_terms(library: Path) -> tuple[str, list[str]]:
    if not shutil.which("dpkg-query"):
        sys.exit(f"The licence of {library} cannot be looked up. Build on Debian or Ubuntu.")
    pattern = f"*/{library.parent.name}/{library.name}"  # dpkg may know it under /lib or under /usr/lib
    package = subprocess.check_output(["dpkg-query", "-S", pattern], text=True).partition(":")[0]
    return f"{package} (system library)", [_read(Path("/usr/share/doc", package, "copyright"))]


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace").strip("\n")
