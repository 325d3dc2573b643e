"""The parts of the download's recipe that can be tried without building it."""

import os
import runpy
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

import clair_engine as clair
from clair_gui.app import startup_problem

ROOT = Path(__file__).parent.parent
ICON = ROOT / "resources" / "icon.svg"


def load(name):
    return runpy.run_path(str(ROOT / "packaging" / f"{name}.py"))


def test_the_citation_names_this_version():
    assert f"\nversion: {clair.__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_that_has_a_wheel(machine, allowed):
    from packaging.requirements import Requirement

    declared = map(
        Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    )
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    limits = [
        each for each in declared if each.name == "numba" and (not each.marker or each.marker.evaluate(mac))
    ]
    assert all("0.62.1" in each.specifier for each in limits)
    assert all("0.63" in each.specifier for each in limits) == allowed


@pytest.mark.skipif(bool(startup_problem()), reason="Qt cannot start")
@pytest.mark.parametrize(("kind", "largest"), [("ico", 256), ("icns", 1024)])
def test_the_icons_can_be_read(tmp_path, kind, largest):
    from PySide6.QtGui import QImageReader

    (path := tmp_path / f"clair.{kind}").write_bytes(load("icons")[kind](ICON))
    reader = QImageReader(str(path))
    pictures = [reader.read() for number in range(reader.imageCount()) if reader.jumpToImage(number)]
    assert len({each.width() for each in pictures}) == 6
    picture = max(pictures, key=lambda each: each.width())
    assert picture.width() == largest
    assert picture.pixelColor(largest * 3 // 4, largest // 2).name() == "#12385a"


def test_the_notices_hold_the_terms_of_what_is_bundled_and_no_more():
    import click

    text = load("notices")["notices"]([Path(click.__file__)])
    assert metadata.distribution("click").read_text("licenses/LICENSE.txt").strip() in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text and "PYTHON SOFTWARE FOUNDATION" in text
    assert "numba" not in text


@pytest.mark.parametrize("system", ["linux", "darwin", "win32"])
@pytest.mark.parametrize(
    ("program", "module"), [("clair", "clair_engine.cli"), ("clair-gui", "clair_gui.app")]
)
def test_the_launcher_prepares_workers_too_and_starts_what_it_is_named(
    monkeypatch, tmp_path, system, program, module
):
    (executable := tmp_path / f"{program}.exe").touch()
    os.utime(executable, (0, 1234))
    launch, seen = load("launch"), []
    environment = {"LD_LIBRARY_PATH": "bundled:own", "LD_LIBRARY_PATH_ORIG": "own"}
    monkeypatch.setattr("multiprocessing.freeze_support", lambda: seen.append(dict(environment)))
    monkeypatch.setattr(f"{module}.main", lambda: print("started", file=sys.stderr) or seen.append(module))
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", environment)
        for name, value in {"platform": system, "executable": str(executable), "stderr": None}.items():
            patch.setattr(sys, name, value)
        launch["main"]()
        sys.stderr.close()
    for_workers, started = seen
    assert started == module
    assert Path(for_workers["NUMBA_CACHE_DIR"]).parts[-4:] == ("Clair", "kernels", program, "1234")
    assert (for_workers["LD_LIBRARY_PATH"] == "own") == (system == "linux")


@pytest.mark.skipif(sys.platform != "linux", reason="it is for Linux desktops")
def test_the_menu_entry_is_added_and_removed(tmp_path):
    folder = shutil.copytree(ROOT / "packaging" / "linux", tmp_path / "My Clair")
    shutil.copy(ICON, folder / "clair.svg")
    data = tmp_path / "data"
    environment = os.environ | {"XDG_DATA_HOME": str(data)}
    subprocess.run([folder / "install.sh"], env=environment, check=True)
    assert f'Exec="{folder}/clair-gui" %f' in (data / "applications" / "clair-gui.desktop").read_text()
    assert "*.clair" in (data / "mime" / "packages" / "clair.xml").read_text()
    subprocess.run([folder / "install.sh", "--remove"], env=environment, check=True)
    assert not list(data.rglob("clair*"))
