"""Figures as files: drawings, pages, and networks that carry their colours."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

import clair_engine as clair
from clair_engine.arguments import checked
from clair_engine.chart import Chart
from clair_engine.errors import FileError, OptionError
from clair_engine.figures.appearance import USUAL, Appearance
from clair_engine.figures.caption import caption_of
from clair_engine.figures.figure import (
    AnyScene,
    Background,
    Figure,
    FontSize,
    Height,
    LegendPlace,
    Sheet,
    Title,
    Unit,
    Width,
)
from clair_engine.figures.network.scene import Scene
from clair_engine.figures.network.styling import scene_of
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.figures.theme import LIGHT
from clair_engine.files import PathLike, known_suffix, write_text
from clair_engine.names import free_name
from clair_engine.options import Option
from clair_engine.progress import Progress
from clair_engine.value import Value

FIGURE_SUFFIXES, NETWORK_SUFFIXES = (".svg", ".html"), (".gexf", ".graphml")
SCREEN = 1000, 700  # pixels, for which the sizes in a network's file are chosen


@dataclass(frozen=True)
class Drawing:
    """A scene, and the values that it shows: first a network or topics, then the results drawn with them."""

    scene: AnyScene
    values: Sequence[Value] = ()

    def caption(self) -> str:
        return caption_of(self.scene, self.values)

    def write(self, path: PathLike, sheet: Sheet, texts: bool = False, progress: Progress = None) -> None:
        suffix = figure_suffix(path)
        if suffix == ".svg":
            write_text(path, Figure(self.scene, sheet).svg(progress))
        elif suffix == ".html":
            write_text(path, self.page(sheet, texts, progress))
        elif isinstance(self.scene, Scene):
            clair.write_network(self._styled(self.scene), path, progress=progress)
        else:
            raise FileError(path, f"only a network can be saved as {suffix}")

    def page(self, sheet: Sheet, texts: bool = False, progress: Progress = None) -> str:
        from clair_engine.figures.page.page import page_of

        return page_of(self.scene, self.values, sheet, self.caption(), texts, progress)

    def _styled(self, scene: Scene) -> "clair.Network":
        network, *results = self.values
        assert isinstance(network, clair.Network)
        kinds = clair.Communities | clair.Centrality | clair.Topics | clair.Clustering
        computed = [each for each in results if isinstance(each, kinds)]
        return with_look(clair.add_columns(network, computed), scene)


def with_look(network: "clair.Network", scene: Scene) -> "clair.Network":
    """The network with the scene's positions, and its colours and sizes as the attributes color and size.

    The sizes are in the units of the positions, since Gephi scales the two together.
    """
    camera, groups = scene.fitting(*SCREEN), scene.colouring.groups.tolist()
    colours = {group: scene.colouring.colour(group, LIGHT) for group in set(groups)}
    look = {
        "color": tuple(map(colours.get, groups)),
        "size": tuple(float(f"{each:.4g}") for each in scene.radii(camera) / camera.scale),
    }
    own = network.node_attributes
    kept = {free_name(f"{name} (original)", own) if name in look else name: own[name] for name in own}
    return replace(network, node_attributes=kept | look, positions=scene.positions)


def figure_suffix(path: PathLike) -> str:
    if str(path).lower().endswith((".png", ".pdf")):
        raise FileError(
            path, "only the window makes PNG and PDF; end the name in .svg, which converts to both"
        )
    if not (suffix := known_suffix(path, (*FIGURE_SUFFIXES, *NETWORK_SUFFIXES))):
        raise FileError(path, "its name does not tell the format; end it in .svg or .html")
    return suffix


@checked
def write_figure(
    value: Value | Chart,
    path: PathLike,
    results: Sequence[Value] = (),
    *,
    appearance: Appearance | None = None,
    width: Width = None,
    height: Height = None,
    unit: Unit = "cm",
    font_size: FontSize = 8.0,
    title: Title = None,
    legend: LegendPlace = "below",
    background: Background = "white",
    view: Sequence[float] | None = None,
    part: Sequence[Hashable] | None = None,
    selected: Sequence[Hashable] = (),
    texts: Annotated[bool, Option("Include the texts")] = False,
    progress: Progress = None,
) -> str:
    """Draw a network, a map of topics or a plot, as the window does, and save it.

    Parameters
    ----------
    value
        A Network or its Layout, Topics, a Chart, or any result that has a `chart`.
    path
        Ends in .svg for a figure, or in .html for one page that can be explored and needs no other file.
        A network may also be saved as .gexf or .graphml, with its colours, sizes, places and results.
    results
        What to draw a network with: its Layout, Communities, centralities, Topics, and the Index or
        Corpus of its documents. What is needed and not given is worked out with the usual options.
        If the value is a part of a corpus or network that is given here, categories keep its colours.
    appearance
        The colours, sizes and labels.
    width
        How wide the figure is; by default, 16 cm. One column of a journal is about 8.5 cm.
    height
        How high the figure is; by default, what suits its content.
    unit
        What the width and height are measured in.
    font_size
        The size of the labels, in points.
    title
        A heading. By default a plot has its own, and a drawing none.
    legend
        Where the legend stands.
    background
        What the figure is drawn on.
    view
        Show only this part: left, bottom, right and top, in the numbers of the layout or the axes.
    part
        The ids of some nodes or documents. All others are faint, as under the window's filter.
    selected
        The ids of some nodes or documents to single out, as the window does with its selection.
    texts
        Put the documents' texts into an HTML page. Whoever gets the page can then read them.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    str
        A caption that states the method and the settings.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> ring = clair.random_network("watts-strogatz", 20)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_figure(ring, pathlib.Path(folder, "ring.svg"), width=8.5)[:19]
    'Network of 20 nodes'
    """
    figure_suffix(path)
    sheet = Sheet(width, height, unit, font_size, title, legend, background, view and tuple(view))  # type: ignore[arg-type]
    drawing = drawing_of(value, results, appearance or USUAL, part, selected, progress, view is not None)
    drawing.write(path, sheet, texts, progress)
    return drawing.caption()


def drawing_of(
    value: Any,
    results: Sequence[Value] = (),
    appearance: Appearance = USUAL,
    part: Sequence[Hashable] | None = None,
    selected: Sequence[Hashable] = (),
    progress: Progress = None,
    zoomed: bool = False,
) -> Drawing:
    """A map that will be `zoomed` into gets its sub-topics."""
    if isinstance(value, Chart) or hasattr(value, "chart"):
        return Drawing(PlotScene(value if isinstance(value, Chart) else value.chart(), appearance))
    if isinstance(value, clair.Layout):
        value, results = _laid_out(value, results), [value, *results]
    if isinstance(value, clair.Network):
        return _network_drawing(value, results, appearance, part, selected, progress)
    if isinstance(value, clair.Topics):
        from clair_engine.figures.map import scenery

        scene = scenery.scene_of(value, appearance.colour, appearance.label, results)
        if zoomed:
            scene = scenery.with_subtopics(scene, value, scenery.divided(value, progress))
        kept, chosen = (None if ids is None else scenery.points_of(value, ids) for ids in (part, selected))
        return Drawing(scenery.lit(scenery.dressed(scene, value, appearance), value, chosen, kept), [value])
    raise OptionError(f"A figure shows a Network, a Layout, Topics or a result with a chart, not {value!r}.")


def _laid_out(layout: "clair.Layout", results: Sequence[Value]) -> Value:
    """What a layout places. If that is not at hand, as after reopening a project, only its nodes are."""
    from clair_engine.network.layout.layout import source_of

    given = (each for each in results if isinstance(each, clair.Network) and each.nodes == layout.nodes)
    return next(given, source_of(layout)) or clair.Network(layout.nodes, np.zeros(0), np.zeros(0))


def _network_drawing(
    network: "clair.Network",
    results: Sequence[Value],
    appearance: Appearance,
    part: Sequence[Hashable] | None,
    selected: Sequence[Hashable],
    progress: Progress,
) -> Drawing:
    from clair_engine.figures.network.style import settled, style_of, with_missing

    if not network.node_count:
        raise OptionError("This network has no nodes to draw.")
    layout = next((each for each in results if isinstance(each, clair.Layout)), None)
    if layout is None:
        layout = clair.layout(network, "force" if network.positions is None else "stored", progress=progress)
        results = [layout, *results]
    colour, size = settled(network, appearance.colour, appearance.size)
    results = with_missing(network, results, colour, size, progress)
    numbers, kept = (
        np.array([network.number(id) for id in ids or ()], int)
        for ids in (list(selected), part and list(part))
    )
    scene = scene_of(
        network,
        np.asarray(layout.applied_to(network).positions),
        appearance=appearance,
        selected=numbers,
        part=None if part is None else np.isin(np.arange(network.node_count), kept),
        **style_of(network, results, colour, size, appearance.label, progress),
    )
    return Drawing(scene, [network, *results])
