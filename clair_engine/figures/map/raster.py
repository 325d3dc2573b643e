"""Points to pixels, and pixels to points, in kernels that take a few milliseconds for a million.

A `view` is (x, y, scale): the place on the map of the picture's top left corner, and pixels per unit.
"""

import numpy as np

from clair_engine.kernels import kernel

PixelView = tuple[float, float, float]


@kernel
def add_dots(
    sums: np.ndarray,
    positions: np.ndarray,
    points: np.ndarray,
    groups: np.ndarray,
    palette: np.ndarray,
    view: PixelView,
    radius: float,
) -> None:
    """Add each point's colour and a weight of 1 to the four `sums` of every pixel that its dot covers."""
    height, width = sums.shape[:2]
    left, top, scale = view
    reach = radius + 0.5
    for point in points:
        x, y = (positions[point, 0] - left) * scale, (top - positions[point, 1]) * scale
        if not (0 <= x < width and 0 <= y < height):
            continue
        group = groups[point]
        red, green, blue = palette[group, 0], palette[group, 1], palette[group, 2]
        spread = radius if radius > 0.6 else 0.0  # a smaller dot is one pixel
        for row in range(max(int(y - spread), 0), min(int(y + spread) + 1, height)):
            for column in range(max(int(x - spread), 0), min(int(x + spread) + 1, width)):
                cover = np.float32(1)
                if spread:
                    cover = np.float32(min(max(reach - np.hypot(column + 0.5 - x, row + 0.5 - y), 0), 1))
                sums[row, column, 0] += cover * red
                sums[row, column, 1] += cover * green
                sums[row, column, 2] += cover * blue
                sums[row, column, 3] += cover


@kernel
def shade(
    sums: np.ndarray, pixels: np.ndarray, opacities: np.ndarray, depths: np.ndarray, ink: float
) -> None:
    """Turn sums into RGBA pixels of the mean colour.

    The two tables are looked up by the root of a pixel's weight, in sixteenths. They give its opacity,
    and how far its colour is drawn towards the grey level `ink`.
    """
    for row in range(sums.shape[0]):
        for column in range(sums.shape[1]):
            weight = sums[row, column, 3]
            if weight > 0:
                level = min(int(16 * np.sqrt(weight)), len(opacities) - 1)
                for part in range(3):
                    mean = sums[row, column, part] / weight
                    pixels[row, column, part] = min(mean + depths[level] * (ink - mean), 255)
                pixels[row, column, 3] = 255 * opacities[level]


@kernel
def points_within(
    positions: np.ndarray, points: np.ndarray, view: PixelView, mask: np.ndarray, most: int
) -> np.ndarray:
    """Those of the points that fall on a set pixel of the mask; it stops at `most`."""
    left, top, scale = view
    found, count = np.empty(min(most, len(points)), np.int64), 0
    for point in points:
        x, y = (positions[point, 0] - left) * scale, (top - positions[point, 1]) * scale
        if 0 <= x < mask.shape[1] and 0 <= y < mask.shape[0] and mask[int(y), int(x)]:
            found[count] = point
            count += 1
            if count == most:
                break
    return found[:count]


@kernel
def nearest_point(positions: np.ndarray, points: np.ndarray, x: float, y: float, reach: float) -> int:
    """The nearest of the points to a place on the map, or -1 if none is within reach."""
    best, least = -1, reach**2
    for point in points:
        square = (positions[point, 0] - x) ** 2 + (positions[point, 1] - y) ** 2
        if square < least:
            best, least = point, square
    return best


def compile_for(positions: np.ndarray, points: np.ndarray, groups: np.ndarray) -> None:
    """Call in a job, so that the window never waits for the compiler."""
    sums, view, table = np.zeros((1, 1, 4), np.float32), (0.0, 0.0, 1.0), np.zeros(1)
    add_dots(sums, positions, points[:0], groups, np.zeros((1, 3), np.float32), view, 1.0)
    shade(sums, np.zeros((1, 1, 4), np.uint8), table, table, 0.0)
    points_within(positions, points[:0], view, np.zeros((1, 1), np.uint8), 1)
    nearest_point(positions, points[:0], 0.0, 0.0, 1.0)
