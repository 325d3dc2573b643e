"""The icon in the formats of Windows and macOS, each a list of PNG pictures at several sizes."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICO_SIZES = (16, 24, 32, 48, 64, 256)
ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}
DOCK_MARGIN = 0.1  # of the side; without it the icon would look larger than its neighbours


def ico(svg: Path) -> bytes:
    pictures = [_png(svg, size) for size in ICO_SIZES]
    header, offset = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, picture in zip(ICO_SIZES, pictures, strict=True):
        header += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return header + b"".join(pictures)


def icns(svg: Path) -> bytes:
    def block(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(content)) + content

    pictures = (block(kind, _png(svg, size, DOCK_MARGIN)) for kind, size in ICNS_SIZES.items())
    return block(b"icns", b"".join(pictures))


def _png(svg: Path, size: int, margin: float = 0) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    edge = size * margin
    with QPainter(image) as painter:
        QSvgRenderer(str(svg)).render(painter, QRectF(edge, edge, size - 2 * edge, size - 2 * edge))
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())
