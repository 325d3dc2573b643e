"""Commands for summaries: making them, and scoring them against references."""

from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import command, flags_for
from clair_engine.cli.inputs.corpus import load_corpus
from clair_engine.cli.inputs.index import takes_index
from clair_engine.cli.inputs.project import source_items
from clair_engine.cli.options import together
from clair_engine.cli.output import Prose, prints, progress, say
from clair_engine.cli.targets import Target
from clair_engine.files import known_suffix
from clair_engine.summary.methods import FEATURES, METHODS, PER_TOPIC
from clair_engine.table import TABLE_SUFFIXES

_takes_documents = together(
    click.option("--document", multiple=True, help="Only the document with this id; repeat for more."),
    click.option("--label", multiple=True, help="Only the documents with this label; repeat for more."),
    click.option("--search", help="Only the documents that this search finds."),
)


def _weights(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, float] | None:
    try:
        return {name.strip(): float(weight) for name, weight in (each.split("=") for each in given)} or None
    except ValueError:
        raise click.BadParameter("write a feature and a number, as in lexrank=0.5") from None


@command()
@prints
@takes_index
@flags_for("select_sentences", sentences="-n --sentences")
@flags_for("sentence_features", prose_only="--prose-only/--all-text")
@flags_for("summarize")
@_takes_documents
@click.option(
    "--per", type=click.Choice(["topic", "label", "community", "document"]), help="A summary for each."
)
@click.option("--sources", "cited", is_flag=True, help="Print each sentence's source too.")
@click.option("--explain", is_flag=True, help="Print every sentence with its features and score.")
@click.option(
    "-o",
    "--output",
    type=Target((".md", ".markdown", *TABLE_SUFFIXES), ".csv"),
    help="Save with sources, as .txt, .md, .csv or .json.",
)
@click.option(
    "--weight",
    "weights",
    multiple=True,
    callback=_weights,
    metavar="FEATURE=NUMBER",
    help=f"Weigh a feature ({', '.join(FEATURES)}); repeat for more.",
)
def summarize(
    index: "clair.Index", per: str | None, cited: bool, explain: bool, output: str | None, **options: Any
) -> Any:
    """Print the sentences that best stand for SOURCE."""
    if explain and output:
        known_suffix(output, TABLE_SUFFIXES)
    documents = _documents(index, options)
    from clair_engine.summary.by_topic import LARGE, MANY_DOCUMENTS

    summary: clair.Summary | clair.GroupSummaries
    typical = options.pop("typical")
    if per is None:
        if len(documents or index.corpus) > LARGE and not typical:
            say("Every sentence will be weighed. With so many documents, --typical is far faster.")
        summary = clair.summarize(index, documents=documents, typical=typical, progress=progress, **options)
        if len(documents or index.corpus) >= MANY_DOCUMENTS and not options["query"]:
            say("If these documents have several subjects, --per topic will tell you more.")
    elif typical:
        raise click.UsageError("--typical is for one summary; --per topic reads typical documents anyway.")
    elif explain:
        raise click.UsageError(
            "--explain is for one summary; choose its documents with --label or --document."
        )
    else:
        summary = _per_group(index, per, documents, options)
    _tell(summary)
    explanation = summary.explain() if explain and isinstance(summary, clair.Summary) else None
    if output is None:
        return explanation or Prose(clair.format_summary(summary) if cited else summary.text, summary.table())
    if explanation:
        explanation.write(output)
    else:
        clair.write_summary(summary, output)
    say(f"Saved {output}.")
    return None


