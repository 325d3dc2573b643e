"""The ways to place the nodes of a network."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from clair_engine.errors import OptionError
from clair_engine.network.layout.forces import overlaps, relax
from clair_engine.network.layout.packing import ASPECT, pack
from clair_engine.network.layout.spacing import without_overlaps
from clair_engine.network.network import Network
from clair_engine.progress import Progress, report, stage, track

SEPARATED_UP_TO = 3000  # nodes in a component; beyond that, dots that touch are the truer picture
MOST_GROUPS = 2000


class Task(NamedTuple):
    network: Network
    springs: sparse.csr_matrix  # how hard each edge pulls
    groups: np.ndarray | None
    random: np.random.Generator
    progress: Progress


class Method(NamedTuple):
    title: str
    place: Callable[[Task], np.ndarray]


def _forces(task: Task) -> np.ndarray:
    return _relaxed(task.springs, task.random, task.progress)


def _relaxed(springs: sparse.csr_matrix, random: np.random.Generator, progress: Progress) -> np.ndarray:
    if not springs.shape[0]:
        return np.zeros((0, 2))
    _, components = csgraph.connected_components(springs, directed=False)
    sizes = np.bincount(components)
    order = np.lexsort((components, -sizes[components]))
    springs = springs[order][:, order]
    shapes, start = [], 0
    for size in np.sort(sizes)[::-1].tolist():
        if size < 3:
            shapes.append(np.column_stack([np.linspace(-0.5, 0.5, size) * (size - 1), np.zeros(size)]))
        else:
            for fraction, points in relax(springs[start : start + size, start : start + size], random):  # noqa: B007
                report(progress, 0.9 * (start + fraction * size) / len(order), "Laying out")
            shapes.append(_tidy(points, random))
        start += size
    positions = np.empty((len(order), 2))
    positions[order] = np.concatenate(pack(shapes, stage(progress, 0.9, 1.0)))
    return positions


def _circle(task: Task) -> np.ndarray:
    """A ring, in the order in which the nodes lie around the middle of a force layout."""
    positions = _forces(task)
    if not len(positions):
        return positions
    x, y = (positions - positions.mean(axis=0)).T
    angles = 2 * np.pi * np.argsort(np.argsort(np.arctan2(y, x), kind="stable")) / len(x)
    return np.sqrt(len(x)) * np.column_stack([np.cos(angles), np.sin(angles)])


def _grouped(task: Task) -> np.ndarray:
    """Each group is laid out alone, in a disc. The discs of groups with many edges between them lie close."""
    assert task.groups is not None
    groups, count = task.groups, len(task.groups)
    sizes, positions = np.bincount(groups), np.zeros((count, 2))
    if len(sizes) > MOST_GROUPS:
        raise OptionError(f"That makes {len(sizes):,} groups, and at most {MOST_GROUPS:,} can be set apart.")
    if not count:
        return positions
    for group in track(np.flatnonzero(sizes > 1).tolist(), task.progress, "Laying out"):
        members = np.flatnonzero(groups == group)
        points = _relaxed(task.springs[members][:, members], task.random, None)
        x, y = (points - np.median(points, axis=0)).T
        # As far out as its rank, so that the disc is evenly filled.
        reach, turn = np.sqrt(np.argsort(np.argsort(np.hypot(x, y))) + 0.5), np.arctan2(y, x)
        disc = reach[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
        positions[members] = without_overlaps(disc, np.full(len(disc), 0.65), confined=True)
    belonging = sparse.csr_matrix((np.ones(count), (groups, np.arange(count))))
    between = (belonging @ task.springs @ belonging.T).tolil()
    between.setdiag(0)
    between = between.tocsr().sqrt()
    between.eliminate_zeros()
    radii = 1.1 * np.sqrt(sizes) + 0.04 * np.sqrt(count) + 0.5
    middles = _relaxed(between / (between.max() or 1), task.random, None)
    middles *= (
        0.4 * np.sqrt((radii**2).sum()) / (middles.std() or 1)
    )  # too close, so that they are pushed snug
    return on_long_side(positions + without_overlaps(middles, radii)[groups])


def _columns(task: Task) -> np.ndarray:
    """Each node near the middle of its neighbours in the other column, so that few edges cross."""
    if (modes := task.network.modes) is None:
        raise OptionError("Only a two-mode network can be drawn in two columns.")
    heights, totals = _forces(task)[:, 0], np.asarray(task.springs.sum(axis=1)).ravel()
    for side in [modes == 2, modes != 2] * 8:
        wished = np.where(totals > 0, task.springs @ heights / totals.clip(1e-12), np.inf)[side]
        heights[side] = 0.5 - (np.argsort(np.argsort(-wished, kind="stable")) + 0.5) / len(wished)
    return np.sqrt(len(modes)) * np.column_stack([np.where(modes == 2, 0.3, -0.3), heights])


def _stored(task: Task) -> np.ndarray:
    if task.network.positions is None:
        raise OptionError("This network has no stored positions.")
    return task.network.positions.copy()


METHODS = {
    "force": Method("Forces", _forces),
    "circle": Method("Circle", _circle),
    "stored": Method("Stored Positions", _stored),
    "groups": Method("Groups", _grouped),
    "columns": Method("Two Columns", _columns),
}


def springs_of(network: Network) -> sparse.csr_matrix:
    """Symmetric, positive strengths. Weights count mildly, so that no edge is torn or crushed.

    An edge whose ends share their neighbours pulls harder, which draws close-knit groups apart.
    """
    matrix = abs(network.adjacency(weighted=True))
    if matrix.nnz:
        typical = np.median(matrix.data) or 1.0
        matrix.data = np.sqrt(np.clip(matrix.data, typical / 4, typical * 9) / typical)
    matrix = matrix.maximum(matrix.T).tocsr()
    matrix.data *= (0.15 + overlaps(matrix.indptr, matrix.indices)) ** 2
    return matrix.maximum(matrix.T).tocsr()


def on_long_side(points: np.ndarray) -> np.ndarray:
    """Centred, and turned so that the points spread most along x."""
    points = points - points.mean(axis=0)
    (xx, xy), (_, yy) = points.T @ points
    angle = np.arctan2(2 * xy, xx - yy) / 2
    return points @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _tidy(points: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Centre a component, lay it on its long side, and give each node about the same room."""
    points = on_long_side(points)
    width, height = np.ptp(points, axis=0)
    points[:, 0] *= np.clip(ASPECT * height / width, 1.0, 1.3)
    points *= (
        (0.55 if len(points) < 20 else 0.7) * np.sqrt(len(points)) / np.sqrt((points**2).sum(axis=1).mean())
    )
    if 5 < len(points) <= SEPARATED_UP_TO:
        _separate(points, 0.9 if len(points) < 20 else 1.25 if len(points) < 100 else 0.75, random)
    return points - (points.min(axis=0) + points.max(axis=0)) / 2


def _separate(points: np.ndarray, gap: float, random: np.random.Generator) -> None:
    """Nudge apart the nodes that are nearer than `gap`."""
    from scipy.spatial import KDTree

    for _ in range(30):
        first, second = KDTree(points).query_pairs(0.95 * gap, output_type="ndarray").T
        if not len(first):
            break
        apart = points[first] - points[second] + random.normal(scale=1e-6, size=(len(first), 2))
        distances = np.hypot(*apart.T)[:, None]
        push = 0.3 * (gap - distances) * apart / distances
        np.add.at(points, first, push)
        np.subtract.at(points, second, push)
