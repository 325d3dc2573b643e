# What goes into the download. build.py has PyInstaller run this, with Clair installed from its wheel.

import py_compile
import shutil
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

HERE, WORK = Path(CONF["specpath"]), Path(CONF["workpath"])
sys.path.append(str(HERE))
import icons
import notices

OURS = ("clair_engine", "clair_gui", "clair_resources")
# Python's own needs, and those of Qt that desktops often lack. The rest must match the user's drivers.
SYSTEM_LIBRARIES = [
    *(
        f"lib{name}.so*"
        for name in ("bz2", "crypto", "expat", "ffi", "lzma", "mpdec", "sqlite3", "ssl", "uuid")
    ),
    *(
        f"libxcb-{name}.so*"
        for name in ("cursor", "icccm", "image", "keysyms", "render-util", "shape", "util", "xkb")
    ),
    "libxkbcommon*",
]
# Qt's plugins that Clair has no use for, some of which would bring in modules that are not under the LGPL.
UNUSED_PLUGINS = ("virtualkeyboard", "qpdf", "eglfs", "qvnc", "linuxfb", "tuiotouch", "evdev")

clair = metadata.distribution("clair")
own_files = {
    str(file): Path(file.locate()) for file in clair.files if file.parts[0] in OURS and file.suffix != ".pyc"
}
own_modules = {  # without the script that lies among the manual's pages
    name: path
    for name, path in own_files.items()
    if name.endswith(".py") and not name.startswith("clair_resources/manual/")
}

analysis = Analysis(
    [str(HERE / "launch.py")],
    # Many of Clair's modules are imported by name, which PyInstaller cannot follow.
    hiddenimports=[
        *(name.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for name in own_modules),
        *collect_submodules("chardet"),
    ],
    datas=[
        *(
            (str(path), str(Path(name).parent))
            for name, path in own_files.items()
            if not name.endswith(".py")
        ),
        *copy_metadata("clair"),
        *(found for name in ("chardet", "py3langid", "trafilatura") for found in collect_data_files(name)),
    ],
    hookspath=[str(HERE / "hooks")],
    excludes=[
        "readline",
        "tkinter",
        "setuptools",
        "PySide6.QtNetwork",
        "PySide6.QtTest",
    ],  # readline is under the GPL
    # As files: numba finds a kernel's cached code by the path of its source.
    module_collection_mode=dict.fromkeys(OURS, "py"),
)


def is_wanted(entry):
    name = entry[0].lower()
    return not ("pyside6" in name or "qt6" in name) or not any(part in name for part in UNUSED_PLUGINS)


analysis.binaries = list(filter(is_wanted, analysis.binaries))
analysis.datas = list(filter(is_wanted, analysis.datas))
system_libraries = []
if sys.platform == "linux":
    analysis.exclude_system_libraries(SYSTEM_LIBRARIES)
    system_libraries = [
        Path(source) for name, source, _ in analysis.binaries if any(map(Path(name).match, SYSTEM_LIBRARIES))
    ]

# The application never writes bytecode, so without this it would compile its sources at every start.
for name, path in own_modules.items():
    cached = Path(name).parent / "__pycache__" / f"{path.stem}.{sys.implementation.cache_tag}.pyc"
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(path), str(WORK / cached), name, doraise=True, invalidation_mode=mode)
    analysis.datas.append((str(cached), str(WORK / cached), "DATA"))

bundled = [
    Path(source)
    for _, source, _ in [*analysis.pure, *analysis.scripts, *analysis.binaries, *analysis.datas]
    if source
]
papers = [WORK / "LICENSE.txt", WORK / "THIRD-PARTY-NOTICES.txt"]
papers[0].write_text(clair.read_text("licenses/LICENSE"), "utf-8")
papers[1].write_text(notices.notices(bundled, system_libraries), "utf-8")
svg = own_files["clair_resources/icon.svg"]
(WORK / "clair.ico").write_bytes(icons.ico(svg))
(WORK / "clair.icns").write_bytes(icons.icns(svg))
analysis.datas += [(path.name, str(path), "DATA") for path in (*papers, WORK / "clair.ico")]

modules = PYZ(analysis.pure)
programs = [
    EXE(
        modules,
        analysis.scripts,
        name=name,
        console=console,
        exclude_binaries=True,
        icon=str(WORK / "clair.ico") if sys.platform == "win32" else None,
    )
    for name, console in (("clair-gui", False), ("clair", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Clair")
for path in papers:
    shutil.copy(path, folder.name)

if sys.platform == "darwin":
    project = "org.clair.project"
    BUNDLE(
        folder,
        name="Clair.app",
        icon=str(WORK / "clair.icns"),
        bundle_identifier="org.clair.Clair",
        version=clair.version,
        info_plist={
            "CFBundleExecutable": "clair-gui",
            "LSBackgroundOnly": False,  # PyInstaller would take both from the command
            "NSHighResolutionCapable": True,
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project,
                    "UTTypeDescription": "Clair project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["clair"]},
                }
            ],
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Clair project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project],
                },
                {
                    "CFBundleTypeName": "Texts and networks",
                    "CFBundleTypeRole": "Viewer",
                    "LSHandlerRank": "None",
                    "LSItemContentTypes": ["public.data", "public.folder"],
                },
            ],
        },
    )
