"""An indexed corpus as the input of a command."""

from collections.abc import Sequence
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import flags_for, names_of, takes
from clair_engine.cli.inputs.corpus import READING, load_corpus, load_sources
from clair_engine.cli.options import given, unused
from clair_engine.cli.output import progress, say

# These change no result of a command that only counts.
_WEIGHTS = ("idf", "sublinear_tf", "min_documents", "max_share", "idf_from", "unknown_idf")

INDEXING = [
    flags_for("build_index", **dict.fromkeys(_WEIGHTS)),
    click.option("--stemmer", help="A language or 'porter'; by default the stop list's language."),
]
WEIGHTING = [
    flags_for("build_index"),
    click.option("--idf-corpus", metavar="SOURCE", help="Take IDFs from another corpus."),
]


def load_index(sources: Sequence[str], **options: Any) -> "clair.Index":
    rules = given({name: options.pop(name, None) for name in names_of([*INDEXING, *WEIGHTING])})
    weights = {name: rules.pop(name) for name in _WEIGHTS if name in rules}
    if stemmer := rules.pop("stemmer", None):
        rules["stem"] = rules["stem"] and stemmer
        unused([] if rules["stem"] else ["stemmer"], "with --no-stem")
    if rules.get("stop_words", "").lower() == "none":
        rules["stop_words"] = None
    if other := rules.pop("idf_corpus", None):
        if "idf_from" in weights:
            raise click.UsageError("Give --idf-from or --idf-corpus, not both.")
        weights["idf_from"] = clair.build_index(load_corpus(other), progress=progress, **rules)
    index = clair.build_index(load_sources(sources, **options), progress=progress, **rules, **weights)
    click.get_current_context().meta["texts"] = [index]  # for a figure's names and colours
    if index.detected_languages not in ((), ("english",)):
        main, *others = map(str.title, index.detected_languages)
        mixed = f", with some {' and '.join(others)}" if others else ""
        say(f"The language seems to be {main}{mixed}. To choose another, give --stop-words LANGUAGE.")
    return index


takes_index = takes("index", "SOURCE", load_index, *INDEXING, *READING)
takes_weighted_index = takes("index", "SOURCE", load_index, *INDEXING, *WEIGHTING, *READING)
