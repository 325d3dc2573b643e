"""Round numbers along an axis or a colour bar, and how they are written."""

import math

import numpy as np

Ticks = list[tuple[float, str]]


def written(number: float) -> str:
    return f"{number:,.0f}" if 1000 <= abs(number) < 1e9 else f"{number:.6g}"


def number_ticks(low: float, high: float, most: int, *, whole: bool = False) -> Ticks:
    """At most so many, or two.

    >>> [label for _, label in number_ticks(0.3, 11, 4)]
    ['5', '10']
    """
    unit = 10.0 ** math.floor(math.log10((high - low) / max(most, 2)))
    found: np.ndarray = np.zeros(0)
    for step in (max(unit * each, whole) for each in (1, 2, 5, 10, 20)):
        fewer = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
        if len(fewer) < 2 <= len(found):
            break
        found = fewer
        if len(found) <= most:
            break
    years = whole and low > 1000 and high < 2200
    numbers = [float(f"{each:.12g}") + 0.0 for each in found]
    return [(each, f"{each:.0f}" if years else written(each)) for each in numbers]


def log_ticks(low: float, high: float, most: int) -> Ticks:
    """The same, where the ends and the places are logarithms.

    >>> [label for _, label in log_ticks(0, 3, 4)]
    ['1', '10', '100', '1,000']
    """
    if high - low < 0.7:
        return [(math.log10(at), label) for at, label in number_ticks(10**low, 10**high, most)]
    found = log_marks(low, high, (1, 2, 5))
    if len(found) > most and len(decades := log_marks(low, high, (1,))) > 1:
        found = decades[:: math.ceil(len(decades) / max(most, 2))]
    return [(at, written(float(f"{10**at:.3g}"))) for at in found]


def log_marks(low: float, high: float, digits: tuple[int, ...] | range) -> list[float]:
    """The logarithms of those digits times the powers of ten, as far as they lie between the ends."""
    decades = range(math.floor(max(low, -300)), math.ceil(min(high, 300)) + 1)
    marks = (decade + math.log10(digit) for decade in decades for digit in digits)
    return [at for at in marks if low - 1e-9 <= at <= high + 1e-9]
