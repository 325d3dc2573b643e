"""A scene on a sheet of some size, under its title and with its legend."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from clair_engine.arguments import checked
from clair_engine.errors import OptionError
from clair_engine.figures.camera import View
from clair_engine.figures.legend import MARGIN, Legend
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.metrics import width_of, wrapped
from clair_engine.figures.network import drawing as networks
from clair_engine.figures.network.scene import Scene
from clair_engine.figures.plot import drawing as plots
from clair_engine.figures.plot.axes import Axes
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.surface import PIXELS_PER_INCH, PLAIN, Box, Fill, Font, Surface
from clair_engine.figures.svg import SvgSurface
from clair_engine.figures.theme import DARK, LIGHT
from clair_engine.options import Option
from clair_engine.progress import Progress, report

AnyScene = Scene | MapScene | PlotScene

PER_INCH = {"cm": 2.54, "in": 1.0}
USUAL_INCHES, LEAST_INCHES, MOST_INCHES = 16 / 2.54, 1.0, 80.0
TITLE, TITLE_LINE = Font(12.5, bold=True), 16
LEGEND_SHARE = 0.4  # of the width, or of a height that is given

Width = Annotated[float | None, Option("Width", low=0)]
Height = Annotated[float | None, Option("Height", low=0)]
Unit = Annotated[str, Option("Unit", choices={"cm": "centimetres", "in": "inches"})]
FontSize = Annotated[float, Option("Font size", low=4, high=48)]
Title = Annotated[str | None, Option("Title")]
LegendPlace = Annotated[str, Option("Legend", choices={"below": "Below", "right": "Right", "none": "None"})]
Background = Annotated[
    str, Option("Background", choices={"white": "White", "transparent": "Transparent", "dark": "Dark"})
]


@dataclass(frozen=True)
class Sheet:
    """These options are described at `write_figure`."""

    width: Width = None
    height: Height = None
    unit: Unit = "cm"
    font_size: FontSize = 8.0
    title: Title = None
    legend: LegendPlace = "below"
    background: Background = "white"
    view: View | None = None

    def __post_init__(self) -> None:
        least, most = (inches * PER_INCH[self.unit] for inches in (LEAST_INCHES, MOST_INCHES))
        if any(length is not None and not least <= length <= most for length in (self.width, self.height)):
            raise OptionError(f"A figure's width and height must be from {least:g} to {most:g} {self.unit}.")
        view = np.array(self.view or (0, 0, 1, 1), float)
        if view.shape != (4,) or not np.isfinite(view).all() or (view[:2] >= view[2:]).any():
            raise OptionError("A view is four numbers: left, bottom, right and top.")


Sheet.__init__ = checked(Sheet.__init__)  # type: ignore[method-assign]


class Figure:
    """`width` and `height` are in pixels of 96 to the inch."""

    def __init__(self, scene: AnyScene, sheet: Sheet) -> None:
        self._sheet, self._theme = sheet, DARK if sheet.background == "dark" else LIGHT
        # All is laid out for the plain type, and then scaled as a whole to the size that was asked for.
        self._scale = sheet.font_size / 72 * PIXELS_PER_INCH / PLAIN.size
        per_unit = PIXELS_PER_INCH / PER_INCH[sheet.unit]
        self.width = USUAL_INCHES * PIXELS_PER_INCH if sheet.width is None else sheet.width * per_unit
        width, height = self.width / self._scale, sheet.height and sheet.height * per_unit / self._scale
        if width < 14 * PLAIN.size:
            raise OptionError("The type is too large for so narrow a figure.")
        own_title = scene.chart.title if isinstance(scene, PlotScene) else ""
        self._title = wrapped(
            width_of, own_title if sheet.title is None else sheet.title, TITLE, width - 2 * MARGIN
        )
        top = TITLE_LINE * len(self._title) + 6 if self._title else 0
        entries, room = [] if sheet.legend == "none" else scene.key(self._theme), (height or np.inf) - top
        if sheet.legend == "right":
            self._legend = Legend(entries, width_of, LEGEND_SHARE * width, room, column=True)
            right, below = width - self._legend.width, 0
        else:
            self._legend = Legend(entries, width_of, width, LEGEND_SHARE * room)
            right, below = width, self._legend.height
        self._scene = (
            plots.readable(scene, right) if isinstance(scene, PlotScene) and not sheet.view else scene
        )
        natural = max(self._natural_height(right), self._legend.height - below)
        bottom = max(height - below, top + 40) if height else top + natural
        self._picture: Box = 0, top, right, bottom
        self._key: Box = (
            (right, top, width, bottom) if sheet.legend == "right" else (0, bottom, width, bottom + below)
        )
        self.height = (height or bottom + below) * self._scale

    @property
    def notes(self) -> list[str]:
        count = len(self._legend.left_out)
        return [f"The legend has no room for {count:,} of its entries."] if count else []

    def draw(self, surface: Surface, progress: Progress = None) -> None:
        whole, theme = (0, 0, self.width, self.height), self._theme
        if self._sheet.background != "transparent":
            surface.rectangle(whole, Fill(theme.paper))
        with surface.within(whole, self._scale):
            for number, line in enumerate(self._title, 1):
                surface.text(MARGIN, TITLE_LINE * number, line, TITLE, theme.ink)
            with surface.within(self._picture):
                for _ in self._paint(surface):
                    report(progress, 0.0, "Drawing the figure")
            with surface.within(self._key):
                self._legend.paint(surface, theme)

    def svg(self, progress: Progress = None) -> str:
        surface = SvgSurface(self.width, self.height)
        self.draw(surface, progress)
        return surface.document()

    def _natural_height(self, width: float) -> float:
        scene, view = self._scene, self._sheet.view
        if isinstance(scene, PlotScene):
            return Axes(scene, width, None, view).height
        across, up = np.diff(scene.bounds if view is None else np.reshape(view, (2, 2)), axis=0)[0]
        if view is not None:
            return width * float(np.clip(up / across, 0.2, 3))
        # A narrow figure gets more height than its shape needs, as room for its labels.
        return width * float(np.clip(up / (across or 1) + 40 / width, 0.5, 1.2))

    def _paint(self, surface: Surface) -> Iterator[None]:
        scene, view, (_, top, width, bottom) = self._scene, self._sheet.view, self._picture
        if isinstance(scene, PlotScene):
            return plots.paint(surface, scene, Axes(scene, width, bottom - top, view), self._theme)
        camera = scene.fitting(width, bottom - top).showing(view)
        if isinstance(scene, Scene):
            return networks.paint(surface, scene, camera, self._theme)
        from clair_engine.figures.map import drawing as maps  # late, since it needs the compiler

        return maps.paint(surface, scene, camera, self._theme)
