"""Progress reports. To cancel long work, raise any exception from the callback."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[float, str], object] | None
"""Called with the fraction done, from 0 to 1, and a few words on the work in hand."""


def report(progress: Progress, fraction: float, message: str) -> None:
    if progress is not None:
        progress(fraction, message)


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that fills the span from start to end of the whole."""
    if progress is None:
        return None
    return lambda fraction, message: progress(start + fraction * (end - start), message)


def track(items: Sequence[T], progress: Progress, message: str) -> Iterator[T]:
    """Yield the items, reporting before each one and at the end."""
    for done, item in enumerate(items):
        report(progress, done / len(items), message)
        yield item
    report(progress, 1.0, message)
