"""JSON Lines: a record on each line."""

import json
from pathlib import Path

from clair_engine.corpus.format import Export, Format, Writer
from clair_engine.corpus.output import write_text
from clair_engine.corpus.tables.reading import read_json
from clair_engine.corpus.tables.writing import as_record


def _write_records(path: Path, export: Export) -> None:
    records = map(as_record, export.documents)
    write_text(path, (json.dumps(record, ensure_ascii=False, default=str) + "\n" for record in records))


FORMAT = Format(
    name="jsonl",
    description="JSON Lines",
    position=12,
    read=read_json,
    suffixes=(".jsonl", ".ndjson"),
    writers=(Writer("jsonl", "JSON Lines", ".jsonl", _write_records),),
    many_documents=True,
    local_ids=True,
    reports_progress=True,
)
