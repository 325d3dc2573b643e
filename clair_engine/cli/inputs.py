"""The arguments that many commands share: a corpus, its index or a network.

Each decorator adds its options to a command, and hands the command the loaded value in their place.
"""

from collections.abc import Callable
from functools import wraps
from itertools import chain, count
from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.output import Command, progress, say

NOTICES_SHOWN = 20

_READING = {
    "item": click.option("--item", help="Which item to use, if the input is a project."),
    "encoding": click.option("--encoding", help="The files' encoding, if it is not to be detected."),
    "format": click.option("--format", help="The input's format, if it is not to be detected."),
    "text_column": click.option("--text-column", help="In a table, the column with the text."),
    "title_column": click.option("--title-column", help="In a table, the column with the titles."),
    "main_text": click.option("--main-text", is_flag=True, help="Leave out the navigation of web pages."),
    "label_column": click.option("--label-column", help="In a table, the column with the labels."),
}
_INDEXING = {
    "stem": click.option("--stem/--no-stem", default=True, help="Count a word's inflections as one term."),
    "stemmer": click.option("--stemmer", help="A language or 'porter'; by default the stop list's language."),
    "stop_words": click.option("--stop-words", default="english", help="A language, a file, or 'none'."),
    "keep_numbers": click.option("--keep-numbers", is_flag=True, help="Count numbers as words."),
    "keep_punctuation": click.option("--keep-punctuation", is_flag=True, help="Count punctuation as words."),
}
_LINKING = {
    "directed": click.option("--directed/--undirected", default=None, help="Override the file's direction."),
    "threshold": click.option("--threshold", type=float, help="Keep the edges of at least this weight."),
}


def load_corpus(source: str, item: str | None = None, **options: Any) -> "clair.Corpus":
    """Read a corpus, or take it from a project, and report what was skipped."""
    if is_project(source):
        return _from_project(source, item, clair.Corpus)
    given = {name: option for name, option in options.items() if option is not None}
    corpus = clair.read_corpus(source, progress=progress, **given)
    report_notices(corpus)
    return corpus


def report_notices(corpus: "clair.Corpus") -> None:
    for notice in corpus.report[:NOTICES_SHOWN]:
        say(f"{'Skipped' if notice.skipped else 'Note on'} {notice.source}: {notice.reason}")
    if len(corpus.report) > NOTICES_SHOWN:
        say(f"... and {len(corpus.report) - NOTICES_SHOWN:,} more notices.")


def load_index(source: str, **options: Any) -> "clair.Index":
    indexing = _indexing(options)
    return clair.build_index(load_corpus(source, **options), progress=progress, **indexing)


def load_network(
    source: str, directed: bool | None, threshold: float | None, **options: Any
) -> "clair.Network":
    """Read a network file, take one from a project, or build the cosine network of a corpus."""
    if is_project(source):
        network = _from_project(source, options["item"], clair.Network)
    elif not is_corpus(source, options):
        given = {name: options[name] for name in ("encoding", "format") if options[name] is not None}
        network = clair.read_network(source, directed=directed, progress=progress, **given)
        for line in network.report:
            say(line)
    else:
        pairs = clair.cosine_similarities(load_index(source, **options), threshold, progress=progress)
        if threshold is None:
            threshold = pairs.suggested_threshold()
            say(f"Linking documents whose cosine is at least {threshold:g}; set another with --threshold.")
        return pairs.network(threshold)
    return network if threshold is None else clair.edge_similarities(network).network(threshold)


def _takes(name: str, metavar: str, load: Command, options: dict[str, Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        @wraps(command)
        def loading(source: str, **given: Any) -> Any:
            loaded = load(source, **{option: given.pop(option) for option in options})
            return command(**{name: loaded}, **given)

        for option in reversed(options.values()):
            option(loading)
        return click.argument("source", metavar=metavar)(loading)

    return decorate


takes_corpus = _takes("corpus", "SOURCE", load_corpus, _READING)
takes_index = _takes("index", "SOURCE", load_index, _INDEXING | _READING)
takes_network = _takes("network", "NETWORK", load_network, _LINKING | _INDEXING | _READING)


def _indexing(options: dict[str, Any]) -> dict[str, Any]:
    """Move the options of `build_index` out of a command's options."""
    indexing = {name: options.pop(name) for name in _INDEXING if name in options}
    if stemmer := indexing.pop("stemmer", None):
        indexing["stem"] = indexing["stem"] and stemmer
    if indexing.get("stop_words", "").lower() == "none":
        indexing["stop_words"] = None
    return indexing


def save_item(value: "clair.Value", path: str, name: str) -> None:
    """Add a result to a project, new or old, under a free name like the one given."""
    project = clair.Project.open(path, progress=progress) if Path(path).exists() else clair.Project()
    names = chain([name], (f"{name} {number}" for number in count(2)))
    free = next(each for each in names if each not in project)
    project.add(free, value)
    project.save(path, progress=progress)
    say(f"Saved as {free!r} in {path}.")


def is_corpus(source: str, options: dict[str, Any]) -> bool:
    """Whether a NETWORK argument names texts."""
    if is_project(source):
        return False
    if options["format"] in clair.network_formats() and options["text_column"] is None:
        return False
    return bool(options["text_column"] or options["format"]) or not clair.is_network_file(source)


def is_project(source: str) -> bool:
    return Path(source).suffix.lower() == ".clair"


def _from_project(path: str, item: str | None, kind: type) -> Any:
    project = clair.Project.open(path, progress=progress)
    names = [name for name, value in project.items() if isinstance(value, kind)]
    noun = kind.__name__.lower()
    if not names:
        raise clair.FileError(path, f"this project holds no {noun}")
    if item in names or (item is None and len(names) == 1):
        return project[item or names[0]]
    raise clair.FileError(path, f"choose a {noun} with --item: {', '.join(map(repr, names))}")


_is_project = is_project
