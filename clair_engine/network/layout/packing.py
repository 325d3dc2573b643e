"""Fitting the components of a drawing together: the largest in the middle, the rest around it."""

from collections.abc import Sequence

import numpy as np

from clair_engine.kernels import kernel
from clair_engine.progress import Progress, track

ASPECT = 1.45  # of the whole drawing, to suit a screen
MARGIN = 0.75
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def pack(shapes: Sequence[np.ndarray], progress: Progress) -> list[np.ndarray]:
    """Shift each set of points, given largest first, so that their convex outlines stay apart.

    Points should be centred on the origin and about one unit apart.
    """
    if len(shapes) == 1:
        return list(shapes)
    outlines = [_outline(shape) for shape in track(shapes, progress, "Packing components")]
    widest = max(int(np.abs(outline).max()) for outline in outlines)
    reach = int(np.sqrt(sum(map(len, outlines)))) + 3 * widest
    while (places := _place(outlines, reach, widest)) is None:
        reach *= 2
    return [shape + place for shape, place in zip(shapes, places, strict=True)]


def _outline(points: np.ndarray) -> np.ndarray:
    """The cells of a unit grid that lie within a margin of the points' convex hull."""
    extents = (points @ _DIRECTIONS).max(axis=0) + (MARGIN if len(points) == 1 else 1.5 * MARGIN)
    span = np.arange(-np.ceil(extents.max()), np.ceil(extents.max()) + 1)
    cells = np.column_stack([np.repeat(span, len(span)), np.tile(span, len(span))])
    return cells[(cells @ _DIRECTIONS <= extents).all(axis=1)].astype(np.int64)


def _place(outlines: Sequence[np.ndarray], reach: int, widest: int) -> np.ndarray | None:
    """The free place nearest the middle for each outline in turn, or None if `reach` is too small."""
    side = 2 * (reach + widest) + 1
    x, y = (axis.ravel() for axis in np.mgrid[-reach : reach + 1, -reach : reach + 1])
    order = np.argsort(np.hypot(x / ASPECT, y), kind="stable")
    candidates = (x[order] + side // 2) * side + y[order] + side // 2
    taken = np.zeros(side * side, dtype=bool)
    chosen = []
    tried: dict[int, int] = {}  # where one outline found no room, another of its size will not look
    for outline in outlines:
        cells = outline[:, 0] * side + outline[:, 1]
        tried[len(cells)] = found = _first_free(taken, candidates, cells, tried.get(len(cells), 0))
        if found == len(candidates):
            return None
        taken[candidates[found] + cells] = True
        chosen.append(order[found])
    return np.column_stack([x[chosen], y[chosen]])


@kernel
def _first_free(taken: np.ndarray, candidates: np.ndarray, cells: np.ndarray, start: int) -> int:
    blocked = 0  # the cell that failed last time will most likely fail again
    for number in range(start, len(candidates)):
        if not taken[candidates[number] + cells[blocked]]:
            for blocked in range(len(cells)):
                if taken[candidates[number] + cells[blocked]]:
                    break
            else:
                return number
    return len(candidates)
