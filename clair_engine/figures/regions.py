"""The names of groups of points, standing on their regions of a map and never overlapping."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from clair_engine.figures.camera import Camera, overlaps
from clair_engine.figures.metrics import fitted
from clair_engine.figures.surface import ASCENT, Font, Measure, Pen, Surface
from clair_engine.figures.theme import Theme, toned
from clair_engine.table import printable

SAMPLE = 200  # points of a group that its dense places are found from
SPOTS = 8
THINNEST = 0.2  # of a region's greatest density; a name in a thinner place would stand on strays
LINE_LETTERS = 18  # a longer line is broken, or loses its last terms
WIDEST_LINE = 12  # times the size of the type
LEADING = 1.15
GAP = np.array([7, 2])  # pixels between names, across and down
# Where to try a name around a spot, in its own half widths and heights.
_NUDGES = np.array(
    [(0, 0), (0, -1), (0, 1), (0, -1.8), (0, 1.8), *((x, 0) for x in (-0.6, 0.6, -1, 1, -1.6, 1.6))]
)
# And outside a region, in its radius plus those halves.
_EDGES = np.array([(0, -1), (0, 1), (0, -1.25), (0, 1.25), (0, -1.5), (0, 1.5), (-1, 0), (1, 0)])


@dataclass(frozen=True, eq=False)
class Region:
    group: int
    name: str
    colour: str
    size: int  # its number of points
    spots: np.ndarray  # places on the map where the name may stand, the best first
    radius: float  # on the map, within which most of the points lie
    within: int | None = None  # the group of a larger region that this is a part of


Line = tuple[str, Font]


@dataclass(frozen=True, eq=False)
class Name:
    """A region's name, placed on the screen."""

    region: Region
    lines: tuple[Line, ...]
    box: np.ndarray  # left, top, right, bottom
    target: np.ndarray | None = None  # where a line leads, if the name had to stand away from its region


