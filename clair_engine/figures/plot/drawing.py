"""Painting a chart in a figure."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from clair_engine.chart import Grid
from clair_engine.figures.legend import DASHES
from clair_engine.figures.plot.axes import GAP, Axes, upright_width
from clair_engine.figures.plot.marks import (
    MOST_CELLS,
    Marks,
    brief,
    cell_ink,
    placed,
    scaled,
    shading_pixels,
    thinned,
)
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import Fill, Font, Pen, Surface
from clair_engine.figures.theme import LIGHT, Theme, hex_colour

MOST_TURNED = 60  # bars; more would make too tall a figure
Place = Callable[..., np.ndarray]  # from numbers across and up to rows of pixels


def readable(scene: PlotScene, width: float) -> PlotScene:
    """Bars whose names do not fit under them lie on their sides."""
    chart, count = scene.chart, len(scene.chart.categories)
    if chart.horizontal or not 0 < count <= MOST_TURNED or any(each.style != "bars" for each in chart.series):
        return scene
    fits = count * (max(map(upright_width, chart.categories)) + GAP) <= 0.8 * width
    return scene if fits else replace(scene, chart=replace(chart, horizontal=True))


def paint(surface: Surface, scene: PlotScene, axes: Axes, theme: Theme) -> Iterator[None]:
    chart, (left, top, right, bottom) = scene.chart, axes.box

    def place(across: np.ndarray | float, up: np.ndarray | float) -> np.ndarray:
        return axes.to_screen(across, up) - (left, top)

    with surface.within(axes.box):
        if chart.shading is not None:
            pixels, (start, low, end, high) = shading_pixels(chart.shading, theme.is_dark)
            surface.image((*place(start, high)[0], *place(end, low)[0]), np.rot90(pixels))
        if chart.grid is not None:
            yield from _paint_grid(surface, chart.grid, place)
        for number, at in enumerate(chart.rules.values()):
            x, y = place(*[scaled(np.array(at, float), chart.log_x)] * 2)[0]
            ends = (0, y, right - left, y) if chart.horizontal else (x, 0, x, bottom - top)
            if np.isfinite(ends).all():
                surface.lines(np.array([ends]), Pen(theme.muted, 1, dashes=DASHES if number else ()))
        for each in scene.marks:
            if each.is_line and each.interval and len(each.x) > 1:
                fill = Fill(scene.colour(each.number, theme), each.band_opacity)
                surface.polygon(place(*each.band(*each.interval)), fill)
        for each in scene.marks:
            _paint_series(surface, scene, each, place, theme)
            yield
        ringed = place(*placed(chart, *scene.ringed))
        if len(ringed := ringed[np.isfinite(ringed).all(axis=1)]):
            surface.marks(ringed, np.full(len(ringed), 5.5), "circle", None, Pen(theme.ink, 1.3))
    axes.paint(surface, theme)


def _paint_series(surface: Surface, scene: PlotScene, marks: Marks, place: Place, theme: Theme) -> None:
    colour, style = scene.colour(marks.number, theme), marks.series.style
    x, y, base = (each[marks.finite] for each in (marks.x, marks.y, marks.base))
    if style == "area":
        surface.polygon(place(*marks.band(marks.base, marks.y)), Fill(colour), Pen(theme.paper, 0.5))
    elif style == "bars":
        corners = (
            place(*marks.turned(x - marks.width / 2, base)),
            place(*marks.turned(x + marks.width / 2, y)),
        )
        for box in np.hstack(corners).tolist():
            surface.rectangle(box, Fill(colour))
    elif style == "points":
        centres, fill = place(*thinned(*marks.turned(x, y))), Fill(colour, 0.6 if marks.is_crowd else 0.86)
        radii = np.full(len(centres), 1.6 if marks.is_crowd else 2.8)
        surface.marks(centres, radii, marks.shape(scene.appearance.palette), fill)
    else:
        _paint_line(surface, marks, place, colour)
    if marks.interval and not (marks.is_line and len(marks.x) > 1):
        whiskers = np.hstack([place(*marks.turned(marks.x, end)) for end in marks.interval])
        surface.lines(
            whiskers[np.isfinite(whiskers).all(axis=1)], Pen(theme.ink if style == "bars" else colour)
        )


def _paint_line(surface: Surface, marks: Marks, place: Place, colour: str) -> None:
    """In pieces between its gaps. A value that stands alone between two gaps is a dot."""
    points, known = place(*marks.turned(marks.x, marks.y)), np.flatnonzero(marks.finite)
    width = 1.7 if len(known) < 150 else 1.2 if len(known) < 2000 else 0.7
    pen = Pen(colour, width, dashes=DASHES if marks.series.style == "dashes" else ())
    for piece in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(piece) > 1:
            surface.polyline(points[piece], pen)
        if len(piece) == 1 or marks.has_dots:
            surface.marks(points[piece], np.full(len(piece), 2.0), "circle", Fill(colour))


def _paint_grid(surface: Surface, grid: Grid, place: Place) -> Iterator[None]:
    """Each cell has its number and its mark, as far as they fit."""
    shades, (rows, columns) = grid.colours(), grid.values.shape
    if grid.values.size > MOST_CELLS:
        pixels = np.dstack([shades, np.full((rows, columns), 255)]).repeat(4, 0).repeat(4, 1)  # to stay sharp
        surface.image((*place(-0.5, -0.5)[0], *place(columns - 0.5, rows - 0.5)[0]), pixels)
        return
    width, height = (place(1, 1) - place(0, 0))[0]
    font, seam = Font(float(np.clip(min(height - 2, width / 3), 7, 11))), 0.4 if width > 6 else -0.1
    for row, column in np.ndindex(rows, columns):
        (x, y), shade, mark = place(column, row)[0], shades[row, column], grid.marks[row, column]
        box = x - width / 2 + seam, y - height / 2 + seam, x + width / 2 - seam, y + height / 2 - seam
        surface.rectangle(box, Fill(hex_colour(shade)))
        sign = ("", "▲", "▼")[mark]
        for text in brief(float(grid.values[row, column])) + sign, sign:
            if text and height >= font.size and (length := surface.width_of(text, font)) < width:
                surface.text(
                    x - length / 2, y + 0.35 * font.size, text, font, cell_ink(shade, mark, LIGHT.ink)
                )
                break
        yield
