"""Power laws p(x) ∝ x^−α, fitted to whole numbers such as degrees, or to real ones."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series, at_least
from clair_engine.errors import OptionError
from clair_engine.names import counted
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, report, stage
from clair_engine.stats import tails, zeta
from clair_engine.stats.regression import Regression, linear_regression
from clair_engine.stats.rivals import compare_with_rivals
from clair_engine.table import Table
from clair_engine.value import Value, operation

METHODS = {
    "discrete": "Discrete maximum likelihood",
    "newman": "Newman's estimate",
    "cumulative": "Regression on cumulative counts",
    "regression": "Regression on counts",
    "continuous": "Continuous maximum likelihood",
}
TESTED = ("discrete", "continuous")
MAX_BOOTSTRAP = 100_000
MAX_DISTINCT = 1_000_000
MOST_POINTS = 2000  # of a chart
SIGNIFICANT = 0.1  # as Clauset, Shalizi and Newman advise


class PowerLaw(Value):
    """A power law with exponent `alpha` ± `error`, fitted to the `tail` values of at least `x_min`.

    A fit by maximum likelihood has a `ks_distance`, and a `p_value`: the share of true power-law samples
    that fit no better. `alternatives` gives, for "log-normal" and "exponential", Vuong's ratio (positive
    favours the power law) and its p-value. The regressions have their `line`, on logarithms.
    """

    method: str
    alpha: float
    error: float | None
    x_min: float  # an int, if the law is one of whole numbers
    tail: int
    values: np.ndarray  # the distinct positive values, rising
    counts: np.ndarray
    line: Regression | None = None
    ks_distance: float | None = None
    p_value: float | None = None
    alternatives: dict[str, tuple[float, float]] | None = None
    bootstrap: int = 0
    seed: int | None = None
    notes: tuple[str, ...] = ()  # what was left out or passed over

    def __repr__(self) -> str:
        test = "" if self.p_value is None else f", p={self.p_value:.3g}"
        return f"PowerLaw({self.method}, alpha={self.alpha:.4g}, x_min={self.x_min}, tail={self.tail}{test})"

    @property
    def coefficient(self) -> float | None:
        """C in a regression's count = C · x^slope."""
        return math.exp(self.line.intercept) if self.line and self.line.intercept < 700 else None

    @property
    def plausible(self) -> bool | None:
        """Whether the bootstrap leaves the power law standing, at p ≥ 0.1. None if it was not run."""
        return None if self.p_value is None else self.p_value >= SIGNIFICANT

    @property
    def verdict(self) -> str:
        """What the fit shows, in words."""
        if self.p_value is None:
            return "This estimates the exponent. It does not test whether the data follow a power law."
        finding = "plausible" if self.plausible else "ruled out"
        p = f"p = {self.p_value:.3g}" if self.p_value else f"p < {1 / self.bootstrap:.2g}"
        words = [f"A power law is {finding} for values of {_spelt(self.x_min)} or more ({p})."]
        for name, (ratio, p_value) in (self.alternatives or {}).items():
            how = "about as well" if p_value >= SIGNIFICANT else "worse" if ratio > 0 else "better"
            words.append(f"The {name} fits {how}.")
        if self.tail < tails.MIN_TAIL:
            words.append(f"With only {self.tail} values, these tests are weak.")
        return " ".join(words)

    def figures(self) -> dict[str, Any]:
        """The figures that this method gives, by name."""
        figures = {name: getattr(self, name) for name in ("method", "alpha", "error", "x_min", "tail")}
        if self.line is not None:
            figures |= {"coefficient": self.coefficient, "slope": self.line.slope}
            figures |= {"r_squared": self.line.r_squared, "slope_p_value": self.line.p_value}
        if self.method in TESTED:
            figures |= {name: getattr(self, name) for name in ("ks_distance", "p_value", "bootstrap", "seed")}
        for name, (ratio, p_value) in (self.alternatives or {}).items():
            name = name.replace("-", "_")
            figures |= {f"{name}_ratio": ratio, f"{name}_p_value": p_value}
        return figures

    def table(self) -> Table:
        """A row per figure."""
        figures = self.figures()
        return Table({"measure": list(figures), "value": list(figures.values())})

    def expected(self, values: ArrayLike, *, cumulative: bool = False) -> np.ndarray:
        """How many of the sample the law expects at each whole number; if `cumulative`, at or above it.

        It is NaN below `x_min`, and for the cumulative form of a "regression", whose sum may be infinite.

        Parameters
        ----------
        values
            The whole numbers.
        cumulative
            Count those at or above each.

        Returns
        -------
        np.ndarray
            A count for each value.

        Examples
        --------
        >>> fit_power_law([1, 1, 1, 1, 2], "regression").expected([1, 2, 4]).round(6).tolist()
        [4.0, 1.0, 0.25]
        """
        given = np.asarray(values, dtype=np.float64)
        x = np.maximum(given, self.x_min)
        if self.method == "regression":
            counts = np.full(x.shape, np.nan) if cumulative else self._fitted(x)
        else:
            counts = self._fitted(x) if cumulative else self._fitted(x) - self._fitted(x + 1)
        return np.where(given >= self.x_min, counts, np.nan)

    def _fitted(self, x: np.ndarray) -> np.ndarray:
        """The counts that the method itself fits: cumulative ones, except in a plain regression."""
        if self.line is not None:
            return np.asarray(np.exp(self.line.intercept + self.line.slope * np.log(x)))
        if self.method in ("newman", "continuous"):
            return np.asarray(self.tail * (x / self.x_min) ** (1 - self.alpha))
        return self.tail * zeta.survival(self.alpha, self.x_min, x)

    @checked
    def chart(self, *, cumulative: Cumulative = True) -> Chart:
        """The values and the fitted law, on logarithmic axes.

        Parameters
        ----------
        cumulative
            Count all that have each value or more, which smooths the sparse tail.

        Returns
        -------
        Chart
            With a rule at `x_min`.
        """
        if self.method == "continuous" and not cumulative:
            raise OptionError("Real numbers seldom repeat, so their power law is drawn only as cumulative.")
        counts, size = at_least(self.counts) if cumulative else self.counts, len(self.counts)
        shown = np.arange(size)
        if size > MOST_POINTS:  # the rare, high values are all kept
            shown = np.unique(size - np.geomspace(1, size, MOST_POINTS).round().astype(int))
        observed = Series("Observed", self.values[shown], counts[shown], "points")
        return Chart(
            "Value",
            "Count of this or more" if cumulative else "Count",
            [observed, *fitted_lines([self], cumulative, counts.min())],
            log_x=True,
            log_y=True,
            title="Distribution and fitted power law",
            rules={"x_min": self.x_min},
            recipes=[self.recipe],
        )


