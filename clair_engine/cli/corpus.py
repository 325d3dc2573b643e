"""Commands that read, reshape and export corpora."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import Flag, command, flags_for, sources_argument
from clair_engine.cli.inputs.corpus import load_corpus, load_sources, report_notices, takes_corpus
from clair_engine.cli.inputs.project import save_item
from clair_engine.cli.options import together, unused
from clair_engine.cli.output import Prose, prints, progress, say, with_main
from clair_engine.cli.targets import CORPUS
from clair_engine.files import is_project
from clair_engine.names import counted
from clair_engine.options import options_of

_saves = together(
    click.option(
        "-o",
        "--output",
        type=CORPUS,
        help="Where to save: a .clair project (added to if it exists), a new folder, or a file.",
    ),
    flags_for("write_corpus", format="--to to"),
    click.option("--name", default="corpus", help="The corpus's name in a project."),
)
_edits_fields = together(
    click.option(
        "--field-type",
        nargs=2,
        multiple=True,
        metavar="FIELD TYPE",
        help="Read a field as date, day-first, month-first, year-first, excel-date, unix-time, number, "
        "decimal-comma, category, list or text.",
    ),
    click.option("--rename-field", nargs=2, multiple=True, metavar="OLD NEW", help="Change a field's name."),
)
Pairs = tuple[tuple[str, str], ...]


@command("import")
@prints
@sources_argument("SOURCE")
@flags_for("read_corpus", text_column=Flag("--text-column", repeated=True))
@click.option("--item", help="Which corpus to use, if the source is a project.")
@click.option("--preview", is_flag=True, help="Only show the first documents and how they would be read.")
@_edits_fields
@_saves
def import_(
    sources: tuple[str, ...],
    item: str | None,
    preview: bool,
    field_type: Pairs,
    rename_field: Pairs,
    output: str | None,
    to: str | None,
    name: str,
    language: str,
    **reading: Any,
) -> Prose:
    """Read texts, report what was read and skipped, and save or convert them."""
    reading["text_column"] = list(reading["text_column"]) or None
    if preview:
        unused(["output", "to", "name", "item"], "with --preview")
        found = clair.preview_corpus(list(sources), progress=progress, **reading)
        report_notices(found.corpus)
        shown = ("files", "format", "encoding", "text_column", "title_column", "label_column")
        figures = {each: getattr(found, each) for each in shown}
        figures["columns"] = ", ".join(found.columns) or None
        if found.name_fields:
            figures["name_fields"] = found.name_fields
        fields = _fields(_edited(found.corpus, field_type, rename_field))
        return with_main({**figures, **fields, "documents": found.table()}, "documents")
    corpus = _edited(load_sources(sources, item, quiet=True, **reading), field_type, rename_field)
    if output:
        save_corpus(corpus, output, to, name, language)
    else:
        unused(["to", "name", "language"], "without -o")
    return _overview(corpus)


@command()
@prints
@takes_corpus
@click.option("--add", multiple=True, metavar="SOURCE", help="Add the documents of another source.")
@_edits_fields
@flags_for("relabel_documents", from_metadata="--label-from")
@click.option("--rename-label", nargs=2, multiple=True, metavar="OLD NEW", help="Change a label.")
@flags_for("split_documents", by=Flag("--split", optional=True))
@flags_for("filter_corpus")
@click.option("--label", multiple=True, help="Keep the documents with this label; repeat for several.")
@click.option("--where", nargs=2, multiple=True, metavar="FIELD VALUE", help="Keep those with this metadata.")
@click.option(
    "--between",
    nargs=3,
    multiple=True,
    metavar="FIELD FROM TO",
    help='Keep those with a date or number in this range, ends included; "" leaves an end open.',
)
@click.option("--drop-duplicates", is_flag=True, help="Keep only the first of equal texts.")
@flags_for("drop_duplicates", threshold="--resemblance")
@flags_for("sample_corpus", size="--sample")
@_saves
def reshape(corpus: "clair.Corpus", **asked: Any) -> Prose:
    """Make a new corpus: add, relabel, split, filter, drop duplicates and sample, in that order."""

    def options(function: Callable[..., Any]) -> dict[str, Any]:
        return {name: asked[name] for name in options_of(function)}

    for source in asked["add"]:
        corpus = clair.add_documents(corpus, load_corpus(source))
    corpus = _edited(corpus, asked["field_type"], asked["rename_field"])
    if asked["from_metadata"] or asked["rename_label"]:
        renames = dict(asked["rename_label"])
        corpus = clair.relabel_documents(corpus, rename=renames, **options(clair.relabel_documents))
    if asked["by"]:
        corpus = clair.split_documents(corpus, progress=progress, **options(clair.split_documents))
    else:
        unused(["words"], "without --split")
    conditions: dict[str, Any] = {n: [v for m, v in asked["where"] if m == n] for n, _ in asked["where"]}
    for name, low, high in asked["between"]:
        if name in conditions:
            raise click.UsageError(f"Give the field {name!r} either values or one range.")
        conditions[name] = {"min": low or None, "max": high or None}
    if conditions:
        _tell_of_doubts(corpus, conditions)
    if asked["pattern"] or asked["address"] or asked["label"] or conditions:
        corpus = clair.filter_corpus(
            corpus,
            labels=list(asked["label"]) or None,
            metadata=conditions,
            progress=progress,
            **options(clair.filter_corpus),
        )
    if asked["drop_duplicates"] or asked["threshold"] is not None:
        corpus = clair.drop_duplicates(corpus, progress=progress, **options(clair.drop_duplicates))
    if asked["size"] is not None or asked["percent"] is not None:
        corpus = clair.sample_corpus(corpus, **options(clair.sample_corpus))
    else:
        unused(options(clair.sample_corpus), "without --sample or --percent")
    if asked["output"]:
        save_corpus(corpus, asked["output"], asked["to"], asked["name"], asked["language"])
    else:
        say("Nothing was saved; name a place with --output.")
    return _overview(corpus)


@command()
@prints
@takes_corpus
@flags_for("find_duplicates", threshold="--resemblance")
def duplicates(corpus: "clair.Corpus", **options: Any) -> "clair.Table":
    """List the documents that repeat an earlier one."""
    return clair.find_duplicates(corpus, progress=progress, **options).table()


@command()
@prints
@takes_corpus
@flags_for("split_documents", by=None, words=None)
@click.option("--punkt", is_flag=True, help="Learn the abbreviations from the texts instead of using rules.")
@click.option("--stemmer", help="Cut each word to its stem, by a language's rules or by 'porter'.")
def sentences(corpus: "clair.Corpus", punkt: bool, stemmer: str | None, **options: Any) -> Prose:
    """Print the sentences of the texts, one on each line, as they are or stemmed."""
    model = clair.train_sentence_model(corpus, progress=progress) if punkt else None
    parts = clair.split_documents(corpus, model=model, progress=progress, **options)
    texts = [" ".join(part.text.split()) for part in parts]
    if stemmer:
        texts = [clair.stem_text(text, stemmer) for text in texts]
    places = {name: [part.metadata[name] for part in parts] for name in ("document", "offset")}
    return Prose("\n".join(texts), clair.Table({**places, "sentence": texts}))


def save_corpus(
    corpus: "clair.Corpus",
    path: str,
    format: str | None = None,
    name: str = "corpus",
    language: str = "auto",
) -> None:
    """Add a corpus to a project, new or old, or export it."""
    if format is None and is_project(path):
        save_item(corpus, path, name)
    else:
        unused(["name"], "outside a project")
        clair.write_corpus(corpus, path, format=format, language=language, progress=progress)
        say(f"Saved {counted(len(corpus), 'document')} to {path}.")


def _edited(corpus: "clair.Corpus", types: Pairs, names: Pairs) -> "clair.Corpus":
    return clair.edit_fields(corpus, types=dict(types), rename=dict(names)) if types or names else corpus


def _tell_of_doubts(corpus: "clair.Corpus", fields: Iterable[str]) -> None:
    """Say what is assumed or left out in reading these fields, unless the report has."""
    told = {notice.reason for notice in corpus.report}
    for name in filter(corpus.typed_fields.__contains__, fields):
        for note in corpus.typed_fields[name].notes():
            if note not in told:
                say(f"Note on the field {name!r}: {note}")


def _fields(corpus: "clair.Corpus") -> dict[str, Any]:
    return {"fields": clair.describe_fields(corpus, progress=progress)} if corpus.typed_fields else {}


def _overview(corpus: "clair.Corpus") -> Prose:
    labels = Counter(document.label for document in corpus if document.label is not None)
    overview: dict[str, Any] = {
        "documents": len(corpus),
        "characters": sum(len(document.text) for document in corpus),
        "skipped": sum(notice.skipped for notice in corpus.report),
    }
    if labels:
        overview["labels"] = clair.Table({"label": list(labels), "documents": list(labels.values())})
    overview |= _fields(corpus)
    if corpus.report:
        rows = ({"source": n.source, "skipped": n.skipped, "reason": n.reason} for n in corpus.report)
        overview["report"] = clair.Table.from_records(rows)
    return with_main(overview)


@command("write-samples")
@click.argument("folder", default=".")
def write_samples(folder: str) -> None:
    """Copy the sample files, which the manual's examples read, into this folder or another."""
    written = clair.write_samples(folder)
    say(f"Wrote {counted(len(written), 'file')}." if written else "The samples are there already.")
