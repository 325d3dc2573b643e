"""Making room between nodes that have been placed."""

import numpy as np

ROUNDS = 300
MOST_MOVES = 3_000_000  # nodes times rounds, so that a huge network takes seconds
NEIGHBOURS = 8  # that a disc heeds at a time


def without_overlaps(
    positions: np.ndarray, radii: np.ndarray, fixed: np.ndarray | None = None, *, confined: bool = False
) -> np.ndarray:
    """Discs pushed apart. If `confined`, they stay within the bounds that their middles have now."""
    from scipy.spatial import KDTree

    if len(positions) < 2 or not radii.any():
        return positions
    low, high = positions.min(axis=0), positions.max(axis=0)
    # A trace of noise, the same every time, parts the discs that coincide.
    points = positions + np.random.default_rng(0).normal(scale=1e-3 * radii.mean(), size=positions.shape)
    free = np.ones((len(points), 1)) if fixed is None else ~fixed[:, None]
    for _ in range(min(ROUNDS, max(MOST_MOVES // len(points), 10))):
        distances, near = KDTree(points).query(points, min(NEIGHBOURS + 1, len(points)))
        first, ranks = np.nonzero(distances[:, 1:] < radii[:, None] + radii[near[:, 1:]])
        if not len(first):
            break
        second, gaps = near[first, ranks + 1], distances[first, ranks + 1].clip(1e-12)
        wanted = 1.03 * (radii[first] + radii[second])
        push = (0.35 * (wanted - gaps) / gaps)[:, None] * (points[first] - points[second])
        for axis in range(2):
            moves = np.bincount(first, push[:, axis], len(points)) - np.bincount(
                second, push[:, axis], len(points)
            )
            points[:, axis] += free[:, 0] * moves
        if confined:
            points = np.clip(points, low - 0.01 * radii[:, None], high + 0.01 * radii[:, None])
    return points


def evened(positions: np.ndarray) -> np.ndarray:
    """The points spread evenly over the oval that they take up, each among much the same neighbours.

    Along one direction after another, each point moves towards where its rank would be in an even oval.
    """
    if len(positions) < 3:
        return positions
    low, high = positions.min(axis=0), positions.max(axis=0)
    middle, reach = (low + high) / 2, np.maximum((high - low) / 2, 1e-12)
    points, across = (positions - middle) / reach, np.linspace(-1, 1, 200)
    shares = 0.5 + (across * np.sqrt(1 - across**2) + np.arcsin(across)) / np.pi  # of a disc, up to there
    even = np.interp((np.arange(len(points)) + 0.5) / len(points), shares, across)
    for angle in np.arange(80) * np.pi * 0.618034:
        way = np.array([np.cos(angle), np.sin(angle)])
        along = points @ way
        order = np.argsort(along, kind="stable")
        points[order] += 0.5 * (even - along[order])[:, None] * way
    return np.asarray(middle + points * reach)
