"""Labelled rows of numbers: what learners work on, and what SVM-light and ARFF files hold."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from clair_engine.arguments import checked
from clair_engine.errors import FileError, OptionError
from clair_engine.files import PathLike
from clair_engine.names import counted
from clair_engine.table import Table, plain
from clair_engine.value import Value

LARGEST_VALUE = 1e30  # squares stay finite, and trees work in single precision


class FeatureVectors(Value):
    """A sparse row of named numbers per example, with its id and label (None if it has none).

    >>> vectors = FeatureVectors.from_records([{"length": 3}, {"rgb": [0, 1, 2]}], ["a", "b"])
    >>> vectors.names, vectors.matrix.toarray().tolist()
    (('length', 'rgb1', 'rgb2', 'rgb3'), [[3.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 2.0]])
    """

    ids: tuple[str, ...]
    labels: tuple[str | None, ...]
    names: tuple[str, ...]
    offsets: np.ndarray  # row r is columns[offsets[r] : offsets[r + 1]], with the same span of values
    columns: np.ndarray
    values: np.ndarray

    def _check(self) -> None:
        if not (
            len(self.ids) == len(self.labels) == len(self.offsets) - 1
            and (self.offsets[0], self.offsets[-1]) == (0, len(self.columns))
            and len(self.values) == len(self.columns)
            and (np.diff(self.offsets) >= 0).all()
            and ((self.columns >= 0) & (self.columns < len(self.names))).all()
        ):
            raise OptionError("The parts of these feature vectors do not fit together.")
        if len(set(self.names)) < len(self.names):
            raise OptionError(f"Two features are called {Counter(self.names).most_common(1)[0][0]!r}.")
        if not (np.abs(self.values) <= LARGEST_VALUE).all():
            raise OptionError(f"Feature values must be numbers within ±{LARGEST_VALUE:g}.")

    @classmethod
    @checked
    def from_records(
        cls, records: Iterable[Mapping[str, Any]], labels: Iterable[object] | None = None
    ) -> "FeatureVectors":
        """A row per mapping of feature names to values, with the features in name order.

        A list `f` becomes `f1`, `f2`, ...; a mapping gives `f.key` for each key; a string `s`
        gives the feature `f=s` the value 1; None counts as 0.

        Parameters
        ----------
        records
            The features of each example.
        labels
            The label of each, if they have any.

        Returns
        -------
        FeatureVectors
            The rows, with the ids 1, 2, 3...
        """
        rows = [dict(_numbers_of(record, number)) for number, record in enumerate(records, 1)]
        labels = [None] * len(rows) if labels is None else list(labels)
        if len(labels) != len(rows):
            raise OptionError(f"There are {len(rows):,} records but {len(labels):,} labels.")
        names = sorted({name for row in rows for name in row})
        places = {name: place for place, name in enumerate(names)}
        matrix = sparse_rows(
            [{places[name]: value for name, value in row.items()} for row in rows], len(names)
        )
        ids = [str(number) for number in range(1, len(rows) + 1)]
        return vectors_of(matrix, ids, [None if label is None else str(label) for label in labels], names)

    @classmethod
    @checked
    def from_matrix(
        cls, matrix: Any, labels: Iterable[object] | None = None, names: Iterable[object] | None = None
    ) -> "FeatureVectors":
        """A row per example and a column per feature, as scikit-learn has them.

        Parameters
        ----------
        matrix
            A SciPy matrix, a NumPy array or a DataFrame of numbers.
        labels
            The label of each row, if they have any.
        names
            The name of each column; by default 1, 2, 3... or a DataFrame's own.

        Returns
        -------
        FeatureVectors
            The rows, with the ids 1, 2, 3...
        """
        try:
            given = matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=np.float64)
            rows = sparse.csr_matrix(given, dtype=np.float64, copy=True)
        except (TypeError, ValueError) as error:
            raise OptionError(f"matrix must be rows of numbers: {error}.") from error
        rows.sum_duplicates()
        height, width = rows.shape
        classes = [None] * height if labels is None else [plain(label) for label in labels]
        columns = list(getattr(matrix, "columns", range(1, width + 1)) if names is None else names)
        if (len(classes), len(columns)) != (height, width):
            raise OptionError(f"This matrix needs {counted(height, 'label')} and {counted(width, 'name')}.")
        ids = [str(number) for number in range(1, height + 1)]
        return vectors_of(
            rows, ids, [None if c is None else str(c) for c in classes], list(map(str, columns))
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"FeatureVectors({counted(len(self), 'example')}, {counted(len(self.names), 'feature')})"

    @cached_property
    def matrix(self) -> sparse.csr_matrix:
        """A row per example and a column per feature."""
        parts = self.values.astype(np.float64), self.columns.copy(), self.offsets.copy()
        return sparse.csr_matrix(parts, shape=(len(self), len(self.names)))

    def table(self) -> Table:
        """A row per value that is not zero."""
        rows = np.repeat(np.arange(len(self)), np.diff(self.offsets)).tolist()
        return Table(
            {
                "id": [self.ids[row] for row in rows],
                "label": [self.labels[row] for row in rows],
                "feature": [self.names[column] for column in self.columns.tolist()],
                "value": self.values,
            }
        )


def vectors_of(
    matrix: sparse.spmatrix, ids: Iterable[str], labels: Iterable[str | None], names: Iterable[str]
) -> FeatureVectors:
    rows = sparse.csr_matrix(matrix, dtype=np.float64, copy=True)
    rows.eliminate_zeros()
    rows.sort_indices()
    return FeatureVectors(tuple(ids), tuple(labels), tuple(names), rows.indptr, rows.indices, rows.data)


def sparse_rows(rows: Sequence[Mapping[int, float]], width: int) -> sparse.csr_matrix:
    """A matrix from a mapping of column to value per row."""
    values = np.fromiter((value for row in rows for value in row.values()), np.float64)
    columns = np.fromiter((column for row in rows for column in row), np.int32)
    return sparse.csr_matrix((values, columns, np.cumsum([0, *map(len, rows)])), shape=(len(rows), width))


def entries(vectors: FeatureVectors, row: int) -> list[tuple[int, str]]:
    """A row's columns, with their values as text that reads back exactly."""
    span = slice(vectors.offsets[row], vectors.offsets[row + 1])
    values = (repr(value).removesuffix(".0") for value in vectors.values[span].tolist())
    return list(zip(vectors.columns[span].tolist(), values, strict=True))