def regions_of(
    positions: np.ndarray, groups: np.ndarray, names: Sequence[str], colours: Sequence[str]
) -> list[Region]:
    """A region for each group that has a name and points, the largest first. -1 is no group."""
    order = np.argsort(groups, kind="stable")
    bounds = np.searchsorted(groups[order], np.arange(len(names) + 1))
    regions = []
    for group, name in enumerate(names):
        members = order[bounds[group] : bounds[group + 1]]
        if name and len(members):
            sample = positions[members[:: len(members) // SAMPLE + 1]]
            spots = _spots(sample)
            radius = float(np.quantile(np.hypot(*(sample - spots[0]).T), 0.7))
            regions.append(Region(group, name, colours[group], len(members), spots, radius))
    return sorted(regions, key=lambda region: -region.size)


def place_names(
    regions: Iterable[Region],
    camera: Camera,
    measure: Measure,
    *,
    pixels: tuple[float, float] = (11, 15),
    bold: bool = True,
    taken: Sequence[np.ndarray] = (),
) -> Iterator[Name]:
    """As many names as fit, in the order given, clear of each other and of the boxes already `taken`.

    The type grows with a region's size, between the two sizes in `pixels`. Where there is no room for
    a whole name, its first term stands for it.
    """
    regions = list(regions)
    largest = max((region.size for region in regions), default=1)
    boxes = np.array(taken).reshape(-1, 4)
    # Whether the name is whole, and how far from its place it may go. Obstacles leave less choice.
    tries = [(True, 1.5)] if bold and len(boxes) else [(True, 0.75), (False, 0.75)]
    tries += [(False, 1.5)] if bold else []
    area = np.array([camera.width, camera.height])
    hearts = camera.to_screen(np.array([region.spots[0] for region in regions]).reshape(-1, 2))
    for number, region in enumerate(regions):
        spots = camera.to_screen(region.spots)
        spots = spots[((spots >= 0) & (spots <= area)).all(axis=1)]
        if not len(spots):
            continue
        wanted = round(pixels[0] + (pixels[1] - pixels[0]) * (region.size / largest) ** 0.5)
        for whole, slack in tries:
            lines, half = _set(measure, region.name, wanted if whole else round(pixels[0]), bold, whole)
            # A small region would vanish under its name, which therefore stands just above it.
            reach = region.radius * camera.scale
            ideal = spots[0] - (0, reach + half[1] if reach < half[1] else 0)
            edges = spots[0] + _EDGES * (reach + half)
            middles = np.vstack([ideal, edges, (spots[:, None] + _NUDGES * half).reshape(-1, 2)])
            middles = np.clip(middles, half + 3, area - half - 3)
            tried = np.hstack([middles - half, middles + half])
            clashes = overlaps(tried + np.r_[-GAP, GAP], boxes).any(axis=1) | ~camera.holds(tried)
            distances = np.where(clashes, np.inf, np.hypot(*(middles - ideal).T))
            allowed = distances <= slack * (reach + 2 * half[1])
            if allowed.any():
                # A name that is nearer to another region would be taken for that one's.
                own, any_other = (
                    np.linalg.norm(middles[allowed, None] - each, axis=2).min(axis=1, initial=np.inf)
                    for each in (spots, np.delete(hearts, number, axis=0))
                )
                box = tried[allowed][np.lexsort((distances[allowed], own > any_other))[0]]
                boxes = np.vstack([boxes, box])
                is_astray = np.hypot(*(spots[0] - np.clip(spots[0], box[:2], box[2:]))) > max(reach, 4) + 4
                yield Name(region, lines, box, spots[0] if is_astray else None)
                break


def name_ink(colour: str, theme: Theme) -> str:
    """A shade of a region's colour that can be read on the paper."""
    return toned(colour, 0, lambda _: 0.86 if theme.is_dark else 0.2, 0.8)


def paint_name(surface: Surface, name: Name, theme: Theme) -> None:
    ink = name_ink(name.region.colour, theme)
    left, top, right, _ = name.box
    if name.target is not None:
        paint_leader(surface, name.box, name.target, ink)
    for text, font in name.lines:
        start = (left + right - surface.width_of(text, font)) / 2
        surface.text(start, top + ASCENT * font.size, text, font, ink, halo=theme.paper)
        top += LEADING * font.size


def paint_leader(surface: Surface, box: np.ndarray, target: np.ndarray, ink: str) -> None:
    """From a text to what it names. The line is dotted, so that it is not taken for an edge."""
    surface.lines(np.r_[np.clip(target, box[:2], box[2:]), target][None], Pen(ink, 1, dashes=(2, 1.2)))


def _spots(points: np.ndarray) -> np.ndarray:
    """The middle of the densest part, and then dense places that lie apart from those before."""
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    nearness = np.exp(-squares / (np.quantile(squares, 0.3) + 1e-12))
    density = nearness.sum(axis=1)
    heart = nearness[density.argmax()]
    spots = [heart @ points / heart.sum()]
    least = THINNEST * density.max()
    for _ in range(min(SPOTS, len(points))):
        if density[best := density.argmax()] < least:
            break
        spots.append(points[best])
        density = density * (1 - nearness[best])
    return np.array(spots)


@lru_cache(maxsize=4096)
def _set(
    measure: Measure, name: str, pixels: int, bold: bool, whole: bool
) -> tuple[tuple[Line, ...], np.ndarray]:
    """A name's first term as a heading, over its others in plain type; and half their width and height."""
    first, *others = " ".join(printable(name[:200]).split()).split(", ")
    lines = [(text, Font(pixels, bold)) for text in _broken(first)]
    if whole and others:
        both, size = ", ".join(others), max(pixels - 3, min(pixels, 11 if bold else 10))
        lines.append((both if len(both) <= LINE_LETTERS else others[0], Font(size)))
    lines = [(fitted(measure, text, font, WIDEST_LINE * pixels), font) for text, font in lines]
    size_of_all = max(measure(*line) for line in lines), LEADING * sum(font.size for _, font in lines)
    return tuple(lines), np.array(size_of_all) / 2


def _broken(text: str) -> list[str]:
    spaces = [at for at, letter in enumerate(text) if letter == " "]
    if len(text) <= LINE_LETTERS or not spaces:
        return [text]
    at = min(spaces, key=lambda at: abs(at - len(text) / 2))
    return [text[:at], text[at + 1 :]]
