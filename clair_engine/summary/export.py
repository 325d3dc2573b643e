"""Summaries as text, Markdown or tables, with their sources."""

import re
from collections.abc import Callable
from typing import Annotated

from clair_engine.arguments import checked
from clair_engine.files import PathLike, known_suffix, write_text
from clair_engine.options import Option
from clair_engine.summary.summary import GroupSummaries, Summary
from clair_engine.table import TABLE_SUFFIXES, printable

FORMATS = {"text": "Text", "markdown": "Markdown", "csv": "CSV"}

_MARKUP = re.compile(r"[\\`*_\[\]<>&|~$#]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]|(?<=^\d{3})[.)]|(?<=^\d{4})[.)]")


@checked
def format_summary(
    summary: Summary | GroupSummaries, format: Annotated[str, Option("Format", choices=FORMATS)] = "text"
) -> str:
    """A summary written out with its sources.

    Parameters
    ----------
    summary
        A summary, or one per group.
    format
        Plain text, Markdown or CSV.

    Returns
    -------
    str
        The sentences, each with its source.

    Examples
    --------
    >>> import clair_engine as clair
    >>> print(format_summary(clair.summarize(clair.Corpus.from_texts(["Rain fell."]))))
    Rain fell. [1]
    <BLANKLINE>
    [1] Rain fell. (1)
    """
    if format == "csv":
        return summary.table().to_csv()
    write = _markdown if format == "markdown" else _text
    if isinstance(summary, Summary):
        return write(summary, None)
    return "\n\n".join(write(each, name) for name, each in summary.items())


@checked
def write_summary(summary: Summary | GroupSummaries, path: PathLike) -> None:
    """Save a summary with its sources.

    Parameters
    ----------
    summary
        A summary, or one per group.
    path
        Its ending chooses Markdown (.md), a table (.csv, .tsv, .json, .xlsx) or text (.txt).

    Examples
    --------
    >>> import clair_engine as clair
    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_summary(clair.summarize(clair.Corpus.from_texts(["Rain fell."])), Path(folder, "a.md"))
    ...     Path(folder, "a.md").read_text().splitlines()[0]
    '## Summary'
    """
    suffix = known_suffix(path, (".md", ".markdown", *TABLE_SUFFIXES))
    if suffix in (".csv", ".tsv", ".json", ".xlsx"):
        summary.table().write(path)
    else:
        write_text(
            path, format_summary(summary, "markdown" if suffix in (".md", ".markdown") else "text") + "\n"
        )


def _text(summary: Summary, heading: str | None) -> str:
    sentences, sources = _cited(summary, printable)
    underlined = [] if heading is None else [printable(heading), "-" * len(heading)]
    body = "\n".join([*underlined, *(f"{text} [{number}]" for text, number in sentences)])
    return "\n\n".join([body, "\n".join(f"[{n}] {source}" for n, source in enumerate(sources, 1))]).strip()


def _markdown(summary: Summary, heading: str | None) -> str:
    sentences, sources = _cited(summary, _escaped)
    parts = [
        f"## {_escaped('Summary' if heading is None else heading)}",
        "\n".join(f"- {text} \\[{number}\\]" for text, number in sentences),
        "Sources:" if sources else "",
        "\n".join(f"{number}. {source}" for number, source in enumerate(sources, 1)),
    ]
    return "\n\n".join(filter(None, parts))


def _cited(summary: Summary, safe: Callable[[str], str]) -> tuple[list[tuple[str, int]], list[str]]:
    """Each sentence with the number of its source, and the sources in that order."""
    numbers: dict[str, int] = {}
    sentences = [(safe(s.text), numbers.setdefault(s.document, len(numbers) + 1)) for s in summary.sentences]
    documents = [summary.features.index.corpus[id] for id in numbers]
    names = (f"{d.title} ({d.url or d.id})" if d.title != (d.url or d.id) else d.title for d in documents)
    return sentences, [safe(name) for name in names]


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text).strip())
