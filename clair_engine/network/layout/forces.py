"""A force-directed layout of one connected graph, in about n log n time.

Nodes repel as m_u m_v / d, with a mass that grows with degree, so that dense groups get room.
Edges attract as w d², and a weak gravity keeps outlying parts near. Distant nodes repel as one
body (Barnes and Hut). The graph is laid out coarse to fine, which untangles it far sooner than a
random start does.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from clair_engine.kernels import kernel, light_kernel

OPENING = 1.25  # a cell counts as one body from farther than this times its width
DEPTH = 16
GRAVITY = 0.25  # at 0.5 it would balance all of the repulsion
WORK_PER_CALL = 2_000_000  # keeps each kernel call short, so that Cancel is prompt


def relax(adjacency: sparse.csr_matrix, random: np.random.Generator) -> Iterator[tuple[float, np.ndarray]]:
    """Yield the fraction done and the positions so far; the last are those of the whole graph."""
    levels = [(adjacency, np.diff(adjacency.indptr) + 1.0)]
    groupings = []
    while levels[-1][0].shape[0] > 8:
        matrix, masses = levels[-1]
        groups = _group(matrix.indptr, matrix.indices, matrix.data, masses, random.permutation(len(masses)))
        merge = sparse.csr_matrix((np.ones(len(groups)), (groups, np.arange(len(groups)))))
        coarse = merge @ matrix @ merge.T
        coarse = (coarse - sparse.diags(coarse.diagonal())).tocsr()
        if coarse.shape[0] < 2:
            break
        groupings.append(groups)
        levels.append((coarse, merge @ masses))

    total, done = sum(len(masses) for _, masses in levels), 0.0
    positions = random.normal(size=(len(levels[-1][1]), 2))
    for depth, (matrix, masses) in reversed(list(enumerate(levels))):
        count = len(masses)
        if depth < len(groupings):
            jitter = 0.1 * positions.std() / np.sqrt(count)
            positions = positions[groupings[depth]] + random.normal(scale=jitter, size=(count, 2))
        _rescale(positions, matrix, masses)
        # A large level starts from a good drawing of the one above, and has only details to settle.
        rounds = 60 if count < 6 else 300 if count < 300 else 100 if count < 1000 else 32
        # No node moves farther in a round than a limit that cools.
        limits = positions.std() * np.geomspace(0.5 if count < 100 else 0.1, 0.02 / np.sqrt(count), rounds)
        steps, headings = np.full(count, limits[0] / 4), np.zeros((count, 2))
        graph = matrix.indptr, matrix.indices, matrix.data
        batch = max(1, WORK_PER_CALL // (20 * count + matrix.nnz))
        for start in range(0, rounds, batch):
            _move(positions, masses, graph, steps, headings, limits[start : start + batch])
            yield (done + count * min(1, (start + batch) / rounds)) / total, positions
        done += count


def _rescale(positions: np.ndarray, matrix: sparse.csr_matrix, masses: np.ndarray) -> None:
    """Scale to the size at which attraction and repulsion balance overall."""
    rows = np.repeat(np.arange(len(masses)), np.diff(matrix.indptr))
    lengths = np.hypot(*(positions[rows] - positions[matrix.indices]).T)
    repulsion = (1 - 2 * GRAVITY) * (masses.sum() ** 2 - (masses**2).sum())
    positions *= np.cbrt(repulsion / (matrix.data * lengths**3).sum())


@light_kernel(10_000)
def _group(
    starts: np.ndarray, neighbours: np.ndarray, weights: np.ndarray, masses: np.ndarray, order: np.ndarray
) -> np.ndarray:
    """Join each node to the neighbour, or neighbouring group, that it is most strongly tied to."""
    groups = np.full(len(masses), -1, np.int32)
    group_masses = np.zeros(len(masses))
    count = 0
    for node in order:
        if groups[node] >= 0:
            continue
        best, strongest = node, 0.0
        for edge in range(starts[node], starts[node + 1]):
            other = neighbours[edge]
            tie = weights[edge] / (masses[other] if groups[other] < 0 else 2 * group_masses[groups[other]])
            if tie > strongest:
                best, strongest = other, tie
        if groups[best] < 0:
            groups[best], group_masses[count] = count, masses[best]
            count += 1
        groups[node] = groups[best]
        group_masses[groups[node]] += masses[node]
    return groups


@kernel
def _spaced(bits: int) -> int:
    """Sixteen bits with a zero before each."""
    bits = (bits | bits << 8) & 0x00FF00FF
    bits = (bits | bits << 4) & 0x0F0F0F0F
    bits = (bits | bits << 2) & 0x33333333
    return (bits | bits << 1) & 0x55555555


@kernel
def _tree(positions: np.ndarray, masses: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A quadtree in depth-first order, as rows of (x, y, mass, squared width).

    Also gives, for each cell, the cell that follows its subtree, and the nodes in tree order. Sorted by
    their interleaved coordinate bits (Morton order), the nodes of any cell are one run, so its mass and
    centre come from running sums (Barnes and Hut 1986).
    """
    count = len(masses)
    left, bottom = positions[:, 0].min(), positions[:, 1].min()
    width = max(positions[:, 0].max() - left, positions[:, 1].max() - bottom) * 1.0001 + 1e-9
    codes = np.zeros(count, np.int64)
    for node in range(count):
        x = int((positions[node, 0] - left) / width * (1 << DEPTH))
        y = int((positions[node, 1] - bottom) / width * (1 << DEPTH))
        codes[node] = _spaced(x) | _spaced(y) << 1
    order = np.argsort(codes)
    sums = np.zeros((count + 1, 3))
    for place in range(count):
        node = order[place]
        sums[place + 1, 0] = sums[place, 0] + masses[node] * positions[node, 0]
        sums[place + 1, 1] = sums[place, 1] + masses[node] * positions[node, 1]
        sums[place + 1, 2] = sums[place, 2] + masses[node]

    cells, ends = np.zeros((2 * count, 4)), np.zeros(2 * count, np.int64)
    first_cell = np.full(count + 1, -1, np.int64)  # of the cells that start at each place
    used = 0
    pending = [(0, count)]
    while pending:
        low, high = pending.pop()
        if first_cell[low] < 0:
            first_cell[low] = used
        mass = sums[high, 2] - sums[low, 2]
        cells[used, 0] = (sums[high, 0] - sums[low, 0]) / mass
        cells[used, 1] = (sums[high, 1] - sums[low, 1]) / mass
        cells[used, 2], ends[used] = mass, high
        if high - low > 1:
            level = 0  # of the smallest square that holds them all
            while codes[order[low]] >> 2 * level != codes[order[high - 1]] >> 2 * level:
                level += 1
            side = width * 2.0 ** (level - DEPTH)
            cells[used, 3] = side * side
            stop = high
            for place in range(high - 1, low, -1):
                if level == 0 or (codes[order[place]] ^ codes[order[place - 1]]) >> 2 * (level - 1):
                    pending.append((place, stop))
                    stop = place
            pending.append((low, stop))
        used += 1
    first_cell[count] = used
    for cell in range(used):
        ends[cell] = first_cell[ends[cell]]
    return cells[:used], ends, order


