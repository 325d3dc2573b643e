"""What a network drawing shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from clair_engine.figures.appearance import Appearance
from clair_engine.figures.camera import Camera
from clair_engine.figures.colouring import Colouring
from clair_engine.figures.legend import Entry
from clair_engine.figures.theme import Theme

MOST_EDGES = 100_000


@dataclass(frozen=True, eq=False)
class Scene:
    """Nodes are known by their numbers. Edges come strongest first."""

    positions: np.ndarray
    names: Sequence[str]
    sources: np.ndarray
    targets: np.ndarray
    colouring: Colouring
    weights: np.ndarray | None = None
    directed: bool = False
    sizes: np.ndarray | None = None  # from 0 to 1
    size_title: str = ""
    moving: bool = False  # it is one of many quick pictures, and so has no labels
    forced: Mapping[int, bool] = field(default_factory=dict)  # the nodes that always or never have a label
    words: bool = False  # the nodes are terms: each is a pale disc with its name across it
    items: bool = False  # the nodes are authors or the like, whose names matter even in a crowd
    selected: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))
    pinned: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))
    path: bool = False  # the selected nodes follow one another along edges
    part: np.ndarray | None = None  # whether each node meets the filter; the others are faint

    @property
    def appearance(self) -> Appearance:
        return self.colouring.appearance

    @cached_property
    def bounds(self) -> np.ndarray:
        """The lowest and the highest corner."""
        points = self.positions if len(self.positions) else np.zeros((1, 2))
        return np.array([points.min(axis=0), points.max(axis=0)])

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.bincount(np.r_[self.sources, self.targets], minlength=len(self.positions))

    @cached_property
    def drawn(self) -> np.ndarray:
        """Whether each node is drawn at all."""
        return self.degrees > 0 if self.appearance.hide_isolated else np.ones(len(self.positions), bool)

    @cached_property
    def lit_edges(self) -> np.ndarray:
        """The edges of the selection: all of one node's, or those between several, or along a path."""
        places = np.zeros(len(self.positions), dtype=np.int32)
        places[self.selected] = np.arange(1, len(self.selected) + 1)
        first, second = places[self.sources], places[self.targets]
        lit = (np.logical_or if len(self.selected) == 1 else np.logical_and)(first, second)
        if self.path:
            lit &= (second - first if self.directed else np.abs(second - first)) == 1
        return np.flatnonzero(lit)

    @cached_property
    def lit_nodes(self) -> np.ndarray:
        ends = self.sources[self.lit_edges], self.targets[self.lit_edges]
        return np.unique(np.concatenate([self.selected, *ends]))

    @property
    def notes(self) -> list[str]:
        notes = [f"Size: {self.size_title}"] if self.sizes is not None and self.size_title else []
        if self.part is not None:
            notes.append(f"{np.count_nonzero(self.part):,} of {len(self.part):,} nodes meet the filter")
        if len(self.sources) > MOST_EDGES:
            which = "a sample of" if self.weights is None else "the strongest"
            notes.append(f"Drawing {which} {MOST_EDGES:,} of {len(self.sources):,} edges; measures use all")
        return notes

    def mode_of(self, node: int) -> int:
        return 1 if self.colouring.modes is None else int(self.colouring.modes[node])

    def key(self, theme: Theme) -> list[Entry]:
        return [*self.colouring.key(theme), *map(Entry, self.notes)]

    def fitting(self, width: float, height: float) -> Camera:
        count = len(self.positions)
        margin = (min(90, width / 6), 48) if count < 300 else (24, 24)  # room for labels
        return Camera.around(
            self.bounds, width, height, margin, min(1, 0.3 + count / 10)
        )  # few need not sprawl

    def radii(self, camera: Camera) -> np.ndarray:
        """In pixels: smaller in a crowd, and growing more slowly than the zoom."""
        room = camera.width * camera.height / max(len(self.positions), 1) * camera.zoom**1.5
        base, look = float(np.clip(0.125 * np.sqrt(room), 1.1, 7.5)), self.appearance
        if self.sizes is None:
            return np.full(len(self.positions), base * look.largest)
        if self.words:
            least, most = 0.55, 2.75
        else:  # only few may be large
            least, most = 0.6, 0.6 + np.clip(7 / base - 0.1, 0.9, 4) * min(1, 0.3 + 0.3 / self.sizes.mean())
        return base * np.interp(self.sizes, (0, 1), (least * look.smallest, most * look.largest))
