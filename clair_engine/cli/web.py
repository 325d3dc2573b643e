"""Commands that fetch from the web, and that follow the links in a corpus."""

import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.corpus import save_corpus
from clair_engine.cli.flags import Flag, command, flags_for
from clair_engine.cli.inputs.corpus import takes_corpus
from clair_engine.cli.options import given, together, unused
from clair_engine.cli.output import Command, prints, progress, say
from clair_engine.cli.targets import LINKED_CORPUS
from clair_engine.progress import Progress

_saves = together(
    click.option(
        "-o",
        "--output",
        type=LINKED_CORPUS,
        help="Save to a .clair project (which keeps the links), a folder, a table or a .urls list.",
    ),
    flags_for("write_corpus", format="--to to", language=None),
    click.option("--name", default="corpus", help="The corpus's name in a project."),
)
_MAIN_TEXT = "--main-text/--all-text"


def _fetches(command: Command) -> Command:
    """Give a command that returns a corpus live messages, Ctrl+C and saving."""

    @wraps(command)
    def fetching(output: str | None, to: str | None, name: str, **options: Any) -> "clair.Table":
        unused([] if output else ["to", "name"], "without -o")
        verb = "Fetched" if options.get("fetch", True) else "Found"
        with _stoppable() as watch:
            corpus = command(on_page=partial(_announce, verb), progress=watch, **given(options))
        skipped = sum(notice.skipped for notice in corpus.report)
        say(f"Pages {verb.lower()}: {len(corpus):,}; skipped: {skipped:,}.")
        if not output:
            say("Nothing was saved; name a place with --output.")
        elif corpus:
            _save(corpus, output, to, name)
        *columns, _words = corpus.table().columns.items()
        return clair.Table({key: each for key, each in columns if key not in ("id", "label")})

    return _saves(fetching)


@contextmanager
def _stoppable() -> Iterator[Progress]:
    """A progress callback that turns Ctrl+C into a `Stop`."""
    interrupted = threading.Event()

    def watch(fraction: float, message: str) -> None:
        if interrupted.is_set():
            say("Stopped; keeping the pages fetched so far.")
            raise clair.Stop
        progress(fraction, message)

    if threading.current_thread() is not threading.main_thread():  # signals reach no other
        yield progress
        return
    before = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield watch
    finally:
        signal.signal(signal.SIGINT, before)


def _announce(verb: str, item: "clair.Document | clair.Notice") -> None:
    if isinstance(item, clair.Document):
        say(f"{verb} {item.id}")
    else:
        say(f"{'Skipped' if item.skipped else 'Note on'} {item.source}: {item.reason}")


def _save(corpus: "clair.Corpus", output: str, format: str | None, name: str) -> None:
    """Save the pages; if that fails, put them somewhere else rather than lose a long crawl."""
    try:
        save_corpus(corpus, output, format, name)
    except clair.ClairError:
        save_corpus(corpus, str(Path(tempfile.mkdtemp(prefix="clair-"), "pages.clair")))
        raise


@command()
@prints
@click.argument("url")
@flags_for(
    "crawl",
    main_text=_MAIN_TEXT,
    include=Flag("--include", repeated=True),
    exclude=Flag("--exclude", repeated=True),
)
@_fetches
def crawl(**options: Any) -> "clair.Corpus":
    """Follow the links from URL, obeying robots.txt. Ctrl+C stops and keeps the pages so far."""
    return clair.crawl(**options)


@command()
@prints
@click.argument("urls", metavar="URL...|FILE", nargs=-1, required=True)
@flags_for("download", main_text=_MAIN_TEXT)
@_fetches
def download(urls: tuple[str, ...], **options: Any) -> "clair.Corpus":
    """Fetch the pages at some addresses, or those listed in a file."""
    return clair.download(list(urls) if urls[1:] else urls[0], **options)


@command("web-search")
@prints
@click.argument("query")
@flags_for("search_web", main_text=_MAIN_TEXT)
@click.option("--api-key", envvar="BRAVE_API_KEY", show_envvar=True, help="Your key for Brave; never saved.")
@_fetches
def web_search(**options: Any) -> "clair.Corpus":
    """Search the web for QUERY and download the pages found, or with --no-fetch list their addresses."""
    return clair.search_web(**options)


@command()
@prints
@takes_corpus
@flags_for(
    "search_links",
    source="--from from_",
    destination="--to",
    not_source="--not-from",
    not_destination="--not-to",
    text=Flag("--text", repeated=True),
    words=Flag("--words", repeated=True),
    not_text=Flag("--not-text", repeated=True),
    not_words=Flag("--not-words", repeated=True),
)
def links(corpus: "clair.Corpus", from_: str | None, **options: Any) -> "clair.Table":
    """Search hyperlinks, or chains of them.

    Repeat an option about the anchor for the second and later links of a chain; '' is any link.
    """
    found = clair.search_links(corpus, source=from_, progress=progress, **options)
    if found.total > len(found):
        say(f"Showing {len(found):,} of {found.total:,}; raise --limit for more.")
    return found.table()
