"""How counts become weights: the variants of TF and IDF, and saved IDF tables."""

import json
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from clair_engine.errors import FileError, OptionError, check_choice, check_range
from clair_engine.files import PathLike
from clair_engine.io.decoding import read_text
from clair_engine.io.delimited import parse_delimited
from clair_engine.text.tokens import Tokenizer


def smooth_idf(frequencies: np.ndarray, documents: int) -> np.ndarray:
    return np.log((documents + 1) / (frequencies + 0.5))


class IdfVariant(NamedTuple):
    label: str
    weigh: Callable[[np.ndarray, int], np.ndarray]  # of document frequencies and the number of documents


IDF_VARIANTS = {
    "smooth": IdfVariant("Smooth: ln((N + 1) / (df + 0.5))", smooth_idf),
    "textbook": IdfVariant("Textbook: ln(N / df)", lambda df, n: np.log(n / df)),
    "poisson": IdfVariant("Poisson: −log2(1 − exp(−df / N))", lambda df, n: -np.log2(-np.expm1(-df / n))),
    "none": IdfVariant("None: 1", lambda df, n: np.ones_like(df, dtype=np.float64)),
}
IDF_LABELS = {name: variant.label for name, variant in IDF_VARIANTS.items()}
LARGEST_IDF = 1e6
HEADER_LINES = 20
BLOCK_ROWS = 50_000

_PADDING = ' \t,;|"'
_PAIR = re.compile(rf"([^{_PADDING}]+)[{_PADDING}]+([^{_PADDING}]+(?:,\d+)?)")
_WITH_COLON = re.compile(r"(\S+?)\s*:\s*([\d.,eE+-]+)")  # as Clairlib prints its tables


@dataclass(frozen=True)
class Weighting:
    """The weighting options that an index was built with; see `build_index`."""

    idf: str = "smooth"
    sublinear_tf: bool = False
    min_documents: int = 1
    max_share: float = 1.0

    def __post_init__(self) -> None:
        check_choice("idf", self.idf, IDF_VARIANTS)
        check_range("min_documents", self.min_documents, 1)
        if not 0 < self.max_share <= 1:
            raise OptionError(f"max_share must be above 0 and at most 1, not {self.max_share}.")


def tf_weights(weighting: Weighting, counts: np.ndarray) -> np.ndarray:
    """The weight of counts of 1 or more."""
    return 1 + np.log(counts) if weighting.sublinear_tf else counts.astype(np.float64)


def idf_weights(weighting: Weighting, frequencies: np.ndarray, documents: int) -> np.ndarray:
    """The IDF of document frequencies of 1 or more."""
    return np.asarray(IDF_VARIANTS[weighting.idf].weigh(frequencies, documents))


def within_limits(weighting: Weighting, frequencies: np.ndarray, documents: int) -> np.ndarray:
    """Whether document frequencies are neither too low nor too high for a term to have weight."""
    return (frequencies >= weighting.min_documents) & (frequencies / documents <= weighting.max_share)


def unit_rows(pattern: sparse.csr_matrix, weights: np.ndarray) -> sparse.csr_matrix:
    """A matrix with these weights in place of its entries, and each row that has any scaled to length 1."""
    rows = sparse.csr_matrix((weights, pattern.indices.copy(), pattern.indptr.copy()), pattern.shape)
    rows.eliminate_zeros()
    owners = row_numbers(rows)
    rows.data /= np.sqrt(np.bincount(owners, rows.data**2))[owners]
    return rows


def by_blocks(
    weigh: Callable[[sparse.csr_matrix], sparse.csr_matrix], counts: sparse.csr_matrix
) -> sparse.csr_matrix:
    """`weigh(counts)`, some rows at a time, since weighing needs several times the memory of its result."""
    if counts.shape[0] <= BLOCK_ROWS:
        return weigh(counts)
    starts = range(0, counts.shape[0], BLOCK_ROWS)
    return sparse.vstack([weigh(counts[start : start + BLOCK_ROWS]) for start in starts], "csr")


def row_numbers(rows: sparse.csr_matrix) -> np.ndarray:
    """The row of each stored entry."""
    return np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))


def read_idf_table(path: PathLike, tokenizer: Tokenizer) -> dict[str, float]:
    """The IDF of each word in a saved term table, or in lines of a word and a number."""
    text = read_text(path)
    rows = _json_rows(path, text) if text.lstrip().startswith("[") else _text_rows(path, text)
    table: dict[str, float] = {}
    for line, word, number in rows:
        if not word:
            raise FileError(path, "this row has no term", line)
        try:
            idf = float(number.replace(",", "."))
        except ValueError:
            idf = math.nan
        if not 0 <= idf <= LARGEST_IDF:
            cause = f"the IDF of {word[:40]!r} is {number[:40]!r}, not a number from 0 to {LARGEST_IDF:,.0f}"
            raise FileError(path, cause, line)
        word = tokenizer.normalise(word)
        table[word] = min(idf, table.get(word, idf))
    if not table:
        raise FileError(path, "this IDF table holds no terms")
    return table


def _json_rows(path: PathLike, text: str) -> list[tuple[int | None, str, str]]:
    try:
        return [(None, str(row["term"]), str(row["idf"])) for row in json.loads(text)]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise FileError(path, "this is not a JSON list of records with 'term' and 'idf'") from error


def _text_rows(path: PathLike, text: str) -> Iterator[tuple[int | None, str, str]]:
    rows = parse_delimited(text, path).rows
    for header, row in enumerate(rows[:HEADER_LINES]):
        names = [cell.lower().replace("word", "term") for cell in _cells(row.cells)]
        if "term" in names and "idf" in names:
            for line, cells in rows[header + 1 :]:
                record = dict(zip(names, _cells(cells), strict=False))
                yield line, record.get("term", ""), record.get("idf", "")
            return
    for line, words in enumerate(text.split("\n"), 1):
        if pair := _WITH_COLON.fullmatch(words.strip(_PADDING)) or _PAIR.fullmatch(words.strip(_PADDING)):
            yield line, pair[1], pair[2]
        elif words.strip(_PADDING):
            raise FileError(path, "expected a word and its IDF, or columns named 'term' and 'idf'", line)


def _cells(cells: list[str]) -> list[str]:
    """A row that had no separator is cut at its spaces."""
    return cells if len(cells) > 1 else cells[0].split()
