"""A corpus as the input of a command."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import flags_for, takes
from clair_engine.cli.inputs.project import from_project
from clair_engine.cli.options import given, unused
from clair_engine.cli.output import progress, say
from clair_engine.files import Transient, is_project

NOTICES_SHOWN = 20
PAGES_LOOKED_AT = 20

READING = [
    click.option("--item", help="Which item to use, if the input is a project."),
    click.option("--format", help="The input's format, if it is not to be detected."),  # or a network's
    flags_for("read_corpus"),
]


def load_corpus(source: str, **options: Any) -> "clair.Corpus":
    """A corpus that goes with the command's own, such as one to compare with."""
    return _joined([source], None, options, report_notices)


def load_sources(
    sources: Sequence[str], item: str | None = None, quiet: bool = False, **options: Any
) -> "clair.Corpus":
    """Read the command's texts as one corpus, and unless `quiet`, report what was skipped."""
    if all(map(is_project, sources)):
        unused(options, "on a project")
    elif not any(map(is_project, sources)):
        unused(["item"], "without a project")
    return _joined(sources, item, options, (lambda _: None) if quiet else report_notices)


def _joined(
    sources: Sequence[str], item: str | None, options: dict[str, Any], tell: Callable[["clair.Corpus"], None]
) -> "clair.Corpus":
    """Files are read together, so that their ids and labels tell their folders apart."""
    parts = []
    for kind, paths in groupby(dict.fromkeys(sources), lambda each: is_project(each) or type(each)):
        if kind is True:
            parts += [from_project(path, item, clair.Corpus) for path in paths]
            continue
        files, reading = list(paths), given(options)
        if kind is Transient and reading.get("format") == "list":  # of paths from the working folder
            from clair_engine.io.decoding import read_text

            files = [line.strip() for line in read_text(files[0]).splitlines() if line.strip()]
            del reading["format"]
        parts.append(clair.read_corpus(files if len(files) != 1 else files[0], progress=progress, **reading))
        tell(parts[-1])
        hint_at_articles(parts[-1], options)
    return clair.merge_corpora(parts) if parts[1:] else parts[0]


def hint_at_articles(corpus: "clair.Corpus", options: dict[str, Any]) -> None:
    """The window keeps only the article of a news page unasked, and a command does not."""
    if options.get("articles") is not None or options.get("main_text"):
        return
    if pages := [each.html for each in corpus if each.html][:PAGES_LOOKED_AT]:
        from clair_engine.corpus.extraction.articles import says_it_is_article

        if any(map(says_it_is_article, pages)):
            say("Some pages are news or blog articles. Add --articles to leave out their menus and comments.")


def report_notices(corpus: "clair.Corpus") -> None:
    for notice in corpus.report[:NOTICES_SHOWN]:
        say(f"{'Skipped' if notice.skipped else 'Note on'} {notice.source}: {notice.reason}")
    if len(corpus.report) > NOTICES_SHOWN:
        say(f"... and {len(corpus.report) - NOTICES_SHOWN:,} more notices.")


takes_corpus = takes("corpus", "SOURCE", load_sources, *READING)
