"""From a file that holds a table to its documents."""

from collections.abc import Iterator

from clair_engine.corpus.bibliography.tables import export_names, table_works
from clair_engine.corpus.corpus import Document, Notice
from clair_engine.corpus.format import File
from clair_engine.corpus.tables.columns import (
    FILE_NAMES,
    SAMPLE_ROWS,
    Columns,
    category_key,
    choose_columns,
    few_values,
    find_column,
    key,
)
from clair_engine.corpus.tables.json_records import json_records
from clair_engine.corpus.tables.mending import are_escaped, has_entities, mended
from clair_engine.corpus.tables.records import Records, delimited_records, table_documents
from clair_engine.corpus.tables.surveys import open_questions, questions
from clair_engine.errors import FileError
from clair_engine.progress import stage
from clair_engine.table import shortened


def read_delimited(file: File) -> Iterator[Document | Notice]:
    options, progress = file.options, stage(file.progress, 0.0, 0.5)
    table = delimited_records(
        file.text(), file.id, options.limit, options.shape, progress, plain=options.first_rules
    )
    return read_table(file, table)


def read_json(file: File) -> Iterator[Document | Notice]:
    progress = stage(file.progress, 0.0, 0.5)
    return read_table(file, json_records(file.text(), file.id, file.options.limit, progress))


def read_table(file: File, table: Records) -> Iterator[Document | Notice]:
    """A document per row, by the columns asked for or else guessed. Reports progress from 0.5 on."""
    id, options, contents = file.id, file.options, file.contents
    contents.shape = table.shape
    yield from table.notices
    if not table.rows:
        raise FileError(
            id, f"the table has no usable rows{''.join(f' ({n.reason})' for n in table.notices[:1])}"
        )
    if any(key(name) in FILE_NAMES for name in table.names):
        contents.table = table
    # A format that was asked for is read as it is.
    guessing = options.format is None and not (table.is_export or options.first_rules)
    unchosen = options.text_column is None and options.title_column is None
    if guessing and unchosen and (names := export_names(table.names)):
        yield from table_works(file, table, names)
        return
    contents.columns = columns = _columns(file, table, guessing)
    is_listing = table.names[:2] == ["id", "title"] and columns.text == ("id",)
    if is_listing and guessing and options.text_column is None:
        cause = "this lists documents without their texts; 'clair documents --with text' includes them"
        raise FileError(id, cause)
    if len(columns.text) > 1 and options.text_column is None:
        listed = ", ".join(repr(shortened(name, 40)) for name in columns.text)
        yield Notice(id, f"the answers to {len(columns.text)} open questions were joined: {listed}", False)
    text, label = None if columns.text[1:] else columns.text[0], columns.label
    for role, name, given in (("text", text, options.text_column), ("label", label, options.label_column)):
        if name and given is None and key(name) != role and len(table.names) > 1:
            yield Notice(id, f"the column {name!r} was taken as the {role}", skipped=False)
    if guessing:
        yield from _mend(table, columns, id)
    if label:
        yield from _twin_labels(table, label, id)
    yield from table_documents(table, columns, stage(file.progress, 0.5, 1.0))


def _columns(file: File, table: Records, guessing: bool) -> Columns:
    """The columns that were asked for, else those that the file marks, else the likeliest."""
    options, text, label = file.options, table.text, table.label
    asked = questions(table.names, table.rows) if guessing and options.text_column is None else []
    if answered := open_questions(asked, table.rows):
        chosen = (options.title_column, options.label_column)
        taken = [find_column(each, table.names, file.id) for each in chosen if each]
        text, sample = tuple(name for name in answered if name not in taken), table.rows[:SAMPLE_ROWS]
        closed = {
            name: [row[name] for row in sample if row.get(name)] for name in asked if name not in answered
        }
        label = few_values(closed) or ""
    try:
        return choose_columns(
            table.names,
            table.rows,
            file.id,
            (text or None) if options.text_column is None else options.text_column,
            options.title_column,
            label if options.label_column is None else options.label_column,
        )
    except FileError as error:  # what was skipped may be why
        skipped = [notice.reason for notice in table.notices if notice.skipped]
        raise FileError(file.id, "".join([error.cause, *(f" ({each})" for each in skipped[:1])])) from error


def _mend(table: Records, columns: Columns, source: str) -> Iterator[Notice]:
    """Mend, in the table, the texts and titles that were encoded twice."""
    for name in dict.fromkeys(filter(None, (*columns.text, columns.title))):
        texts = {at: row[name] for at, row in enumerate(table.rows) if isinstance(row.get(name), str)}
        with_entities = sum(map(has_entities, texts.values()))
        escaped = with_entities > 0 and are_escaped(list(texts.values()))
        changed = {at: new for at, text in texts.items() if (new := mended(text, escaped)) != text}
        for at, text in changed.items():
            table.rows[at] = {**table.rows[at], name: text}
        if changed:
            reason = (
                f"text that was encoded twice, as in &amp; or Ã©, was mended in {name!r} ({len(changed):,})"
            )
            yield Notice(source, reason, skipped=False)
        if with_entities and not escaped:
            reason = f"codes such as &amp; in {name!r} may be meant, and were left ({with_entities:,})"
            yield Notice(source, reason, skipped=False)


def _twin_labels(table: Records, label: str, source: str) -> Iterator[Notice]:
    spellings: dict[str, list[str]] = {}
    for value in dict.fromkeys(row[label] for row in table.rows if isinstance(row.get(label), str)):
        spellings.setdefault(category_key(value), []).append(repr(value))
    if twins := [" and ".join(each[:3]) for each in spellings.values() if each[1:]]:
        reason = f"some labels differ only in case or form, and were kept apart: {'; '.join(twins[:5])}"
        yield Notice(source, reason, skipped=False)
