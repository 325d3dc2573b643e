"""The colours of groups, and the scales for numbers."""

import numpy as np

from clair_engine.figures.surface import Shape
from clair_engine.figures.theme import Theme, hex_colour, mixed, rgb

_PALETTES = {  # the standard one is the theme's
    "muted": "#4477aa #cc6677 #ddcc77 #117733 #88ccee #882255 #44aa99 #999933 #aa4499",  # after Paul Tol
    "bright": "#2f7de1 #f5821f #e0393e #2fb5a8 #4ba53c #e8c320 #a558c8 #ff8fa8 #96603f",
    "dark": "#1b9e77 #d95f02 #7570b3 #e7298a #66a61e #e6ab02 #a6761d",  # this and the next are ColorBrewer's
    "pastel": "#66c2a5 #fc8d62 #8da0cb #e78ac3 #a6d854 #ffd92f #e5c494",
    "grey": "#1a1a1a #a3a3a3 #5e5e5e",
}
_SCALES = {
    "viridis": "#fde725 #7ad151 #22a884 #2a788e #414487 #6a1b78",
    "warm": "#fbdc6e #f7a33c #e8602c #b82536 #66102f",
    "blue": "#c3dcf0 #7db6dd #3a86c0 #14559c #0a2c63",
    "diverging": "#1c5fa8 #6baed6 #d9d6cc #ee8a62 #b2182b",
    "grey": "#d0d0d0 #111111",
}
_SHAPES: tuple[Shape, ...] = ("circle", "diamond", "square")
PER_SHAPE = 10  # of the standard colours


def group_colour(number: int, palette: str, theme: Theme) -> str:
    """When a palette runs out, its colours come again darker, and then lighter."""
    if number < 0 or palette not in _PALETTES:
        return theme.nth(number)
    colours = _PALETTES[palette].split()
    turn, place = divmod(number, len(colours))
    if palette == "grey":  # shapes tell the turns apart
        return mixed(colours[-1 - place], "#ffffff", 0.5) if theme.is_dark else colours[place]
    return mixed(colours[place], *(("#000000", 0), ("#000000", 0.35), ("#ffffff", 0.45))[turn % 3])


def group_shape(number: int, palette: str) -> Shape:
    per_shape = len(_PALETTES[palette].split()) if palette in _PALETTES else PER_SHAPE
    return _SHAPES[max(number, 0) // per_shape % len(_SHAPES)]


def scale_colour(share: float, scale: str, theme: Theme) -> str:
    """From 0 to 1. The highest numbers stand out most from the paper."""
    stops = np.array([rgb(each) for each in _SCALES[scale].split()])
    at = 1 - share if theme.is_dark and scale != "diverging" else share
    return hex_colour(tuple(np.interp(at, np.linspace(0, 1, len(stops)), part) for part in stops.T))


def topic_colour(colour: str, palette: str, theme: Theme) -> str:
    """A topic's usual colour gives way to another palette. One that its owner has chosen stays."""
    if palette not in _PALETTES:
        return colour
    from clair_engine.topics.entries import COLOURS  # late, since the window starts without topics

    return group_colour(COLOURS.index(colour), palette, theme) if colour in COLOURS else colour
