"""The colours of a light and of a dark drawing."""

import colorsys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    muted: str
    line: str
    other: str  # for whatever has no colour of its own
    series: tuple[
        str, ...
    ]  # the first ten extend Okabe and Ito's, and are distinct with colour blindness too

    @property
    def is_dark(self) -> bool:
        return sum(rgb(self.paper)) < 3 * 128

    def nth(self, number: int) -> str:
        """The colour of a numbered group, or with -1 of the rest."""
        return self.other if number < 0 else self.series[number % len(self.series)]


_OKABE_ITO = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_MORE = "#f4a08c #8fce4a #3450d8 #d42a2a #c39bf0 #2c8a2c #f0d23c #e84fc4 #9c6b3c #6a7fa8".split()  # noqa: SIM905
LIGHT = Theme(
    paper="#ffffff",
    ink="#1d232b",
    muted="#5d6673",
    line="#d3d7de",
    other="#b4bac3",
    series=("#0072b2", *_OKABE_ITO, "#5b3fa8", "#b5b02a", "#882255", "#7fd4c1", *_MORE),
)
DARK = Theme(
    paper="#1a1c21",
    ink="#e6e8ec",
    muted="#a0a7b3",
    line="#424752",
    other="#69707c",
    series=("#2f80d4", *_OKABE_ITO, "#9a80ea", "#d8d24a", "#b8386f", "#a5e8d8", *_MORE),
)


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def hex_colour(parts: np.ndarray | tuple[float, ...]) -> str:
    """From red, green and blue between 0 and 255."""
    return "#" + np.rint(parts).clip(0, 255).astype(np.uint8).tobytes().hex()


def mixed(colour: str, other: str, share: float) -> str:
    """A colour with this share of another in it."""
    return hex_colour((1 - share) * np.array(rgb(colour)) + share * np.array(rgb(other)))


def toned(colour: str, turn: float, lightness: Callable[[float], float], saturation: float) -> str:
    """With its hue turned by a share of the circle, another lightness, and a share of its saturation."""
    hue, light, depth = colorsys.rgb_to_hls(*(part / 255 for part in rgb(colour)))
    return hex_colour(
        255 * np.array(colorsys.hls_to_rgb((hue + turn) % 1, lightness(light), depth * saturation))
    )
