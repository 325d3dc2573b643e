"""How wide a text is in a figure, without asking any font library.

Figures are set in Arial, Helvetica or Liberation Sans, which share their widths, and one of which nearly
every computer has. The widths of other alphabets are estimates that err on the wide side.
"""

import unicodedata
from bisect import bisect_right
from functools import cache

from clair_engine.figures.surface import Font, Measure
from clair_engine.table import printable

FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Arimo")

# In thousandths of the font's size, for the characters from the space to the tilde.
_PLAIN = """
    278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556
    556 556 278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778
    667 778 722 667 611 722 667 944 667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556
    556 222 222 500 222 833 556 556 556 556 333 500 278 556 500 722 500 500 500 334 260 334 584
"""
_BOLD = """
    278 333 474 556 556 889 722 238 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556
    556 556 333 333 584 584 584 611 975 722 722 722 722 667 611 778 722 278 556 722 611 833 722 778
    667 778 722 667 611 722 667 944 667 667 611 333 278 333 584 556 333 556 611 556 611 556 333 611
    611 278 278 556 278 889 611 611 611 611 389 556 333 611 556 778 556 556 500 389 280 389 584
"""
_SIGNS = {
    "…": 1000,
    "—": 1000,
    "–": 556,
    "−": 584,
    "×": 584,
    "·": 333,
    "‘": 278,
    "’": 278,
    "“": 500,
    "”": 500,
}


def width_of(text: str, font: Font) -> float:
    return font.size * sum(_thousandths(character, font.bold) for character in text) / 1000


def fitted(measure: Measure, text: str, font: Font, width: float) -> str:
    """The text on one line, ending in an ellipsis if it would be wider than this."""
    text = _one_line(text)
    if measure(text, font) <= width:
        return text
    return text[: _fitting(measure, text, font, width - measure("…", font))].rstrip() + "…"


def wrapped(measure: Measure, text: str, font: Font, width: float, most_lines: int = 100) -> list[str]:
    """Broken between words, or within one that is too wide. Only a last line that is allowed is cut.

    >>> wrapped(width_of, "The rise and fall", Font(10), 45)
    ['The rise', 'and fall']
    """
    text = _one_line(text)
    lines: list[str] = []
    while len(lines) < most_lines - 1 and len(text) > 1 and measure(text, font) > width:
        end = max(_fitting(measure, text, font, width), 1)
        space, mark = text.rfind(" ", 0, end + 1), max(text.rfind(each, 0, end) + 1 for each in "-/.")
        end = space if space > 0 else mark or end
        lines.append(text[:end].rstrip())
        text = text[end:].lstrip()
    return [*lines, fitted(measure, text, font, width)] if text else lines


def _one_line(text: str) -> str:
    return " ".join(printable(text[:1000]).split())


def _fitting(measure: Measure, text: str, font: Font, width: float) -> int:
    """How many of its first characters fit."""
    return bisect_right(range(1, len(text) + 1), width, key=lambda end: measure(text[:end], font))


@cache
def _thousandths(character: str, bold: bool) -> int:
    letter = unicodedata.normalize("NFD", character)[0]  # an accent adds nothing
    if " " <= letter <= "~":
        return int((_BOLD if bold else _PLAIN).split()[ord(letter) - ord(" ")])
    if character in _SIGNS:
        return _SIGNS[character]
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1000
    return (780 if character.isupper() else 620) + 40 * bold
