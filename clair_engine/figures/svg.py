"""A surface that becomes an SVG file, with text as text."""

import base64
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from html import escape

import numpy as np

from clair_engine.figures import metrics
from clair_engine.figures.surface import (
    DIAMOND_REACH,
    HALO_OPACITY,
    HALO_WIDTH,
    PIXELS_PER_INCH,
    SQUARE_REACH,
    Box,
    Fill,
    Font,
    Measure,
    Pen,
    Shape,
)

THINNEST = 0.6
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class SvgSurface:
    """See `Surface`."""

    on_screen = False
    ratio = 3.0  # about 300 dots per inch

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._parts: list[str] = []
        self.width_of: Measure = metrics.width_of

    def document(self) -> str:
        width, height = self._width, self._height
        millimetres = 25.4 / PIXELS_PER_INCH
        start = (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{_number(width * millimetres)}mm" height="{_number(height * millimetres)}mm" '
            f'viewBox="0 0 {_numbers(width, height)}" stroke-linejoin="round" '
            f'font-family="{", ".join(metrics.FAMILIES)}, sans-serif">'
        )
        return "\n".join([start, *self._parts, "</svg>\n"])

    def text(
        self, x: float, y: float, text: str, font: Font, colour: str, *, halo: str = "", angle: float = 0
    ) -> None:
        setting = f'x="{_number(x)}" y="{_number(y)}" font-size="{_number(font.size)}"'
        setting += ' font-weight="bold"' if font.bold else ""
        setting += f' transform="rotate({_numbers(angle, x, y)})"' if angle else ""
        letters = escape(_NOT_IN_XML.sub(" ", text))
        if halo:  # as a second text, since Word and Illustrator ignore the order of painting
            look = _look(None, Pen(halo, HALO_WIDTH, HALO_OPACITY))
            self._parts.append(f'<text {setting} {look} aria-hidden="true">{letters}</text>')
        self._parts.append(f"<text {setting} {_look(Fill(colour), None)}>{letters}</text>")

    def lines(self, ends: np.ndarray, pen: Pen) -> None:
        # A path for each, because the lines of one path do not darken where they cross.
        step = "L" if ends.shape[1] == 4 else "Q"
        with self._group(_look(None, pen)):
            self._parts += (
                f'<path d="M{_numbers(*row[:2])}{step}{_numbers(*row[2:])}"/>' for row in ends.tolist()
            )

    def marks(
        self, centres: np.ndarray, radii: np.ndarray, shape: Shape, fill: Fill | None, rim: Pen | None = None
    ) -> None:
        with self._group(_look(fill, rim)):
            self._parts += (
                _mark(x, y, radius, shape)
                for (x, y), radius in zip(centres.tolist(), radii.tolist(), strict=True)
            )

    def polyline(self, points: np.ndarray, pen: Pen) -> None:
        self._parts.append(f'<polyline points="{_numbers(*points.ravel().tolist())}" {_look(None, pen)}/>')

    def polygon(self, corners: np.ndarray, fill: Fill | None, rim: Pen | None = None) -> None:
        self._parts.append(f'<polygon points="{_numbers(*corners.ravel().tolist())}" {_look(fill, rim)}/>')

    def rectangle(self, box: Box, fill: Fill | None, rim: Pen | None = None) -> None:
        self._parts.append(f"<rect {_place(box)} {_look(fill, rim)}/>")

    def image(self, box: Box, pixels: np.ndarray) -> None:
        address = "data:image/png;base64," + base64.b64encode(_png(pixels)).decode()
        self._parts.append(f'<image {_place(box)} preserveAspectRatio="none" xlink:href="{address}"/>')

    @contextmanager
    def within(self, box: Box, scale: float = 1.0) -> Iterator[None]:
        left, top, right, bottom = box
        inside = _place((0, 0, (right - left) / scale, (bottom - top) / scale))
        name = f"clip{zlib.crc32(inside.encode()):x}"  # several figures may share a page, and so its names
        with self._group(f'transform="translate({_numbers(left, top)}) scale({scale:.5g})"'):
            name += f"-{len(self._parts)}"
            self._parts.append(f'<clipPath id="{name}"><rect {inside}/></clipPath>')
            with self._group(f'clip-path="url(#{name})"'):
                yield

    def faded(self, opacity: float) -> AbstractContextManager[None]:
        return self._group(f'opacity="{_number(opacity)}"')

    @contextmanager
    def _group(self, attributes: str) -> Iterator[None]:
        self._parts.append(f"<g {attributes}>")
        yield
        self._parts.append("</g>")


def _number(number: float) -> str:
    return f"{round(number, 2) + 0.0:g}"


def _numbers(*numbers: float) -> str:
    return " ".join(map(_number, numbers))


def _place(box: Box) -> str:
    left, top, right, bottom = box
    return (
        f'x="{_number(min(left, right))}" y="{_number(min(top, bottom))}" '
        f'width="{_number(abs(right - left))}" height="{_number(abs(bottom - top))}"'
    )


def _look(fill: Fill | None, pen: Pen | None) -> str:
    look = f'fill="{escape(fill.colour) if fill else "none"}"'
    if fill and fill.opacity < 1:
        look += f' fill-opacity="{_number(fill.opacity)}"'
    if pen:
        width = pen.width or THINNEST
        look += f' stroke="{escape(pen.colour)}" stroke-width="{_number(width)}"'
        if pen.opacity < 1:
            look += f' stroke-opacity="{_number(pen.opacity)}"'
        if pen.dashes:
            look += f' stroke-dasharray="{_numbers(*(width * length for length in pen.dashes))}"'
    return look


def _mark(x: float, y: float, radius: float, shape: Shape) -> str:
    if shape == "circle":
        return f'<circle cx="{_number(x)}" cy="{_number(y)}" r="{_number(radius)}"/>'
    if shape == "square":
        reach = SQUARE_REACH * radius
        return f"<rect {_place((x - reach, y - reach, x + reach, y + reach))}/>"
    reach = DIAMOND_REACH * radius
    return f'<polygon points="{_numbers(x - reach, y, x, y - reach, x + reach, y, x, y + reach)}"/>'


def _png(pixels: np.ndarray) -> bytes:
    height, width = pixels.shape[:2]
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # the zero before a row says "not filtered"
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0),  # 8 bits each, with opacity
        b"IDAT" + zlib.compress(rows.astype(np.uint8).tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
