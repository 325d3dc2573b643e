"""What the colours of nodes or dots stand for: groups, or steps along a scale."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from clair_engine.figures import palettes
from clair_engine.figures.appearance import USUAL, Appearance
from clair_engine.figures.legend import Bar, Entry
from clair_engine.figures.surface import Shape
from clair_engine.figures.theme import LIGHT, Theme, mixed
from clair_engine.figures.ticks import Ticks, log_ticks, number_ticks, written
from clair_engine.names import natural_key
from clair_engine.time_axis import time_names, time_ticks

if TYPE_CHECKING:
    from clair_engine.corpus.corpus import Corpus
    from clair_engine.corpus.fields.column import FieldColumn

MOST_GROUPS = 20  # that have a colour each; of more, only the COMMONEST do
COMMONEST = 10
STEPS = 48  # of a scale
RANGES = 6  # into which a click on the colour bar cuts it
SKEWED = 0.1  # if half the numbers lie in so small a part of their range, the scale is stretched there


@dataclass(frozen=True, eq=False)
class Area:
    """Some nodes of one colour, whose name stands on the drawing where most of them are."""

    name: str
    nodes: np.ndarray


@dataclass(frozen=True, eq=False)
class Scale:
    numbers: np.ndarray  # one for each node
    ticks: Ticks  # each at a share of the way along the bar
    dates: bool = False


@dataclass(frozen=True, eq=False)
class Colouring:
    """A group number for each node, or -1 for the grey rest, and a name for each group.

    Groups from MOST_GROUPS on have no name, and pale colours that only tell neighbours apart, unless
    the groups bring their `own` colours. With a `scale`, the groups are its STEPS.
    """

    groups: np.ndarray
    names: Sequence[str] = ()
    title: str = ""
    rest: str = "other"
    own: Sequence[str] = ()
    keyed: int | None = None  # how many of the named groups are in the legend, if not all
    numbered: bool = False  # in the legend, from 1
    areas: Sequence[Area] = ()  # the largest first
    modes: np.ndarray | None = None  # of a two-mode network, where shapes stand for these alone
    shaped: bool = True  # groups differ in shape when the colours that are easy to tell apart run out
    scale: Scale | None = None
    appearance: Appearance = USUAL

    @cached_property
    def sizes(self) -> np.ndarray:
        """Of each group, and last of the rest."""
        return np.roll(np.bincount(self.groups + 1, minlength=max(len(self.names), self._listed) + 1), -1)

    def wearing(self, appearance: Appearance) -> "Colouring":
        """The same object each time, so that what was worked out for it need not be again."""
        worn = vars(self).get("_worn")
        if worn is None or worn.appearance != appearance:
            worn = vars(self)["_worn"] = replace(self, appearance=appearance)
        return worn

    def members(self, group: int) -> np.ndarray:
        """The nodes of a group in the legend, or with -1 all the others."""
        if group < 0:
            return np.flatnonzero((self.groups < 0) | (self.groups >= self._listed))
        width = STEPS // RANGES if self.scale else 1
        return np.flatnonzero(self.groups // width == group // width)

    def name(self, group: int) -> str:
        return self.appearance.names.get(self.names[group], self.names[group])

    def about(self, node: int) -> str:
        """What a node's colour says, if anything."""
        group = self.groups[node]
        if self.scale is not None and group >= 0:
            number = self.scale.numbers[[node]]
            return time_names(number)[0] if self.scale.dates else written(float(f"{number[0]:.4g}"))
        if 0 <= group < len(self.names):
            return self.name(group)
        named = next((area.name for area in self.areas if node in area.nodes), "")
        return self.appearance.names.get(named, named)

    def shape(self, group: int, mode: int = 1) -> Shape:
        if self.modes is not None:
            return "square" if mode == 2 else "circle"
        if self.own or self.scale or not self.shaped or group >= MOST_GROUPS:
            return "circle"
        return palettes.group_shape(group, self.appearance.palette)

    def colour(self, group: int, theme: Theme) -> str:
        look = self.appearance
        if group < 0:
            return theme.other
        if self.scale is not None:
            return palettes.scale_colour(group / (STEPS - 1), look.scale, theme)
        if group < len(self.names) and self.names[group] in look.colours:
            return look.colours[self.names[group]]
        if self.own:
            return palettes.topic_colour(self.own[group], look.palette, theme)
        colour = palettes.group_colour(group % MOST_GROUPS, look.palette, theme)
        return mixed(mixed(colour, theme.other, 0.38), theme.paper, 0.35) if group >= MOST_GROUPS else colour

    def key(self, theme: Theme) -> list[Entry]:
        """The entries of its legend."""
        if self.scale is not None:
            bar = Bar([self.colour(step, theme) for step in range(STEPS)], self.scale.ticks)
            entries = [Entry(f"{self.title}:", bar=bar)]
        else:
            present = [group for group in range(self._listed) if self.sizes[group]]
            entries = [Entry(f"{self.title}:")] if present else []
            entries += (
                Entry(
                    f"{group + 1}: " * self.numbered + self.name(group),
                    self.colour(group, theme),
                    self.shape(group),
                    group,
                )
                for group in present
            )
        if entries and self.sizes[: self._listed].sum() < len(self.groups):
            entries.append(Entry(self.rest, theme.other, group=-1))
        if self.modes is not None:
            entries.append(Entry("Shape:"))
            entries += (
                Entry(f"mode {mode} ({(self.modes == mode).sum():,})", theme.muted, self.shape(0, mode))
                for mode in (1, 2)
            )
        return entries

    @property
    def _listed(self) -> int:
        return STEPS if self.scale else len(self.names[: self.keyed])


