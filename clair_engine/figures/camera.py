"""From where a drawing is seen."""

from dataclasses import dataclass, replace

import numpy as np

View = tuple[float, float, float, float]  # left, bottom, right and top, in the drawing's own units


@dataclass(frozen=True)
class Camera:
    """Looks at (x, y) of the layout, magnified `zoom` times beyond the `fit` that shows it all."""

    x: float
    y: float
    zoom: float
    fit: float  # pixels per unit of the layout, at zoom 1
    width: float
    height: float

    @classmethod
    def around(
        cls, bounds: np.ndarray, width: float, height: float, margin: tuple[float, float], share: float
    ) -> "Camera":
        """The bounds, a lowest and a highest corner, fill a share of what two margins leave."""
        low, high = bounds
        room = np.maximum(np.array([width, height]) - margin, 20)
        extent = np.maximum(high - low, (high - low).max() / 1000 or 1)
        x, y = (low + high) / 2
        return cls(float(x), float(y), 1.0, float((room / extent).min() * share), width, height)

    @property
    def scale(self) -> float:
        return self.zoom * self.fit

    @property
    def view(self) -> View:
        (left, bottom), (right, top) = self.to_layout(0, self.height), self.to_layout(self.width, 0)
        return float(left), float(bottom), float(right), float(top)

    def showing(self, view: View | None) -> "Camera":
        if view is None:
            return self
        left, bottom, right, top = view
        scale = min(self.width / (right - left), self.height / (top - bottom))
        return replace(self, x=(left + right) / 2, y=(bottom + top) / 2, zoom=scale / self.fit)

    def to_screen(self, positions: np.ndarray) -> np.ndarray:
        return (positions - (self.x, self.y)) * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def to_layout(self, x: float, y: float) -> np.ndarray:
        return np.array(
            [self.x + (x - self.width / 2) / self.scale, self.y - (y - self.height / 2) / self.scale]
        )

    def holds(self, boxes: np.ndarray) -> np.ndarray:
        """Whether each row of left, top, right and bottom is wholly in the picture."""
        return np.asarray(((boxes[:, :2] >= 0) & (boxes[:, 2:] <= (self.width, self.height))).all(axis=1))


def overlaps(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """A row for each box, which tells the others that it overlaps."""
    return np.asarray(
        ((boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])).all(axis=2)
    )
