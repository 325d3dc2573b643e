"""Discrete distributions: a weight for each whole number in a range."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Literal

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series, at_least
from clair_engine.errors import FileError, OptionError, check_range
from clair_engine.files import PathLike
from clair_engine.io.decoding import read_text
from clair_engine.options import Option, Seed
from clair_engine.stats.families import FAMILIES, LABELS, PARAMETERS, log_weights
from clair_engine.table import Table
from clair_engine.value import Value, derived, operation

Numbers = Sequence[float] | np.ndarray

MAX_SIZE = 10_000_000
MAX_DRAWS = 100_000_000
CURVE_POINTS = 900
AXES = {"": "Plain", "x": "Log values", "y": "Log counts", "xy": "Log-log"}
Axes = Annotated[str | None, Option("Axes", choices=AXES, unset="To suit the distribution")]
_NUMBER = re.compile(r"[-+]?\d{1,18}(\.\d*)?([eE][-+]?\d\d?)?")


class Distribution(Value):
    """The values start, start + 1, ..., each with a weight. Observed counts are the family "weights"."""

    family: str
    parameters: Mapping[str, float]
    start: int
    weights: np.ndarray

    def _check(self) -> None:
        weights = self.weights
        if weights.ndim != 1 or not ((weights >= 0) & (weights < 1e100)).all() or not weights.any():
            raise OptionError("Weights must be a list of finite numbers, none negative and not all zero.")

    def __repr__(self) -> str:
        parameters = "".join(f", {name}={value:.6g}" for name, value in self.parameters.items())
        return (
            f"Distribution({self.family}{parameters}, on {self.start}..{self.start + len(self.weights) - 1})"
        )

    @property
    def values(self) -> np.ndarray:
        """The whole numbers that the weights belong to."""
        return np.arange(self.start, self.start + len(self.weights))

    @derived
    def probabilities(self) -> np.ndarray:
        """The weights, scaled to sum 1."""
        return self.weights / self.weights.sum()

    @property
    def mean(self) -> float:
        """Σ value · probability."""
        return float(self.values @ self.probabilities)

    @checked
    def sample(
        self, count: Annotated[int, Option("Draws", low=0, high=MAX_DRAWS)], seed: Seed = 0
    ) -> np.ndarray:
        """Independent draws, by inverting the cumulative distribution.

        Parameters
        ----------
        count
            How many values to draw.
        seed
            The same seed makes the same random choices.

        Returns
        -------
        np.ndarray
            The values, in the order drawn.
        """
        return sampler(self, np.random.default_rng(seed))(count)

    @operation
    def sampled(
        self, count: Annotated[int, Option("Draws", low=1, high=MAX_DRAWS)], seed: Seed = 0
    ) -> "Distribution":
        """The draws of `sample`, counted: an observed distribution to plot, fit or draw from.

        Parameters
        ----------
        count
            How many values to draw.
        seed
            The same seed makes the same random choices.

        Returns
        -------
        Distribution
            How often each value was drawn.
        """
        return observed_distribution(self.sample(count, seed))

    def table(self) -> Table:
        """A row per value: its weight, its probability, and the probability of that value or more."""
        tail = np.cumsum(self.probabilities[::-1])[::-1]
        return Table(
            {
                "value": self.values,
                "weight": self.weights,
                "probability": self.probabilities,
                "at_least": tail,
            }
        )

    @checked
    def chart(self, *, cumulative: Cumulative = False, log: Axes = None) -> Chart:
        """The probability of each value.

        Parameters
        ----------
        cumulative
            Draw the probability of each value or more.
        log
            Which axes are logarithmic. A power law is straight when both are.

        Returns
        -------
        Chart
            Bars for a few values, or else a line.
        """
        log = log_axes(self, log)
        heights = at_least(self.probabilities) if cumulative else self.probabilities
        kept = heights > (0 if "y" in log else 1e-4 * heights.max())
        name = LABELS.get(self.family, "Given weights")
        return Chart(
            "Value",
            "Probability of this or more" if cumulative else "Probability",
            [curve(name, self.values[kept], heights[kept], "bars" if kept.sum() < 20 else "line")],
            log_x="x" in log,
            log_y="y" in log,
            title=f"Distribution: {name}",
            recipes=[self.recipe],
        )


def sampler(source: Distribution, random: np.random.Generator) -> Callable[[int], np.ndarray]:
    """A function that draws so many values, by inverting the cumulative distribution."""
    sums = np.cumsum(source.weights)
    cumulative = sums / sums[-1]
    return lambda count: source.start + np.searchsorted(cumulative, random.random(count), side="right")


def distribution_families() -> dict[str, dict[str, float]]:
    """Each family that has a formula, with its parameters and their defaults.

    Returns
    -------
    dict[str, dict[str, float]]
        For each family, the default of each parameter.

    Examples
    --------
    >>> list(distribution_families()["zipfian"])
    ['alpha']
    """
    return {name: dict(family.defaults) for name, family in FAMILIES.items()}


@operation
def distribution(
    family: Annotated[str, Option("Distribution", choices=LABELS | {"weights": "Given weights"})],
    *,
    alpha: Annotated[float | None, PARAMETERS["alpha"]] = None,
    mean: Annotated[float | None, PARAMETERS["mean"]] = None,
    sd: Annotated[float | None, PARAMETERS["sd"]] = None,
    p: Annotated[float | None, PARAMETERS["p"]] = None,
    df: Annotated[float | None, PARAMETERS["df"]] = None,
    weights: Numbers | None = None,
    start: Annotated[int, Option("First value", low=-MAX_SIZE, high=MAX_SIZE)] = 1,
    size: Annotated[int | None, Option("Values", low=1, high=MAX_SIZE, unset="Auto")] = None,
) -> Distribution:
    """A distribution on the `size` whole numbers from `start`. The weight of k is, by family:

    - "zipfian": k^−alpha
    - "poisson": mean^k / k!; with start=0 it is the ordinary Poisson distribution
    - "gaussian": exp(−(k − mean)² / (2 sd²))
    - "log-normal": exp(−(ln k − mean)² / (2 sd²)) / k
    - "geometric": (1 − p)^k; start=1 counts trials and start=0 counts failures
    - "student-t": (1 + ((k − mean) / sd)² / df)^(−(df + 1) / 2)
    - "weights": the given list

    Parameters
    ----------
    family
        The shape of the distribution, whose weights lie on whole numbers.
    alpha
        The weight of k is k to the power of minus this.
    mean
        Where the distribution is centred.
    sd
        How widely the values spread.
    p
        The chance of stopping at each value.
    df
        The fewer, the heavier the tails.
    weights
        For the family "weights", a number for each value in turn.
    start
        The first value; Poisson's usually is 0.
    size
        How many values there are; by default they go far into the tail, or for a Zipfian to 1,000.

    Returns
    -------
    Distribution
        The values and their weights.

    Examples
    --------
    >>> distribution("zipfian", size=3).probabilities.round(4).tolist()
    [0.5455, 0.2727, 0.1818]
    """
    given = {"alpha": alpha, "mean": mean, "sd": sd, "p": p, "df": df}
    numbers = {name: float(value) for name, value in given.items() if value is not None}
    takes = ["weights"] if family == "weights" else list(FAMILIES[family].defaults)
    if {*numbers, *([] if weights is None else ["weights"])} - set(takes) or (
        family == "weights" and weights is None
    ):
        raise OptionError(f"The {family} distribution is set by {' and '.join(takes)}, and nothing else.")
    if weights is not None:
        return Distribution(family, {}, start, as_numbers(weights, "weights")[:size])
    parameters = FAMILIES[family].defaults | numbers
    for name, value in parameters.items():
        check_range(name, value, *FAMILIES[family].limits(name))
    size = size or int(np.clip(FAMILIES[family].far_tail(**parameters) - start + 1, 1, MAX_SIZE))
    logs = log_weights(family, parameters, np.arange(start, start + size))
    return Distribution(family, parameters, start, np.exp(logs - logs.max()))


@operation
def observed_distribution(values: Numbers) -> Distribution:
    """Count whole numbers, such as lengths or degrees, from the smallest to the largest.

    Parameters
    ----------
    values
        The observations.

    Returns
    -------
    Distribution
        Each value, with its count as its weight.

    Examples
    --------
    >>> observed_distribution([2, 2, 4]).weights.tolist()
    [2.0, 0.0, 1.0]
    """
    numbers = as_numbers(values, "values")
    if not len(numbers) or (numbers != numbers.round()).any() or np.abs(numbers).max() > MAX_SIZE:
        raise OptionError(f"values must be one or more whole numbers, none above {MAX_SIZE:,}.")
    start = int(numbers.min())
    return Distribution("weights", {}, start, np.bincount(numbers.astype(int) - start).astype(np.float64))


@operation
def read_distribution(path: PathLike, *, encoding: str | None = None) -> Distribution:
    """Read lines of `count value`, as `uniq -c` writes them, or one observation per line.

    A header may name the columns, in either order. The range starts at 1, or lower if a value does.

    Parameters
    ----------
    path
        The file.
    encoding
        The text's encoding; by default it is detected.

    Returns
    -------
    Distribution
        Each value, with its count as its weight.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "counts.txt")).write_text("3 1\\n1 3")
    ...     read_distribution(path).probabilities.tolist()
    [0.75, 0.0, 0.25]
    """
    counts: dict[int, float] = {}
    width, swapped = 0, False
    for number, line in enumerate(_two_columns(read_text(path, encoding).split("\n")), 1):
        cells = re.findall(r"""[^\s,;|"']+""", line.partition("#")[0])
        numeric = [_NUMBER.fullmatch(cell) is not None for cell in cells]
        # Above the data, a title or header; but "n/a 3" is a damaged row and must not be passed over.
        if not cells or not (width or all(numeric) or (len(cells) <= 2 and any(numeric))):
            named = [cell.lower().startswith(("count", "freq", "weight")) for cell in cells]
            if named in ([True, False], [False, True]) and "value" in line.lower():
                width = 2
            swapped |= named == [False, True]
            continue
        width = width or len(cells)
        if not all(numeric) or len(cells) != width or width > 2:
            raise FileError(
                path, "expected a count and a value on every line, or one value on every line", number
            )
        count, value = map(float, ["1", *cells] if width == 1 else cells[:: -1 if swapped else 1])
        if count < 0 or value != round(value) or abs(value) > MAX_SIZE:
            raise FileError(
                path, f"a count cannot be negative, and a value is a whole number up to {MAX_SIZE:,}", number
            )
        counts[int(value)] = counts.get(int(value), 0.0) + count
    if not any(counts.values()):
        raise FileError(path, "this file holds no observations")
    start = min(1, *counts)
    return Distribution(
        "weights", {}, start, np.bincount(np.array(list(counts)) - start, list(counts.values()))
    )


