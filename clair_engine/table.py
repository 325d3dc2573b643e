"""Named columns: the one shape in which results reach the window, the command and files."""

import csv
import heapq
import io
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import ClairError, NotFoundError, OptionError, check_range
from clair_engine.files import PathLike, known_suffix, write_text
from clair_engine.names import counted
from clair_engine.progress import Progress, report
from clair_engine.workbook import write_workbook

if TYPE_CHECKING:
    import pandas

Column = Sequence[Any] | np.ndarray

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx")
RUN = 4000  # rows that are handled in one go
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_CHARACTERS = 20, 30, 400  # in a notebook
_CAPITALS = {
    "idf": "IDF",
    "tfidf": "TF-IDF",
    "url": "URL",
    "pagerank": "PageRank",
    "lexrank": "LexRank",
    "pmi": "PMI",
    "dp": "DP",
    "p": "p",
    "p_value": "p",
    "ngram": "N-gram",
    "log_likelihood": "Log-likelihood",
    "self_loops": "Self-loops",
    "ferrer_mean_path": "Ferrer's mean path",
    "watts_strogatz_clustering": "Watts–Strogatz clustering",
}


class Table:
    """Columns of equal length, as arrays or sequences. NaN in an array is an undefined value.

    >>> table = Table({"term": ["fox", "hen"], "count": np.array([1, 2])})
    >>> table.sorted("count", descending=True).records()
    [{'term': 'hen', 'count': 2}, {'term': 'fox', 'count': 1}]
    """

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = dict(columns)
        if len({len(column) for column in self.columns.values()}) > 1:
            raise OptionError("The columns of a table must be equally long.")

    @classmethod
    @checked
    def from_records(cls, records: Iterable[Mapping[str, Any]]) -> "Table":
        """A row per mapping; what one lacks is undefined.

        Parameters
        ----------
        records
            Each maps the names of columns to cells.

        Returns
        -------
        Table
            With its columns in the order in which they first appear.
        """
        rows = list(records)
        names = dict.fromkeys(name for row in rows for name in row)
        return cls({name: [row.get(name) for row in rows] for name in names})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns:
            raise NotFoundError(f"There is no column {name!r}; the columns are {', '.join(self.columns)}.")
        return self.columns[name]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows())

    def __repr__(self) -> str:
        return f"{self.head(10).to_text()}\n[{counted(len(self), 'row')}]"

    def _repr_html_(self) -> str:
        return html_table(self, len(self))

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """The rows as tuples of plain Python values."""
        return zip(*(map(plain, column) for column in self.columns.values()), strict=True)

    def records(self) -> list[dict[str, Any]]:
        """A dict per row."""
        return list(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame with the same columns. This needs pandas, which Clair does not install."""
        try:
            import pandas
        except ImportError as error:
            raise ClairError("This needs pandas. Install it with: pip install pandas") from error
        return pandas.DataFrame(
            {
                name: column if isinstance(column, np.ndarray) else list(map(plain, column))
                for name, column in self.columns.items()
            }
        )

    @checked
    def take(self, rows: Sequence[int] | np.ndarray) -> "Table":
        """The given rows, in the given order.

        Parameters
        ----------
        rows
            Row numbers, from 0.

        Returns
        -------
        Table
            With the same columns.
        """
        rows = np.asarray(rows, dtype=np.intp)
        return Table({name: _taken(column, rows) for name, column in self.columns.items()})

    @checked
    def head(self, count: int = 10) -> "Table":
        """The first so many rows.

        Parameters
        ----------
        count
            How many, at most.

        Returns
        -------
        Table
            With the same columns.
        """
        check_range("count", count, 0)
        return self.take(range(min(count, len(self))))

    def order(self, name: str, *, descending: bool = False) -> np.ndarray:
        """Row numbers sorted by a column: stable, ignoring case, undefined values last.

        Parameters
        ----------
        name
            The column to sort by.
        descending
            Put the greatest first.

        Returns
        -------
        numpy.ndarray
            Each row's number once, as `take` wants them.
        """
        column = self[name]
        if isinstance(column, Keyed) and (by := column.sort_keys()) is not None:
            column = by
        if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
            keys = column.astype(np.float64)
            return np.argsort(-keys if descending else keys, kind="stable")
        cells = column if all(type(cell) is str for cell in column) else [plain(cell) for cell in column]
        rows = [row for row, cell in enumerate(cells) if cell is not None]
        if not all(isinstance(cells[row], int | float) for row in rows):
            cells = [cell if cell is None else as_text(cell).casefold() for cell in cells]
        rows = sorted_rows(rows, cells, descending)
        return np.array(rows + [row for row, cell in enumerate(cells) if cell is None], dtype=np.intp)

    @checked
    def sorted(self, name: str, *, descending: bool = False) -> "Table":
        """The rows in the `order` of a column.

        Parameters
        ----------
        name
            The column to sort by.
        descending
            Put the greatest first.

        Returns
        -------
        Table
            With the same columns.
        """
        return self.take(self.order(name, descending=descending))

    def to_text(self) -> str:
        """Aligned columns for a terminal."""
        columns = []
        for name, column in self.columns.items():
            cells = [name, *(printable(display(cell)) for cell in column)]
            align = str.ljust if any(isinstance(cell, str | tuple) for cell in column) else str.rjust
            width = max(map(len, cells))
            columns.append([align(cell, width) for cell in cells])
        return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))

    @checked
    def to_csv(self, separator: str = ",", *, progress: Progress = None) -> str:
        """Numbers at full precision; text that a spreadsheet would run gets a leading apostrophe.

        Parameters
        ----------
        separator
            The character between cells.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        str
            A line of names, and then the rows.
        """
        if len(separator) != 1 or separator in '"\r\n':
            raise OptionError(f"The separator must be one character, such as a comma, not {separator!r}.")
        out = io.StringIO()
        writer = csv.writer(out, delimiter=separator)
        writer.writerow(map(inert, self.columns))
        writer.writerows(map(inert, row) for row in self._tracked(progress))
        return out.getvalue()

    @checked
    def write(self, path: PathLike, *, progress: Progress = None) -> None:
        """Save as a file.

        Parameters
        ----------
        path
            Ends in .csv, .json or .xlsx, or for tabs in .tsv or .txt. Excel holds 1,048,575 rows, and 32,767
            characters in a cell; a table with more is refused.
        progress
            Called with the fraction done and a message.
        """
        suffix = known_suffix(path, TABLE_SUFFIXES)
        if suffix == ".xlsx":
            rows = (
                [as_text(c) if isinstance(c, tuple) else c for c in row] for row in self._tracked(progress)
            )
            write_workbook(path, list(self.columns), rows, len(self))
        elif suffix == ".json":
            records = [dict(zip(self.columns, row, strict=True)) for row in self._tracked(progress)]
            write_text(path, json.dumps(records, ensure_ascii=False, indent=1, default=str))
        else:  # Excel needs the byte-order mark to see UTF-8
            separator = "\t" if suffix in (".tsv", ".txt") else ","
            write_text(path, self.to_csv(separator, progress=progress), "utf-8-sig")

    def _tracked(self, progress: Progress) -> Iterator[tuple[Any, ...]]:
        for number, row in enumerate(self.rows()):
            if number % 500 == 0:
                report(progress, number / len(self), "Writing the table")
            yield row


class Keyed(tuple[Any, ...]):
    """Cells that may sort by something other than their spelling, as dates do."""

    sort_keys: Callable[[], np.ndarray | None]

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


def keyed(cells: Iterable[Any], sort_keys: Callable[[], np.ndarray | None]) -> Keyed:
    """A column that asks for a number per cell when it is sorted; given None, it sorts as any other."""
    column = Keyed(cells)
    column.sort_keys = sort_keys
    return column


class _Rows(Sequence[Any]):
    """Some cells of a column that works each one out when it is asked for, as a concordance does."""

    def __init__(self, column: Sequence[Any], rows: np.ndarray) -> None:
        self._column, self._rows = column, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, at: Any) -> Any:
        rows = self._rows[at].tolist()
        return [self._column[row] for row in rows] if isinstance(at, slice) else self._column[rows]


def _taken(column: Column, rows: np.ndarray) -> Column:
    if isinstance(column, np.ndarray):
        return column[rows]
    cells = _Rows(column, rows)
    if isinstance(column, Keyed) and column.sort_keys() is not None:
        return keyed(cells[:], lambda: np.asarray(column.sort_keys())[rows])
    return cells[:] if isinstance(column, list | tuple) or len(rows) < RUN else cells


def sorted_rows(rows: Sequence[int], keys: Any, descending: bool = False) -> list[int]:
    """Row numbers by their keys, stably. In runs, because one long sort would hold the GIL throughout."""
    by: dict[str, Any] = {"key": keys.__getitem__, "reverse": descending}
    return list(heapq.merge(*(sorted(rows[at : at + RUN], **by) for at in range(0, len(rows), RUN)), **by))


def plain(cell: Any) -> Any:
    """A cell as a Python value, with None for an undefined number."""
    if isinstance(cell, np.generic):
        cell = cell.item()
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def as_text(cell: Any) -> str:
    """A cell as text, with semicolons between the items of a list."""
    return "; ".join(map(str, cell)) if isinstance(cell, tuple) else str(cell)


def heading(name: str) -> str:
    """A column's name for people."""
    return _CAPITALS.get(name) or name[:1].upper() + name[1:].replace("_", " ")


def display(cell: Any) -> str:
    """A cell for people to read: a dash if undefined, and four significant digits or more."""
    cell = plain(cell)
    if cell is None:
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int):
        return f"{cell:,}" if abs(cell) >= 10_000 else str(cell)
    if isinstance(cell, float):
        if abs(cell) >= 100:
            return f"{cell:,.1f}"
        return f"{cell:#.4g}" if cell else "0"
    return as_text(cell)


