"""Documents, and the corpus that holds them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from clair_engine.arguments import checked
from clair_engine.corpus.fields.column import TYPES, FieldColumn
from clair_engine.errors import NotFoundError, OptionError, check_choice
from clair_engine.names import counted
from clair_engine.table import Table, keyed
from clair_engine.text.detection import tokenizer_for
from clair_engine.text.sentences import SentenceModel, Span, sentence_spans
from clair_engine.text.tokens import Tokenizer
from clair_engine.value import Value

if TYPE_CHECKING:
    import pandas

TITLE_LENGTH = 60


@dataclass(frozen=True, slots=True)
class Link:
    """A hyperlink: its target (a URL, or the id of a local document) and its anchor text."""

    target: str
    text: str = ""


@dataclass(frozen=True, slots=True, repr=False)
class Document:
    """One text. `id` is unique in its corpus; a web page keeps its `html` and its `links`.

    If its file marks the `sentences`, as MEAD's do, these are the [start, end) of each in the text, and
    are used in place of any rules.
    """

    id: str
    title: str
    text: str
    label: str | None = None
    url: str | None = None
    metadata: Mapping[str, Any] = field(default_factory=dict, hash=False)
    html: str | None = None
    links: tuple[Link, ...] = ()
    sentences: tuple[tuple[int, int], ...] = ()

    def __repr__(self) -> str:
        return f"Document(id={self.id!r}, title={self.title!r}, {len(self.text):,} characters)"


@dataclass(frozen=True, slots=True)
class Notice:
    """A line of an import report: a file, row or page that was skipped, or read with a caveat.

    A `warning` tells of something that was read, but may mislead the results.
    """

    source: str
    reason: str
    skipped: bool = True
    warning: bool = False


class Corpus(Value, Sequence[Document]):
    """An immutable sequence of documents, with the report of the import that made it.

    Index it by position, by slice or by document id.

    >>> corpus = Corpus.from_texts(["Red fox.", "Blue hen."], labels=["wild", "tame"])
    >>> corpus[1].label, corpus["1"].text
    ('tame', 'Red fox.')
    """

    documents: tuple[Document, ...]
    report: tuple[Notice, ...] = ()
    # Those set by `edit_fields` or kept from a larger corpus. The others are told from the values.
    field_types: Mapping[str, str] = field(default_factory=dict)
    label_name: str = "label"  # the column that the labels came from, such as "author"

    def _check(self) -> None:
        object.__setattr__(self, "documents", tuple(self.documents))
        if not all(isinstance(document, Document) for document in self.documents):
            raise OptionError("A corpus is made of Documents; for plain texts, use Corpus.from_texts.")
        if not all(isinstance(each.id, str) and isinstance(each.text, str) for each in self.documents):
            raise OptionError("The id and the text of a document must be strings.")
        for type in self.field_types.values():
            check_choice("The type of a field", type, TYPES)
        for position, document in enumerate(self.documents):
            if self._positions[document.id] != position:
                raise OptionError(f"Two documents have the id {document.id!r}.")
            if document.sentences and not _are_within(document.sentences, document.text):
                raise OptionError(f"The sentences of {document.id!r} must lie in order within its text.")

    @classmethod
    @checked
    def from_texts(cls, texts: Iterable[str], labels: Iterable[object] | None = None) -> "Corpus":
        """A document per text, with ids "1", "2", ... and its opening words as title.

        Parameters
        ----------
        texts
            The text of each document.
        labels
            A label for each text; None or NaN is no label.

        Returns
        -------
        Corpus
            The documents, in the order of the texts.
        """
        if isinstance(texts, str):
            raise OptionError("texts must be a list of strings; put a single text in brackets.")
        texts = list(texts)
        labels = [None] * len(texts) if labels is None else list(labels)
        if len(labels) != len(texts):
            raise OptionError(f"There are {len(texts):,} texts but {len(labels):,} labels.")
        documents = []
        for number, (text, label) in enumerate(zip(texts, labels, strict=True), 1):
            if not isinstance(text, str):
                raise OptionError(f"Text {number} is {text!r}, not a string.")
            title = opening_words(text) or f"Document {number}"
            missing = label is None or (isinstance(label, float) and math.isnan(label))  # as pandas has it
            documents.append(Document(str(number), title, text, None if missing else str(label)))
        return cls(tuple(documents))

    @classmethod
    def from_pandas(
        cls,
        frame: "pandas.DataFrame | pandas.Series",
        *,
        text_column: str | Sequence[str] | None = None,
        title_column: str | None = None,
        label_column: str | None = None,
    ) -> "Corpus":
        """A document per row of a DataFrame, or per text of a Series.

        Parameters
        ----------
        frame
            A column called id gives the ids, or else the index does, as text. If they repeat, the
            rows are numbered from 1.
        text_column, title_column, label_column
            As in `read_corpus`; what is not given is guessed. All other columns become metadata.

        Returns
        -------
        Corpus
            Its `report` names each guess, and each row that was left out for having no text.
        """
        from clair_engine.corpus.tables.frames import corpus_of_frame

        return corpus_of_frame(frame, text_column, title_column, label_column)

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame with a row per document: id, title, label, URL, metadata and text."""
        *columns, _words = self.table().columns.items()
        renamed = {"text (metadata)" if name == "text" else name: each for name, each in columns}
        return Table(renamed | {"text": [each.text for each in self]}).to_pandas()

    def __eq__(self, other: object) -> bool:
        """Corpora with the same documents and report are equal, however their fields are read."""
        return isinstance(other, Corpus) and (self.documents, self.report) == (other.documents, other.report)

    def __len__(self) -> int:
        return len(self.documents)

    def __iter__(self) -> Iterator[Document]:
        return iter(self.documents)

    @overload
    def __getitem__(self, key: int | str) -> Document: ...
    @overload
    def __getitem__(self, key: slice) -> "Corpus": ...
    def __getitem__(self, key: int | str | slice) -> "Document | Corpus":
        if isinstance(key, slice):
            return made_from(self, self.documents[key])
        return self.documents[key if isinstance(key, int | np.integer) else self.position(key)]

    def __contains__(self, item: object) -> bool:
        return item in self._positions if isinstance(item, str) else item in self.documents

    def __repr__(self) -> str:
        return f"Corpus({counted(len(self), 'document')})"

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """The id of each document, in order."""
        return tuple(document.id for document in self.documents)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {id: position for position, id in enumerate(self.ids)}

    def position(self, id: str) -> int:
        """Where the document with this id stands, from 0.

        Parameters
        ----------
        id
            A document's id. An unknown one is a NotFoundError.

        Returns
        -------
        int
            Its position.
        """
        if not isinstance(id, str):
            raise NotFoundError(f"A document's id is text, such as {(*self.ids[:1], '1')[0]!r}, not {id!r}.")
        if id not in self._positions:
            raise NotFoundError(f"The corpus has no document {id!r}.")
        return self._positions[id]

    def metadata_columns(self) -> dict[str, tuple[Any, ...]]:
        """Each metadata field with its value in every document, None where it is missing."""
        return dict(self._metadata_columns)

    @cached_property
    def _metadata_columns(self) -> dict[str, tuple[Any, ...]]:
        rows = [document.metadata for document in self]
        names = dict.fromkeys(name for row in rows for name in row)
        return {name: tuple([row.get(name) for row in rows]) for name in names}

    @cached_property
    def typed_fields(self) -> Mapping[str, FieldColumn]:
        """Each metadata field, read by its type: see docs/fields.md."""
        columns = self.metadata_columns().items()
        return {name: FieldColumn(str(name), values, self.field_types.get(name)) for name, values in columns}

    def table(self) -> Table:
        """A row per document: id, title, label, URL, metadata, and its words as an index counts them."""
        own = {name: [getattr(each, name) for each in self] for name in ("id", "title", "label", "url")}
        more = {
            f"{name} (metadata)" if name in own else name: keyed(column.values, column.sort_keys)
            for name, column in self.typed_fields.items()
        }
        taken = any(str(name).lower() == "words" for name in more)
        return Table({**own, **more, "words (computed)" if taken else "words": _WordCounts(self)})


