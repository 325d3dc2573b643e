"""Finding the files of a source, reading each, and putting their documents together."""

import os
import posixpath
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from clair_engine.corpus.corpus import Corpus, Document, Notice, shared_label_name, with_unique_ids
from clair_engine.corpus.extraction.articles import told_once
from clair_engine.corpus.fields.file_names import NamePattern, guess_pattern
from clair_engine.corpus.format import Contents, Options
from clair_engine.corpus.formats import all_formats
from clair_engine.corpus.formats.file_list import listed_paths
from clair_engine.corpus.formats.mead import cluster_paths
from clair_engine.corpus.importing.clairlib_roots import pages_of_roots
from clair_engine.corpus.importing.descriptions import find_descriptions
from clair_engine.corpus.importing.detection import (
    check_suffix,
    left_out_notices,
    may_be_misnamed,
    read_file,
    suffix_of,
)
from clair_engine.corpus.importing.sources import Entry, find_files
from clair_engine.corpus.tables.columns import MANIFEST
from clair_engine.errors import FileError, OptionError, check_choice
from clair_engine.files import PathLike
from clair_engine.io.decoding import codec_name
from clair_engine.progress import Progress, report, stage, track

Source = PathLike | Sequence[PathLike]

_COMPANION = re.compile(r"qry|quer(y|ies)|qrel|readme|\.(rel|bln|que)$|^(topics|common_words|cite\.info)")
_OWN_FOLDERS = {("mead", "docsent"), ("mail", "cur"), ("mail", "new")}  # a layout's own, so no labels
_SPLIT = re.compile(r"(?<![a-z])(train|test|dev|validation)(?:ing)?(?![a-z])")


def gather(
    source: Source, options: Options, pattern: str | None, progress: Progress, enough: int | None = None
) -> tuple[Corpus, list[Contents], int, str | None]:
    """The corpus, what each file held, how many files were found, and the pattern of their names."""
    notices: list[Notice] = []
    paths, options = _paths(source, _checked(options), notices)
    entries = find_files(paths, notices, stage(progress, 0.0, 0.3))
    if not options.first_rules:
        entries = pages_of_roots(entries, paths[0].absolute().name, notices)
    if len(paths) > 1 and options.format == "mead":  # a cluster has an order of its own
        order = {path.name: position for position, path in enumerate(paths)}
        entries.sort(key=lambda entry: order.get(entry.id, 0))
    files = _read_files(entries, options, notices, stage(progress, 0.3, 0.95), enough)
    files = _without_companions(files, notices)
    descriptions = find_descriptions(files, {entry.id for entry in entries}, options)
    files = [file for file in files if file.id not in descriptions]
    exported = any(each.is_export for each in descriptions.values())  # its table has all the fields
    may_guess = pattern is None and not (exported or options.first_rules)
    if may_guess and not all(file.format.many_documents for file in files):
        pattern = guess_pattern([entry.id for entry in entries], paths[0].absolute().name)
    if pattern:
        files = _with_name_fields(files, pattern, notices)
    documents: list[Document] = []
    for file in track(files, stage(progress, 0.95, 1.0), "Labelling documents"):
        notices += file.notices
        documents += _placed(file, len(files) > 1)
    notices += left_out_notices(files, paths[0].name)
    if not (descriptions or options.first_rules):
        notices += _unused_choices(files, options, paths[0].name)
    for id, description in descriptions.items():
        documents = description.applied_to(documents)
        notices.append(Notice(id, "taken as the titles, labels and metadata of the files", skipped=False))
    empty = [document.id for document in documents if not document.text or document.text.isspace()]
    if len(empty) == len(documents):
        raise _nothing_read(paths, entries, notices, len(empty))
    notices += [Notice(id, "the document has no text", skipped=False) for id in empty]
    unique = with_unique_ids(documents)
    renamed = ((old.id, new.id) for old, new in zip(documents, unique, strict=True) if old is not new)
    notices += [Notice(old, f"this id was taken, so it became {new!r}", False) for old, new in renamed]
    label_name = shared_label_name(
        each.columns.label if each.columns else None for each in files if each.documents
    )
    corpus = Corpus(unique, tuple(told_once(notices)), label_name=label_name)
    return corpus, files, len(entries), pattern or None


def _unused_choices(files: list[Contents], options: Options, source: str) -> list[Notice]:
    columns = {"text": options.text_column, "title": options.title_column, "label": options.label_column}
    of_tables = {f"{role} column": name for role, name in columns.items()}
    has_table = any(file.columns or file.shape.separator or file.shape.sheets for file in files)
    unused = {} if has_table else of_tables | {"separator": options.shape.separator}
    if not any(file.shape.sheets for file in files):
        unused["sheet"] = options.shape.sheet
    names = ", ".join(name for name, given in unused.items() if given)
    return [Notice(source, f"the choice of {names} has no effect here", False, True)] if names else []


def _with_name_fields(files: list[Contents], pattern: str, notices: list[Notice]) -> list[Contents]:
    """What a file says of itself wins over what its name says."""
    shape, named = NamePattern(pattern), []
    found = [shape.fields(file.id) for file in files]
    if files and not any(found):
        notices.append(Notice(files[0].id, f"no file's name has the shape {pattern}", skipped=False))
    for file, fields in zip(files, found, strict=True):
        documents = [replace(each, metadata={**fields, **each.metadata}) for each in file.documents]
        named.append(replace(file, documents=documents))
    return named