def html_table(table: Table, rows: int) -> str:
    """The first rows and columns for a notebook, with the size of the whole."""
    shown = Table(dict(list(table.columns.items())[:SHOWN_COLUMNS])).head(SHOWN_ROWS)
    lines = ["".join(notebook_text(str(name), "th") for name in shown.columns)]
    for row in shown.rows():
        cells = ((shortened(display(cell), SHOWN_CHARACTERS), isinstance(cell, str | tuple)) for cell in row)
        lines.append("".join(notebook_text(text, "td", left=is_text) for text, is_text in cells))
    size = ", ".join(
        counted(whole, noun) if part == whole else f"{part:,} of {counted(whole, noun)}"
        for part, whole, noun in (
            (len(shown), rows, "row"),
            (len(shown.columns), len(table.columns), "column"),
        )
    )
    head, *body = (f"<tr>{line}</tr>" for line in lines)
    return f"<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table>{notebook_text(size, 'p')}"


def notebook_text(text: str, tag: str, left: bool = False) -> str:
    """The classes keep a notebook from taking what lies between two dollar signs for a formula."""
    style = ' style="text-align: left"' if left else ""
    return f'<{tag} class="tex2jax_ignore mathjax_ignore"{style}>{as_html(text)}</{tag}>'


def as_html(text: str) -> str:
    """One line that stays text in a page or a label."""
    return escape(printable(text))


def printable(text: str) -> str:
    """One line without control characters, which would steer a terminal."""
    return (
        text if text.isprintable() else "".join(" " if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)
    )


def shortened(text: str, length: int) -> str:
    """At most so many characters, and then an ellipsis if there were more."""
    return text if len(text) <= length else text[:length] + "…"


def inert(cell: Any) -> Any:
    """Keep a spreadsheet from taking text for a formula."""
    if isinstance(cell, tuple):
        cell = as_text(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + cell
    return cell
