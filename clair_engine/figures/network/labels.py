"""The names of groups and the labels of nodes, none of which overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from clair_engine.figures.camera import Camera, overlaps
from clair_engine.figures.colouring import Area
from clair_engine.figures.metrics import fitted, wrapped
from clair_engine.figures.network.scene import Scene
from clair_engine.figures.regions import (
    LEADING,
    Name,
    Region,
    paint_leader,
    paint_name,
    place_names,
    regions_of,
)
from clair_engine.figures.surface import ASCENT, PLAIN, Font, Measure, Pen, Surface
from clair_engine.figures.theme import LIGHT, Theme

WIDEST = 11.5  # times the size of the type; a longer label takes another line
SPARSE = 150  # up to this many nodes in view, a label covers no node and all are tried
ROOM_PER_NODE = 1200  # square pixels, below which even those are a crowd
FEW = 14  # labels in a crowd, where more would hide the picture
ROOM_PER_HUB, FEWEST_HUBS, MOST_HUBS = 45_000, 5, 12  # the largest nodes, which are labelled come what may
ROOM_PER_NAME, FEWEST_NAMES = 17_000, 6  # more names would hide the picture too
SPOTS = 3  # a group's densest places; elsewhere its name would stand on a few strays
LABELS_ZOOM = 1.5  # from here on, a crowd whose groups are named has more labels than its hubs'
WORD_PIXELS = 10, 19  # the type of the rarest and of the commonest term
MOST_WORDS = 600
LEADS = np.array([0, 10, 22, 38, 60, 90])  # pixels by which a label that must be shown may stand away
LEAD_PER_NODE = 12  # pixels of that which are as bad as covering one node
# The ways from a node to its label.
_WAYS = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (0.6, -0.6), (0.6, 0.6), (-0.6, -0.6), (-0.6, 0.6)])
_INSET = np.array([-3, -2, 3, 2])  # from the edges of the picture
_SHIFTS = np.array([(x, y) for x in (0, 0.5, -0.5) for y in (0, -0.4, 0.4, -0.75, 0.75)])  # of a term

_regions: WeakKeyDictionary[Area, tuple[np.ndarray, list[Region]]] = WeakKeyDictionary()


class Label(NamedTuple):
    node: int
    lines: list[str]
    font: Font
    box: np.ndarray  # left, top, right, bottom
    led: bool = False  # it stands away from its node or among others, so that a line must lead there


def paint_labels(
    surface: Surface,
    scene: Scene,
    nodes: np.ndarray,
    points: np.ndarray,
    radii: np.ndarray,
    camera: Camera,
    theme: Theme,
) -> Iterator[None]:
    names, measure = [], surface.width_of
    if scene.words:
        labels = place_words(scene, nodes, points, camera, measure)
    else:
        if scene.appearance.labels and not len(scene.selected):
            yield from _find_regions(scene)
            names = _place_area_names(scene, nodes, points, radii, camera, measure)
        labels = place_labels(scene, nodes, points, radii, camera, measure, names)
    for name in names:
        paint_name(surface, name, theme)
        yield
    for label in labels:
        _paint_label(surface, scene, label, points[label.node], radii[label.node], theme)
        yield


def _paint_label(
    surface: Surface, scene: Scene, label: Label, point: np.ndarray, radius: float, theme: Theme
) -> None:
    left, top, right, _ = label.box
    if label.led:
        way = np.clip(point, label.box[:2], label.box[2:]) - point
        paint_leader(surface, label.box, point + way * min(radius / (np.hypot(*way) or 1), 1), theme.ink)
        shape = scene.colouring.shape(scene.colouring.groups[label.node], scene.mode_of(label.node))
        surface.marks(point[None], np.array([radius]), shape, None, Pen(theme.ink, 1))
    side, font = np.interp(point[0], (left, right), (0, 1)), label.font  # the lines hug the node
    for number, line in enumerate(label.lines):
        start = left + side * (right - left - surface.width_of(line, font))
        surface.text(
            start, top + (ASCENT + LEADING * number) * font.size, line, font, theme.ink, halo=theme.paper
        )


def place_labels(
    scene: Scene,
    nodes: np.ndarray,
    points: np.ndarray,
    radii: np.ndarray,
    camera: Camera,
    measure: Measure,
    names: Sequence[Name] = (),
) -> Iterator[Label]:
    """The most important first. The largest hubs, and nodes that were picked, cover others if they must."""
    if not len(nodes):
        return
    font = Font(PLAIN.size * scene.appearance.label_size)
    ranked, picked = _ranked(scene, nodes, points, camera)
    most, hubs, spacing = _allowance(scene, len(nodes), camera, bool(names))
    obstacles = nodes if len(nodes) <= SPARSE else ranked[:FEW]
    discs, weights = (
        _squares(points[obstacles], 0.8 * radii[obstacles]),
        (radii[obstacles] / radii.mean()) ** 2,
    )
    taken, count = np.array([name.box for name in names]).reshape(-1, 4), 0
    for rank, node in enumerate(ranked[: max(SPARSE, 6 * most) + picked].tolist()):
        if count >= max(most, picked):
            return
        needed = rank < picked + hubs
        width = min(WIDEST * font.size, camera.width / 3)
        lines = wrapped(measure, scene.names[node], font, width, 3 if needed else 2)
        size = max((measure(line, font) for line in lines), default=0), LEADING * font.size * len(lines)
        gap = radii[node] + (4.5 if node in scene.selected[:MOST_HUBS] else 2)
        is_leftmost = scene.positions[node, 0] == scene.bounds[0, 0]  # as all of a left column are
        boxes, leads = _boxes_around(points[node], gap, size, LEADS if needed else LEADS[:1], is_leftmost)
        covered = overlaps(boxes, discs) @ np.where(obstacles == node, 0, weights)
        free = camera.holds(boxes + _INSET) & ~overlaps(boxes, taken).any(axis=1) & (needed | (covered == 0))
        if lines and free.any():
            best = np.where(free, covered + leads / LEAD_PER_NODE, np.inf).argmin()
            room = boxes[best] + (spacing / 4 if needed else spacing) * np.array([-2, -0.5, 2, 0.5])
            taken = np.vstack([taken, room, _squares(points[[node]], radii[[node]])])  # it must stay in sight
            count += 1
            yield Label(node, lines, font, boxes[best], bool(leads[best] or covered[best]))


def _allowance(scene: Scene, in_view: int, camera: Camera, has_names: bool) -> tuple[int, int, float]:
    """How many labels there may be, how many of them there must be, and the pixels between them."""
    area, wanted = camera.width * camera.height, scene.appearance.label_count
    hubs = int(np.clip(area / ROOM_PER_HUB, FEWEST_HUBS, MOST_HUBS))
    if wanted is not None:
        return wanted, wanted, 1
    if in_view <= min(SPARSE, area / ROOM_PER_NODE):
        return SPARSE, hubs, 1
    if has_names and camera.zoom < LABELS_ZOOM and not scene.items:
        return FEWEST_HUBS, FEWEST_HUBS, 8
    return max(int(min(FEW, area / ROOM_PER_NAME) * min(camera.zoom, 3)), hubs), hubs, 8


def _boxes_around(
    point: np.ndarray, gap: float, size: tuple[float, float], leads: np.ndarray, left_first: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The places for a label of some size, the best first, and how far each stands away."""
    ways = _WAYS * (-1, 1) if left_first else _WAYS
    corners = (point + (gap + leads)[:, None, None] * ways - (1 - np.sign(ways)) / 2 * size).reshape(-1, 2)
    return np.hstack([corners, corners + size]), np.repeat(leads, len(ways))


