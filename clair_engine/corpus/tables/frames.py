"""A DataFrame as a corpus, read as a table in a file is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from clair_engine.corpus.corpus import Corpus, Document, Notice
from clair_engine.corpus.tables.columns import Choice, choose_columns, key
from clair_engine.corpus.tables.records import Records, table_documents
from clair_engine.errors import FileError, OptionError
from clair_engine.frames import cells_of, is_frame, is_series, records_of

SOURCE = "DataFrame"
_INDEX = "\0index"  # no column has this name


def corpus_of_frame(frame: Any, text: Choice | Sequence[str | int], title: Choice, label: Choice) -> Corpus:
    if is_series(frame):
        frame, text = frame.to_frame("text"), "text"
    if not is_frame(frame):
        raise OptionError(f"frame must be a DataFrame or a Series, not a {type(frame).__name__}.")
    if not (rows := records_of(frame)):
        raise OptionError("The DataFrame is empty.")
    try:
        columns = choose_columns(list(rows[0]), rows, SOURCE, text, title, label)
    except FileError as error:
        raise OptionError(f"In the DataFrame, {error.cause}.") from None
    roles = ("text", columns.text[0], text), ("label", columns.label, label)
    guesses = [
        Notice(SOURCE, f"the column {name!r} was taken as the {role}", skipped=False)
        for role, name, given in roles
        if name and given is None and key(name) != role
    ]
    index = cells_of(frame.index)
    if columns.id is None and frame.index.is_unique and None not in index:
        columns = replace(columns, id=_INDEX)
        rows = [{**row, _INDEX: each} for row, each in zip(rows, index, strict=True)]
    table = Records(list(columns.names), list(rows), [f"row {each}" for each in index], typed=True)
    found = list(table_documents(table, columns))
    documents = tuple(each for each in found if isinstance(each, Document))
    if not documents:
        raise OptionError(f"The column {columns.text[0]!r} of the DataFrame holds no text.")
    skipped = (each for each in found if isinstance(each, Notice))
    return Corpus(documents, (*guesses, *skipped), label_name=columns.label or "label")