class _WordCounts(Sequence[int]):
    """Counts a document's words only when they are asked for, since a table's first rows often suffice."""

    def __init__(self, corpus: Corpus) -> None:
        self._texts = [document.text for document in corpus]

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return replace(tokenizer_for(self._texts), keep_numbers=False)

    def __len__(self) -> int:
        return len(self._texts)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[row] for row in range(len(self))[at]]
        return len(self._tokenizer.spans(self._texts[at]))


def _are_within(spans: Sequence[Span], text: str) -> bool:
    ends = [0, *(end for span in spans for end in span), len(text)]
    return ends == sorted(ends) and all(start < end for start, end in spans)


def sentences_of(document: Document, language: str, model: SentenceModel | None = None) -> list[Span]:
    """Where a document's sentences stand: as its file marks them, or else by the rules."""
    return list(document.sentences) or sentence_spans(document.text, language=language, model=model)


def made_from(whole: Corpus, documents: Iterable[Document], report: Iterable[Notice] = ()) -> Corpus:
    """A corpus of some documents of another, or of their parts, whose fields are read in the same way."""
    types = {name: column.type for name, column in whole.typed_fields.items()}
    return Corpus(tuple(documents), tuple(report), types, whole.label_name)


def column_meant(corpus: Corpus, name: str) -> str:
    """The labels answer to the name of the column that they came from too, unless a field has it."""
    return "label" if name == corpus.label_name and name not in corpus.typed_fields else name


def name_of_labels(corpus: Corpus) -> str:
    """What to call the labels in a result."""
    return corpus.label_name if column_meant(corpus, corpus.label_name) == "label" else "label"


def shared_label_name(names: Iterable[str | None]) -> str:
    """The name for labels from several sources, which is theirs if they agree."""
    distinct = set(names)
    return (distinct.pop() if len(distinct) == 1 else None) or "label"


def opening_words(text: str) -> str:
    """The start of a text on one line, to stand as its title."""
    opening = " ".join(text.lstrip()[: 4 * TITLE_LENGTH].split())
    if len(opening) <= TITLE_LENGTH:
        return opening
    return opening[:TITLE_LENGTH].rsplit(" ", 1)[0] + "…"


def with_unique_ids(documents: Sequence[Document]) -> tuple[Document, ...]:
    """The documents, with " (2)", " (3)", ... after each id that an earlier one has."""
    taken = {document.id for document in documents}
    counts: dict[str, int] = {}
    unique = []
    for document in documents:
        id = document.id
        counts[id] = counts.get(id, 0) + 1
        if counts[id] > 1:
            while (fresh := f"{id} ({counts[id]})") in taken:
                counts[id] += 1
            taken.add(fresh)
            document = replace(document, id=fresh)
        unique.append(document)
    return tuple(unique)
