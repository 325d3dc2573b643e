"""Painting a network, on screen and in figures alike.

Painting is a generator, which yields every few milliseconds: the canvas spreads a large drawing
over several turns of the event loop, and an export reports progress.
"""

from collections.abc import Iterator

import numpy as np

from clair_engine.figures.camera import Camera
from clair_engine.figures.network.labels import paint_labels
from clair_engine.figures.network.scene import MOST_EDGES, Scene
from clair_engine.figures.outlines import paint_outlines
from clair_engine.figures.surface import Fill, Pen, Surface
from clair_engine.figures.theme import Theme

FINE_EDGES = 3000  # up to here edges vary in width and have arrowheads
INK_PER_STEP = 200_000  # pixels of line
NODES_PER_STEP = 5000
MOST_RINGS, MOST_PINS = 30, 1500
BOW = 0.35  # at full curve, how far an edge is pulled aside, as a share of its length


def paint(surface: Surface, scene: Scene, camera: Camera, theme: Theme) -> Iterator[None]:
    points, radii = camera.to_screen(scene.positions), scene.radii(camera)
    x, y = points.T
    inside = (x > -20) & (x < camera.width + 20) & (y > -20) & (y < camera.height + 20) & scene.drawn
    if scene.appearance.outlines and not scene.moving and scene.degrees.any():
        linked, margin = np.flatnonzero(scene.degrees), np.median(radii) + 6
        yield from paint_outlines(surface, scene.colouring, scene.positions, linked, camera, theme, margin)
    layers = [(np.arange(min(len(scene.sources), MOST_EDGES)), np.flatnonzero(inside))]
    if (part := scene.part) is not None:
        among = np.flatnonzero(part[scene.sources] & part[scene.targets])
        layers.append((among[:MOST_EDGES], np.flatnonzero(inside & part)))
    if len(scene.selected):
        layers.append((scene.lit_edges[:MOST_EDGES], scene.lit_nodes[inside[scene.lit_nodes]]))
    for depth, (edges, nodes) in enumerate(layers):
        lit = bool(len(scene.selected)) and depth == len(layers) - 1
        if depth:
            surface.rectangle((0, 0, camera.width, camera.height), Fill(theme.paper, 0.72 if lit else 0.85))
            radii[nodes] = np.maximum(radii[nodes], 3 if len(nodes) < 300 else 0)
        yield from _paint_edges(surface, scene, edges, points, radii, camera, theme, lit)
        yield from _paint_nodes(surface, scene, nodes, points, radii, theme)
    if 0 < len(scene.selected) <= MOST_RINGS:
        surface.marks(
            points[scene.selected], radii[scene.selected] + 2.5, "circle", None, Pen(theme.ink, 1.6)
        )
    if surface.on_screen and len(pins := points[scene.pinned[:MOST_PINS]]):
        surface.marks(pins, np.full(len(pins), 1.5), "circle", Fill(theme.ink))
    if not scene.moving:
        yield from paint_labels(surface, scene, layers[-1][1], points, radii, camera, theme)


def edge_opacity(ink: float, camera: Camera, lit: bool = False) -> float:
    """The more pixels of line there are, the fainter each line, so that dense regions keep their shading."""
    return float(
        np.clip(0.16 * (camera.width * camera.height / (ink + 1)) ** 0.7, 0.04, 0.9 if lit else 0.55)
    )


