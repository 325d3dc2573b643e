"""The key to a drawing or a chart: rows of entries, or a column of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from clair_engine.figures.metrics import wrapped
from clair_engine.figures.surface import PLAIN, Fill, Font, Measure, Pen, Shape, Surface
from clair_engine.figures.theme import Theme
from clair_engine.figures.ticks import Ticks

MARGIN, LINE, GAP = 8, 14, 12
ROW_GAP = 3
SWATCH, STROKE = 14, 24  # the room for a dot, and for a piece of line
BAR_WIDTH, BAR_HEIGHT = 170, 9
SMALL = Font(10)
DASHES = (3.0, 2.0)


class Bar(NamedTuple):
    colours: Sequence[str]
    ticks: Ticks  # each at a share of the way along


@dataclass(frozen=True)
class Entry:
    """Without a colour it is a heading or a note."""

    text: str
    colour: str = ""
    mark: Shape | Literal["line", "dashes"] = "circle"
    group: int | None = None  # that a click on it stands for
    bar: Bar | None = None  # drawn after the text

    @property
    def indent(self) -> int:
        return 0 if not self.colour else STROKE if self.mark in ("line", "dashes") else SWATCH


class _Placed(NamedTuple):
    entry: Entry
    lines: list[str]
    left: float
    top: float
    width: float
    height: float


class Legend:
    """Entries that would make it higher than `most_height` are `left_out`, and only counted."""

    def __init__(
        self,
        entries: Sequence[Entry],
        measure: Measure,
        width: float,
        most_height: float = np.inf,
        *,
        column: bool = False,
    ) -> None:
        self._measure, self._room, self._column = measure, width - 2 * MARGIN, column
        self.left_out: list[Entry] = []
        kept, droppable = list(entries), [each for each in entries if each.colour]
        self._placed = list(self._place(kept))
        while self.height > most_height and droppable:
            self.left_out.insert(0, droppable.pop())
            at = kept.index(self.left_out[0])
            del kept[at]
            self._more = Entry(f"and {len(self.left_out):,} more…")
            self._placed = list(self._place([*kept[:at], self._more, *kept[at:]]))

    @property
    def width(self) -> float:
        return max((each.left + each.width + MARGIN for each in self._placed), default=0)

    @property
    def height(self) -> int:
        return round(max((each.top + each.height + 5 for each in self._placed), default=0))

    def group_at(self, x: float, y: float) -> int | None:
        """For a colour bar, the step along it."""
        if (found := self._at(x, y)) is None:
            return None
        if (bar := found.entry.bar) is not None:
            left, _, right, _ = self._bar_box(found)
            return int((x - left) / (right - left) * len(bar.colours)) if left <= x < right else None
        return found.entry.group

    def has_more_at(self, x: float, y: float) -> bool:
        found = self._at(x, y)
        return found is not None and bool(self.left_out) and found.entry is self._more

    def paint(self, surface: Surface, theme: Theme) -> None:
        for placed in self._placed:
            entry, x, middle = placed.entry, placed.left, placed.top + LINE / 2
            if entry.mark in ("line", "dashes"):
                pen = Pen(entry.colour, 1.8, dashes=DASHES if entry.mark == "dashes" else ())
                surface.lines(np.array([[x, middle, x + STROKE - 5, middle]]), pen)
            elif entry.colour:
                surface.marks(np.array([[x + 5, middle]]), np.array([4.5]), entry.mark, Fill(entry.colour))
            for number, line in enumerate(placed.lines):
                ink = theme.ink if entry.colour else theme.muted
                surface.text(x + entry.indent, middle + 4 + LINE * number, line, PLAIN, ink)
            if entry.bar is not None:
                self._paint_bar(surface, placed, entry.bar, theme)

    def _at(self, x: float, y: float) -> _Placed | None:
        hit = (each for each in self._placed if 0 <= x - each.left <= each.width)
        return next((each for each in hit if 0 <= y - each.top <= each.height + ROW_GAP), None)

    def _place(self, entries: Sequence[Entry]) -> Iterator[_Placed]:
        x, top, bottom = float(MARGIN), 5.0, 0.0
        for entry in entries:
            lines = wrapped(self._measure, entry.text, PLAIN, self._room - entry.indent, 4)
            width = entry.indent + max((self._measure(line, PLAIN) for line in lines), default=0)
            height = LINE * max(len(lines), 1)
            if entry.bar is not None:
                beside = not self._column and width + GAP + BAR_WIDTH <= self._room
                width = width + GAP + BAR_WIDTH if beside else max(width, min(BAR_WIDTH, self._room))
                height = 2 * LINE if beside else height + 2 * LINE
            if x > MARGIN and (self._column or x + width > MARGIN + self._room):
                x, top = MARGIN, bottom + ROW_GAP
            yield _Placed(entry, lines, x, top, width, height)
            x, bottom = x + width + GAP, max(bottom, top + height)

    def _bar_box(self, placed: _Placed) -> tuple[float, float, float, float]:
        width, top = min(BAR_WIDTH, self._room), placed.top + placed.height - 2 * LINE + 3
        left = placed.left + (placed.width - width if placed.height == 2 * LINE else 0)
        return left, top, left + width, top + BAR_HEIGHT

    def _paint_bar(self, surface: Surface, placed: _Placed, bar: Bar, theme: Theme) -> None:
        left, top, right, bottom = self._bar_box(placed)
        step = (right - left) / len(bar.colours)
        for number, colour in enumerate(bar.colours):  # each reaches under the next, or seams would show
            start = left + number * step
            surface.rectangle((start, top, min(start + 2 * step, right), bottom), Fill(colour))
        free = -np.inf
        for share, label in bar.ticks:
            x, width = left + share * (right - left), self._measure(label, SMALL)
            start = min(max(x - width / 2, left - 4), right + 4 - width)
            if start >= free:
                surface.lines(np.array([[x, bottom, x, bottom + 3]]), Pen(theme.muted, 0.8))
                surface.text(start, bottom + 13, label, SMALL, theme.ink)
                free = start + width + 4
