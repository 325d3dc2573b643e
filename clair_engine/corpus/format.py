"""What a format of texts declares, and what its functions are given. The formats are in `formats/`."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from pathlib import Path

from clair_engine.corpus.corpus import Corpus, Document, Notice
from clair_engine.corpus.tables.columns import Choice, Columns
from clair_engine.corpus.tables.records import Records, Shape
from clair_engine.io.decoding import Decoded, detect
from clair_engine.progress import Progress

OPENING_BYTES = 2000


class Evidence(IntEnum):
    """How plainly a file is of some format. The format with the strongest evidence reads it."""

    NONE = 0
    SHARED_SUFFIX = 1  # one that files of many formats have, such as .txt or .xml
    HINT = 2  # content that a more particular format may have too
    OPENING = 3  # it begins as this format does
    SUFFIX = 4
    SIGNATURE = 5  # content that leaves no doubt, even under another format's suffix


@dataclass(frozen=True)
class Sample:
    """A file whose format is to be told. Every format sees every file, so each look must be quick."""

    suffix: str  # in lower case, with its dot
    data: bytes

    @cached_property
    def opening(self) -> str:
        """The first lines, in which ASCII is right whatever the encoding."""
        start = self.data[:OPENING_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
        return start.decode("latin-1").replace("\r", "\n")


def opens_with(pattern: str, evidence: Evidence = Evidence.OPENING) -> Callable[[Sample], Evidence]:
    """Recognises the files whose opening matches a regular expression."""
    compiled = re.compile(pattern)
    return lambda sample: evidence if compiled.match(sample.opening) else Evidence.NONE


@dataclass(frozen=True)
class Options:
    """How to read: the arguments of `read_corpus`, and how many rows a preview needs."""

    format: str | None = None
    text_column: Choice | Sequence[str | int] = None
    title_column: Choice = None
    label_column: Choice = None
    encoding: str | None = None
    main_text: bool = False
    shape: Shape = field(default_factory=Shape)
    limit: int | None = None
    declared: str | None = None
    quotations: bool = True
    signatures: bool = True
    articles: bool | None = None
    first_rules: bool = False  # recognise only what release 1 did


@dataclass
class Contents:
    """What one file held, and how it was read. `table` is kept if it may describe other files."""

    id: str
    format: "Format"
    documents: list[Document] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    encoding: str | None = None
    columns: Columns | None = None
    shape: Shape = field(default_factory=Shape)
    table: Records | None = None
    left_out: Counter[str] = field(default_factory=Counter)  # by kind; told once for all the files


@dataclass(frozen=True)
class File:
    """A file to read. Its reader records in `contents` how it was read."""

    id: str
    data: bytes
    options: Options
    contents: Contents
    progress: Progress = None
    url: str | None = None  # if it was downloaded

    def text(self, decoded: Decoded | None = None) -> str:
        """The bytes as text, with a note of their encoding. A format that states its own gives `decoded`."""
        if decoded is None:
            decoded = detect(self.data, self.id, self.options.encoding, self.options.declared)
        self.contents.encoding = decoded.encoding
        if decoded.caveat:
            self.contents.notices.append(Notice(self.id, decoded.caveat, skipped=False))
        return decoded.text


@dataclass(frozen=True)
class Export:
    """A corpus to write. Going through `documents`, which can be done once, reports the progress."""

    corpus: Corpus
    documents: Iterable[Document]
    name: str  # that the file or folder will have
    language: str


@dataclass(frozen=True)
class Writer:
    """A way to write a corpus. Without a suffix, `write` is given an empty folder to fill."""

    name: str
    description: str
    suffix: str
    write: Callable[[Path, Export], None]


@dataclass(frozen=True, kw_only=True)
class Format:
    """All that Clair knows of a format.

    `read` gives the documents of a file, and a Notice for whatever it skips or assumes; it raises a
    FileError if it can read nothing. A format with neither suffixes nor `recognise` is used only on request.
    """

    name: str
    description: str
    read: Callable[[File], Iterable[Document | Notice]]
    suffixes: tuple[str, ...] = ()  # no two formats may have the same one
    suffix_evidence: Evidence = Evidence.SUFFIX
    recognise: Callable[[Sample], Evidence] | None = None
    recognise_document: Callable[[Document], bool] | None = None  # in what another format read as one text
    media_types: tuple[str, ...] = ()  # only a format that has some is used for downloads
    writers: tuple[Writer, ...] = ()
    position: int = 100  # in lists, and among formats with equal evidence
    many_documents: bool = False  # so among other files, each document is told the file that it came from
    local_ids: bool = False  # ids, such as row numbers, that need the file's name to be unique
    has_queries: bool = False  # it comes with files of queries and judgements, which are left out
    reports_progress: bool = False  # or else its documents are counted as they come

    def evidence(self, sample: Sample) -> Evidence:
        by_name = self.suffix_evidence if sample.suffix in self.suffixes else Evidence.NONE
        return max(by_name, self.recognise(sample)) if self.recognise else by_name
