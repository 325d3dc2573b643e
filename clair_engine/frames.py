"""The objects of pandas as plain Python. Whoever has one has imported pandas, so Clair need not."""

import datetime
import sys
from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from clair_engine.errors import OptionError

if TYPE_CHECKING:
    import pandas


def is_frame(thing: object) -> bool:
    return isinstance(thing, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_series(thing: object) -> bool:
    return isinstance(thing, getattr(sys.modules.get("pandas"), "Series", ()))


def is_sparse(thing: object) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(thing)


def cells_of(column: "pandas.Series | pandas.Index") -> list[Any]:
    """With None for whatever is missing, and dates as text, so that a project can store them."""
    if getattr(column, "nlevels", 1) > 1:
        return list(map(_cell, column))
    return [None if gap else _cell(cell) for cell, gap in zip(column.tolist(), column.isna(), strict=True)]


def columns_of(frame: "pandas.DataFrame") -> dict[str, list[Any]]:
    """An index that has a name counts as a column."""
    names = list(map(str, frame.columns))
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise OptionError(f"The DataFrame has two columns called {twice[0]!r}.")
    levels = {
        str(name): cells_of(frame.index.get_level_values(place))
        for place, name in enumerate(frame.index.names)
        if name is not None and str(name) not in names
    }
    return levels | {name: cells_of(frame.iloc[:, place]) for place, name in enumerate(names)}


def records_of(frame: "pandas.DataFrame") -> list[dict[str, Any]]:
    columns = columns_of(frame)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def by_index(name: str, index: "pandas.Index", cells: list[Any]) -> dict[Hashable, Any]:
    keys = cells_of(index)
    if twice := [key for key, count in Counter(keys).items() if count > 1]:
        raise OptionError(f"The index of {name} holds {twice[0]!r} more than once.")
    return dict(zip(keys, cells, strict=True))


def _cell(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if cell is None or isinstance(cell, str | int | float):
        return cell
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    if isinstance(cell, list | tuple | np.ndarray | set | frozenset):
        return tuple(map(_cell, sorted(cell, key=str) if isinstance(cell, set | frozenset) else cell))
    return str(cell)
