"""A caption for a figure, which states its method and its settings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PureWindowsPath
from typing import Any

import clair_engine as clair
from clair_engine.figures.figure import AnyScene
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.plot.scene import PlotScene
from clair_engine.names import counted
from clair_engine.options import options_of, takes_paths
from clair_engine.table import heading, shortened
from clair_engine.value import Recipe, Value, operation_named, recorded_parameters

# How a step is told, and the settings that are stated even at their defaults. Others go by their names.
_STEPS: dict[str, tuple[str, tuple[str, ...]]] = {
    "read_corpus": ("Texts read from {source}", ()),
    "read_network": ("Network read from {path}", ()),
    "compare_groups": ("Shares of each group compared", ()),
    "build_index": ("Terms weighted by TF-IDF", ("stem", "stop_words")),
    "cosine_similarities": ("Cosine similarity", ()),
    "edge_similarities": ("", ()),
    "Similarities.network": ("Edges kept from a weight of {threshold}", ()),
    "nearest_neighbours": ("Each document linked to its {k} nearest by cosine", ()),
    "find_topics": ("Topics found as Leiden communities among nearest neighbours", ("meaning", "seed")),
    "term_map": ("Terms linked by how often they occur together", ()),
    "communities": ("Communities", ("method", "resolution", "seed")),
    "layout": ("Layout", ("method", "seed")),
    "centrality": ("Centrality", ("measure",)),
    "zipf": ("Line fitted by least squares to the logarithms", ()),
    "heaps": ("Line fitted by least squares to the logarithms", ()),
    "trend": ("Uses of {term} counted per million words", ()),
    "Layout.moved": ("Some nodes placed by hand", ()),
    "Layout.separated": ("Overlaps removed", ()),
    "Layout.spread": ("Crowded parts spread out", ()),
    "Topics.renamed": ("Some topics named by hand", ()),
    "Topics.recoloured": ("", ()),
    "Topics.moved": ("Some texts moved by hand", ()),
    "name_like_topics": ("Communities named by their distinctive terms", ()),
    "name_communities": ("Communities named by their distinctive terms", ()),
    "name_term_communities": ("Communities named by their commonest terms", ()),
}
# Steps whose settings would tell a reader nothing.
_BARE = ("read_corpus", "read_network", "Topics.renamed", "Topics.moved", "Layout.separated")


def caption_of(scene: AnyScene, values: Sequence[Value]) -> str:
    """`values` are the network or the topics, and the results that are drawn with them."""
    recipes = scene.chart.recipes if isinstance(scene, PlotScene) else [each.recipe for each in values]
    sentences = [*_shown(scene, values), *_methods(recipes), f"Made with Clair {clair.__version__}"]
    return " ".join(f"{each}." for each in dict.fromkeys(sentences) if each)


def _shown(scene: AnyScene, values: Sequence[Any]) -> Iterator[str]:
    if isinstance(scene, PlotScene):
        chart = scene.chart
        yield chart.title or f"{heading(chart.y_label)} by {chart.x_label}"
        if chart.log_x or chart.log_y:
            axis = chart.x_label if chart.log_x else chart.y_label
            yield (
                "Both axes are logarithmic"
                if chart.log_x == chart.log_y
                else f"The axis of {axis} is logarithmic"
            )
        if any(each.low is not None for each in chart.series) and "95%" not in chart.title:
            yield "Bands and whiskers are 95% intervals"
        return
    if isinstance(scene, MapScene):
        topics = values[0]
        texts = counted(len(scene.shown), "passage" if topics.by_passage else "document")
        yield f"Map of {texts} in {counted(sum(not each.hidden for each in topics), 'topic')}"
        yield "Each dot is a text, and similar texts lie together; long distances mean little"
        if topics.recall is not None:
            yield f"Neighbours are approximate: a sample got {topics.recall:.0%} of the true ones"
    else:
        size = f"{counted(len(scene.positions), 'node')} and {counted(len(scene.sources), 'edge')}"
        yield f"{'Directed network' if scene.directed else 'Network'} of {size}"
        yield from (note.rstrip(".") for note in getattr(values[0], "report", ()) if "Approximate" in note)
        yield from (note for note in scene.notes if not note.startswith("Size:"))
        if scene.sizes is not None and scene.size_title:
            yield f"Size shows {_in_sentence(scene.size_title)}"
    if title := scene.colouring.title:
        found = (each.modularity for each in values if isinstance(each, clair.Communities))
        modularity = next(found, None) if title == "Community" else None
        yield f"Colour shows {_in_sentence(title)}" + (
            "" if modularity is None else f" (modularity {modularity:.2f})"
        )


def _methods(recipes: Iterable[Recipe]) -> Iterator[str]:
    for step in dict.fromkeys(step for recipe in recipes for step in recipe.lineage()):
        if step.function is None or (function := operation_named(step.function)) is None:
            continue
        words, stated = _STEPS.get(step.function, (heading(step.function.rpartition(".")[2]), ()))
        options, parameters, settings = options_of(function), recorded_parameters(function), []
        given = {
            name: _file_names(value)
            if name in parameters and takes_paths(parameters[name].annotation)
            else value
            for name, value in step.arguments.items()
        }
        for name, value in () if step.function in _BARE else given.items():
            is_set = name not in step.defaulted and isinstance(value, int | float | str) and value != "auto"
            if name in stated or (is_set and f"{{{name}}}" not in words):
                option = options.get(name)
                told = (
                    (option.choices or {}).get(value, value) if option and isinstance(value, str) else value
                )
                settings.append(f"{_in_sentence(option.label if option else heading(name))}: {_told(told)}")
        if words and settings != ["measure: degree"]:  # which needs no telling
            told = words.format_map(defaultdict(str, {name: _told(each) for name, each in given.items()}))
            yield told + (f" ({'; '.join(settings)})" if settings else "")


def _file_names(paths: Any) -> Any:
    """Without their folders, which would mean nothing to a reader."""
    if isinstance(paths, list | tuple):
        return list(map(_file_names, paths))
    return PureWindowsPath(paths).name or paths if isinstance(paths, str) else paths


def _told(value: Any) -> str:
    if value is None or value == "auto":
        return "none" if value is None else "automatic"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return _told(value[0]) if len(value) == 1 else f"a list of {len(value):,}"
    if isinstance(value, float):
        return f"{value:.4g}"
    return shortened(str(value), 60)


def _in_sentence(name: str) -> str:
    """Without its capital, unless it has others, as PageRank does."""
    return name[:1].lower() + name[1:] if name[1:] == name[1:].lower() else name
