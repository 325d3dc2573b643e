"""Conditions in words."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from clair_engine.parts.names import column_title
from clair_engine.table import heading
from clair_gui.state.columns import rows_of
from clair_gui.state.filter import Filter, chosen_values
from clair_gui.state.workspace import Unavailable

NO_VALUE = "(none)"
MOST_NAMED = 2


def conditions_in_words(chosen: Filter) -> dict[str | None, str]:
    """By column, and under None the search."""
    words: dict[str | None, str] = {}
    for name, condition in chosen.where.items():
        words[name] = f"{heading(name)}: {in_words(condition)}"
        with suppress(Unavailable):
            if name == "label":
                words[name] = f"{column_title(rows_of(chosen.owner), name)}: {in_words(condition)}"
            if chosen.hides_isolated and name == chosen.degree_column:
                words[name] = "No isolated nodes"
    return words | ({None: f"Search: {chosen.search}"} if chosen.search else {})


def in_words(condition: Any) -> str:
    """
    >>> in_words({"min": "1993-07", "max": None}), in_words({"not": ["a", None]}), in_words(["a", "b", "c"])
    ('from 1993-07', 'not a or (none)', 'a and 2 more')
    """
    if isinstance(condition, dict) and "not" not in condition:
        low, high = (spelt(condition.get(end)) for end in ("min", "max"))
        if low and high:
            return low if low == high else f"{low} to {high}"
        return f"from {low}" if low else f"up to {high}" if high else "any"
    values, excluded = chosen_values(condition)
    names = [NO_VALUE if value is None else str(value) for value in values]
    listed = " or ".join(names) if len(names) <= MOST_NAMED else f"{names[0]} and {len(names) - 1:,} more"
    return f"not {listed}" if excluded else listed


def spelt(end: Any) -> str:
    """An end of a range; nothing if it is open."""
    return "" if end is None else str(end)
