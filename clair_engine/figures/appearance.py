"""How a drawing looks: all that its maker can choose, as plain data."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Annotated

from clair_engine.arguments import checked
from clair_engine.errors import OptionError
from clair_engine.options import Option

PALETTES = {
    "standard": "Standard",
    "muted": "Muted",
    "bright": "Bright",
    "dark": "Dark",
    "pastel": "Pastel",
    "grey": "Greys, for print",
}
SCALES = {
    "viridis": "Yellow to purple",
    "warm": "Yellow to red",
    "blue": "Blues",
    "diverging": "Blue to red",
    "grey": "Greys",
}


def _factor(label: str) -> Option:
    return Option(label, low=0.2, high=5)


@dataclass(frozen=True, kw_only=True)
class Appearance:
    """The look of a network or a map, for `write_figure`. A chart takes only its palette, colours and names.

    Parameters
    ----------
    colour
        What the colours stand for: community, topic, component, clusters, a centrality, or a field or
        attribute. By default, community or topic.

        "" is one colour for all. An attribute that is named like one of the others is "attribute:NAME".
    size
        What a node's area stands for: a centrality, or an attribute that holds numbers. By default, degree.

        "" is the same size for all.
    palette
        The colours of groups. The standard and the muted ones are safe for colour-blind readers.
    scale
        The colours of numbers and dates.
    colours
        Colours such as "#0072b2" for some groups, by their names.
    names
        Other names for some groups, by their own.
    outlines
        Draw a line around the core of each group.
    smallest
        The size of the smallest nodes, as a multiple of the usual.
    largest
        The size of the largest nodes, or of a map's dots, as a multiple of the usual.
    edge_width
        The width of the edges, as a multiple of the usual.
    edge_opacity
        From 0 for unseen to 1 for solid. By default, the more edges there are, the fainter.
    edge_curve
        From 0 for straight edges to 1 for bows. An arc bends to its left.
    hide_isolated
        Leave out the nodes that have no edges.
    labels
        Name as many groups and nodes as there is room for; zoom in for more.
    label
        The field or attribute to label nodes with, or id. By default, their names or titles.
    label_size
        The size of the labels, as a multiple of the usual.
    label_count
        The most labels to show, starting with the largest nodes or topics. By default, as many as suit.
    labelled
        By id, True for a node or document that always has its label, and False for one that never has.

    Examples
    --------
    >>> Appearance(colour="party", colours={"Green": "#009e73"}, edge_curve=0.3).labels
    True
    """

    colour: Annotated[str | None, Option("Colour")] = None
    size: Annotated[str | None, Option("Size")] = None
    palette: Annotated[str, Option("Palette", choices=PALETTES)] = "standard"
    scale: Annotated[str, Option("Scale", choices=SCALES)] = "viridis"
    colours: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    outlines: Annotated[bool, Option("Outline the groups")] = False
    smallest: Annotated[float, _factor("Smallest")] = 1.0
    largest: Annotated[float, _factor("Largest")] = 1.0
    edge_width: Annotated[float, _factor("Width")] = 1.0
    edge_opacity: Annotated[float | None, Option("Opacity", low=0, high=1)] = None
    edge_curve: Annotated[float, Option("Curve", low=0, high=1)] = 0.0
    hide_isolated: Annotated[bool, Option("Hide unlinked nodes")] = False
    labels: Annotated[bool, Option("Labels")] = True
    label: Annotated[str | None, Option("Text")] = None
    label_size: Annotated[float, Option("Size", low=0.5, high=3)] = 1.0
    label_count: Annotated[int | None, Option("Number", low=0, high=1000)] = None
    labelled: Mapping[Hashable, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, colour in self.colours.items():
            if not is_colour(colour):
                raise OptionError(f"The colour of {name!r} must be written like '#0072b2', not {colour!r}.")
        if not all(isinstance(name, str) for name in self.names.values()):
            raise OptionError("The names of groups must be text.")


Appearance.__init__ = checked(Appearance.__init__)  # type: ignore[method-assign]
USUAL = Appearance()


def is_colour(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("#[0-9a-fA-F]{6}", text) is not None
