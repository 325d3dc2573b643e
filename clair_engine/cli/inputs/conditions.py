"""Conditions on documents or nodes as flags, and the results that their computed columns come from."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.inputs.project import source_items
from clair_engine.cli.output import progress, say

CONDITIONS = [
    click.option(
        "--where",
        nargs=2,
        multiple=True,
        metavar="COLUMN VALUE",
        help='Keep those with this value, "" for none; repeat for alternatives or other columns.',
    ),
    click.option("--without", nargs=2, multiple=True, metavar="COLUMN VALUE", help="Leave those out."),
    click.option(
        "--between",
        nargs=3,
        multiple=True,
        metavar="COLUMN FROM TO",
        help='Keep those with a date or number in this range, ends included; "" leaves an end open.',
    ),
    click.option(
        "--search", default="", help="Keep the texts that match a query, or the labels that hold it."
    ),
]


def conditions_of(asked: dict[str, Any]) -> dict[str, Any]:
    """The argument `where`, from the flags of CONDITIONS."""

    def values(pairs: Sequence[tuple[str, str]]) -> dict[str, list[str | None]]:
        return {name: [value or None for each, value in pairs if each == name] for name, _ in pairs}

    conditions = [
        *values(asked["where"]).items(),
        *((name, {"not": each}) for name, each in values(asked["without"]).items()),
        *((name, {"min": low or None, "max": high or None}) for name, low, high in asked["between"]),
    ]
    names = [name for name, _ in conditions]
    if twice := [name for name in names if names.count(name) > 1]:
        raise click.UsageError(f"Give {twice[0]!r} either values to keep, values to leave out, or one range.")
    return dict(conditions)


def found_topics(index: "clair.Index", **options: Any) -> "clair.Topics":
    """The window cuts long documents unasked; here the user is told how to."""
    from clair_engine.topics.lengths import has_long_documents

    if options.get("by_passage") is False and has_long_documents(index.corpus):
        say("These documents are long, and each got one topic. With --by-passage, each gets a mix of them.")
    return clair.find_topics(index, progress=progress, **options)


def results_of(
    sources: Iterable[str], index: "clair.Index | None", given: "clair.Network | None", **finding: Any
) -> list["clair.Value"]:
    """Topics and clusters come from the project, if it holds them. All else is found with the defaults.

    `finding` are options of `find_topics`.
    """

    @cache
    def network() -> "clair.Network":
        if given is not None:
            return given
        pairs = clair.cosine_similarities(texts(), progress=progress)
        say(f"Linking documents whose cosine is at least {(threshold := pairs.suggested_threshold()):g}.")
        return pairs.network(threshold)

    def texts() -> "clair.Index":
        assert index is not None
        return index

    def communities() -> "clair.Communities":
        found = clair.communities(network(), progress=progress)
        return found if index is None else clair.name_like_topics(index, found, progress=progress)

    makers: dict[str, Callable[[], clair.Value]] = {
        "index": texts,
        "topics": lambda: _saved(clair.Topics, texts()) or found_topics(texts(), **finding),
        "clusters": lambda: (
            _saved(clair.Clustering, texts()) or clair.kmeans_clusters(texts(), progress=progress)
        ),
        "network": network,
        "communities": communities,
        "layout": lambda: clair.layout(network(), progress=progress),
    }
    return [
        makers[source]() if source in makers else clair.centrality(network(), source, progress=progress)
        for source in dict.fromkeys(sources)
    ]


def _saved(kind: type, index: "clair.Index") -> Any:
    """The input project's result for these documents; the user's own edited topics go first."""
    items = source_items()
    for name in sorted(items, key=lambda name: not name.endswith("/edited topics")):
        value = items[name]
        about = value.corpus if isinstance(value, clair.Topics) else value
        if isinstance(value, kind) and getattr(about, "ids", None) == index.corpus.ids:
            say(f"Using {name!r} of the project.")
            return value
    return None
