"""Commands for terms, search and corpus linguistics."""

import click

import clair_engine as clair
from clair_engine.cli.inputs import takes_index
from clair_engine.cli.output import prints


@click.command()
@prints
@takes_index
def terms(index: "clair.Index") -> "clair.Table":
    """List terms with count, document frequency, IDF and TF-IDF."""
    return index.table()
