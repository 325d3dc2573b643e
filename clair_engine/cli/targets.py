"""What an option saves, so that its path can be refused before the work."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

import clair_engine as clair
from clair_engine.errors import FileError
from clair_engine.files import check_writable, is_project, known_suffix
from clair_engine.table import TABLE_SUFFIXES


class Target(click.types.StringParamType):
    """The type of such an option: a file with one of some suffixes, or with any if there are none.

    With `projects` it may also be a project to add to. `piped` is the suffix that `-` stands for.
    """

    name = "file"

    def __init__(self, suffixes: Sequence[str] = (), piped: str = ".txt", projects: bool = False) -> None:
        self.suffixes, self.piped, self.projects = suffixes, piped, projects

    def check(self, path: str) -> None:
        if self.projects and is_project(path):
            _check_project(path)
        else:
            self.check_own(path)

    def check_own(self, path: str) -> None:
        if self.suffixes:
            known_suffix(path, (*self.suffixes, *[".clair"] * self.projects))
        check_writable(path)

    def piped_suffix(self) -> str:
        return self.piped


class _Network(Target):
    def check_own(self, path: str) -> None:
        from clair_engine.network.formats.files import writing_format

        writing_format(path)
        check_writable(path)


class _Corpus(Target):
    name = "path"

    def check(self, path: str) -> None:
        if _chosen_format():
            self.check_own(path)
        else:
            super().check(path)

    def check_own(self, path: str) -> None:
        from clair_engine.corpus.writing import check_new_folder, writer_for

        if writer_for(path, _chosen_format()).suffix:
            check_writable(path)
        else:
            check_new_folder(Path(path))
            _check_folder(path, parents=False)

    def piped_suffix(self) -> str:
        from clair_engine.corpus.writing import writer_for

        if not (format := _chosen_format()):
            return self.piped
        if not (suffix := writer_for("", format).suffix):
            raise click.UsageError(f"--to {format} writes a folder, which cannot go to standard output.")
        return suffix


class _Features(Target):
    def check_own(self, path: str) -> None:
        from clair_engine.learn.feature_files import SUFFIXES

        Target(SUFFIXES).check(path)


class _Model(Target):
    def check_own(self, path: str) -> None:
        if Path(path).suffix.lower() != ".model":
            raise click.UsageError(
                "A model is saved in a project or a model file: end the name in .clair or .model."
            )
        check_writable(path)


class _Folder(Target):
    name = "folder"

    def check_own(self, path: str) -> None:
        _check_folder(path, parents=True)

    def piped_suffix(self) -> str:
        raise click.UsageError("A folder cannot go to standard output.")


def table_or(*suffixes: str, projects: bool = False) -> Target:
    return Target((*TABLE_SUFFIXES, *suffixes), ".csv", projects)


FILE, TABLE, FOLDER = Target(), table_or(), _Folder()
MODEL = _Model(piped=".clair", projects=True)
FEATURES = _Features(piped=".arff")
NETWORK = _Network(piped=".graphml", projects=True)
CORPUS = _Corpus(piped=".jsonl", projects=True)
LINKED_CORPUS = _Corpus(piped=".clair", projects=True)  # which keeps the links


def _chosen_format() -> str | None:
    return click.get_current_context().params.get("to")


def _check_project(path: str) -> None:
    check_writable(path, project=True)
    if Path(path).exists():
        with Path(path).open("rb") as file:
            is_database = file.read(6) == b"SQLite"
        if not is_database:
            clair.Project.open(path)  # which says what is wrong with it


def _check_folder(path: str, parents: bool) -> None:
    """It can be written in, or made. With `parents`, the folders above it may be missing too."""
    place = Path(path).absolute()
    if os.path.isdir(place):  # noqa: PTH112  (Path raises on long names)
        check_writable(Path(path, "new"))
    elif os.path.exists(place):  # noqa: PTH110
        raise FileError(path, "this is a file, not a folder")
    elif parents and not place.parent.exists():
        _check_folder(str(place.parent), parents)
    else:
        check_writable(path)