def _squares(middles: np.ndarray, reaches: np.ndarray) -> np.ndarray:
    return np.hstack([middles - reaches[:, None], middles + reaches[:, None]])


def place_words(
    scene: Scene, nodes: np.ndarray, points: np.ndarray, camera: Camera, measure: Measure
) -> Iterator[Label]:
    """Every term that fits on its node or next to it, the largest first."""
    sizes, look = np.full(len(points), 0.15) if scene.sizes is None else scene.sizes, scene.appearance
    ranked, picked = _ranked(scene, nodes, points, camera)
    growth = look.label_size * min(camera.zoom, 2) ** 0.3
    largest = np.clip(np.sqrt(camera.width * camera.height) / 28, 14, WORD_PIXELS[1])
    taken = np.zeros((0, 4))
    for rank, node in enumerate(ranked[:MOST_WORDS].tolist()):
        if look.label_count is not None and len(taken) >= max(look.label_count, picked):
            return
        font = Font(round(np.interp(sizes[node], (0, 1), (WORD_PIXELS[0], largest)) * growth))
        text = fitted(measure, scene.names[node], font, 2 * WIDEST * font.size)
        size = np.array([measure(text, font), LEADING * font.size])
        far = np.vstack([2 * _SHIFTS, 4 * _SHIFTS])[: None if rank < picked + FEWEST_HUBS else 0]
        corners = points[node] + (np.vstack([_SHIFTS, far]) - 0.5) * size
        boxes = np.hstack([corners, corners + size])
        if (free := camera.holds(boxes + _INSET) & ~overlaps(boxes, taken).any(axis=1)).any():
            box = boxes[free.argmax()]
            taken = np.vstack([taken, box + np.array([-3, 0.5, 3, -0.5])])
            yield Label(node, [text], font, box, bool(free.argmax() >= len(_SHIFTS)))


