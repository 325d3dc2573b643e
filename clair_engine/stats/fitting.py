"""Fitting a distribution to observed counts, and the chi-squared tests of the fit."""

import math
from typing import Annotated

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Cumulative, Series, at_least
from clair_engine.errors import OptionError, check_choice, check_range
from clair_engine.options import Option
from clair_engine.progress import Progress, report
from clair_engine.stats.distributions import Axes, Distribution, Numbers, as_numbers, curve, log_axes
from clair_engine.stats.families import FAMILIES, LABELS, log_weights
from clair_engine.stats.regression import Regression, linear_regression
from clair_engine.table import Table
from clair_engine.value import Value, fields_of, operation

TESTS = {"goodness-of-fit": "Goodness of fit", "contingency": "Contingency (Clairlib's)"}
METHODS = {"likelihood": "Likelihood", "regression": "Log-log regression"}
_SIGNED = {("zipfian", "alpha"), ("gaussian", "mean"), ("log-normal", "mean"), ("student-t", "mean")}

MinExpected = Annotated[float, Option("Pool cells to expect", low=0)]


class ChiSquaredTest(Value):
    """A chi-squared test. An infinite statistic is None, as is a p-value without a degree of freedom.

    `thin_cells` counts the cells that expect fewer than 5; many of them make the p-value unreliable.
    """

    test: str
    statistic: float | None
    degrees_of_freedom: int
    p_value: float | None
    cells: int
    thin_cells: int

    def table(self) -> Table:
        """The test as one row."""
        return Table.from_records([fields_of(self)])


class DistributionFit(Value):
    """A fitted distribution, with the counts that it expects and both tests against the observed ones.

    After a regression, the expected counts are scale · k^−alpha and `regression` is the log-log line.
    """

    distribution: Distribution
    method: str
    observed: np.ndarray
    expected: np.ndarray
    goodness_of_fit: ChiSquaredTest
    contingency: ChiSquaredTest
    scale: float | None = None
    regression: Regression | None = None

    def __repr__(self) -> str:
        return f"DistributionFit({self.distribution!r}, by {self.method})"

    def table(self) -> Table:
        """A row per value, with its observed and expected count, to plot one against the other."""
        return Table(
            {"value": self.distribution.values, "observed": self.observed, "expected": self.expected}
        )

    @checked
    def chart(self, *, cumulative: Cumulative = False, log: Axes = None) -> Chart:
        """The observed counts, and those that the distribution expects.

        Parameters
        ----------
        cumulative
            Count all that have each value or more.
        log
            As for `Distribution.chart`.

        Returns
        -------
        Chart
            Points and a line.
        """
        given, seen = self.distribution, self.observed > 0
        log, name = log_axes(given, log), LABELS.get(given.family, "Expected")
        observed, expected = (
            at_least(each) if cumulative else each for each in (self.observed, self.expected)
        )
        # On a log scale, a tail that vanishes would leave no room for the observations.
        kept = expected >= (min(observed[seen].min(), expected.max()) / 100 if "y" in log else 0)
        return Chart(
            "Value",
            "Count of this or more" if cumulative else "Count",
            [
                Series("Observed", given.values[seen], observed[seen], "points"),
                curve(name, given.values[kept], expected[kept]),
            ],
            log_x="x" in log,
            log_y="y" in log,
            title=f"Observed counts and a fitted distribution: {name}",
            recipes=[self.recipe],
        )


@operation
def chi_squared_test(
    observed: Numbers,
    expected: Numbers,
    test: Annotated[str, Option("Test", choices=TESTS)] = "goodness-of-fit",
    *,
    fitted: Annotated[int, Option("Fitted parameters", low=0)] = 0,
    min_expected: MinExpected = 0.0,
) -> ChiSquaredTest:
    """Compare n observed counts with expected ones, on n − 1 − `fitted` degrees of freedom.

    Parameters
    ----------
    observed, expected
        The counts. Cells where both are 0 are left out.
    test
        Goodness of fit is the textbook's; the contingency test is Clairlib's, and rejects less often.

        The first is Σ (O − E)² / E; the second is Pearson's, uncorrected, of the 2 × n table that has O and
        E as its rows.
    fitted
        How many parameters were estimated from these counts.
    min_expected
        Neighbouring values are joined for a test until they expect this many.

    Returns
    -------
    ChiSquaredTest
        The statistic and its p-value.

    Examples
    --------
    >>> chi_squared_test([60, 40], [50, 50]).statistic
    4.0
    """
    from scipy.special import chdtrc

    rows = [as_numbers(observed, "observed"), as_numbers(expected, "expected")]
    if len(rows[0]) != len(rows[1]) or not all(
        row.any() and ((row >= 0) & (row < 1e100)).all() for row in rows
    ):
        raise OptionError(
            "The observed and expected counts must be equally many, none negative and not all zero."
        )
    counts = np.add.reduceat(rows, _pools(rows[1], min_expected), axis=1) if min_expected else np.array(rows)
    counts = counts[:, counts.any(axis=0)]
    if test == "contingency":
        seen, wanted = counts, np.outer(counts.sum(axis=1), counts.sum(axis=0) / counts.sum())
    else:
        seen, wanted = counts
    with np.errstate(divide="ignore", over="ignore"):
        statistic = float(np.divide((seen - wanted) ** 2, wanted, where=seen != wanted, out=0 * seen).sum())
    cells = counts.shape[1]
    freedom = max(0, cells - 1 - fitted)
    p_value = float(chdtrc(freedom, statistic)) if freedom else None
    thin = int(np.count_nonzero(counts[1] < 5))
    return ChiSquaredTest(
        test, statistic if math.isfinite(statistic) else None, freedom, p_value, cells, thin
    )


