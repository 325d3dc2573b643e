"""The formats of texts. Every module here is one, and declares it as `FORMAT`; nothing else lists them."""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from clair_engine.corpus.format import Format, Writer


@cache
def all_formats() -> dict[str, Format]:
    """Each format by its name, in the order of their positions and then of their names."""
    modules = (importlib.import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__))
    formats = sorted((module.FORMAT for module in modules), key=lambda each: (each.position, each.name))
    owners: dict[str, str] = {}
    for format in formats:
        claims = [format.name, *format.suffixes, *format.media_types]
        for writer in format.writers:
            claims += [f"writing {each}" for each in (writer.name, writer.suffix) if each]
        for claim in claims:
            if claim in owners:
                raise ValueError(f"The formats {owners[claim]} and {format.name} both claim {claim}.")
            owners[claim] = format.name
    return {format.name: format for format in formats}


def all_writers() -> dict[str, Writer]:
    """Each way to write a corpus, by its name."""
    return {writer.name: writer for format in all_formats().values() for writer in format.writers}
