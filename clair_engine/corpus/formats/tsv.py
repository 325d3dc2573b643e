"""Tables with tabs between their cells."""

from functools import partial

from clair_engine.corpus.format import Evidence, Format, Sample, Writer
from clair_engine.corpus.tables.columns import is_known
from clair_engine.corpus.tables.reading import read_delimited
from clair_engine.corpus.tables.writing import write_delimited


def _recognise(sample: Sample) -> Evidence:
    """Spreadsheets save such a table as .txt, so look for a header with usual names."""
    header = sample.opening.partition("\n")[0].split("\t")
    return Evidence.HINT if header[1:] and sum(map(is_known, header)) >= 2 else Evidence.NONE


FORMAT = Format(
    name="tsv",
    description="TSV",
    position=9,
    read=read_delimited,
    suffixes=(".tsv", ".tab"),
    recognise=_recognise,
    writers=(Writer("tsv", "Tab-separated table", ".tsv", partial(write_delimited, separator="\t")),),
    many_documents=True,
    local_ids=True,
    reports_progress=True,
)
