"""What a map shows."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from clair_engine.figures.appearance import Appearance
from clair_engine.figures.camera import Camera
from clair_engine.figures.colouring import Colouring
from clair_engine.figures.legend import Entry
from clair_engine.figures.regions import Region
from clair_engine.figures.theme import Theme

MARGIN = 44  # pixels, on two sides together


@dataclass(frozen=True, eq=False)
class MapScene:
    """Points are known by their numbers."""

    positions: np.ndarray
    bounds: np.ndarray  # the lowest and the highest corner of what the whole map shows
    shown: np.ndarray  # the points that are drawn
    colouring: Colouring
    title: Callable[[int], str]
    about: Callable[[int], str]  # for a tooltip
    regions: Sequence[Region] = ()
    subregions: Sequence[Region] = ()
    tints: Colouring | None = None  # a colouring that tells the subregions apart
    homes: Sequence[int] = ()  # for each of its groups, the region that it is a part of
    lit: np.ndarray | None = None  # if given, all other points fade
    lit_regions: Collection[int] = ()  # by group, those whose names do not fade with them
    marked: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # a few, to ring
    forced: Mapping[int, bool] = field(default_factory=dict)  # the points that always or never have a title

    @property
    def appearance(self) -> Appearance:
        return self.colouring.appearance

    def key(self, theme: Theme) -> list[Entry]:
        return self.colouring.key(theme) if self.colouring.keyed != 0 else []

    def fitting(self, width: float, height: float) -> Camera:
        share = min(1, 0.5 + len(self.positions) / 200)  # a few points need not sprawl
        return Camera.around(self.bounds, width, height, (min(MARGIN, width / 16),) * 2, share)

    def spacing(self, camera: Camera) -> float:
        """Pixels between points, if they were spread evenly. It does not change in a pan."""
        return float(camera.zoom * np.sqrt(camera.width * camera.height / max(len(self.positions), 1)))

    def radius(self, camera: Camera) -> float:
        """Of a dot, in pixels."""
        return min(0.42 * self.spacing(camera) ** 0.63, 4.8) * self.appearance.largest
