"""Commands that find a corpus's topics, and give them to new documents."""

from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.figures import draw, draws
from clair_engine.cli.flags import command, flags_for
from clair_engine.cli.inputs.conditions import found_topics
from clair_engine.cli.inputs.corpus import takes_corpus
from clair_engine.cli.inputs.index import takes_index
from clair_engine.cli.inputs.project import from_project, save_item
from clair_engine.cli.options import unused
from clair_engine.cli.output import prints, progress, say
from clair_engine.cli.targets import table_or
from clair_engine.files import is_project

_model = click.option("--model", metavar="FOLDER", help="Take meaning from this model2vec folder.")


@command()
@prints
@draws
@takes_index
@flags_for("find_topics", count="-k --count")
@_model
@click.option("--vectors", metavar="FILE", help="Take meaning from a .npy array with a row per document.")
@click.option(
    "--show",
    type=click.Choice(["topics", "subtopics", "documents", "mix"]),
    default="topics",
    help="What to list.",
)
@click.option("--topic", type=int, metavar="NUMBER", help="List one topic's terms and typical documents.")
@click.option(
    "-o",
    "--output",
    type=table_or(projects=True),
    help="Add them to a .clair project; save the list as a table; or the map as .svg or .html.",
)
def topics(
    index: "clair.Index",
    meaning: bool,
    model: str | None,
    vectors: str | None,
    show: str,
    topic: int | None,
    output: str | None,
    **options: Any,
) -> Any:
    """Find what SOURCE is about: its topics, their names and each document's topic."""
    from clair_engine.text.meaning import read_vectors

    if model and vectors:
        raise click.UsageError("Give --model or --vectors, not both.")
    source = read_vectors(vectors) if vectors else model or meaning
    found = draw(found_topics(index, meaning=source, **options))
    for note in found.notes:
        say(note)
    if found.recall is not None:
        say(f"Neighbours are approximate: a sample got {found.recall:.0%} of the true ones. See --exact.")
    if output and is_project(output):
        save_item(found, output, "topics")
    elif output:
        _listed(found, show).write(output)
        say(f"Saved {output}.")
    if topic is not None:
        unused([] if output else ["show"], "with --topic")
        terms = found.terms(topic)
        return {"name": found[topic].name, "terms": terms, "typical": found.typical(topic)}
    return found.table() if output else _listed(found, show)


@command("assign-topics")
@prints
@takes_corpus
@click.argument("project")
@click.option("--topics", "name", metavar="ITEM", help="Which topics, if the project has several.")
@click.option("--meaning", is_flag=True, help="Compare by meaning as well as by words.")
@_model
def assign_topics(
    corpus: "clair.Corpus", project: str, name: str | None, meaning: bool, model: str | None
) -> "clair.Table":
    """Give each document of SOURCE one of the topics saved in PROJECT."""
    saved = from_project(project, name, clair.Topics, "--topics")
    return saved.assign(corpus, meaning=model or meaning, progress=progress)


def _listed(found: "clair.Topics", show: str) -> "clair.Table":
    if show == "subtopics":
        return _subtopics(found)
    return {"topics": found.table, "documents": found.document_table, "mix": found.mix}[show]()


def _subtopics(found: "clair.Topics") -> "clair.Table":
    finer = found.subtopics(progress=progress)
    parents = dict(zip(finer.passage_topics.tolist(), found.passage_topics.tolist(), strict=True))
    above = [parents[number] for number in range(len(finer))]
    columns = finer.table().columns
    listed = {"topic": above, "name": [found[each].name for each in above], "subtopic": columns["name"]}
    return clair.Table(listed | {name: columns[name] for name in ("documents", "share")}).sorted("topic")
