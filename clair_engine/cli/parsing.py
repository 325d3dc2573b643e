"""Commands for parse trees and chunks."""

from itertools import chain
from typing import Any

import click

import clair_engine as clair
from clair_engine.cli.flags import command, flags_for, sources_argument
from clair_engine.cli.inputs.corpus import takes_corpus
from clair_engine.cli.options import unused
from clair_engine.cli.output import Prose, prints, progress, say
from clair_engine.cli.targets import FILE

_indent = click.option("--indent", is_flag=True, help="Print each tree over several lines.")


@command()
@prints
@takes_corpus
@flags_for("parse_sentences")
@click.option("--program", help="The path of link-parser or parseIt, if it is not on the PATH.")
@click.option("--model", help="The Charniak parser's data folder.")
@_indent
@click.option("--chunks", "chunked", is_flag=True, help="Print the table of chunks instead.")
@click.option("-o", "--output", type=FILE, help="Also save the trees as a treebank file.")
def parse(corpus: "clair.Corpus", indent: bool, chunked: bool, output: str | None, **options: Any) -> Prose:
    """Parse English sentences into Penn-style trees, with an outside parser."""
    unused(["indent"] if chunked else [], "with --chunks")
    parts = clair.split_documents(corpus, language="english")
    sentences = [(part.metadata["document"], part.text) for part in parts]
    parsed = clair.parse_sentences([sentence for _, sentence in sentences], progress=progress, **options)
    for line in parsed.report:
        say(line)
    trees = clair.Treebank(parsed.brackets, tuple(id for id, _ in sentences))
    if output:
        clair.write_treebank(trees, output)
    return _chunks(trees, "file") if chunked else _trees(trees, indent)


@command()
@prints
@sources_argument("PATH")
@_indent
@click.option(
    "--chunks", "chunked", is_flag=True, help="Print chunklink's table of chunks, heads and IOB tags."
)
@flags_for("chunk_trees")
@flags_for("read_treebank")
def treebank(sources: tuple[str, ...], indent: bool, chunked: bool, numbering: str, **options: Any) -> Prose:
    """Print the trees of treebank files or folders, or their chunks."""
    unused(["indent"] if chunked else ["numbering"], "with --chunks" if chunked else "without --chunks")
    trees, *more = banks = [clair.read_treebank(path, progress=progress, **options) for path in sources]
    if more:
        places = (each.sources or [path] * len(each) for path, each in zip(sources, banks, strict=True))
        trees = clair.Treebank(tuple(chain(*(each.brackets for each in banks))), tuple(chain(*places)))
    return _chunks(trees, numbering) if chunked else _trees(trees, indent)


def _trees(trees: "clair.Treebank", indent: bool) -> Prose:
    text = "\n\n".join(tree.indented() for tree in trees) if indent else "\n".join(trees.brackets)
    return Prose(text, trees.table())


def _chunks(trees: "clair.Treebank", numbering: str) -> Prose:
    chunks = clair.chunk_trees(trees, numbering=numbering, progress=progress)
    return Prose(chunks.text, chunks.table())
