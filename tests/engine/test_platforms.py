"""What Windows and macOS do differently, as far as it can be simulated."""

import errno
import os
import sqlite3
import sys
import types
from pathlib import Path

import pytest

import clair_engine as clair
from clair_engine import cli, files
from clair_engine.cli import wildcards
from clair_engine.errors import needs_extra


def refuse_renaming(monkeypatch, times, code=errno.EACCES):
    replace, refusals = Path.replace, iter(range(times))

    def held(source, target):
        if next(refusals, None) is not None:
            raise OSError(code, os.strerror(code), str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)


@pytest.fixture
def on(monkeypatch):
    """Make the module that handles files believe that it is on another system."""
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    return lambda system: monkeypatch.setattr(files, "sys", types.SimpleNamespace(platform=system))


@pytest.mark.parametrize(
    ("system", "code", "cause"),
    [
        ("win32", errno.EACCES, "open in another program, such as Excel"),
        ("darwin", errno.EPERM, "Privacy & Security"),
        ("linux", errno.EACCES, "read-only"),
    ],
)
def test_a_refusal_is_explained_as_fits_the_system(on, monkeypatch, tmp_path, system, code, cause):
    on(system)
    monkeypatch.setattr(files, "_flush_to_disk", os.fsync)
    (path := tmp_path / "table.csv").write_text("old")
    refuse_renaming(monkeypatch, 100, code)
    with pytest.raises(clair.FileError, match=f"table.csv: .*{cause}") as refusal:
        files.write_text(path, "new")
    assert ("read-only" in str(refusal.value)) == (system == "linux")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_windows_denies_access_to_a_folder_which_is_not_open_in_excel(on, tmp_path):
    on("win32")
    with pytest.raises(clair.FileError, match="is a folder"), files.explained(tmp_path):
        raise PermissionError(errno.EACCES, "Permission denied", str(tmp_path))


def test_a_save_outwaits_a_virus_scanner(on, monkeypatch, tmp_path):
    on("win32")
    refuse_renaming(monkeypatch, 3)
    files.write_text(tmp_path / "a.txt", "new")
    assert (tmp_path / "a.txt").read_text() == "new"


@pytest.mark.parametrize(("able", "expected"), [(True, ["full"]), (False, ["full", "plain"])])
def test_macos_flushes_the_drive_if_it_can(on, monkeypatch, tmp_path, able, expected):
    def control(descriptor, request):
        flushes.append(request)
        if not able:
            raise OSError(errno.ENOTSUP, "Operation not supported")

    flushes = []
    on("darwin")
    monkeypatch.setitem(sys.modules, "fcntl", types.SimpleNamespace(fcntl=control, F_FULLFSYNC="full"))
    monkeypatch.setattr(os, "fsync", lambda _: flushes.append("plain"))
    files.write_text(tmp_path / "a.txt", "new")
    assert flushes == expected


def test_projects_are_flushed_fully_and_connect_as_python_3_15_asks(monkeypatch, tmp_path):
    class Watched(sqlite3.Connection):
        def close(self):
            full.append(self.execute("PRAGMA fullfsync").fetchone()[0])
            super().close()

    full, connect = [], sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, /, **named: connect(path, factory=Watched, **named))
    project = clair.Project({"texts": clair.Corpus.from_texts(["red fox"])})
    project.save(tmp_path / "a.clair")
    project.save(tmp_path / "a.clair")
    assert full == [1, 1]


@pytest.fixture
def windows_shell(monkeypatch, tmp_path, capsys):
    """Run a line as Windows does, which leaves its wildcards to the program."""

    def run(line):
        monkeypatch.setattr(sys, "argv", ["clair", *line.split()])
        with pytest.raises(SystemExit):
            cli.main()
        return "".join(capsys.readouterr())

    for name, text in {"elk.txt": "An elephant.", "fox.txt": "A fox.", "hen.md": "A hen."}.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("click.core.os", types.SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(wildcards, "sys", types.SimpleNamespace(platform="win32"))
    return run


def test_a_wildcard_in_a_query_is_not_a_file_name(windows_shell):
    assert "elephant" in windows_shell("search . el*")


def test_a_wildcard_among_sources_is_matched(windows_shell):
    windows_shell("import *.txt -o texts.clair")
    assert [len(each) for each in clair.Project.open("texts.clair").values()] == [2]
    assert "*.pdf" in windows_shell("import *.pdf -o none.clair")


def test_the_download_does_not_advise_pip(monkeypatch):
    assert 'pip install ".[meaning]"' in needs_extra("Meaning", "meaning")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "pip" not in needs_extra("Meaning", "meaning")
