"""Build the download for the system that this runs on: `python packaging/build.py`. See docs/install.md."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def main() -> None:
    parser = argparse.ArgumentParser(description="Build Clair as an application that needs no Python.")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where to put it (default: dist)")
    out = parser.parse_args().out.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix="clair-build-", ignore_cleanup_errors=True) as work:
            freeze(install(Path(work)), Path(work), out)
            version = try_out(out, Path(work))
        pack = {"win32": pack_for_windows, "darwin": pack_for_macos}.get(sys.platform, pack_for_linux)
        print("Built", pack(out, version))
    except subprocess.CalledProcessError as error:
        sys.exit(f"The build stopped, because this failed: {' '.join(map(str, error.cmd))}")


def install(work: Path) -> Path:
    """A Python that has only Clair and PyInstaller, so that nothing else finds its way into the download."""
    builder = venv.EnvBuilder(with_pip=True, symlinks=sys.platform != "win32")
    builder.create(work / "env")
    python = Path(builder.ensure_directories(work / "env").env_exe)
    # From a copy, because setuptools would add whatever an earlier build left in build/.
    source = shutil.copytree(ROOT, work / "source", ignore=not_source)
    run(python, "-m", "pip", "install", "-q", "--no-compile", "--only-binary", ":all:", f"{source}[download]")
    return python


def not_source(folder: str, names: list[str]) -> list[str]:
    built = ("build", "dist") if Path(folder) == ROOT else ()
    return [name for name in names if name in built or name.startswith(".") or name.endswith(".egg-info")]


def freeze(python: Path, work: Path, out: Path) -> None:
    options = "--noconfirm", "--log-level", "WARN", "--workpath", work / "frozen", "--distpath", out
    run(python, "-m", "PyInstaller", *options, HERE / "clair.spec", cwd=work)


def try_out(out: Path, work: Path) -> str:
    """Have the built command find the samples' topics, and return its version."""
    command = out / ("Clair.app/Contents/MacOS" if sys.platform == "darwin" else "Clair") / "clair"
    run(command, "topics", ROOT / "resources" / "samples" / "elements", cwd=work, stdout=subprocess.DEVNULL)
    return run(command, "--version", stdout=subprocess.PIPE).split()[-1]


def pack_for_linux(out: Path, version: str) -> Path:
    shutil.copytree(HERE / "linux", out / "Clair", dirs_exist_ok=True)
    shutil.copy(ROOT / "resources" / "icon.svg", out / "Clair" / "clair.svg")
    return Path(shutil.make_archive(str(out / name(version, "linux")), "gztar", out, "Clair"))


def pack_for_macos(out: Path, version: str) -> Path:
    image = out / f"{name(version, 'macos')}.dmg"
    with tempfile.TemporaryDirectory() as folder:
        run("ditto", out / "Clair.app", Path(folder, "Clair.app"))  # which keeps its links and its signature
        Path(folder, "Applications").symlink_to("/Applications")
        run("hdiutil", "create", "-ov", "-format", "UDZO", "-volname", "Clair", "-srcfolder", folder, image)
    return image


def pack_for_windows(out: Path, version: str) -> Path:
    stem = name(version, "windows")
    if (compiler := inno_setup()) is None:
        print("Inno Setup was not found, so this is a zip file, which does not associate .clair files.")
        return Path(shutil.make_archive(str(out / stem), "zip", out, "Clair"))
    values = f"/DVersion={version}", f"/DBuilt={out / 'Clair'}", f"/O{out}", f"/F{stem}"
    run(compiler, "/Q", *values, HERE / "windows" / "clair.iss")
    return out / f"{stem}.exe"


def inno_setup() -> str | None:
    homes = [os.environ.get(each, "") for each in ("ProgramFiles", "ProgramFiles(x86)", "LocalAppData")]
    folders = (Path(home, inner) for home in homes if home for inner in ("", "Programs"))
    found = (str(path) for folder in folders for path in folder.glob("Inno Setup */ISCC.exe"))
    return shutil.which("iscc") or next(found, None)


def name(version: str, system: str) -> str:
    return f"Clair-{version}-{system}-{platform.machine().lower()}"


def run(*command: str | Path, cwd: Path | None = None, stdout: int | None = None) -> str:
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    return subprocess.run(command, cwd=cwd, env=environment, stdout=stdout, text=True, check=True).stdout


if __name__ == "__main__":
    main()