def parse_value(text: str, path: PathLike, line: int, expected: str = "a number") -> float:
    with suppress(ValueError):
        if abs(value := float(text)) <= LARGEST_VALUE:
            return value
    raise FileError(path, f"expected {expected} but found {text[:40]!r}", line)


def directions(points: np.ndarray) -> np.ndarray:
    """Scale each dense row to length 1; a row of zeros stays so."""
    lengths = np.linalg.norm(points, axis=1, keepdims=True)
    return points / np.where(lengths > 0, lengths, 1)


def class_sums(matrix: sparse.csr_matrix, classes: np.ndarray, count: int) -> np.ndarray:
    """The sum of the rows of each class, as a dense row per class."""
    members = (np.ones(len(classes)), (classes, np.arange(len(classes))))
    return (sparse.csr_matrix(members, shape=(count, len(classes))) @ matrix).toarray()


def _numbers_of(record: object, number: int) -> Iterator[tuple[str, float]]:
    if not isinstance(record, Mapping):
        raise OptionError(f"The features of example {number} must map names to values, not be {record!r}.")
    waiting = [(str(name), value) for name, value in record.items()]
    while waiting:
        name, value = waiting.pop()
        if isinstance(value, str):
            yield f"{name}={value}", 1.0
        elif isinstance(value, Mapping):
            waiting += [(f"{name}.{key}", each) for key, each in value.items()]
        elif isinstance(value, Sequence | np.ndarray):
            waiting += [(f"{name}{place}", each) for place, each in enumerate(value, 1)]
        elif isinstance(value, Real | np.bool_) and abs(float(value)) <= LARGEST_VALUE:
            yield name, float(value)
        elif value is not None:
            raise OptionError(f"The feature {name!r} of example {number} is {value!r}, not a usable number.")
