"""Reading and writing files so that failures are explained and nothing is left half-written."""

import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from clair_engine.access import check_allowed
from clair_engine.errors import FileError

PathLike = str | os.PathLike[str]

_CAUSES = {
    errno.ENOENT: "there is no such file or folder",
    errno.EACCES: "permission was denied; the file or its folder may be read-only",
    errno.EISDIR: "this is a folder, not a file",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
}
_CAUSES_ON = {
    ("win32", errno.EACCES): "it may be open in another program, such as Excel; close it there and try "
    "again. If it is not open, you lack permission for the file or its folder",
    ("darwin", errno.EPERM): "macOS does not allow this; the file may be locked, or its folder may need "
    "to be allowed in System Settings, under Privacy & Security, Files and Folders",
}
_RENAME_PAUSES = (0.05, 0.15, 0.3, 0.5)  # seconds


class Transient(str):
    """The path of a copy of standard input. It will soon be gone, so no recipe may name it."""


def is_project(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".clair"


def known_suffix(path: PathLike, suffixes: Sequence[str]) -> str:
    """The ending of a file to write, if it has one. It must not promise a format that is not written."""
    suffix = Path(path).suffix.lower()
    if suffix and suffix not in suffixes:
        raise FileError(path, f"this cannot be saved as {suffix}; end the name in {', '.join(suffixes)}")
    return suffix


@contextmanager
def explained(path: PathLike) -> Iterator[None]:
    """Turn an operating-system error into a FileError about the path. Every reader goes through this."""
    check_allowed(path)
    try:
        yield
    except OSError as error:
        raise FileError(path, _cause(error)) from error


def _cause(error: OSError) -> str:
    """Why a file could not be read or written, in words that fit this system."""
    code = error.errno or 0
    if sys.platform == "win32" and code == errno.EACCES and Path(str(error.filename)).is_dir():
        code = errno.EISDIR
    return _CAUSES_ON.get((sys.platform, code)) or _CAUSES.get(code) or error.strerror or str(error)


@contextmanager
def replacing(path: PathLike, *, project: bool = False) -> Iterator[Path]:
    """Give a temporary path to write to, which takes the place of `path` only on success."""
    if is_project(path) and not project:
        raise FileError(path, "a name that ends in .clair is for projects only; choose another")
    target = Path(path).resolve()
    temporary = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        with explained(path):
            if target.exists() and not target.is_file():
                raise FileError(path, "this is a folder or a device, not a file")
            if target.exists() and not os.access(target, os.W_OK):  # renaming over it would succeed
                raise FileError(path, "this file is read-only")
            temporary.touch()
            yield temporary
            with temporary.open("rb+") as written:
                _flush_to_disk(written.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            _rename(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


class _TrialError(Exception):
    """Ends a trial of `replacing`, which then leaves all as it was."""


def check_writable(path: PathLike, *, project: bool = False) -> None:
    """Fail now as saving would fail later."""
    with explained(path):
        if not Path(path).absolute().parent.is_dir():
            raise FileError(path, f"there is no folder {Path(path).parent} to save it in")
    with suppress(_TrialError), replacing(path, project=project):
        raise _TrialError


def write_text(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    """Write a whole text file atomically, with its line ends as given."""
    with replacing(path) as temporary:
        temporary.write_bytes(text.encode(encoding, "replace"))


def _flush_to_disk(descriptor: int) -> None:
    if sys.platform == "darwin":  # where fsync stops at the drive's own cache
        import fcntl

        with suppress(OSError):  # network and some external drives cannot
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _rename(source: Path, target: Path) -> None:
    """Windows refuses while a virus scanner or a syncing program looks at either file, so wait a little."""
    for pause in _RENAME_PAUSES if sys.platform == "win32" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)
