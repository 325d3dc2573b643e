"""How results show themselves in a notebook."""

import base64
from html import escape
from typing import Any

import clair_engine as clair
from clair_engine.errors import ClairError
from clair_engine.figures.figure import Figure, Sheet
from clair_engine.figures.writing import drawing_of
from clair_engine.network.layout.layout import source_of
from clair_engine.network.network import take_edges
from clair_engine.table import SHOWN_ROWS, html_table, notebook_text

# Beyond these, the layout keeps a cell waiting and the picture swells the notebook.
MOST_NODES, MOST_EDGES = 2000, 10_000


def html_of(value: Any) -> str:
    """A picture of a network, a map or a chart, and the first rows of any other result."""
    if isinstance(value, clair.Chart):
        return _picture(value)
    heading = notebook_text(repr(value), "p")
    if isinstance(value, clair.Similarities):
        return heading + _first_edges(value.pairs)
    if isinstance(value, clair.Network | clair.Layout):
        network = value if isinstance(value, clair.Network) else source_of(value)
        if 0 < len(value.nodes) <= MOST_NODES and getattr(network, "edge_count", 0) <= MOST_EDGES:
            return heading + _picture(value)
        if value.nodes:
            heading += notebook_text("This is too large to draw unasked; write_figure draws it.", "p")
    if isinstance(value, clair.Network):
        return heading + _first_edges(value)
    if isinstance(value, clair.Topics):
        heading += _picture(value)
    return heading + (value.table()._repr_html_() if hasattr(value, "table") else "")


def _first_edges(network: "clair.Network") -> str:
    return html_table(take_edges(network, slice(SHOWN_ROWS)).edge_table(), network.edge_count)


def _picture(value: Any) -> str:
    """As an image, since notebooks strip an SVG that stands in their HTML."""
    try:
        drawing = drawing_of(value)
        svg = Figure(drawing.scene, Sheet()).svg()
    except ClairError as error:
        return notebook_text(str(error), "p")
    address = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return f'<img src="{address}" alt="{escape(drawing.caption())}" style="max-width: 100%">'