@command("compare-summaries")
@prints
@takes_index
@flags_for("rouge", stem=None)  # --stem is the index's
@flags_for("compare_summaries", sentences="-n --sentences", stem=None)
@_takes_documents
@click.option(
    "-r", "--reference", multiple=True, help="A file with a reference summary, or a folder of them."
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(list(METHODS)),
    multiple=True,
    help="Repeat for several.  [default: all]",
)
def compare_summaries(
    index: "clair.Index", reference: tuple[str, ...], methods: tuple[str, ...], **options: Any
) -> Any:
    """Summarise SOURCE by each method, side by side, with ROUGE if there are references."""
    documents = _documents(index, options)
    comparison = clair.compare_summaries(
        index,
        _texts(reference) or None,
        methods=methods or None,
        documents=documents,
        progress=progress,
        **options,
    )
    _tell(next(iter(comparison.summaries.values())))
    table = comparison.table()
    figures = clair.Table({name: column for name, column in table.columns.items() if name != "summary"})
    texts = (f"{name}\n{summary.text}" for name, summary in comparison.summaries.items())
    return Prose("\n\n".join([figures.to_text(), *texts]), table)


@command()
@prints
@click.argument("summary")
@click.argument("references", nargs=-1, required=True)
@flags_for("rouge")
def rouge(summary: str, references: tuple[str, ...], **options: Any) -> Any:
    """Score the file SUMMARY against REFERENCES, files or folders, by ROUGE-1, -2 and -L."""
    return clair.rouge("\n".join(_texts((summary,))), _texts(references), **options).table()


def _texts(paths: tuple[str, ...]) -> list[str]:
    return [document.text for path in paths for document in load_corpus(path)]


def _documents(index: "clair.Index", options: dict[str, Any]) -> list[str] | None:
    """The documents that meet all of --document, --label and --search, which leave the options."""
    ids, labels, search = (options.pop(name) for name in ("document", "label", "search"))
    if not (ids or labels or search):
        return None
    documents = [index.corpus[id] for id in ids] or list(index.corpus)
    known = sorted({document.label for document in index.corpus if document.label is not None})
    for label in labels:
        if label not in known:
            raise clair.OptionError(
                f"No document has the label {label!r}. Labels: {', '.join(known[:30]) or 'none'}."
            )
    found = None if search is None else {hit.document.id for hit in index.search(search, limit=None)}
    kept = [d.id for d in documents if (not labels or d.label in labels) and (found is None or d.id in found)]
    if not kept:
        raise clair.OptionError("No document meets these conditions, so there is nothing to summarise.")
    return kept


def _per_group(
    index: "clair.Index", per: str, documents: list[str] | None, options: dict[str, Any]
) -> "clair.GroupSummaries":
    if documents is not None:
        part = clair.Corpus(tuple(index.corpus[id] for id in dict.fromkeys(documents)))
        index = clair.build_index(part, reuse=index)
    groups: Any = {id: [id] for id in index.corpus.ids} if per == "document" else None
    if per == "community":
        network = clair.cosine_similarities(index, progress=progress).network()
        groups = clair.name_communities(
            index, clair.communities(network, seed=options["seed"], progress=progress)
        )
    if per == "topic":
        groups = _saved_topics(index) or clair.find_topics(index, seed=options["seed"], progress=progress)
        if not any(options[unit] for unit in ("sentences", "words", "percent")):
            options["sentences"] = PER_TOPIC
    named = {name: options.pop(name) for name in ("sentences", "words", "percent", "method", "query")}
    return clair.summarize_groups(index, groups, **named, options=options, progress=progress)


def _saved_topics(index: "clair.Index") -> "clair.Topics | None":
    """Those of the project that was given as the source. Of several, the most worked on."""
    items = source_items().values()
    saved = [each for each in items if isinstance(each, clair.Topics) and each.corpus == index.corpus]
    return max(saved, key=lambda topics: len(topics.recipe.lineage()), default=None)


def _tell(result: "clair.Summary | clair.GroupSummaries") -> None:
    """Pass on the notes; if there is no summary at all, they are the error."""
    summaries = {"": result} if isinstance(result, clair.Summary) else result
    if not any(summary.sentences for summary in summaries.values()):
        raise clair.ClairError("There is no text to summarise.")
    for name, summary in summaries.items():
        for note in summary.notes:
            say(f"{name}: {note}" if name else note)
