"""The map: places in the plane at which each text lies among its nearest neighbours.

Linked texts attract each other, and random pairs repel, in the manner of UMAP (McInnes and others 2018).
The texts start from a sketch of their topics, so a few dozen rounds are enough.
"""

import numpy as np
from scipy import sparse

from clair_engine.kernels import summing_kernel
from clair_engine.network.layout.methods import on_long_side
from clair_engine.parallel import map_blocks, spans, use_cluster
from clair_engine.progress import Progress, track
from clair_engine.topics.grouping import member_matrix

ROUNDS = 50
BLOCK = 2500
REPELLERS = 3  # random texts that are pushed away for each pull
REPULSION = 1.6
ACROSS = 0.35  # the weight of a link between topics, so that each topic keeps to one region
COHESION = 0.03  # draws stray knots back to their topic
GRAVITY = 0.01  # keeps islands near the rest
ASPECT = 1.3


def place(
    links: sparse.csr_matrix, groups: np.ndarray, originals: np.ndarray, seed: int, progress: Progress
) -> np.ndarray:
    """An (x, y) for each text. Copies stand around their original, and texts without a group at the edge."""
    random = np.random.default_rng(seed)
    linked = groups >= 0
    positions = np.zeros((len(groups), 2))
    if linked.any():
        positions[linked] = _embedded(links[linked][:, linked], groups[linked], random, progress)
    placed = linked[originals]
    order = np.argsort(originals, kind="stable")
    copy_numbers = np.argsort(order) - np.searchsorted(originals[order], originals)
    positions = positions[originals] + _sunflower(copy_numbers) / 2
    positions[~placed] = _disc_beside(positions[placed], int(np.count_nonzero(~placed)))
    return positions


def _embedded(
    links: sparse.csr_matrix, groups: np.ndarray, random: np.random.Generator, progress: Progress
) -> np.ndarray:
    pairs = links.tocoo()
    rates = pairs.data * np.where(groups[pairs.row] == groups[pairs.col], 1.0, ACROSS)
    rates = np.minimum(rates / np.quantile(rates, 0.9), 1).astype(np.float32)
    points = _sketch(links, groups)[groups] + random.normal(scale=0.5, size=(len(groups), 2))
    points = points.astype(np.float32)
    graph = links.indptr, links.indices, rates, random.random(len(rates), np.float32)
    blocks, rounds = spans(len(points), BLOCK), ROUNDS * (3 if len(groups) < 2000 else 1)
    members = member_matrix(groups)
    means = members.multiply(1 / members.sum(axis=1)).tocsr()
    with use_cluster(None):  # a round is over sooner than it could be sent
        for turn in track(range(rounds), progress, "Drawing the map"):
            step = np.float32(1 - turn / rounds)
            shared = points, graph, turn, step, int(random.integers(2**62))
            points = np.concatenate(list(map_blocks(_moved, blocks, *shared, progress=None, message="")))
            homes = (means @ points)[groups]
            points += step * (COHESION * (homes - points) - GRAVITY * points)
    return _landscape(points.astype(np.float64))


def _sketch(links: sparse.csr_matrix, groups: np.ndarray) -> np.ndarray:
    """A place for each group, by classical scaling of how weakly the groups are linked."""
    members = member_matrix(groups)
    between = (members @ links @ members.T).toarray()
    strengths = between.sum(axis=1)
    affinity = between * strengths.sum() / np.outer(strengths, strengths)
    squares = np.log(1 + 1 / (affinity + 0.02)) * (1 - np.eye(len(between)))
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    places = np.zeros((len(between), 2))
    places[:, : min(2, len(between))] = np.linalg.eigh(squares)[1][:, :2]
    return places * 3 * np.sqrt(len(between))


@summing_kernel
def _moved(
    span: tuple[int, int], points: np.ndarray, graph: tuple, turn: int, step: np.float32, seed: int
) -> np.ndarray:
    """A block of points, each moved towards some of its neighbours and away from random points.

    A link pulls in a share of the rounds, which is its rate. The forces are the gradients of the
    cross-entropy with 1 / (1 + d²) as the chance that two points at the distance d are linked. All other
    points stand where the last round left them, so blocks can run at once.
    """
    starts, ends, rates, phases = graph
    moved = np.empty((span[1] - span[0], 2), np.float32)
    count, bits = np.uint64(len(points)), np.uint64(seed + span[0])
    one, limit = np.float32(1), np.float32(4)
    for point in range(*span):
        x, y = points[point, 0], points[point, 1]
        for link in range(starts[point], starts[point + 1]):
            clock = phases[link] + turn * rates[link]
            if int(clock + rates[link]) == int(clock):
                continue
            dx, dy = points[ends[link], 0] - x, points[ends[link], 1] - y
            pull = step / (one + dx * dx + dy * dy)
            push_x = push_y = np.float32(0)
            for _ in range(REPELLERS):
                bits = bits * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                stranger = ((bits >> np.uint64(32)) * count) >> np.uint64(32)
                away_x, away_y = x - points[stranger, 0], y - points[stranger, 1]
                square = away_x * away_x + away_y * away_y
                push = np.float32(REPULSION * (stranger != point)) / (
                    (np.float32(0.01) + square) * (one + square)
                )
                push_x, push_y = push_x + push * away_x, push_y + push * away_y
            x += pull * dx + step * min(max(push_x, -limit), limit)
            y += pull * dy + step * min(max(push_y, -limit), limit)
        moved[point - span[0], 0], moved[point - span[0], 1] = x, y
    return moved


def _landscape(points: np.ndarray) -> np.ndarray:
    """Centred, laid on its long side, and scaled so that each text has about a unit of area."""
    points = on_long_side(points)
    width, height = np.ptp(points, axis=0) + 1e-9
    points[:, 0] *= np.clip(ASPECT * height / width, 1.0, ASPECT)
    return points * 0.5 * np.sqrt(len(points) / max((points**2).sum(axis=1).mean(), 1e-9))


def _sunflower(numbers: np.ndarray) -> np.ndarray:
    """The places of a sunflower's seeds, which fill a disc evenly from its middle."""
    angles = numbers * np.pi * (3 - np.sqrt(5))
    return 0.4 * np.sqrt(numbers)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _disc_beside(others: np.ndarray, count: int) -> np.ndarray:
    """A disc of places at the lower right of the other points."""
    disc = _sunflower(np.arange(count))
    if not len(others):
        return disc
    direction = np.array([0.8, -0.6])
    gap = 0.06 * np.ptp(others, axis=0).max() + 1
    return disc + direction * ((others @ direction).max() + np.abs(disc).max(initial=0) + gap)
