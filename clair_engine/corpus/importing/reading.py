"""Reading a corpus from folders, files, archives and tables."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Annotated

from clair_engine.corpus.corpus import Corpus, made_from
from clair_engine.corpus.extraction.articles import Articles
from clair_engine.corpus.extraction.pages import MainText
from clair_engine.corpus.fields.editing import DATE_ORDERS, with_dates_read
from clair_engine.corpus.format import Options
from clair_engine.corpus.formats import all_formats
from clair_engine.corpus.importing.gathering import Source, gather
from clair_engine.corpus.importing.language_field import with_languages
from clair_engine.corpus.tables.columns import SAMPLE_ROWS, Choice
from clair_engine.corpus.tables.records import Shape
from clair_engine.options import Option, filled_in
from clair_engine.progress import Progress, stage
from clair_engine.table import Table
from clair_engine.text.tokens import FIRST_RULES, LATEST_RULES
from clair_engine.value import Value, operation

FormatName = Annotated[str | None, Option("Format")]  # in any case, so it declares no choices
TextColumns = Annotated[Choice | Sequence[str | int], Option("Text column")]
TitleColumn = Annotated[Choice, Option("Title column")]
LabelColumn = Annotated[Choice, Option("Label column")]
Encoding = Annotated[str | None, Option("Encoding")]
Separator = Annotated[str | None, Option("Separator")]
Header = Annotated[bool | None, Option("First row")]
SheetName = Annotated[str | None, Option("Sheet")]
NameFields = Annotated[str | None, Option("File names", formerly="")]
DateOrder = Annotated[str | None, Option("Dates", choices=DATE_ORDERS)]
Quotations = Annotated[bool, Option("Keep what a mail quotes")]
Signatures = Annotated[bool, Option("Keep signatures")]
_RULES = {LATEST_RULES: "All that Clair knows", FIRST_RULES: "As in release 1"}
FileRules = Annotated[str, Option("Rules for files", choices=_RULES, formerly=FIRST_RULES)]


def corpus_formats() -> list[str]:
    """The names that `format=` accepts in `read_corpus`.

    Returns
    -------
    list
        Each format's name.

    Examples
    --------
    >>> corpus_formats()[:4]
    ['text', 'lines', 'markdown', 'html']
    """
    return list(all_formats())


@operation
@filled_in(formats=", ".join(all_formats()))
def read_corpus(
    source: Source,
    *,
    format: FormatName = None,
    text_column: TextColumns = None,
    title_column: TitleColumn = None,
    label_column: LabelColumn = None,
    encoding: Encoding = None,
    main_text: MainText = False,
    articles: Articles = None,
    separator: Separator = None,
    header: Header = None,
    sheet: SheetName = None,
    name_fields: NameFields = None,
    date_order: DateOrder = None,
    quotations: Quotations = True,
    signatures: Signatures = True,
    file_rules: FileRules = LATEST_RULES,
    progress: Progress = None,
) -> Corpus:
    """Read a folder, file, archive or table, or a list of them.

    A file becomes a document with its relative path as id and its folder's name as label; a table or
    collection gives a document per row or record. Of a folder in which Clairlib keeps corpora, only the
    pages are read. Whatever is not given is detected.

    Parameters
    ----------
    source
        A path, or a list of paths.
    format
        What kind of file this is, if that is not to be detected: {formats}.

        "lines" is a document per line, and "list" a file of paths.
    text_column
        In a table, the column that holds each document's text.

        A column is a name or a number from 1. Those in a list are joined.
    title_column
        In a table, the column that names each document. If empty, none.
    label_column
        In a table, the column with each document's group. If empty, none. All other columns become
        metadata.
    encoding
        How the files spell their letters. Set it if accents or other letters look wrong.
    main_text
        Keep only the main text of each web page, without its navigation and footers. All its links are
        still kept.
    articles
        Of a page that is an article, keep only that, with its headline, date and authors. All its links
        are still kept. If not set, this is done whenever only the main text is kept.
    separator
        What stands between two cells of a table, if that is not to be detected.
    header
        Whether a table begins with the names of its columns, below any title.
    sheet
        Which sheet of a workbook to read.
    name_fields
        Fields to take from the names of files, by a pattern such as {year}-{speaker}, in which {} passes
        over a part. If empty, none. By default they are guessed where the names share a shape.
    date_order
        How to read a field of dates such as 1/2/2003, if none of its values tells.
    quotations
        In mail and news posts, keep the lines that quote an earlier message.
    signatures
        In mail and news posts, keep the signature below a closing line of two hyphens.
    file_rules
        What is recognised. Release 1 reads mail, bibliographies, surveys and the like as plain texts or
        tables, mends no cell, and adds no field for the language.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Corpus
        Its `report` names whatever was skipped or guessed. If nothing can be read, a FileError says why.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "fox.txt").write_text("Red fox.")
    ...     read_corpus(folder)[0]
    Document(id='fox.txt', title='fox', 8 characters)
    """
    shape = Shape(separator, header, sheet)
    options = Options(format, text_column, title_column, label_column, encoding, main_text, shape)
    options = replace(options, quotations=quotations, signatures=signatures, articles=articles)
    options = replace(options, first_rules=file_rules == FIRST_RULES)
    corpus = gather(source, options, name_fields, stage(progress, 0.0, 0.95))[0]
    corpus = with_dates_read(corpus, date_order)
    return corpus if options.first_rules else with_languages(corpus, stage(progress, 0.95, 1.0))


class CorpusPreview(Value):
    """The first documents of a source, and how they were read.

    `format` and `encoding` are the commonest among the files read, and the columns and sheets are
    those of the first table. `sheet` is None if several were joined. `files` counts all that were found.
    """

    corpus: Corpus
    files: int
    format: str
    encoding: str | None
    columns: tuple[str, ...] = ()
    text_column: str | None = None
    title_column: str | None = None
    label_column: str | None = None
    separator: str | None = None
    header: bool | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    name_fields: str | None = None  # the pattern by which the names of the files gave fields
    joined_columns: tuple[str, ...] = ()  # those after `text_column` that are part of the text too

    def table(self) -> Table:
        """The first documents, with the start of each text."""
        *columns, _words = self.corpus.table().columns.items()
        return Table({**dict(columns), "text": [" ".join(d.text[:200].split()) for d in self.corpus]})


@operation
def preview_corpus(
    source: Source,
    *,
    format: FormatName = None,
    text_column: TextColumns = None,
    title_column: TitleColumn = None,
    label_column: LabelColumn = None,
    encoding: Encoding = None,
    main_text: MainText = False,
    articles: Articles = None,
    separator: Separator = None,
    header: Header = None,
    sheet: SheetName = None,
    name_fields: NameFields = None,
    date_order: DateOrder = None,
    quotations: Quotations = True,
    signatures: Signatures = True,
    file_rules: FileRules = LATEST_RULES,
    limit: Annotated[int, Option("Documents to show", low=1)] = 20,
    progress: Progress = None,
) -> CorpusPreview:
    """Read only the first `limit` documents, making the same guesses as `read_corpus` will.

    Parameters
    ----------
    source, format, text_column, title_column, label_column, encoding, main_text, separator, header, sheet
        As in `read_corpus`.
    articles, name_fields, date_order, quotations, signatures, file_rules
        Likewise.
    limit
        How many documents to read.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    CorpusPreview
        The documents, and each guess.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "a.csv").write_text("Review;Stars\\nA fine fox;5")
    ...     preview = preview_corpus(folder)
    >>> preview.separator, preview.text_column
    (';', 'review')
    """
    shape, rows = Shape(separator, header, sheet), min(limit + 2 * SAMPLE_ROWS, sys.maxsize)
    options = Options(format, text_column, title_column, label_column, encoding, main_text, shape, rows)
    options = replace(options, quotations=quotations, signatures=signatures, articles=articles)
    options = replace(options, first_rules=file_rules == FIRST_RULES)
    corpus, files, count, pattern = gather(source, options, name_fields, progress, limit)
    corpus = with_dates_read(corpus, date_order)
    encodings = Counter(file.encoding for file in files if file.encoding)
    preview = CorpusPreview(
        corpus=made_from(corpus, corpus.documents[:limit], corpus.report),
        name_fields=pattern,
        files=count,
        format=Counter(file.format.name for file in files).most_common(1)[0][0],
        encoding=max(encodings, key=encodings.__getitem__, default=None),
    )
    for file in files:
        if columns := file.columns:
            preview = replace(
                preview, columns=columns.names, joined_columns=columns.text[1:], **asdict(file.shape)
            )
            return replace(
                preview, text_column=columns.text[0], title_column=columns.title, label_column=columns.label
            )
    return preview
