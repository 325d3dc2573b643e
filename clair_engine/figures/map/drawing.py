"""Painting a map, on screen and in figures alike: a wash for density, the dots, and then the names.

As for a network, painting is a generator that yields every few milliseconds.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy import ndimage

from clair_engine.figures.camera import Camera, overlaps
from clair_engine.figures.map import raster
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.metrics import fitted
from clair_engine.figures.outlines import paint_outlines
from clair_engine.figures.regions import Name, Region, paint_name, place_names
from clair_engine.figures.surface import PLAIN, Fill, Font, Measure, Pen, Surface
from clair_engine.figures.theme import Theme, hex_colour, rgb

SUBTOPIC_ZOOM = 1.5
NAMED_AREA = 1800  # square pixels, from which a sub-topic is named
ROOM_PER_NAME, FEWEST_NAMES = 8000, 30  # square pixels; more names would hide the map
TITLE_ZOOM = 2.5
TITLE_SPACING = 36  # pixels between points, from which titles are shown
MOST_TITLES = 30
FEW = 100  # points, which have titles at any zoom
TINT_ZOOM = 3  # from here on, sub-topics differ in colour
DRAWN_DOTS = 1200  # up to this many in view are drawn as marks on screen, with a rim
VECTOR_DOTS = 20_000  # and up to this many in a figure; more become an image inside it
CROWDING = 5  # how much denser a region is than points spread evenly
FADED = 0.16
POINTS_PER_STEP = 150_000
ROWS_PER_STEP = 300
MOST_PIXELS = 5000  # along a side of the image of the dots
_WEIGHTS = (np.arange(1024) / 16) ** 2  # that the tables of `raster.shade` stand for


def paint(surface: Surface, scene: MapScene, camera: Camera, theme: Theme) -> Iterator[None]:
    radius, tinted = scene.radius(camera), scene.tints is not None and camera.zoom >= TINT_ZOOM
    dotted = replace(scene, colouring=scene.tints) if scene.tints is not None and tinted else scene
    groups = [*range(len(dotted.colouring.sizes) - 1), -1]
    palette = np.array([rgb(dotted.colouring.colour(group, theme)) for group in groups], np.float32)
    if scene.appearance.outlines:
        yield from paint_outlines(surface, scene.colouring, scene.positions, scene.shown, camera, theme, 4)
    layers = [(scene.shown, radius, 1.0 if scene.lit is None else FADED)]
    if scene.lit is not None:  # the fewer they are, the more they need to stand out
        layers.append((scene.lit, max(radius, min(4, 9 / max(len(scene.lit), 1) ** 0.23)), 1.0))
    for points, size, opacity in layers:
        with surface.faded(opacity):
            _paint_wash(surface, dotted, points, palette, camera, theme)
            yield
            most = DRAWN_DOTS if surface.on_screen else VECTOR_DOTS
            if len(seen := in_view(scene, points, camera, most)) < most:
                yield from _draw_dots(surface, dotted, seen, palette, size, camera, theme)
            else:
                yield from _raster_dots(surface, dotted, points, palette, size, camera, theme)
    names = placed_names(scene, camera, surface.width_of)
    yield
    yield from _paint_titles(surface, scene, camera, theme, [name.box for name in names])
    for name in names:
        with surface.faded(0.45 if _is_faded(scene, name) else 1):
            paint_name(surface, name, theme)
        yield
    for point in scene.marked.tolist():
        paint_ring(surface, dotted, point, camera, theme)


def paint_ring(surface: Surface, scene: MapScene, point: int, camera: Camera, theme: Theme) -> None:
    """A point that is selected, or under the pointer."""
    middle, radius = camera.to_screen(scene.positions[[point]]), np.array([max(scene.radius(camera) + 1, 5)])
    fill = Fill(scene.colouring.colour(scene.colouring.groups[point], theme))
    for pen in Pen(theme.paper, 5), Pen(theme.ink, 2):
        surface.marks(middle, radius, "circle", fill, pen)


def placed_names(scene: MapScene, camera: Camera, measure: Measure) -> list[Name]:
    """The regions' names in bold, and from some zoom on those of the regions within them."""
    look, side = scene.appearance, min(camera.width, camera.height)
    if not look.labels:
        return []
    largest = np.clip(side / 40 + np.log2(camera.zoom), np.interp(side, (250, 450), (11.5, 14)), 18)
    pixels = max(largest - 4, 9.5) * look.label_size, largest * look.label_size
    usual = max(int(camera.width * camera.height / ROOM_PER_NAME), FEWEST_NAMES)
    most = usual if look.label_count is None else look.label_count

    def placed(regions: Iterable[Region], taken: list[np.ndarray]) -> list[Name]:
        return list(islice(place_names(regions, camera, measure, pixels=pixels, taken=taken), most))

    dots = _few_dots(scene, camera)
    names = placed(scene.regions, dots)
    named = {name.region.group for name in names}
    if dots:  # it is better to cover a dot than to leave a region unnamed
        others = placed((each for each in scene.regions if each.group not in named), [it.box for it in names])
        names = [*names, *others][:most]
    elif not named.issuperset(scene.lit_regions):  # otherwise no name moves when a region is lit
        names = placed(sorted(scene.regions, key=lambda each: each.group not in scene.lit_regions), [])
    if camera.zoom >= SUBTOPIC_ZOOM:
        taken, pixels = [name.box for name in names], (12 * look.label_size, 13 * look.label_size)
        smallest = NAMED_AREA * CROWDING / scene.spacing(camera) ** 2
        parts = [each for each in scene.subregions if each.size >= smallest]
        parts = [each for each in parts if scene.lit is None or each.within in scene.lit_regions]
        names += place_names(parts, camera, measure, pixels=pixels, bold=False, taken=taken)
    return names[: look.label_count]