def _paint_edges(
    surface: Surface,
    scene: Scene,
    edges: np.ndarray,
    points: np.ndarray,
    radii: np.ndarray,
    camera: Camera,
    theme: Theme,
    lit: bool,
) -> Iterator[None]:
    sources, targets, look = scene.sources[edges], scene.targets[edges], scene.appearance
    x, y = points.T
    beyond = (x < 0) * 1 | (x > camera.width) * 2 | (y < 0) * 4 | (y > camera.height) * 8
    seen = np.flatnonzero(beyond[sources] & beyond[targets] == 0)
    if not len(seen) or (look.edge_opacity == 0 and not lit):
        return
    edges, sources, targets = edges[seen], sources[seen], targets[seen]
    lines = np.column_stack([x[sources], y[sources], x[targets], y[targets]])
    lengths = np.minimum(np.hypot(lines[:, 2] - lines[:, 0], lines[:, 3] - lines[:, 1]), camera.width)
    opacity = edge_opacity(lengths.sum(), camera, lit)
    if not lit:  # words must be read across the lines
        opacity = look.edge_opacity or opacity * (0.5 if scene.words else 1)
    groups = scene.colouring.groups
    pens = (np.where(groups[sources] == groups[targets], groups[sources], -1) + 1).astype(np.int16) * 4
    fine = len(edges) <= FINE_EDGES and lengths.sum() < INK_PER_STEP
    widths = look.edge_width * np.array((1.0, 1.6, 2.6) if fine else (0.6,))
    if fine and scene.weights is not None and scene.weights[0] > scene.weights[-1]:
        strength = (scene.weights[edges] - scene.weights[-1]) / (scene.weights[0] - scene.weights[-1])
        pens += np.digitize(strength, (0.15, 0.45)).astype(np.int16)
    hairlines = not fine and look.edge_width == 1
    order = np.argsort(pens, kind="stable")
    steps = np.cumsum(lengths[order] + 10) // (
        INK_PER_STEP / (1 if hairlines and not look.edge_curve else 10)
    )
    yield
    for batch in np.split(order, np.flatnonzero(np.diff(pens[order]) + np.diff(steps)) + 1):
        group, weight = divmod(int(pens[batch[0]]), 4)
        pen = Pen(
            scene.colouring.colour(group - 1, theme) if group else theme.muted,
            0 if hairlines else float(widths[weight]),
            opacity * (1 if group or lit else 0.6),
        )
        drawn = _bowed(lines[batch], look.edge_curve)
        surface.lines(drawn, pen)
        if fine:
            _paint_ends(surface, drawn, radii[targets[batch]], pen, scene.directed)
        yield


def _bowed(lines: np.ndarray, curve: float) -> np.ndarray:
    if not curve:
        return lines
    starts, ends = lines[:, :2], lines[:, 2:]
    return np.hstack([starts, (starts + ends) / 2 + BOW * curve * (ends - starts)[:, ::-1] * (1, -1), ends])


def _paint_ends(surface: Surface, lines: np.ndarray, radii: np.ndarray, pen: Pen, arrows: bool) -> None:
    """Rings for self-loops, and arrowheads."""
    ends = lines[:, -2:]
    lengths = np.hypot(*(ends - lines[:, :2]).T)
    if (loops := lengths == 0).any():
        surface.marks(ends[loops] + radii[loops, None] * (1, -1), 0.8 * radii[loops], "circle", None, pen)
    if arrows:
        long = lengths > radii + 8
        steps = ends[long] - lines[long, -4:-2]
        along = steps / np.hypot(*steps.T)[:, None]
        tips = ends[long] - along * radii[long, None]
        size = np.clip(radii[long, None] + 2, 4, 8) * max(pen.width, 1) ** 0.4
        across = along[:, ::-1] * (0.4, -0.4) * size
        for corners in np.stack([tips, tips - size * along + across, tips - size * along - across], 1):
            surface.polygon(corners, Fill(pen.colour, pen.opacity))


def _paint_nodes(
    surface: Surface, scene: Scene, nodes: np.ndarray, points: np.ndarray, radii: np.ndarray, theme: Theme
) -> Iterator[None]:
    """In batches of one look. The larger come later, so that they lie on top."""
    colouring = scene.colouring
    modes = np.ones(len(points), np.int8) if colouring.modes is None else colouring.modes
    sizes = np.digitize(radii[nodes], (2.5, 4, 6, 9))
    kinds = (sizes * 4096 + colouring.groups[nodes] + 1) * 3 + modes[nodes]
    order = np.argsort(kinds, kind="stable")
    breaks = np.diff(kinds[order]) + np.diff(np.arange(len(nodes)) // NODES_PER_STEP)
    for batch in np.split(nodes[order], np.flatnonzero(breaks) + 1) if len(nodes) else ():
        group = int(colouring.groups[batch[0]])
        fill = Fill(colouring.colour(group, theme), 0.7 if scene.words else 1)
        rim = Pen(theme.paper, 0.8) if radii[batch[0]] >= 2.5 else None
        surface.marks(points[batch], radii[batch], colouring.shape(group, modes[batch[0]]), fill, rim)
        yield