def _checked(options: Options) -> Options:
    if options.encoding:
        codec_name(options.encoding)
    if (separator := options.shape.separator) in ("\\t", "tab"):  # a shell makes a real tab hard to type
        options = replace(options, shape=replace(options.shape, separator="\t"))
    elif separator is not None and not re.fullmatch(r'[^"\r\n\0]', separator):
        raise OptionError(f"The separator must be one character, such as a comma, not {separator!r}.")
    if options.format is None:
        return options
    check_choice("format", options.format.lower(), all_formats())
    return replace(options, format=options.format.lower())


def _paths(source: Source, options: Options, notices: list[Notice]) -> tuple[list[Path], Options]:
    """The paths given, or those named in a list of files or a MEAD cluster, and how to read them."""
    given = [source] if isinstance(source, str | os.PathLike) else source
    if not isinstance(given, Iterable) or not (given := list(given)):
        raise OptionError("The source must be a path, or a list of at least one.")
    for each in given:
        if not isinstance(each, str | os.PathLike) or not os.fspath(each) or "\0" in os.fspath(each):
            raise OptionError(f"{each!r} is not a path. For texts in memory, use Corpus.from_texts.")
        if re.match(r"https?://", str(each)):
            raise OptionError(f"{each} is a web address, not a path; crawl or download it instead.")
    paths = [Path(os.path.expanduser(each)) for each in given]  # noqa: PTH111  (Path raises on "~name")
    if options.format == "list":
        named, format = [path for listing in paths for path in listed_paths(listing)], None
    elif len(paths) == 1 and paths[0].suffix.lower() == ".cluster" and paths[0].is_file():
        named, format = cluster_paths(paths[0]), "mead"
    else:
        return paths, options
    present = {path: os.path.exists(path) for path in named}  # noqa: PTH110  (Path raises on long names)
    if not any(present.values()):
        raise FileError(paths[0], "it names no file that exists")
    notices += [Notice(str(path), "there is no such file or folder") for path in present if not present[path]]
    return [path for path in present if present[path]], replace(options, format=format)


def _read_files(
    entries: list[Entry], options: Options, notices: list[Notice], progress: Progress, enough: int | None
) -> list[Contents]:
    files: list[Contents] = []
    count = 0
    for done, entry in enumerate(entries):
        report(progress, done / len(entries), "Reading files")
        suffix = suffix_of(entry.id)
        if suffix == ".cluster" or (enough and count >= enough and not entry.id.endswith(MANIFEST)):
            continue
        try:
            told_by_content = may_be_misnamed(entry.id) and not (options.format or options.first_rules)
            if (len(entries) > 1 or not options.format) and not told_by_content:
                check_suffix(entry.id)
            has_columns = options.text_column is not None or options.shape.separator
            as_table = len(entries) == 1 and has_columns and not options.format and suffix in (".txt", "")
            within = stage(progress, done / len(entries), (done + 1) / len(entries))
            manner = replace(options, format="csv") if as_table else options
            files.append(read_file(entry.id, entry.read(within), manner, within))
            count += 0 if _COMPANION.search(entry.id.lower()) else len(files[-1].documents)
        except FileError as error:
            if len(entries) == 1:
                raise FileError(entry.source, error.cause, error.line) from error
            notices.append(Notice(f"{entry.id}, line {error.line}" if error.line else entry.id, error.cause))
    return files


def _without_companions(files: list[Contents], notices: list[Notice]) -> list[Contents]:
    """Leave out the queries, judgements and notes that come with a test collection."""
    if not any(file.format.has_queries for file in files):
        return files
    kept = [file for file in files if not _COMPANION.search(posixpath.basename(file.id).lower())]
    if not any(file.format.has_queries for file in kept):
        return files
    reason = "by its name, this holds the collection's queries, judgements or notes"
    ids = {file.id for file in kept}
    notices += [Notice(file.id, reason) for file in files if file.id not in ids]
    return kept


def _placed(file: Contents, among_others: bool) -> Iterable[Document]:
    """A file's documents, with the label and metadata that its folders give."""
    *folders, _ = file.id.split("/")
    if folders and (file.format.name, folders[-1]) in _OWN_FOLDERS:
        folders.pop()
    label = folders[-1] if folders else None
    place = {"folder": "/".join(folders[:-1])} if len(folders) > 1 else {}
    if split := _SPLIT.search(place.get("folder", "").lower()):
        place["split"] = split[1]
    numbered = among_others and file.format.local_ids
    if among_others and file.format.many_documents:
        place["file"] = file.id
    if not (label or place):
        return file.documents
    return (
        Document(
            f"{file.id}#{each.id}" if numbered else each.id,
            each.title,
            each.text,
            each.label or label,
            each.url,
            {**place, **each.metadata},
            each.html,
            each.links,
            each.sentences,
        )
        for each in file.documents
    )


def _nothing_read(paths: list[Path], entries: list[Entry], notices: list[Notice], empty: int) -> FileError:
    skipped = [f"{notice.source}: {notice.reason}" for notice in notices if notice.skipped]
    if skipped:
        more = f"; and {len(skipped) - 3:,} more" if len(skipped) > 3 else ""
        return FileError(paths[0], f"no text could be read ({'; '.join(skipped[:3])}{more})")
    if empty > 1:
        return FileError(paths[0], f"all {empty:,} documents are empty")
    return FileError(paths[0], "there is no text in it" if entries else "there are no files in it")