def pixel_view(camera: Camera, ratio: float = 1.0) -> raster.PixelView:
    left, top = camera.to_layout(0, 0)
    return float(left), float(top), float(camera.scale * ratio)


def in_view(scene: MapScene, points: np.ndarray, camera: Camera, most: int) -> np.ndarray:
    everywhere = np.ones((round(camera.height), round(camera.width)), np.uint8)
    return raster.points_within(scene.positions, points, pixel_view(camera), everywhere, most)


def _few_dots(scene: MapScene, camera: Camera) -> list[np.ndarray]:
    """In a small corpus every dot counts, so that no words should cover one."""
    places = camera.to_screen(scene.positions[scene.shown if len(scene.shown) <= FEW else scene.shown[:0]])
    return list(np.hstack([places - 3, places + 3]))


def _is_faded(scene: MapScene, name: Name) -> bool:
    return scene.lit is not None and name.region.within is None and name.region.group not in scene.lit_regions


def _paint_wash(
    surface: Surface, scene: MapScene, points: np.ndarray, palette: np.ndarray, camera: Camera, theme: Theme
) -> None:
    """The points' density, blurred, in their mean colour. A sample of them is enough for that."""
    spacing = scene.spacing(camera)
    blur = float(np.clip(0.55 * spacing + 4, 5, 24))
    cell, step = blur / 2, int(len(points) / camera.zoom**2 // 60_000) + 1
    sums = np.zeros((int(camera.height / cell) + 1, int(camera.width / cell) + 1, 4), np.float32)
    sample, groups = points[::step].copy(), scene.colouring.groups
    raster.add_dots(sums, scene.positions, sample, groups, palette, pixel_view(camera, 1 / cell), 0.0)
    sums = ndimage.gaussian_filter(sums, (2, 2, 0), mode="constant")
    sums *= 16 * step * (spacing / cell) ** 2 / CROWDING  # so that a region weighs about 16
    opacities = (0.3 if theme.is_dark else 0.26) / max(camera.zoom, 1) ** 0.2 * (1 - np.exp(-_WEIGHTS / 6))
    pixels = np.zeros(sums.shape, np.uint8)
    raster.shade(sums, pixels, opacities, np.zeros_like(opacities), 0.0)
    surface.image((0, 0, cell * sums.shape[1], cell * sums.shape[0]), pixels)


def _raster_dots(
    surface: Surface,
    scene: MapScene,
    points: np.ndarray,
    palette: np.ndarray,
    radius: float,
    camera: Camera,
    theme: Theme,
) -> Iterator[None]:
    """Where dots pile up they deepen in colour, so that a dense place keeps its shape."""
    ratio = min(surface.ratio, MOST_PIXELS / max(camera.width, camera.height))
    sums = np.zeros((round(camera.height * ratio), round(camera.width * ratio), 4), np.float32)
    groups, view = scene.colouring.groups, pixel_view(camera, ratio)
    for start in range(0, len(points), POINTS_PER_STEP):
        some = points[start : start + POINTS_PER_STEP]
        raster.add_dots(sums, scene.positions, some, groups, palette, view, float(radius * ratio))
        yield
    area = np.pi * radius**2 if radius * ratio > 0.6 else ratio**-2
    usual = max(CROWDING * area / scene.spacing(camera) ** 2, 1)  # dots on a pixel of a region
    opacities = np.maximum(1 - np.exp(-1.1 * _WEIGHTS / usual), 0.2 * _WEIGHTS.clip(0, 1))
    depths = np.clip(0.14 * np.log2((_WEIGHTS / usual / 1.5).clip(1)), 0, 0.45)
    pixels = np.zeros(sums.shape, np.uint8)
    for start in range(0, len(sums), ROWS_PER_STEP):
        rows = slice(start, start + ROWS_PER_STEP)
        raster.shade(sums[rows], pixels[rows], opacities, depths, 255.0 if theme.is_dark else 0.0)
        yield
    surface.image((0, 0, sums.shape[1] / ratio, sums.shape[0] / ratio), pixels)


def _draw_dots(
    surface: Surface,
    scene: MapScene,
    points: np.ndarray,
    palette: np.ndarray,
    radius: float,
    camera: Camera,
    theme: Theme,
) -> Iterator[None]:
    places, groups = camera.to_screen(scene.positions[points]), scene.colouring.groups[points]
    rim, opacity = (Pen(theme.paper, 0.6), 0.88) if radius > 2 else (None, 0.67)
    # In several turns, or else the last group would lie on top of all the others.
    for turn in np.array_split(np.arange(len(points)), len(points) // 2000 + 1):
        for group in np.unique(groups[turn]).tolist():
            some = places[turn[groups[turn] == group]]
            fill = Fill(hex_colour(palette[group]), opacity)
            surface.marks(some, np.full(len(some), radius), "circle", fill, rim)
            yield


def _paint_titles(
    surface: Surface, scene: MapScene, camera: Camera, theme: Theme, taken: list[np.ndarray]
) -> Iterator[None]:
    """Beside some of the points, once there is room. The same points come first wherever one pans."""
    always = np.array([point for point, wanted in scene.forced.items() if wanted], np.int64)
    seen, look = always[:0], scene.appearance
    has_room = camera.zoom >= TITLE_ZOOM and scene.spacing(camera) >= TITLE_SPACING
    if look.labels and (len(scene.shown) <= FEW or has_room):
        seen = in_view(scene, scene.shown if scene.lit is None else scene.lit, camera, 5000)
        seen = np.r_[scene.marked, seen[np.argsort(seen * 0.618034 % 1)[: 8 * MOST_TITLES]]]
    seen = np.r_[always, seen[~np.isin(seen, list(scene.forced))]]
    font, gap = Font(PLAIN.size * look.label_size), max(scene.radius(camera), 3.5) + 3
    boxes, titles = np.array([*taken, *_few_dots(scene, camera)]).reshape(-1, 4), set()
    for point, (x, y) in zip(seen.tolist(), camera.to_screen(scene.positions[seen]).tolist(), strict=True):
        text = fitted(surface.width_of, scene.title(point), font, 15.5 * font.size)
        width, half = surface.width_of(text, font), 0.65 * font.size
        tried = np.array([(left, y - half, left + width, y + half) for left in (x + gap, x - gap - width)])
        free = camera.holds(tried) & ~overlaps(tried, boxes).any(axis=1) & (text not in titles)
        if point in always and not free.any():
            free = camera.holds(tried)
        if text and free.any():
            box = tried[free.argmax()]
            boxes = np.vstack([boxes, box + np.array([-gap - 12, -8, gap + 12, 8])])
            titles.add(text)
            surface.marks(np.array([(x, y)]), np.array([gap - 3]), "circle", None, Pen(theme.ink))
            surface.text(box[0], y + 0.35 * font.size, text, font, theme.ink, halo=theme.paper)
        if len(titles) >= MOST_TITLES + len(always):
            return
        yield