@operation
def fit_distribution(
    observed: Distribution | Numbers,
    family: Annotated[str | Distribution, Option("Distribution", choices=LABELS)] = "zipfian",
    *,
    method: Annotated[str, Option("Fit by", choices=METHODS)] = "likelihood",
    start: Annotated[int | None, Option("Least value")] = None,
    min_expected: MinExpected = 0.0,
    progress: Progress = None,
) -> DistributionFit:
    """Fit a family of distributions to observed counts.

    Parameters
    ----------
    observed
        A distribution, or a list of the counts of 1, 2, 3...
    family
        The kind of distribution to fit.

        A `Distribution` is only cut to the observed range and tested: the method is "given".
    method
        Regression is Clairlib's way, for a Zipfian alone; likelihood is sounder.

        "likelihood" maximises Σ count(k) ln P(k), for the family cut to the observed range. "regression" is
        the least-squares line of ln count on ln k.
    start
        Leave out the observations below this.

        For a list, it is the value that the list starts at.
    min_expected
        As for `chi_squared_test`.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    DistributionFit
        The fitted distribution, the counts that it expects, and both tests.

    Examples
    --------
    >>> fit = fit_distribution([7, 4, 1, 0, 0, 0, 0, 3], method="regression")
    >>> round(fit.scale, 4), round(fit.distribution.parameters["alpha"], 4), round(fit.contingency.p_value, 4)
    (4.7269, 0.4604, 0.0893)
    """
    if family != "zipfian":
        check_choice("method", method, ["likelihood"])
    if not isinstance(observed, Distribution):
        observed = Distribution(
            "weights", {}, 1 if start is None else start, as_numbers(observed, "observed")
        )
    kept = observed.values >= (observed.start if start is None else start)
    values, counts = observed.values[kept], observed.weights[kept]
    if np.count_nonzero(counts) < 2:
        raise OptionError("A fit needs observations of at least two different values.")
    if isinstance(family, Distribution):
        return _tested(family, values, counts, min_expected)
    log_weights(family, FAMILIES[family].defaults, values[:1])  # refuses values that the family does not have

    scale = line = None
    if method == "regression":
        line = linear_regression(np.log(values[counts > 0]), np.log(counts[counts > 0]))
        check_range("The fitted exponent", -line.slope, -20, 20)
        scale, parameters = math.exp(line.intercept), {"alpha": -line.slope}
        expected = scale * values.astype(np.float64) ** line.slope
    else:
        parameters = _likeliest(family, values, counts / counts.sum(), progress)
        expected = counts.sum() * np.exp(_log_probabilities(family, parameters, values))
    fitted = len(parameters) + (line is not None)
    goodness, contingency = (
        chi_squared_test(counts, expected, test, fitted=fitted, min_expected=min_expected) for test in TESTS
    )
    found = Distribution(family, parameters, int(values[0]), expected / expected.sum())
    return DistributionFit(found, method, counts, expected, goodness, contingency, scale, line)


def _tested(
    given: Distribution, values: np.ndarray, counts: np.ndarray, min_expected: float
) -> DistributionFit:
    weights = np.interp(values, given.values, given.weights, left=0, right=0)
    if not weights.any():
        raise OptionError(f"This distribution has no weight between {values[0]:,} and {values[-1]:,}.")
    cut = Distribution(given.family, given.parameters, int(values[0]), weights)
    expected = counts.sum() * cut.probabilities
    goodness, contingency = (
        chi_squared_test(counts, expected, test, min_expected=min_expected) for test in TESTS
    )
    return DistributionFit(cut, "given", counts, expected, goodness, contingency)


def _log_probabilities(family: str, parameters: dict[str, float], values: np.ndarray) -> np.ndarray:
    logs = log_weights(family, parameters, values)
    logs = logs - logs.max()
    return logs - math.log(np.exp(logs).sum())


def _likeliest(family: str, values: np.ndarray, shares: np.ndarray, progress: Progress) -> dict[str, float]:
    """Search from the estimates by moments; parameters that must be positive move on a log scale."""
    from scipy.optimize import minimize

    scale = np.log(values) if family == "log-normal" else values
    mean = float(shares @ scale)
    sd = math.sqrt(shares @ (scale - mean) ** 2)
    first = {"alpha": 1.0, "mean": mean, "sd": sd, "p": 1 / (mean - values[0] + 1), "df": 5.0}
    names, seen = list(FAMILIES[family].defaults), shares > 0

    def parameters(steps: np.ndarray) -> dict[str, float]:
        moved = {}
        for name, step in zip(names, steps.tolist(), strict=True):
            if (family, name) in _SIGNED:
                value = first[name] + step * (sd if name == "mean" else 1)
            else:
                value = first[name] * math.exp(min(step, 50))
            moved[name] = float(np.clip(value, *FAMILIES[family].limits(name)))
        return moved

    def loss(steps: np.ndarray) -> float:
        report(progress, 0.5, "Fitting")
        return -float(shares[seen] @ _log_probabilities(family, parameters(steps), values)[seen])

    simplex = np.vstack([np.zeros(len(names)), -0.2 * np.eye(len(names))])
    options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-12, "maxfev": 1500}
    return parameters(minimize(loss, simplex[0], method="Nelder-Mead", options=options).x)


def _pools(expected: np.ndarray, least: float) -> list[int]:
    """Where each pool of neighbouring cells starts; what is left at the end joins the last."""
    sums = np.concatenate([[0.0], np.cumsum(expected)])
    starts = [0]
    while True:
        following = max(int(np.searchsorted(sums, sums[starts[-1]] + least)), starts[-1] + 1)
        if following >= len(expected) or sums[-1] - sums[following] < least:
            return starts
        starts.append(following)