@light_kernel(3000)
def _move(
    positions: np.ndarray,
    masses: np.ndarray,
    graph: tuple,
    steps: np.ndarray,
    headings: np.ndarray,
    limits: np.ndarray,
) -> None:
    """One round per limit. A node's step grows while it keeps its heading and shrinks when it turns."""
    starts, neighbours, weights = graph
    for limit in limits:
        cells, after, order = _tree(positions, masses)
        middle_x, middle_y, inertia = cells[0, 0], cells[0, 1], 0.0
        for node in order:
            dx, dy = positions[node, 0] - middle_x, positions[node, 1] - middle_y
            inertia += masses[node] * (dx * dx + dy * dy)
        gravity = GRAVITY * (cells[0, 2] * cells[0, 2] - (masses * masses).sum()) / inertia
        for node in order:
            x, y = positions[node, 0], positions[node, 1]
            fx, fy = gravity * masses[node] * (middle_x - x), gravity * masses[node] * (middle_y - y)
            cell = 0
            while cell < len(cells):
                dx, dy = x - cells[cell, 0], y - cells[cell, 1]
                squared = dx * dx + dy * dy
                if squared < OPENING**2 * cells[cell, 3]:
                    cell += 1
                    continue
                if squared > 1e-8:  # else it is the node itself
                    push = masses[node] * cells[cell, 2] / squared
                    fx, fy = fx + push * dx, fy + push * dy
                cell = after[cell]
            for edge in range(starts[node], starts[node + 1]):
                dx, dy = positions[neighbours[edge], 0] - x, positions[neighbours[edge], 1] - y
                pull = weights[edge] * np.sqrt(dx * dx + dy * dy)
                fx, fy = fx + pull * dx, fy + pull * dy
            force = np.sqrt(fx * fx + fy * fy) + 1e-30
            fx, fy = fx / force, fy / force
            agreement = fx * headings[node, 0] + fy * headings[node, 1]
            steps[node] = min(limit, steps[node] * (1 + (0.25 if agreement > 0 else 0.4) * agreement))
            headings[node, 0], headings[node, 1] = fx, fy
            positions[node, 0], positions[node, 1] = x + steps[node] * fx, y + steps[node] * fy


@light_kernel(10_000)
def overlaps(starts: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """For each edge, the share of its smaller end's neighbours that the other end has too.

    Only the entry in the row of the end with more neighbours is filled in.
    """
    shares = np.zeros(len(neighbours))
    marks = np.full(len(starts), -1)
    for node in range(len(starts) - 1):
        marks[neighbours[starts[node] : starts[node + 1]]] = node
        for edge in range(starts[node], starts[node + 1]):
            first, last = starts[neighbours[edge]], starts[neighbours[edge] + 1]
            if last - first <= starts[node + 1] - starts[node]:
                sampled = range(first, last, 1 + (last - first) // 64)  # enough to estimate a share
                shared = 0
                for other in sampled:
                    shared += marks[neighbours[other]] == node or neighbours[other] == node
                shares[edge] = shared / len(sampled)
    return shares
