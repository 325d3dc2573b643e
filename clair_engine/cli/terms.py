"""Commands for terms, search and corpus linguistics."""

import os
import re
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import command, ends_with, flags_for
from clair_engine.cli.inputs.corpus import load_corpus
from clair_engine.cli.inputs.index import takes_index, takes_weighted_index
from clair_engine.cli.options import top, unused
from clair_engine.cli.output import Prose, prints, progress, say

_STOP_WORDS = "--skip-stop-words/--keep-stop-words"


def _head(table: "clair.Table", limit: int | None) -> "clair.Table":
    if limit is None or limit >= len(table):
        return table
    say(f"Showing {limit:,} of {len(table):,} rows; --top 0 shows all.")
    return table.head(limit)


@command()
@prints
@takes_weighted_index
@click.option("--term", help="List the documents that hold this word or phrase, with its positions.")
@click.option("--document", metavar="ID", help="List the terms of this document.")
@flags_for("Index.table")
@top(0)
def terms(
    index: "clair.Index", term: str | None, document: str | None, limit: int | None, **options: Any
) -> Any:
    """List terms with their count, documents, IDF and TF-IDF."""
    if term is not None and document is not None:
        raise click.UsageError("Give --term or --document, not both.")
    if term is not None or document is not None:
        unused(options, "with --term or --document")
    if document is not None:
        return _head(index.document_terms(document), limit)
    if term is None:
        return _head(index.table(**options), limit)
    found, table = index.term(term), _head(index.term_documents(term), limit)
    positions = [index.positions(id, term) for id in table["id"]]
    figures = {"term": found.text, "count": found.count, "documents": found.documents, "idf": found.idf}
    return {**figures, "found_in": clair.Table({**table.columns, "positions": positions})}


@command()
@prints
@takes_weighted_index
@click.argument("query")
@flags_for("Index.search")
@top(10)
def search(index: "clair.Index", query: str, limit: int | None, **options: Any) -> "clair.Table":
    """Find the documents that best match QUERY.

    QUERY holds words, "phrases", prefix*, -negation or NOT, AND, OR and brackets. Put it in single
    quotes, to keep it from the shell. At its very start, write NOT for the minus sign.
    """
    results = index.search(query, limit, progress=progress, **options)
    if results.ignored:
        say(f"Numbers are ignored without --keep-numbers: {', '.join(results.ignored)}.")
    if results.added_terms:
        say(f"Feedback added: {', '.join(results.added_terms)}.")
    say(f"Matching documents: {results.total:,} of {len(index.corpus):,}.")
    return results.table()


@command()
@prints
@takes_weighted_index
@click.argument("id")
@flags_for("Index.similar")
@top(10)
def similar(index: "clair.Index", id: str, **options: Any) -> "clair.Table":
    """List the documents most like the one with this ID."""
    return index.similar(id, progress=progress, **options)


@command()
@prints
@takes_index
@click.argument("phrase")
@flags_for("concordance")
@click.option("--width", default=40, help="Characters of context on each side.")  # to fit a terminal
@top(0)
def concordance(index: "clair.Index", phrase: str, limit: int | None, **options: Any) -> Any:
    """Show each use of PHRASE in its context; * is any word or letters."""
    table = _head(clair.concordance(index, phrase, **options).table(), limit)
    width = options["width"]
    lines = (f"{row['left']:>{width}}[{row['hit']}]{row['right']:<{width}}  {row['id']}" for row in table)
    return Prose("\n".join(lines) or "No occurrences.", table)


@command()
@prints
@takes_index
@flags_for("ngrams", n="-n")
@top(50)
def ngrams(index: "clair.Index", **options: Any) -> "clair.Table":
    """Count runs of consecutive words. Ties with the last row are kept."""
    return clair.ngrams(index, progress=progress, **options).table()


def _is_term(options: dict[str, Any]) -> bool:
    """A bare word is, even if there is a folder of that name."""
    last = options["sources"][-1]
    exists = os.path.exists(last)  # noqa: PTH110  (Path raises on long names)
    if options["term"] is not None or last == "-" or (exists and re.search(r"[./\\]", last)):
        return False
    if exists:
        say(f"{last!r} was taken as the term. If it is a source, write ./{last}.")
    return True


@command()
@prints
@ends_with("term", _is_term)
@takes_index
@click.option("--term", help="The same as TERM.")
@flags_for("collocations", skip_stop_words=_STOP_WORDS)
@top(50)
def collocations(index: "clair.Index", **options: Any) -> "clair.Table":
    """List word pairs that belong together, or the words found near a TERM that follows the sources."""
    return clair.collocations(index, progress=progress, **options).table()


@command()
@prints
@takes_index
@flags_for("keyness", skip_stop_words=_STOP_WORDS)
@click.option(
    "--document", "documents", metavar="ID", multiple=True, help="Describe this document; may be repeated."
)
@click.option("--search", "query", help="Describe the documents that match this search.")
@click.option("--reference", metavar="SOURCE", help="Compare with this corpus, not with the rest.")
@top(50)
def keyness(
    index: "clair.Index",
    documents: tuple[str, ...],
    query: str | None,
    reference: str | None,
    limit: int | None,
    **options: Any,
) -> "clair.Table":
    """List the terms that set some documents, or a corpus, apart."""
    chosen = list(documents) or None if query is None else [*documents, *index.search(query, None).ids]
    other = None if reference is None else load_corpus(reference)
    found = clair.keyness(index, documents=chosen, reference=other, progress=progress, **options)
    return _head(found.table(), limit)


@command()
@prints
@draws
@takes_index
@flags_for("zipf")
@top(20)
def zipf(index: "clair.Index", limit: int | None, **options: Any) -> dict[str, Any]:
    """Rank terms by count and fit Zipf's law."""
    law = draw(clair.zipf(index, **options))
    return {**_fit(law), "ranks": _head(law.table(), limit)}


@command()
@prints
@draws
@takes_index
@flags_for("heaps")
def heaps(index: "clair.Index", **options: Any) -> dict[str, Any]:
    """Follow the growth of the vocabulary and fit Heaps' law."""
    law = draw(clair.heaps(index, **options))
    return {**_fit(law), "growth": law.table()}


def _fit(law: "clair.Zipf | clair.Heaps") -> dict[str, Any]:
    return {"exponent": law.exponent, "constant": law.constant, "r_squared": law.r_squared}


@command()
@prints
@draws
@takes_index
@click.argument("term")
@flags_for("dispersion")
@top(0)
def dispersion(index: "clair.Index", term: str, limit: int | None, **options: Any) -> dict[str, Any]:
    """Show where TERM stands in each document, and how evenly it is spread."""
    found = draw(clair.dispersion(index, term, **options))
    figures = {"count": found.count, "documents": found.documents, "dp": found.dp}
    return {**figures, "occurrences": _head(found.table(), limit)}


@command()
@prints
@draws
@takes_index
@click.argument("term")
@flags_for("trend")
def trend(index: "clair.Index", term: str, **options: Any) -> "clair.Table":
    """Follow the rate of TERM across documents, labels or a metadata column."""
    found = draw(clair.trend(index, term, **options))
    if found.left_out:
        say(f"Documents left out for having no {found.by}: {found.left_out:,}.")
    return found.table()