def _two_columns(lines: list[str]) -> list[str]:
    """Of Clair's own tables of degrees and of distributions, only the values and their counts."""
    if not re.match(r"degree.nodes.share\s*$|value.weight.probability", lines[0]):
        return lines
    rows = [re.split("[,\t]", line.strip()) for line in lines[1:]]
    shares = (float(row[2]) for row in rows if row[2:] and _NUMBER.fullmatch(row[2]))
    is_cumulative = sum(shares) > 1.001
    return lines if is_cumulative else ["value,count", *(",".join(row[:2]) for row in rows)]


def as_numbers(numbers: Numbers, name: str) -> np.ndarray:
    try:
        array = np.array(numbers, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise OptionError(f"{name} must be a list of numbers: {error}.") from error
    if array.ndim != 1 or not np.isfinite(array).all():
        raise OptionError(f"{name} must be a list of finite numbers.")
    return array


def log_axes(given: Distribution, chosen: str | None) -> str:
    """The axes chosen to be logarithmic, or else those on which the family has a simple shape."""
    return {"zipfian": "xy", "log-normal": "x"}.get(given.family, "") if chosen is None else chosen


def curve(
    name: str, values: np.ndarray, heights: np.ndarray, style: Literal["line", "bars"] = "line"
) -> Series:
    """Enough points of a long curve to draw it on plain or logarithmic axes."""
    if (count := len(values)) <= 2 * CURVE_POINTS:
        return Series(name, values, heights, style)
    spaced = np.r_[np.linspace(1, count, CURVE_POINTS), np.geomspace(1, count, CURVE_POINTS)]
    kept = np.unique(spaced.round().astype(int)) - 1
    return Series(name, values[kept], heights[kept], style)
