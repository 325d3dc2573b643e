"""The least-squares line, with the t-test of its slope."""

import math
from collections.abc import Sequence

import numpy as np

from clair_engine.chart import Chart, Series
from clair_engine.errors import OptionError
from clair_engine.table import Table
from clair_engine.value import Value, fields_of, operation


class Regression(Value):
    """The line y = slope · x + intercept. `t` and `p_value` test, two-sided, whether the slope is 0.

    `r_squared` is None if y is constant. The test needs three points, and a perfect fit has no `t`.
    """

    slope: float
    intercept: float
    r_squared: float | None
    slope_error: float | None
    t: float | None
    p_value: float | None
    points: int

    def table(self) -> Table:
        """The fit as one row."""
        return Table.from_records([fields_of(self)])

    def chart(self) -> Chart:
        """The points and the line through them."""
        given = self.recipe.arguments
        if not all(isinstance(given.get(axis), list | tuple) for axis in "xy"):
            raise OptionError("This line's points were not kept. Fit it again with linear_regression.")
        x, y = (np.asarray(given[axis], dtype=float) for axis in "xy")
        ends = np.array([x.min(), x.max()])
        series = [
            Series("Observed", x, y, "points"),
            Series("Line", ends, self.slope * ends + self.intercept),
        ]
        return Chart("x", "y", series, title="Least-squares line", recipes=[self.recipe])


@operation
def linear_regression(x: Sequence[float] | np.ndarray, y: Sequence[float] | np.ndarray) -> Regression:
    """Fit a line by least squares. With n points, t = r √((n − 2) / (1 − r²)) on n − 2 degrees of freedom.

    Parameters
    ----------
    x, y
        The coordinates of the points.

    Returns
    -------
    Regression
        The line, and the test of its slope.

    Examples
    --------
    >>> line = linear_regression([1, 2, 3, 4], [2, 4, 5, 9])
    >>> round(line.slope, 4), round(line.r_squared, 4), round(line.p_value, 4)
    (2.2, 0.9308, 0.0352)
    """
    from scipy.special import stdtr

    try:
        xs, ys = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise OptionError(f"A regression needs numbers: {error}.") from error
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise OptionError("A regression needs as many values of y as of x.")
    if not (np.abs(np.concatenate([xs, ys])) < 1e100).all():
        raise OptionError("A regression needs finite numbers, smaller than 1e100.")
    if not len(xs) or np.ptp(xs) < 1e-100:
        raise OptionError("A regression needs at least two different values of x.")
    if np.ptp(ys) < 1e-100:
        return Regression(0.0, float(ys[0]), None, None, None, None, len(xs))
    dx, dy = xs - xs.mean(), ys - ys.mean()
    slope = float(dx @ dy / (dx @ dx))
    unexplained = float(np.square(dy - slope * dx).sum() / (dy @ dy))
    spread = t = p_value = None
    if (freedom := len(xs) - 2) and unexplained < 1e-24:
        spread, p_value = 0.0, 0.0
    elif freedom:
        spread = math.sqrt(unexplained / freedom) * math.sqrt(dy @ dy) / math.sqrt(dx @ dx)
        t = slope / spread
        p_value = float(2 * stdtr(freedom, -abs(t)))
    intercept = float(ys.mean() - slope * xs.mean())
    return Regression(slope, intercept, max(0.0, 1 - unexplained), spread, t, p_value, len(xs))