def document_field(corpus: "Corpus", name: str | None) -> "FieldColumn | None":
    """A field, or with None the labels."""
    from clair_engine.corpus.fields.column import FieldColumn

    if name is None:
        return FieldColumn("label", [each.label for each in corpus], "category")
    return corpus.typed_fields.get(name)


def colours_by_name(corpus: "Corpus", name: str, origin: Any, palette: str) -> dict[str, str]:
    """The colour that each value of a field, or each label, has in a light drawing."""
    field, whole = (
        document_field(each, None if name == "label" else name) if hasattr(each, "typed_fields") else None
        for each in (corpus, origin)
    )
    if field is None:
        return {}
    found = replace(colour_field(field, name, whole), appearance=Appearance(palette=palette))
    return {value: found.colour(group, LIGHT) for group, value in enumerate(found.names)}


def is_numeric(column: Sequence[Any]) -> bool:
    kinds = set(map(type, column)) - {type(None)}
    return bool(kinds) and kinds <= {int, float}


def colour_field(field: "FieldColumn", title: str, origin: "FieldColumn | None" = None) -> Colouring:
    """Dates and numbers get a scale, and a list is coloured by its commonest item.

    `origin` is the same field in the corpus or network that this is a part of. Its colours are kept.
    """
    whole = origin or field
    if whole.kind == "date":
        return colour_numbers(field.numbers, title, dates=True)
    if whole.kind == "number":
        fractions = len(whole.distinct) > RANGES and (whole.numbers % 1 > 0).any()  # measures, not codes
        if fractions or len(whole.distinct) > MOST_GROUPS or not is_numeric(whole.values):
            return colour_numbers(field.numbers, title)
        return colour_column(field.values, title, origin.values if origin else None)
    counts = Counter(item for items in whole.lists for item in items)

    def commonest(column: "FieldColumn") -> list[str | None]:
        return [max(items, key=counts.__getitem__, default=None) for items in column.lists]

    return colour_column(commonest(field), title, commonest(origin) if origin else None)


def colour_column(column: Sequence[Any], title: str, origin: Sequence[Any] | None = None) -> Colouring:
    """A colour for each common value, or a scale for a number that has many values."""
    if is_numeric(column) and len(set(column)) > MOST_GROUPS:
        return colour_numbers(np.array(column, dtype=float), title)
    names = _coloured_values(origin or column)
    present = {str(cell) for cell in set(column) if cell is not None}
    if origin is not None:  # values that are common only here take the colours that are left
        newcomers = [name for name in _coloured_values(column) if name not in names]
        names += newcomers[: MOST_GROUPS - len(names)]
    numbers = {name: number for number, name in enumerate(names)}
    groups = np.array([-1 if cell is None else numbers.get(str(cell), -1) for cell in column], dtype=int)
    return Colouring(groups, names, title, rest="none" if present <= set(names) else "other")


def colour_numbers(numbers: np.ndarray, title: str, *, dates: bool = False) -> Colouring:
    """Along a scale. That is logarithmic, or of square roots, if a few numbers dwarf the others."""
    known = np.isfinite(numbers)
    if not known.any():
        return Colouring(np.full(len(numbers), -1))
    low, middle, high = np.quantile(numbers[known], (0, 0.5, 1)).tolist()
    if high - low <= 1e-9 * abs(high):
        name = time_names(np.array([low]))[0] if dates else written(low)
        return Colouring(np.where(known, 0, -1), [name], title, rest="none")
    whole, is_skewed = not (numbers[known] % 1).any(), not dates and middle - low < SKEWED * (high - low)
    stretch: Any = np.asarray
    if dates:
        ticks = time_ticks(low, high, 4)
    elif is_skewed and low > 0:
        stretch = np.log10
        ticks = [(10**at, label) for at, label in log_ticks(stretch(low), stretch(high), 5)]
    else:
        if low < 0 < high and min(-low, high) > SKEWED * (high - low):  # zero belongs in the middle
            low, high = min(low, -high), max(high, -low)
        stretch = np.sqrt if is_skewed and low == 0 else stretch
        ticks = number_ticks(low, high, 4, whole=whole)

    def share(some: Any) -> Any:
        return (stretch(some) - stretch(low)) / (stretch(high) - stretch(low))

    steps = np.rint(share(np.where(known, numbers, low)) * (STEPS - 1)).astype(int)
    scale = Scale(numbers, [(float(share(at)), label) for at, label in ticks], dates)
    return Colouring(np.where(known, steps, -1), title=title, rest="none", scale=scale)


def of_rows(colouring: Colouring, rows: np.ndarray) -> Colouring:
    """For points that each belong to one of the things that were coloured."""
    scale = colouring.scale and replace(colouring.scale, numbers=colouring.scale.numbers[rows])
    return replace(colouring, groups=colouring.groups.astype(np.int32)[rows], scale=scale)


def _coloured_values(column: Sequence[Any]) -> list[str]:
    counts = Counter(str(cell) for cell in column if cell is not None)
    names = [text for text, _ in counts.most_common(MOST_GROUPS if len(counts) <= MOST_GROUPS else COMMONEST)]
    return sorted(names, key=float if is_numeric(column) else natural_key)
