"""The two sides of a comparison as matrices with a row per document: its groups, and its field's values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from clair_engine.compare.inference import mid_ranks
from clair_engine.corpus.corpus import Corpus, name_of_labels
from clair_engine.corpus.fields.column import FieldColumn
from clair_engine.corpus.fields.steps import STEPS, Periods, periods, sensible_step
from clair_engine.errors import OptionError, check_choice
from clair_engine.learn.clustering import Clustering
from clair_engine.names import free_name
from clair_engine.network.communities.communities import Communities
from clair_engine.topics.entries import COLOURS, LEFTOVER_COLOUR
from clair_engine.topics.topics import Topics

MOST_GROUPS = 100  # other than topics; the rest are pooled
MOST_PERIODS = 5000
FEWEST_PERIODS = 6  # that are left when a step is made coarser unasked
BANDS = 8  # into which dates and numbers are cut, to judge how telling they are
SHUFFLES = 5

Groups = Topics | Communities | Clustering | str


class Side(NamedTuple):
    matrix: sparse.csr_matrix
    names: tuple[str, ...]
    colours: tuple[str, ...] = ()
    rest: bool = False  # whether the last one only gathers what the others leave

    def within(self, rows: np.ndarray) -> "Side":
        """For some documents, without the columns that none of them has."""
        matrix = self.matrix[rows]
        return self._replace(matrix=matrix).only(np.flatnonzero(matrix.getnnz(axis=0)))

    def only(self, columns: np.ndarray) -> "Side":
        names = tuple(self.names[each] for each in columns)
        colours = tuple(self.colours[each] for each in columns) if self.colours else ()
        return Side(self.matrix[:, columns], names, colours, self.rest and len(self.names) - 1 in columns)

    def pooled(self, most: int, least_size: int = 1) -> "Side":
        """The commonest columns in their order, and a last one for the documents of all the others."""
        sizes = self.matrix.getnnz(axis=0)
        kept = np.sort(np.argsort(-sizes, kind="stable")[:most])
        kept = kept[sizes[kept] >= least_size]
        others = np.setdiff1d(np.arange(len(sizes)), kept)
        if len(others) < 2 or not len(kept):
            return self if len(others) < 2 else self.pooled(most)
        side, rest = self.only(kept), sparse.csr_matrix(self.matrix[:, others].sum(axis=1)).sign()
        names = (*side.names, free_name(f"{len(others):,} others", side.names))
        colours = (*side.colours, LEFTOVER_COLOUR) if side.colours else ()
        return Side(sparse.hstack([side.matrix, rest], format="csr"), names, colours, True)


def columns_of(corpus: Corpus) -> dict[str, FieldColumn]:
    """The labels, if there are any, and every field that some document has."""
    labels = FieldColumn("label", [document.label for document in corpus])
    columns = {"label": labels if labels.kind == "date" else FieldColumn("label", labels.values, "category")}
    columns = {name: column for name, column in columns.items() if not column.missing.all()}
    for name, column in corpus.typed_fields.items():
        if not column.missing.all():
            columns[free_name(name, columns)] = column
    return columns


def group_side(corpus: Corpus, groups: Groups, columns: dict[str, FieldColumn]) -> tuple[str, Side]:
    """What one of the groups is called, and each document's weight in each. A row sums to 1 or is empty."""
    if isinstance(groups, Topics):
        noun, side = "topic", _topic_side(corpus, groups)
    elif isinstance(groups, Communities):
        names = groups.names or [f"community {number + 1}" for number in range(len(groups))]
        noun, side = "community", _whole_side(corpus, groups.network.nodes, groups.membership, names)
    elif isinstance(groups, Clustering):
        noun, side = "cluster", _whole_side(corpus, groups.ids, groups.membership, groups.names)
    else:
        if groups == "label" and groups not in columns:
            raise OptionError("These documents have no labels. Compare their topics, or a field.")
        check_choice("groups", groups, columns)
        noun = name_of_labels(corpus) if groups == "label" else groups
        side = _coloured(value_side(columns[groups]))
    totals = np.asarray(side.matrix.sum(axis=1)).ravel()
    side.matrix.data /= np.repeat(totals, np.diff(side.matrix.indptr))
    return noun, side


def value_side(column: FieldColumn) -> Side:
    """A field as categories. Dates and numbers stay in their order."""
    rows, codes = column.pairs
    side = Side(_marked(rows, codes, len(column.values), len(column.categories)), tuple(column.categories))
    if not column.is_continuous:
        return side
    sizes = np.zeros(len(side.names))
    sizes[codes] = column.numbers[rows]
    return side.only(np.argsort(sizes, kind="stable"))


