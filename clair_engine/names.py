"""Naming things without a clash."""

import itertools
from collections.abc import Container


def free_name(name: str, taken: Container[str], separator: str = " ") -> str:
    """The name itself, or else the first of "name 2", "name 3"... that is not taken.

    >>> free_name("news", {"news", "news 2"})
    'news 3'
    """
    numbered = (f"{name}{separator}{number}" for number in itertools.count(2))
    return next(each for each in itertools.chain([name], numbered) if each not in taken)
