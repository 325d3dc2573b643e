"""A comparison as a chart. Each style picks as many groups as it can show clearly."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from clair_engine.chart import Chart, Grid, Series
from clair_engine.compare.compared import ComparedGroups
from clair_engine.compare.wording import plural
from clair_engine.names import free_name
from clair_engine.table import shortened

LINES, SIDE_BY_SIDE, LAYERS, ROWS, BARS = 4, 3, 9, 36, 48  # the most that are drawn unasked
PICKED, LARGEST = "{} of {} {}", "The {} largest of {} {}"
REST_COLOUR = "#c9cdd4"
MEASURES = {"share": "Shares", "count": "Counts", "residual": "Residuals, as a heat map"}


class Drawn(NamedTuple):
    """A chart, and what its marks stand for.

    `cells[series][point]`, or `cells[row][column]` of a heat map, is some groups and a value or None.
    """

    chart: Chart
    cells: list[list[tuple[tuple[int, ...], int | None]]]


def lines(found: ComparedGroups, chosen: Sequence[int], measure: str) -> Drawn:
    groups = list(chosen) or _most_changed(found)
    series, used = [], set()
    for group in groups:  # topics share a dozen colours
        style: Literal["line", "dashes"] = "dashes" if found.colours[group] in used else "line"
        used.add(found.colours[group])
        y, low, high = _measured(found, measure)[:, group]
        series.append(Series(found.groups[group], _times(found), y, style, low, high, found.colours[group]))
    title = _title(found, groups, PICKED if chosen else "The {} of {} {} that change most")
    chart = Chart(_time_label(found), _y_label(found, measure), series, dates=True, title=title)
    return Drawn(chart, _by_value(found, [(group,) for group in groups]))


def stacked(found: ComparedGroups, chosen: Sequence[int], measure: str) -> Drawn:
    most = LAYERS if len(found.groups) > LAYERS + 3 else LAYERS + 3  # "all others" should stand for several
    # Between the most documents and the most ink, so that neither a large value nor a small one is all grey.
    groups = list(chosen) or _best(found, found.shares @ np.sqrt(found.sizes), most)
    over_time = found.kind == "date"
    if over_time:
        groups.sort(key=_row_order(found).index)
    layers: list[tuple[int, ...]] = [(group,) for group in groups]
    names, colours = [found.groups[group] for group in groups], _told_apart(found, groups)
    if others := tuple(sorted(set(range(len(found.groups))) - set(groups))):
        layers.append(others)
        names.append(found.groups[others[0]] if len(others) == 1 else free_name("all others", names))
        colours.append(REST_COLOUR)
    x, heights = _times(found) if over_time else np.arange(len(found.values)), _measured(found, measure)[0]
    smooth = over_time and len(x) > 1
    series = [
        Series(name, x, heights[list(layer)].sum(axis=0), "area" if smooth else "bars", colour=colour)
        for layer, name, colour in zip(layers, names, colours, strict=True)
    ]
    chart = Chart(
        _time_label(found),
        _y_label(found, measure),
        series,
        categories=() if over_time else _with_sizes(found),
        dates=over_time,
        horizontal=not over_time,
        stacked=True,
        title=_title(found, groups, PICKED if chosen else "The main {} of {} {}"),
    )
    return Drawn(chart, _by_value(found, layers))


def bars(found: ComparedGroups, chosen: Sequence[int], measure: str) -> Drawn:
    """With few values, a row per group and a bar per value; with many, the other way round."""
    numbers, values = _measured(found, measure), range(len(found.values))
    few = len(values) <= SIDE_BY_SIDE
    most = min(BARS // len(values), ROWS) if few else int(np.clip(BARS // len(values), 1, SIDE_BY_SIDE))
    groups = list(chosen) or _best(found, _unevenness(found), most)
    title = _title(found, groups, PICKED if chosen else "The {} of {} {} that differ most")
    y_label = _y_label(found, measure)
    if not few:
        series = [
            _bars(found.groups[group], numbers[:, group], colour)
            for group, colour in zip(groups, _told_apart(found, groups), strict=True)
        ]
        chart = Chart(found.by, y_label, series, categories=_with_sizes(found), horizontal=True, title=title)
        return Drawn(chart, _by_value(found, [(group,) for group in groups]))
    groups.sort(key=lambda group: found.shares[group, -1] - found.shares[group, 0])
    series = [_bars(name, numbers[:, groups, value]) for value, name in enumerate(_with_sizes(found))]
    chart = _row_per_group(found, groups, y_label, series, title)
    return Drawn(chart, [[((group,), value) for group in groups] for value in values])


def heat_map(found: ComparedGroups, chosen: Sequence[int], measure: str) -> Drawn:
    groups = sorted(chosen or _best(found, found.totals, ROWS, rest=True), key=_row_order(found).index)
    if measure == "residual":
        label, numbers = "adjusted residual", found.residuals
    else:
        label = "documents" if measure == "count" else "% of the column"
        numbers = _measured(found, measure)[0]
    grid = Grid(label, found.values, numbers[groups], found.standing_out[groups])
    title = _title(found, groups, PICKED if chosen else LARGEST)
    chart = _row_per_group(found, groups, _time_label(found), [], title, grid)
    return Drawn(chart, _by_value(found, [(group,) for group in groups]))


def means(found: ComparedGroups, chosen: Sequence[int], measure: str) -> Drawn:
    table = found.table()
    mean, low, high = (np.asarray(table[name]) for name in ("mean", "low", "high"))
    groups = sorted(chosen or _best(found, found.totals, ROWS, rest=True), key=lambda group: -mean[group])
    series = Series("mean", range(len(groups)), mean[groups], "points", low[groups], high[groups])
    title = _title(found, groups, PICKED if chosen else LARGEST)
    chart = _row_per_group(found, groups, f"mean {found.by}", [series], title)
    return Drawn(chart, [[((group,), None) for group in groups]])


class Style(NamedTuple):
    title: str
    draw: Callable[[ComparedGroups, Sequence[int], str], Drawn]
    kinds: tuple[str, ...]  # of field


STYLES: dict[str, Style] = {
    "lines": Style("Lines", lines, ("date",)),
    "heat-map": Style("Heat map", heat_map, ("category", "date")),
    "bars": Style("Bars", bars, ("category",)),
    "stacked": Style("Stacked", stacked, ("category", "date")),
    "means": Style("Means", means, ("number",)),
}


def draw(found: ComparedGroups, style: str, chosen: Sequence[int], measure: str, intervals: bool) -> Drawn:
    chart, cells = STYLES[style].draw(found, chosen, measure)
    if not intervals:
        chart = replace(chart, series=[replace(each, low=None, high=None) for each in chart.series])
    elif any(each.low is not None for each in chart.series):
        chart = replace(chart, title=f"{chart.title}, with 95% intervals")
    return Drawn(replace(chart, recipes=[found.recipe]), cells)


def styles_for(found: ComparedGroups) -> list[str]:
    """Those that suit a comparison, the best first."""
    suitable = [name for name, style in STYLES.items() if found.kind in style.kinds]
    if found.kind == "category" and len(found.values) <= SIDE_BY_SIDE:
        suitable.sort(key=lambda name: name != "bars")
    return suitable


def _measured(found: ComparedGroups, measure: str) -> np.ndarray:
    """Three matrices: the numbers, and the low and the high ends of their intervals."""
    shares = np.array([found.shares, *found.intervals])
    return (shares * (found.sizes if measure == "count" else 100)).round(9)


def _bars(name: str, numbers: np.ndarray, colour: str | None = None) -> Series:
    heights, low, high = numbers
    return Series(name, range(len(heights)), heights, "bars", low, high, colour)


def _best(found: ComparedGroups, scores: np.ndarray, most: int, rest: bool = False) -> list[int]:
    """The groups that score highest. One that only gathers leftovers has to give way."""
    order = np.argsort(-np.nan_to_num(scores), kind="stable").tolist()
    if found.has_rest and not rest and len(order) > most:
        order.remove(len(order) - 1)
    return order[:most]


def _unevenness(found: ComparedGroups) -> np.ndarray:
    return (np.nan_to_num(found.residuals) ** 2).sum(axis=1)


def _most_changed(found: ComparedGroups) -> list[int]:
    """Those with a clear trend, rising and falling by turns, and then those that vary most."""
    table = found.table()
    change = np.abs(np.asarray(table["later"]) - np.asarray(table["earlier"]))
    scores = _unevenness(found) / (_unevenness(found).max() + 1)
    for trend in "rising", "falling":
        groups = np.flatnonzero(np.array(table["trend"]) == trend)
        scores[groups[np.argsort(-change[groups])]] = 1 + len(scores) - np.arange(len(groups))
    return _best(found, scores, LINES if len(scores) > LINES + 1 else LINES + 1)


def _row_order(found: ComparedGroups) -> list[int]:
    """Early groups before late ones, or by the value in which each is highest: a diagonal shows."""
    if found.kind == "date":
        places = found.shares @ np.arange(len(found.values)) / found.shares.sum(axis=1)
    else:
        places = np.nan_to_num(found.residuals).argmax(axis=1) - found.shares.max(axis=1) / 2
    if found.has_rest:
        places[-1] = np.inf
    return np.argsort(places, kind="stable").tolist()


def _told_apart(found: ComparedGroups, groups: Sequence[int]) -> list[str]:
    """The groups' own colours, each paler than before if it is already in use."""
    colours: list[str] = []
    for group in groups:
        uses = [found.colours[each] for each in groups[: len(colours)]].count(found.colours[group])
        parts = (round(255 - (255 - part) * 0.5**uses) for part in bytes.fromhex(found.colours[group][1:]))
        colours.append("#" + bytes(parts).hex())
    return colours


