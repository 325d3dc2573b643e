"""New corpora from the whole documents of old ones: filtered, sampled and merged."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Annotated, Any

import numpy as np
import regex

from clair_engine.arguments import random_numbers
from clair_engine.corpus.corpus import (
    Corpus,
    Document,
    Notice,
    made_from,
    name_of_labels,
    shared_label_name,
    with_unique_ids,
)
from clair_engine.corpus.fields.column import FieldColumn
from clair_engine.corpus.fields.conditions import meeting, several
from clair_engine.corpus.fields.editing import reconciled
from clair_engine.corpus.labelling import as_label, check_known
from clair_engine.errors import OptionError, check_range
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, track
from clair_engine.value import operation

PATTERN_SECONDS = 1.0
MAX_REPEATS = 100_000


@operation
def filter_corpus(
    corpus: Corpus,
    *,
    pattern: Annotated[str | None, Option("Contain", unset="")] = None,
    address: Annotated[str | None, Option("Have in their address", unset="")] = None,
    literal: Annotated[bool, Option("Plain text")] = False,
    case_sensitive: Annotated[bool, Option("Match upper and lower case")] = False,
    labels: Collection[str | None] | None = None,
    metadata: Mapping[str, Any] | None = None,
    documents: Collection[str] | None = None,
    invert: Annotated[bool, Option("Leave out the matches")] = False,
    progress: Progress = None,
) -> Corpus:
    """The documents that meet every condition given, in their order.

    Parameters
    ----------
    corpus
        The documents to choose from.
    pattern
        Something to find anywhere in the text: a regular expression, unless it is to be read as plain
        text.
    address
        Something to find in the web address, or in the id of a document that has none, such as a file's
        path. It is read as the pattern is.
    literal
        Read the pattern as plain text. In a regular expression, a|b is either a or b.
    case_sensitive
        Tell Bush from bush.
    labels
        The labels to keep; None among them is no label.
    metadata
        For each field, a value, a list of values, or a range such as {"min": 1990, "max": 1999}.

        Values are compared by the field's type. A year or a month stands for all of it, so a range that
        ends at "1993-09" includes September. A list matches if any of its items does.
    documents
        The ids to keep.
    invert
        Leave out the documents that meet the conditions, and keep the others.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Corpus
        The documents kept.

    Examples
    --------
    >>> filter_corpus(Corpus.from_texts(["Red fox.", "Blue hen."]), pattern="fox|wolf").ids
    ('1',)
    """
    tests: list[Callable[[Document], bool]] = []
    if documents is not None:
        positions = {corpus.position(id) for id in several(documents)}
        tests.append(lambda document: corpus.position(document.id) in positions)
    if labels is not None:
        wanted = {as_label(label) for label in several(labels)}
        check_known("label", wanted - {None}, {document.label for document in corpus})
        tests.append(lambda document: document.label in wanted)
    if metadata:
        fields = dict(corpus.typed_fields)
        if (label_name := name_of_labels(corpus)) != "label":
            fields[label_name] = FieldColumn(label_name, [each.label for each in corpus], "category")
        check_known("metadata field", metadata, fields)
        met = np.all([meeting(fields[name], each) for name, each in metadata.items()], axis=0)
        tests.append(lambda document: met[corpus.position(document.id)])
    for sought, place in (address, lambda each: each.url or each.id), (pattern, lambda each: each.text):
        if sought is not None:
            tests.append(_pattern_test(regex.escape(sought) if literal else sought, case_sensitive, place))
    tracked = track(corpus, progress, "Filtering documents")
    return made_from(corpus, (each for each in tracked if all(test(each) for test in tests) != invert))


def _pattern_test(
    pattern: str, case_sensitive: bool, place: Callable[[Document], str]
) -> Callable[[Document], bool]:
    # Counted repeats are written out when a pattern is compiled, and nested ones multiply.
    nested = math.prod(int(count) or 1 for count in re.findall(r"[)}]\{([0-9]{1,12})", pattern))
    if nested * max(map(int, re.findall(r"(?<![)}])\{([0-9]{1,12})", pattern)), default=1) > MAX_REPEATS:
        raise OptionError(f"The pattern {pattern!r} repeats more than {MAX_REPEATS:,} times.")
    try:
        compiled = regex.compile(pattern, regex.MULTILINE | (0 if case_sensitive else regex.IGNORECASE))
    except (regex.error, RecursionError, ValueError, KeyError) as error:
        raise OptionError(f"The pattern {pattern!r} is not a regular expression: {error}.") from None

    def found(document: Document) -> bool:
        text = place(document)
        seconds = PATTERN_SECONDS * (1 + len(text) / 5e6)
        try:
            return compiled.search(text, timeout=seconds, concurrent=True) is not None
        except TimeoutError:
            raise OptionError(
                f"The pattern {pattern!r} took too long on {document.id!r}. Avoid repeats within repeats."
            ) from None

    return found


@operation
def sample_corpus(
    corpus: Corpus,
    size: Annotated[int | None, Option("Documents")] = None,
    *,
    percent: Annotated[float | None, Option("Percent", low=0, high=100)] = None,
    by_label: Annotated[bool, Option("Keep each label's share")] = False,
    seed: Seed = 0,
) -> Corpus:
    """So many documents, or such a percentage, drawn without replacement and kept in their order.

    Parameters
    ----------
    corpus
        The documents to draw from.
    size
        How many documents to draw at random.
    percent
        What percentage of the documents to draw, rounded up, in place of a number.
    by_label
        Draw from each label in proportion to its size.

        The shares are rounded by largest remainders.
    seed
        The same seed gives the same sample.

    Returns
    -------
    Corpus
        The documents drawn.

    Examples
    --------
    >>> len(sample_corpus(Corpus.from_texts(list("abcdefghij")), percent=30))
    3
    """
    if (size is None) == (percent is None):
        raise OptionError("Give the sample either a size or a percent.")
    if percent is not None:
        size = math.ceil(round(len(corpus) * percent / 100, 6))
    assert size is not None
    check_range("size", size, 0, len(corpus))
    groups: dict[str | None, list[int]] = {}
    for position in random_numbers(seed).permutation(len(corpus)).tolist():
        groups.setdefault(corpus[position].label if by_label else None, []).append(position)
    shares = [divmod(len(group) * size, len(corpus)) for group in groups.values()]
    spare = size - sum(count for count, _ in shares)
    rounded_up = set(sorted(range(len(shares)), key=lambda group: -shares[group][1])[:spare])
    chosen = (
        position
        for number, group in enumerate(groups.values())
        for position in group[: shares[number][0] + (number in rounded_up)]
    )
    return made_from(corpus, (corpus[position] for position in sorted(chosen)))


@operation
def merge_corpora(corpora: Sequence[Corpus], *, labels: Sequence[str | None] | None = None) -> Corpus:
    """All the documents of several corpora, in order.

    Parameters
    ----------
    corpora
        The corpora to join.
    labels
        For each corpus, a label for all its documents; None leaves theirs as they are.

    Returns
    -------
    Corpus
        An id that is taken gets " (2)" after it, and the report says so.

    Examples
    --------
    >>> merge_corpora([Corpus.from_texts(["Red fox."]), Corpus.from_texts(["Blue hen."])]).ids
    ('1', '1 (2)')
    """
    if not all(isinstance(corpus, Corpus) for corpus in corpora):
        raise OptionError("corpora must be a list of corpora.")
    labels = [None] * len(corpora) if labels is None else list(map(as_label, several(labels)))
    if len(labels) != len(corpora):
        raise OptionError(f"There are {len(corpora):,} corpora but {len(labels):,} labels.")
    corpora, types = reconciled(corpora)
    unique = iter(with_unique_ids([document for corpus in corpora for document in corpus]))
    documents: list[Document] = []
    notices = [notice for corpus in corpora for notice in corpus.report]
    for corpus, label in zip(corpora, labels, strict=True):
        own = list(islice(unique, len(corpus)))
        moved = {old.id: new.id for old, new in zip(corpus, own, strict=True) if old.id != new.id}
        notices += [
            Notice(old, f"this id was taken, so it became {new!r}", False) for old, new in moved.items()
        ]
        documents += (replace(each, label=label) if label else each for each in _relinked(own, moved))
    label_name = "label" if any(labels) else shared_label_name(each.label_name for each in corpora)
    return Corpus(tuple(documents), tuple(notices), types, label_name)


def _relinked(documents: list[Document], moved: dict[str, str]) -> Iterator[Document]:
    """Keep local links pointing at the documents that they meant."""
    for document in documents:
        if moved and document.links and document.url is None:
            links = (replace(link, target=moved.get(link.target, link.target)) for link in document.links)
            document = replace(document, links=tuple(links))
        yield document


@operation
def add_documents(corpus: Corpus, more: Corpus) -> Corpus:
    """A corpus with more documents at its end.

    Parameters
    ----------
    corpus
        The documents so far.
    more
        Those to add. One with the id and text of a document in the corpus is left out.

    Returns
    -------
    Corpus
        To index it, pass the old index as `reuse=` to `build_index`: only the new texts are tokenised.

    Examples
    --------
    >>> add_documents(Corpus.from_texts(["Red fox."]), Corpus.from_texts(["Red fox.", "Blue hen."])).ids
    ('1', '2')
    """
    known = {each.id for each in more if each.id in corpus and corpus[each.id].text == each.text}
    notices = (Notice(id, "the corpus has this document already") for id in more.ids if id in known)
    fresh = tuple(document for document in more if document.id not in known)
    return merge_corpora([corpus, replace(more, documents=fresh, report=(*more.report, *notices))])
