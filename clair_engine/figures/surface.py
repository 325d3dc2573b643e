"""What a drawing is drawn on: an SVG file here, and in the window a screen, an image or a PDF.

Lengths are in pixels, 96 to the inch, from the top left corner. Colours are as in "#0072b2".
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Literal, NamedTuple, Protocol

import numpy as np

PIXELS_PER_INCH = 96
# A line of text reaches this far above and below its baseline, as a share of the font's size.
ASCENT, DESCENT = 0.9, 0.25
HALO_WIDTH, HALO_OPACITY = 3.0, 0.88
# So that a square or a diamond has the area of the circle with the same radius.
SQUARE_REACH, DIAMOND_REACH = 0.9, 1.25

Shape = Literal["circle", "square", "diamond"]
Box = tuple[float, float, float, float]  # left, top, right, bottom


class Pen(NamedTuple):
    colour: str
    width: float = 1.0  # 0 for the thinnest line, which a screen draws many times faster
    opacity: float = 1.0
    dashes: tuple[float, ...] = ()  # lengths of ink and of gap in turn, in widths of the pen


class Fill(NamedTuple):
    colour: str
    opacity: float = 1.0


class Font(NamedTuple):
    size: float
    bold: bool = False


PLAIN = Font(11)  # of labels and legends. A figure in another size of type is scaled as a whole.
Measure = Callable[[str, Font], float]  # gives the width of a text


class Surface(Protocol):
    """Many things of one look are drawn in one call, which keeps screens fast and files small."""

    on_screen: bool  # speed matters more than keeping every mark a shape of its own
    ratio: float  # the pixels that an image should have for each of ours
    width_of: Measure

    def text(
        self, x: float, y: float, text: str, font: Font, colour: str, *, halo: str = "", angle: float = 0
    ) -> None:
        """From the start of its baseline, turned about it clockwise by `angle` degrees.

        `halo` is the colour of a margin around the letters, which keeps them legible over other marks.
        """

    def lines(self, ends: np.ndarray, pen: Pen) -> None:
        """A row of x, y, x, y for each line; or three pairs for a curve that bends towards the middle one."""

    def marks(
        self, centres: np.ndarray, radii: np.ndarray, shape: Shape, fill: Fill | None, rim: Pen | None = None
    ) -> None: ...

    def polyline(self, points: np.ndarray, pen: Pen) -> None: ...

    def polygon(self, corners: np.ndarray, fill: Fill | None, rim: Pen | None = None) -> None: ...

    def rectangle(self, box: Box, fill: Fill | None, rim: Pen | None = None) -> None: ...

    def image(self, box: Box, pixels: np.ndarray) -> None:
        """Rows of red, green, blue and opacity from 0 to 255, stretched smoothly over the box."""

    def within(self, box: Box, scale: float = 1.0) -> AbstractContextManager[None]:
        """Meanwhile (0, 0) is the box's corner, all is `scale` times as large, and none leaves the box."""

    def faded(self, opacity: float) -> AbstractContextManager[None]: ...