def _row_per_group(
    found: ComparedGroups,
    groups: Sequence[int],
    y_label: str,
    series: list[Series],
    title: str,
    grid: Grid | None = None,
) -> Chart:
    return Chart(
        found.noun,
        y_label,
        series,
        categories=[found.groups[group] for group in groups],
        category_colours=[found.colours[group] for group in groups] if found.noun == "topic" else (),
        horizontal=True,
        grid=grid,
        title=title,
    )


def _by_value(
    found: ComparedGroups, layers: Sequence[tuple[int, ...]]
) -> list[list[tuple[tuple[int, ...], int | None]]]:
    return [[(layer, value) for value in range(len(found.values))] for layer in layers]


def _with_sizes(found: ComparedGroups) -> list[str]:
    """A share of three documents must not pass for a share of thousands."""
    sizes = zip(found.values, found.sizes.tolist(), strict=True)
    return [f"{shortened(value, 32)} (n = {size:,})" for value, size in sizes]


def _times(found: ComparedGroups) -> np.ndarray:
    return np.asarray(found.starts, float)


def _time_label(found: ComparedGroups) -> str:
    return found.by if found.step in (None, found.by.lower()) else f"{found.by}, by {found.step}"


def _y_label(found: ComparedGroups, measure: str) -> str:
    if measure == "count":
        return "documents"
    return "mean % of a document" if found.is_mixed else "% of documents"


def _title(found: ComparedGroups, groups: Sequence[int], which: str) -> str:
    nouns = plural(found.noun)
    if len(groups) == 1 < len(found.groups):
        nouns = f"“{found.groups[groups[0]]}”"
    elif len(groups) < len(found.groups):
        nouns = which.format(len(groups), len(found.groups), nouns) + ","
    return f"{nouns[0].upper()}{nouns[1:]} by {found.step or found.by}"
