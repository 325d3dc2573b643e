"""Tables with commas, semicolons or another separator between their cells."""

from functools import partial

from clair_engine.corpus.format import Format, Writer
from clair_engine.corpus.tables.reading import read_delimited
from clair_engine.corpus.tables.writing import write_delimited

FORMAT = Format(
    name="csv",
    description="CSV",
    position=8,
    read=read_delimited,
    suffixes=(".csv",),
    writers=(Writer("csv", "CSV table", ".csv", partial(write_delimited, separator=",")),),
    many_documents=True,
    local_ids=True,
    reports_progress=True,
)
