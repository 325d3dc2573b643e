"""A rounded line around the core of each group."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from clair_engine.figures.camera import Camera
from clair_engine.figures.colouring import Colouring
from clair_engine.figures.surface import Fill, Pen, Surface
from clair_engine.figures.theme import Theme

SAMPLE = 1000  # points of a group
STRAY = 1.8  # times the distance from a group's middle within which three quarters of it lie
_TURNS = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_RING = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])

_kept: WeakKeyDictionary[Colouring, tuple[np.ndarray, dict[int, np.ndarray]]] = WeakKeyDictionary()


def paint_outlines(
    surface: Surface,
    colouring: Colouring,
    positions: np.ndarray,
    points: np.ndarray,
    camera: Camera,
    theme: Theme,
    margin: float,
) -> Iterator[None]:
    """`points` are the numbers of those that count. The line keeps `margin` pixels from them."""
    if colouring not in _kept or _kept[colouring][0] is not positions:
        _kept[colouring] = positions, cores(colouring, positions, points)
    for group, corners in _kept[colouring][1].items():
        colour = colouring.colour(group, theme)
        surface.polygon(rounded(camera.to_screen(corners), margin), Fill(colour, 0.09), Pen(colour, 1, 0.7))
        yield


def cores(colouring: Colouring, positions: np.ndarray, points: np.ndarray) -> dict[int, np.ndarray]:
    """For each named group of three or more, the corners of the convex hull of all but its strays."""
    points = points[:: len(points) // (100 * SAMPLE) + 1]
    groups, found = colouring.groups[points], {}
    for group in range(len(colouring.names)):
        members = points[groups == group]
        if len(members) >= 3:
            places = positions[members[:: len(members) // SAMPLE + 1]]
            distances = np.hypot(*(places - np.median(places, axis=0)).T)
            found[group] = _hull(places[distances <= STRAY * np.quantile(distances, 0.75)])
    return found


def rounded(corners: np.ndarray, margin: float) -> np.ndarray:
    return _hull((corners[:, None] + margin * _RING).reshape(-1, 2))


def _hull(places: np.ndarray) -> np.ndarray:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return places[ConvexHull(places).vertices]
    except QhullError:  # they lie in one line
        return places