def _ranked(scene: Scene, nodes: np.ndarray, points: np.ndarray, camera: Camera) -> tuple[np.ndarray, int]:
    """The nodes in view that may have a label, the foremost first; and how many of those were picked."""
    always, never = (
        [node for node, wanted in scene.forced.items() if wanted == way] for way in (True, False)
    )
    nodes = nodes[camera.holds(np.tile(points[nodes], 2)) & ~np.isin(nodes, never)]
    chosen, forced = np.isin(nodes, scene.selected), np.isin(nodes, always)
    picked = forced | (chosen if len(scene.selected) <= MOST_HUBS else False)
    weights = scene.degrees if scene.sizes is None else scene.sizes
    ranked = nodes[np.lexsort((-weights[nodes], ~chosen, ~picked))]
    count = int(np.count_nonzero(picked))
    return ranked if scene.appearance.labels or len(scene.selected) else ranked[:count], count


def area_regions(scene: Scene) -> Iterator[Region]:
    """Where the groups' names belong, the largest first."""
    colouring = scene.colouring
    for area in colouring.areas:
        if area not in _regions or _regions[area][0] is not scene.positions:
            nodes = area.nodes[scene.degrees[area.nodes] > 0]  # the place of an unlinked node means nothing
            found = regions_of(scene.positions[nodes], np.zeros_like(nodes), [area.name], [""])
            _regions[area] = scene.positions, found  # kept, since every selection makes a new scene
        name = scene.appearance.names.get(area.name, area.name)
        colour = colouring.colour(colouring.groups[area.nodes[0]], LIGHT)
        for region in _regions[area][1]:
            yield replace(region, name=name, colour=colour, spots=region.spots[:SPOTS])


def _find_regions(scene: Scene) -> Iterator[None]:
    """Ahead of their use, a little at a time."""
    return (None for _ in area_regions(scene))


def _place_area_names(
    scene: Scene, nodes: np.ndarray, points: np.ndarray, radii: np.ndarray, camera: Camera, measure: Measure
) -> list[Name]:
    """The names of the largest groups in view. Among few nodes, a name covers none if it can help it."""
    seen = (
        each for each in area_regions(scene) if camera.holds(np.tile(camera.to_screen(each.spots), 2)).any()
    )
    regions = list(islice(seen, max(FEWEST_NAMES, int(camera.width * camera.height / ROOM_PER_NAME))))
    few, size = nodes if len(nodes) <= SPARSE else nodes[:0], scene.appearance.label_size
    dots = list(_squares(points[few], radii[few] / 2))
    clear = list(place_names(regions, camera, measure, pixels=(11 * size, 14 * size), taken=dots))
    left = [region for region in regions if dots and all(name.region is not region for name in clear)]
    boxes = [name.box for name in clear]
    return clear + list(place_names(left, camera, measure, pixels=(11 * size, 12 * size), taken=boxes))
