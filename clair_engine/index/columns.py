"""Columns of text too long to write out before anyone looks at them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any


class LazyColumn(Sequence[Any]):
    """A column whose cell in each row is made when it is read."""

    def __init__(self, size: int, cell: Callable[[int], Any]) -> None:
        self._rows, self._cell = range(size), cell

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, key: Any) -> Any:
        rows = self._rows[key]
        return list(map(self._cell, rows)) if isinstance(rows, range) else self._cell(rows)

    def __iter__(self) -> Iterator[Any]:
        return map(self._cell, self._rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<column of {len(self):,} cells: {self[:5]!r}>"
