"""The threshold sweep: how a network's statistics change as its cut-off rises."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from clair_engine.arguments import checked
from clair_engine.chart import Chart, Series, Shading
from clair_engine.errors import OptionError, check_choice
from clair_engine.files import PathLike, explained, known_suffix, write_text
from clair_engine.names import counted
from clair_engine.network.formats.files import write_network
from clair_engine.network.measures.degrees import DIRECTIONS
from clair_engine.network.measures.reach import Samples
from clair_engine.network.measures.statistics import NetworkStatistics, describe
from clair_engine.network.network import take_edges
from clair_engine.network.similarities import Similarities
from clair_engine.options import Option, SeedIfNeeded
from clair_engine.progress import Progress, stage, track
from clair_engine.stats.power_law import quick_fit
from clair_engine.table import TABLE_SUFFIXES, Table, heading
from clair_engine.value import Value, operation

MAX_THRESHOLDS = 10_000
DEFAULT_STEPS = 100
DEFAULT_PAIRS = 3_000_000  # by default a sweep starts no lower than where this many pairs are linked

SHADED_ROWS = 240  # of the chart of degrees

POWER_LAW_COLUMNS = ("exponent", "r_squared", "p_value", "newman_exponent", "newman_error")
CLAIRLIB_COLUMNS = {
    "threshold": "threshold",
    "nodes": "nodes",
    "edges": "edges",
    "diameter": "diameter",
    "lcc": "largest_component",
    "avg_short_path": "mean_path",
    "watts_strogatz_cc": "watts_strogatz_clustering",
    "hmgd": "harmonic_mean_path",
}


class ThresholdSweep(Value, Sequence[NetworkStatistics]):
    """A sequence of network statistics, one for each threshold, each with its `.threshold`."""

    similarities: Similarities
    rows: tuple[NetworkStatistics, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, place: Any) -> Any:
        return self.rows[place]

    def __iter__(self) -> Iterator[NetworkStatistics]:
        return iter(self.rows)

    def __repr__(self) -> str:
        span = (
            f"{counted(len(self), 'threshold')} from {self.thresholds.min():g} to {self.thresholds.max():g}"
        )
        return f"ThresholdSweep({span}{', paths estimated' if self.estimated else ''})"

    @property
    def thresholds(self) -> np.ndarray:
        """The threshold of each row."""
        return np.array([row.threshold for row in self.rows])

    @property
    def estimated(self) -> bool:
        """Whether any path figure comes from a sample of the nodes."""
        return any(row.estimated for row in self.rows)

    @property
    def breakup(self) -> float | None:
        """The lowest threshold at which the giant component has lost over half of its nodes, if any."""
        giant = max(row.largest_component for row in self.rows)
        broken = self.thresholds[[2 * row.largest_component < giant for row in self.rows]]
        return float(broken.min()) if len(broken) else None

    @checked
    def degree_histograms(self, direction: str = "total") -> np.ndarray:
        """How many nodes have each degree at each threshold, as for a heat map.

        Parameters
        ----------
        direction
            "total", "in" or "out".

        Returns
        -------
        numpy.ndarray
            A row per threshold and a column per degree.
        """
        check_choice("direction", direction, DIRECTIONS)
        counts = [row.degree_counts[direction if row.directed else "total"] for row in self.rows]
        widest = max(map(len, counts))
        return np.array([np.pad(each, (0, widest - len(each))) for each in counts])

    def table(self) -> Table:
        """A row per threshold: its statistics, and two power-law fits to its degrees.

        The power_law columns are the cumulative regression (exponent, r², and the p-value of its
        slope) and Newman's estimate from degree 2 up, with its error.
        """
        records = []
        for row in self.rows:
            record = {"threshold": row.threshold, **row.figures()}
            for direction, counts in row.degree_counts.items():
                prefix = "power_law" if direction == "total" else f"{direction}_power_law"
                fits = zip(POWER_LAW_COLUMNS, _power_laws(counts), strict=True)
                record |= {f"{prefix}_{name}": figure for name, figure in fits}
            records.append(record | ({"estimated": row.estimated} if self.estimated else {}))
        return Table.from_records(records)

    @checked
    def chart(self, show: Annotated[str, Option("Show")] = "components") -> Chart:
        """A statistic against the threshold.

        Parameters
        ----------
        show
            A column of the table, such as mean_path; components for the sizes of the largest two; or
            degrees for the nodes of each degree, as colours behind the mean.

        Returns
        -------
        Chart
            With a rule where the giant component breaks up, if it does.
        """
        shading = None
        if show == "components":
            largest, second = zip(
                *((row.largest_component, row.second_component) for row in self), strict=True
            )
            title, y_label, lines = (
                "The two largest components",
                "Nodes",
                {"largest": largest, "second": second},
            )
        elif show == "degrees":
            title, y_label = "Nodes of each degree, and the mean,", "Degree"
            lines = {"mean degree": tuple(row.mean_degree for row in self)}
            shading = _shading(self.thresholds, self.degree_histograms())
        else:
            table = self.table()
            check_choice("show", show, ["components", "degrees", *table.columns])
            title = y_label = heading(show)
            lines = {title: tuple(table[show])}
        style: Any = "line" if len(self) > 2 else "points"
        return Chart(
            "Threshold",
            y_label,
            [Series(name, self.thresholds, figures, style) for name, figures in lines.items()],
            log_y=shading is not None,
            title=f"{title} against the threshold",
            rules={} if self.breakup is None else {"break-up": self.breakup},
            shading=shading,
            recipes=[self.recipe],
        )

    @checked
    def write(self, path: PathLike) -> None:
        """Save the table.

        Parameters
        ----------
        path
            A name that ends in .csv, .tsv or .json, or in .stats for the format of Clairlib's
            cos_to_stats.
        """
        if known_suffix(path, (*TABLE_SUFFIXES, ".stats")) != ".stats":
            return self.table().write(path)
        table = Table.from_records(map(_clairlib_record, self.rows))
        write_text(path, "".join(" ".join(line) + "\n" for line in [tuple(table.columns), *table.rows()]))

    @checked
    def write_networks(
        self,
        folder: PathLike,
        suffix: Annotated[str, Option("Format")] = ".graphml",
        *,
        progress: Progress = None,
    ) -> list[Path]:
        """Save the network at each threshold, as network-0.25.graphml and so on.

        Parameters
        ----------
        folder
            It is made if it is missing.
        suffix
            The format of the networks, by the ending of their names.
        progress
            Called with the fraction done and a message.

        Returns
        -------
        list of Path
            The files, one per threshold.
        """
        if not suffix.replace(".", "").isalnum():
            raise OptionError(f"The suffix must name a network format, such as .graphml, not {suffix!r}.")
        with explained(folder):
            Path(folder).mkdir(parents=True, exist_ok=True)
        thresholds = self.thresholds.tolist()
        digits = next((k for k in range(2, 18) if all(round(t, k) == t for t in thresholds)), None)
        names = [repr(threshold) if digits is None else f"{threshold:.{digits}f}" for threshold in thresholds]
        paths = [Path(folder, f"network-{name}.{suffix.lstrip('.')}") for name in names]
        for done in track(range(len(paths)), progress, "Writing networks"):
            share = stage(progress, done / len(paths), (done + 1) / len(paths))
            write_network(self.similarities.network(thresholds[done]), paths[done], progress=share)
        return paths


@operation
def threshold_sweep(
    similarities: Similarities,
    thresholds: Iterable[float] | None = None,
    *,
    samples: Samples = None,
    seed: SeedIfNeeded = 0,
    progress: Progress = None,
) -> ThresholdSweep:
    """The `network_statistics` of the network at each of many thresholds.

    Parameters
    ----------
    similarities
        The weighted pairs, or a weighted Network.
    thresholds
        By default up to 100 round steps from the floor to the strongest pair, leaving out any that link
        over three million pairs.
    samples
        As for `network_statistics`.
    seed
        The same seed gives the same result.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    ThresholdSweep
        The statistics at each threshold, in the order given.

    Examples
    --------
    >>> from clair_engine import Network, edge_similarities
    >>> pairs = edge_similarities(Network(("a", "b", "c"), [0, 1], [1, 2], [0.5, 0.2]))
    >>> [(row.threshold, row.diameter) for row in threshold_sweep(pairs, [0.2, 0.5, 0.8])]
    [(0.2, 2), (0.5, 1), (0.8, None)]
    """
    cuts = _round_steps(similarities) if thresholds is None else _checked(thresholds)
    similarities.network(min(cuts))  # refuses a threshold below the floor before any work is done
    sizes = [similarities.count(cut) for cut in cuts]
    distinct = dict(zip(sizes, cuts, strict=True))  # thresholds that keep the same pairs share the work
    whole = sum(size + similarities.pairs.node_count + 1 for size in distinct)
    found, done = {}, 0.0
    for size, cut in distinct.items():
        start, done = done, done + (size + similarities.pairs.node_count + 1) / whole
        share = _named(stage(progress, start, min(done, 1.0)), f"Measuring threshold {cut:g}")
        found[size] = describe(take_edges(similarities.pairs, slice(size)), samples, seed, share)
    rows = (dataclasses.replace(found[size], threshold=cut) for size, cut in zip(sizes, cuts, strict=True))
    return ThresholdSweep(similarities, tuple(rows))


def _named(progress: Progress, message: str) -> Progress:
    return None if progress is None else lambda fraction, _: progress(fraction, message)


def _checked(thresholds: Iterable[float]) -> list[float]:
    try:
        cuts = [float(threshold) for threshold in thresholds]
    except (TypeError, ValueError) as error:
        raise OptionError("thresholds must be a list of numbers.") from error
    if not 1 <= len(cuts) <= MAX_THRESHOLDS or not all(map(math.isfinite, cuts)):
        raise OptionError(f"A sweep takes between 1 and {MAX_THRESHOLDS:,} thresholds, all finite numbers.")
    return cuts


def _round_steps(similarities: Similarities) -> list[float]:
    weights, low = similarities.weights, similarities.floor
    if len(weights) > DEFAULT_PAIRS:
        low = similarities.threshold_for(DEFAULT_PAIRS)
    high = float(weights[0]) if len(weights) else low
    if not 1e-200 + 1e-9 * abs(high) < high - low < math.inf:
        return [low]
    least = (high - low) / DEFAULT_STEPS
    if (weights == np.floor(weights)).all():  # counts
        least = max(least, 1)
    power = math.floor(math.log10(least))
    unit = next(unit for unit in (1, 2, 5, 10) if unit * 10.0**power >= least * (1 - 1e-9))
    numbers = range(math.floor(low / (unit * 10.0**power)), math.ceil(high / (unit * 10.0**power)) + 1)
    steps = [float(f"{number * unit}e{power}") for number in numbers]
    return sorted({low, *(step for step in steps if low < step <= high)})


def _power_laws(counts: np.ndarray) -> list[float | None]:
    degrees = np.flatnonzero(counts[1:]) + 1
    cumulative, newman = (quick_fit(degrees, counts[degrees], method) for method in ("cumulative", "newman"))
    figures: list[float | None] = [None] * 3
    if cumulative is not None and cumulative.line is not None:
        figures = [cumulative.alpha, cumulative.line.r_squared, cumulative.line.p_value]
    return [*figures, *((newman.alpha, newman.error) if newman is not None else (None, None))]


def _clairlib_record(row: NetworkStatistics) -> dict[str, str]:
    """The row as cos_to_stats prints it, with 0 for what is undefined."""
    record = {name: getattr(row, own) for name, own in CLAIRLIB_COLUMNS.items()}
    if row.directed:
        ends = "power", "power_rsquared", "pscore", "power_newman", "power_newman_error"
        for direction in "in", "out", "total":
            names = [f"{direction}_link_{end}" for end in ends]
            record.update(zip(names, _power_laws(row.degree_counts[direction]), strict=True))
    else:
        names = [f"power_law{end}" for end in ("", "_rsquared", "_pscore", "_power_newman", "_newman_error")]
        record.update(zip(names, _power_laws(row.degree_counts["total"]), strict=True))
    record["avg_degree"] = row.mean_degree
    digits = {"nodes": 0, "edges": 0, "diameter": 0, "lcc": 0, "watts_strogatz_cc": 4, "hmgd": 4}
    cells = {name: f"{figure or 0:.{digits.get(name, 2)}f}" for name, figure in record.items()}
    return cells if float(cells["threshold"]) == row.threshold else cells | {"threshold": repr(row.threshold)}


def _shading(thresholds: np.ndarray, histograms: np.ndarray) -> Shading:
    """For a logarithmic axis of degrees. A cell that spans several shows the commonest of them."""
    thresholds, rows = np.unique(thresholds, return_index=True)
    margin = np.diff(thresholds).max(initial=0) / 2 or 0.5
    across = np.r_[thresholds[0] - margin, (thresholds[1:] + thresholds[:-1]) / 2, thresholds[-1] + margin]
    histograms = np.pad(histograms[rows], ((0, 0), (0, max(2 - histograms.shape[1], 0))))  # to have degree 1
    degrees = np.unique(np.geomspace(1, histograms.shape[1] - 1, SHADED_ROWS).round().astype(int))
    up = np.r_[0.7, degrees[1:] - 0.5, degrees[-1] + 0.5]
    return Shading("nodes", across, up, np.maximum.reduceat(histograms, degrees, axis=1))