@operation
def fit_power_law(
    sample: Any,
    method: Annotated[str, Option("Method", choices=METHODS)] = "discrete",
    *,
    x_min: Annotated[float | None, Option("Lowest value", low=0)] = None,
    bootstrap: Annotated[int, Option("Simulated samples", low=0, high=MAX_BOOTSTRAP)] = 500,
    seed: Seed = 0,
    progress: Progress = None,
) -> PowerLaw:
    """Fit p(x) ∝ x^−α to some numbers, or to a `degree_distribution`. Zeros are left out.

    - "discrete" follows Clauset, Shalizi and Newman (2009): maximum likelihood for
      x^−α / ζ(α, x_min), with the x_min of least Kolmogorov-Smirnov distance, a p-value from
      `bootstrap` simulated samples, and a comparison with the log-normal and the exponential.
    - "continuous" does the same for real values, and takes the place of "discrete" if any is not whole.
    - "newman": α = 1 + q / Σ ln(x / x_min) ± (α − 1) / √q, over the q values of at least x_min (2).
    - "cumulative": α = 1 − the slope of ln(number of values ≥ x) on ln x.
    - "regression": α = − the slope of ln(number of values = x) on ln x.

    Parameters
    ----------
    sample
        The numbers, or a `degree_distribution`.
    method
        How the exponent is estimated. Only maximum likelihood (discrete or continuous) tests the fit.
    x_min
        The lowest value to fit. If it is not given, maximum likelihood finds the best.
    bootstrap
        How many samples to simulate for the p-value; 0 skips the test.
    seed
        The same seed gives the same simulated samples.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    PowerLaw
        The exponent, its error and the tests.

    References
    ----------
    Clauset, Shalizi and Newman (2009). Power-law distributions in empirical data. SIAM Review 51(4).

    Examples
    --------
    >>> round(fit_power_law([1, 1, 2, 2, 2, 3, 3], "newman", x_min=1).alpha, 4)
    2.6368
    """
    if x_min is not None and not 0 < x_min < 2**53:
        raise OptionError(f"x_min must be above 0 and below 2**53, not {x_min}.")
    report(progress, 0.0, "Fitting a power law")
    values, counts, zeros = _histogram(sample)
    notes = [f"Left out {counted(zeros, 'value')} of 0."] if zeros else []
    whole = values.dtype == np.int64
    if not whole and method == "regression":
        raise OptionError("A regression on counts needs whole numbers. Use 'continuous' or 'cumulative'.")
    if not whole and method == "discrete":
        method = "continuous"
        notes.append("The values are not all whole numbers, so the continuous law was fitted.")
    if x_min and whole and method != "continuous":
        x_min = math.ceil(x_min)
    if method not in TESTED:
        fit = quick_fit(values, counts, method, x_min if whole else x_min or float(values[0]))
    elif np.count_nonzero(values >= (x_min or 0)) > 1:
        fit = _tested(values, counts, method == "discrete", x_min or 0, int(bootstrap), int(seed), progress)
    else:
        fit = None
    if fit is None:
        least = x_min or (2 if method == "newman" else 1)
        which = f"of {_spelt(least)} or more" if whole or x_min else "above 0"
        raise OptionError(f"A power law needs at least two different values {which}.")
    return dataclasses.replace(fit, notes=(*notes, *fit.notes))


