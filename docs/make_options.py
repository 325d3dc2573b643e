"""Write options.md from the options that the engine's functions declare. Run it after changing one."""

import inspect
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import clair_engine as clair
from clair_engine.options import REQUIRED, options_of
from clair_gui.manual.reference import allowed

PAGE = Path(__file__).with_name("options.md")
OPENING = """# Options

Every option of the engine, with its label in the window. In a command, `min_count` is usually `--min-count`.
`docs/make_options.py` writes this page from the source, so do not edit it.
"""


def public_functions() -> Iterator[tuple[str, Callable[..., Any]]]:
    """Every public function and method, under the name by which a program calls it."""
    for name in dir(clair):
        public = getattr(clair, name)
        if not inspect.isclass(public):
            yield name, public
            continue
        for member, method in inspect.getmembers(public, inspect.isroutine):
            if not member.startswith("_") and getattr(method, "__module__", "").startswith("clair_engine"):
                yield f"{name}.{member}", method


def page() -> str:
    lines = [OPENING]
    for name, function in public_functions():
        if options := options_of(function).values():
            lines += [
                f"## {name}\n",
                "| Option | Label | Default | Values | What it does |",
                "|---" * 5 + "|",
            ]
            for each in options:
                default = "" if each.default is REQUIRED else f"`{each.default!r}`"
                cells = f"`{each.name}`", each.label, default, allowed(each), each.help
                lines.append(
                    "| " + " | ".join(cell.replace("|", "\\|").replace("<", "&lt;") for cell in cells) + " |"
                )
            lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