def period_side(column: FieldColumn, rows: np.ndarray, step: str, groups: int) -> tuple[Periods, Side]:
    """Some documents by period. An automatic step is coarse enough for the shares to be steady."""
    if len(rows) < len(column.values):
        column = FieldColumn(column.name, [column.values[row] for row in rows.tolist()], column.type)
    found = periods(column, sensible_step(column) if step == "auto" else step)
    for coarser in STEPS[STEPS.index(found.step) + 1 :] if step == "auto" else ():
        wider = periods(column, coarser)
        each = len(rows) / len(found.names)
        fewest = FEWEST_PERIODS if each >= 2 else 3  # with one document in a period, every share is 0 or 1
        if each >= 10 * max(groups, 3) or len(wider.names) < fewest:
            break
        found = wider
    if len(found.names) > MOST_PERIODS:
        raise OptionError(
            f"By {found.step}, {column.name!r} has {len(found.names):,} periods, and at most "
            f"{MOST_PERIODS:,} can be compared. Choose a longer step."
        )
    matrix = _marked(np.arange(len(rows)), found.codes, len(rows), len(found.names))
    return found, Side(matrix, tuple(found.names))


def most_telling(weights: sparse.csr_matrix, rows: np.ndarray, columns: dict[str, FieldColumn]) -> str:
    """The field that tells most about the groups of some documents, beyond what chance would."""
    if not columns:
        raise OptionError(
            "There is nothing to compare by: these documents have no other labels or fields, such as a date."
        )
    return max(columns, key=lambda name: _excess_information(weights, rows, columns[name]))


def _excess_information(weights: sparse.csr_matrix, rows: np.ndarray, column: FieldColumn) -> float:
    """Mutual information less its mean over shuffles, times the share of documents that have the field."""
    if column.kind == "text":
        return -3.0
    known = rows[~np.isnan(column.numbers[rows]) if column.is_continuous else ~column.missing[rows]]
    if column.is_continuous:
        bands = ((mid_ranks(column.numbers[known]) / max(len(known), 1) + 0.5) * BANDS).astype(int)
        holds = _marked(np.arange(len(known)), bands, len(known), BANDS)
    else:
        holds = value_side(column).within(known).pooled(30).matrix
    if np.count_nonzero(holds.getnnz(axis=0)) < 2:
        return -2.0
    weights = weights[known]
    counts = (weights.T @ holds).toarray()
    if max(np.count_nonzero(counts, axis=axis).max() for axis in (0, 1)) == 1 and not column.is_continuous:
        return -1.0  # only the groups under another name
    random = np.random.default_rng(0)
    chance = [(weights.T @ holds[random.permutation(len(known))]).toarray() for _ in range(SHUFFLES)]
    return float(_information(counts) - np.mean(list(map(_information, chance)))) * len(known) / len(rows)


def _information(counts: np.ndarray) -> float:
    joint = counts / counts.sum()
    apart, seen = np.outer(joint.sum(axis=1), joint.sum(axis=0)), joint > 0
    return float((joint[seen] * np.log(joint[seen] / apart[seen])).sum())


def _topic_side(corpus: Corpus, topics: Topics) -> Side:
    mix = topics.document_mix.tocoo()
    side = Side(
        _placed(corpus, topics.corpus.ids, mix.row, mix.col, mix.data, len(topics)),
        topics.names,
        tuple(topic.colour for topic in topics),
        topics[-1].leftover,
    )
    return side.only(np.flatnonzero([not topic.hidden for topic in topics]))


def _whole_side(corpus: Corpus, ids: Sequence[object], membership: np.ndarray, names: Sequence[str]) -> Side:
    matrix = _placed(corpus, ids, np.arange(len(ids)), membership, np.ones(len(ids)), len(names))
    return _coloured(Side(matrix, tuple(names)), least_size=2)


def _coloured(side: Side, least_size: int = 1) -> Side:
    colours = tuple(COLOURS[number % len(COLOURS)] for number in range(len(side.names)))
    return side._replace(colours=colours).pooled(MOST_GROUPS, least_size)


def _placed(
    corpus: Corpus,
    ids: Sequence[object],
    rows: np.ndarray,
    groups: np.ndarray,
    weights: np.ndarray,
    count: int,
) -> sparse.csr_matrix:
    """Weights whose rows stand for these ids, rearranged to follow the corpus."""
    positions: dict[object, int] = {id: position for position, id in enumerate(corpus.ids)}
    places = np.array([positions.get(id, -1) for id in ids], np.int64)[rows]
    known = (places >= 0) & (weights > 0)
    if not known.any():
        raise OptionError("These groups are not groups of this corpus's documents.")
    return sparse.csr_matrix((weights[known], (places[known], groups[known])), (len(corpus), count), float)


def _marked(rows: np.ndarray, columns: np.ndarray, height: int, width: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape=(height, width)).sign()