def quick_fit(
    values: np.ndarray, counts: np.ndarray, method: str, x_min: float | None = None
) -> PowerLaw | None:
    """One of the fits in closed form to a histogram of positive values; None if there are too few."""
    x_min = x_min or (2 if method == "newman" else 1)
    tail, times = values[values >= x_min], counts[values >= x_min]
    size = int(times.sum())
    if method == "newman":
        if not (logs := float(times @ np.log(tail / x_min))):
            return None
        return PowerLaw(method, 1 + size / logs, math.sqrt(size) / logs, x_min, size, values, counts)
    if len(tail) < 2 or np.log(tail[0]) == np.log(tail[-1]):
        return None
    cumulative = method == "cumulative"
    line = linear_regression(np.log(tail), np.log(_at_least(times) if cumulative else times))
    return PowerLaw(method, cumulative - line.slope, line.slope_error, x_min, size, values, counts, line)


def _at_least(counts: np.ndarray) -> np.ndarray:
    return np.cumsum(counts[::-1])[::-1]


def _histogram(sample: ArrayLike) -> tuple[np.ndarray, np.ndarray, int]:
    """The distinct positive values, as integers if all are whole; their counts; and the number of zeros."""
    try:
        numbers = np.asarray(sample, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise OptionError(
            "A power law is fitted to a list of numbers, or to a degree_distribution."
        ) from error
    if numbers.ndim != 1 or not ((numbers == 0) | ((numbers > 1e-50) & (numbers < 1e50))).all():
        raise OptionError("A power law is fitted to a list of numbers that are 0, or from 1e-50 to 1e50.")
    values, counts = np.unique(numbers[numbers > 0], return_counts=True)
    if len(values) > MAX_DISTINCT:
        raise OptionError(f"At most {MAX_DISTINCT:,} different values can be fitted. Use a sample of them.")
    whole = ((values < 2**53) & (values == np.floor(values))).all()
    return values.astype(np.int64) if whole else values, counts, len(numbers) - int(counts.sum())


def _tested(
    values: np.ndarray,
    counts: np.ndarray,
    whole: bool,
    x_min: float,
    bootstrap: int,
    seed: int,
    progress: Progress,
) -> PowerLaw:
    law = tails.fit(values, counts, x_min, whole, stage(progress, 0.0, 0.05))
    free = law if x_min else tails.fit(values, counts, 0, whole, stage(progress, 0.05, 0.1), guarded=False)
    notes = []
    if free.distance < law.distance:
        notes.append(
            f"An x_min of {_spelt(free.start)} lies nearer to its fit, but was passed over: it keeps "
            f"{counts[values >= free.start].sum():,} values, with α = {free.alpha:.3g}."
        )
    tail, times = values[values >= law.start], counts[values >= law.start]
    size, rest = int(times.sum()), stage(progress, 0.1, 1.0)
    distances = tails.simulated_distances(values, counts, law, x_min, whole, bootstrap, seed, rest)
    return PowerLaw(
        "discrete" if whole else "continuous",
        law.alpha,
        zeta.standard_error(law.alpha, law.start, size) if whole else (law.alpha - 1) / math.sqrt(size),
        int(law.start) if whole else law.start,
        size,
        values,
        counts,
        ks_distance=law.distance,
        p_value=float(np.mean(distances >= law.distance)) if len(distances) else None,
        alternatives=compare_with_rivals(tail, times, law.alpha, law.start, whole),
        bootstrap=bootstrap,
        seed=seed if bootstrap else None,
        notes=tuple(notes),
    )


def _spelt(value: float) -> str:
    return f"{int(value):,}" if value == int(value) else f"{value:,.6g}"


def fitted_lines(fits: Sequence[PowerLaw], cumulative: bool, least: float) -> list[Series]:
    """A line for each fit, ending soon below the least count, so that a steep one squashes no data."""
    lines = []
    for fit in fits:
        at = np.geomspace(fit.x_min, fit.values[-1], 200)
        if fit.method != "continuous":
            at = np.unique(at.round())
        fitted = fit.expected(at, cumulative=cumulative)
        if (seen := fitted >= least / 10).any():
            name = f"{METHODS[fit.method]}, α = {fit.alpha:.2f}"
            lines.append(Series(name, at[seen], fitted[seen], "line" if fit is fits[0] else "dashes"))
    return lines
