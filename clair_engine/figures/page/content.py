"""A scene as the plain data that the page's script draws."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import clair_engine as clair
from clair_engine.errors import OptionError
from clair_engine.figures.colouring import RANGES, STEPS, Colouring
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.network.drawing import BOW
from clair_engine.figures.network.labels import area_regions
from clair_engine.figures.network.scene import MOST_EDGES, Scene
from clair_engine.figures.network.style import corpus_of
from clair_engine.figures.outlines import cores, rounded
from clair_engine.figures.regions import Region, name_ink
from clair_engine.figures.theme import Theme
from clair_engine.parts.names import attribute_title
from clair_engine.progress import Progress, track
from clair_engine.table import as_text, display, shortened
from clair_engine.value import Value

MOST_POINTS = 200_000
MOST_LINKS = 2_000_000  # that are listed as neighbours; only MOST_EDGES are drawn
NEAREST = 6  # texts, on a map
LONGEST_NAME, LONGEST_FIELD = 200, 300
SCREEN = 1100, 750  # pixels, for which sizes are given; the script scales them


def content_of(
    scene: Scene | MapScene, values: Sequence[Value], theme: Theme, texts: bool, progress: Progress
) -> dict[str, Any]:
    points = np.flatnonzero(scene.drawn) if isinstance(scene, Scene) else scene.shown
    if len(points) > MOST_POINTS:
        raise OptionError(f"A page holds at most {MOST_POINTS:,} nodes or texts, not {len(points):,}.")
    camera, look, colouring = scene.fitting(*SCREEN), scene.appearance, scene.colouring
    numbers = np.full(len(scene.positions) + 1, -1, np.int32)  # on the page; the last stands for none
    numbers[points] = np.arange(len(points))
    if isinstance(scene, Scene):
        own, radii = _network(scene, values, points, numbers, texts), scene.radii(camera)[points]
        regions, counted = list(area_regions(scene)), np.flatnonzero(scene.degrees)
    else:
        own = _map(scene, values[0], points, numbers, texts, progress)
        radii, regions, counted = np.full(len(points), scene.radius(camera)), list(scene.regions), points
    outlined = cores(colouring, scene.positions, counted) if look.outlines else {}
    groups = range(-1, len(colouring.sizes) - 1)
    return own | {
        "screen": SCREEN,
        "places": _packed(camera.to_screen(scene.positions[points]), "<f4"),
        "radii": _packed(radii, "<f4"),
        "groups": _packed(colouring.groups[points] + 1, "<i4"),
        "colours": [colouring.colour(group, theme) for group in groups],
        "shapes": [colouring.shape(group) for group in groups],
        "squares": [] if colouring.modes is None else np.flatnonzero(colouring.modes[points] == 2).tolist(),
        "legend": _legend(colouring, points),
        "regions": [_region(each, camera.to_screen(each.spots[:1])[0], theme) for each in regions],
        "outlines": [
            [group + 1, rounded(camera.to_screen(corners), 8).round(1).tolist()]
            for group, corners in outlined.items()
        ],
        "forced": {int(numbers[point]): wish for point, wish in scene.forced.items() if numbers[point] >= 0},
        "labels": {"shown": look.labels, "size": 12 * look.label_size, "most": look.label_count},
        "edges": {"width": look.edge_width, "opacity": look.edge_opacity, "bow": BOW * look.edge_curve},
    }


def _network(
    scene: Scene, values: Sequence[Any], points: np.ndarray, numbers: np.ndarray, texts: bool
) -> dict[str, Any]:
    network, *results = values
    corpus, rows = corpus_of(network, results), points.tolist()
    kinds = clair.Communities | clair.Centrality | clair.Topics | clair.Clustering
    columns = clair.add_columns(
        network, [each for each in results if isinstance(each, kinds)]
    ).node_attributes
    columns = {
        name: cells for name, cells in columns.items() if name not in ("degree_centrality", "map_x", "map_y")
    }
    links = slice(MOST_LINKS)
    content = {
        "noun": "node",
        "names": [shortened(scene.names[row], LONGEST_NAME) for row in rows],
        "fields": _fields(columns, rows, corpus, texts),
        "sources": _packed(numbers[scene.sources[links]], "<i4"),
        "targets": _packed(numbers[scene.targets[links]], "<i4"),
        "weights": None if scene.weights is None else _packed(scene.weights[links], "<f4"),
        "drawnEdges": min(len(scene.sources), MOST_EDGES),
        "directed": scene.directed,
        "words": scene.words,
    }
    if texts and corpus is not None:
        ids = (network.nodes[row] for row in rows)
        content["texts"] = [corpus[id].text if id in corpus else "" for id in ids]
    return content


def _map(
    scene: MapScene, topics: Any, points: np.ndarray, numbers: np.ndarray, texts: bool, progress: Progress
) -> dict[str, Any]:
    corpus, owners = topics.corpus, topics.owners[points].tolist()
    near = numbers[topics.neighbours[points, :NEAREST]]
    columns = {"class": [each.label for each in corpus], **corpus.metadata_columns()}
    in_topics = {
        "Topic": {"values": list(topics.names), "rows": _packed(topics.passage_topics[points], "<i4")}
    }
    content = {
        "noun": "passage" if topics.by_passage else "document",
        "names": [scene.title(point) for point in track(points.tolist(), progress, "Making the page")],
        "fields": _fields(columns, owners, corpus, texts) | in_topics,
        "sources": _packed(np.nonzero(near >= 0)[0], "<i4"),
        "targets": _packed(near[near >= 0], "<i4"),
        "drawnEdges": 0,
        "map": True,
    }
    if texts:
        spans = zip(owners, topics.spans[points].tolist(), strict=True)
        content["texts"] = [corpus.documents[owner].text[start:end] for owner, (start, end) in spans]
    return content


def _fields(
    columns: Mapping[str, Sequence[Any]], rows: list[int], corpus: "clair.Corpus | None", texts: bool
) -> dict[str, Any]:
    """Each value is written once. A field of free text, such as another answer, counts as the texts do."""
    typed, fields = {} if corpus is None or texts else corpus.typed_fields, {}
    for name, cells in columns.items():
        if name not in typed or typed[name].kind != "text":
            distinct: dict[str, int] = {}
            told = (
                display(cell) if isinstance(cell, float) else as_text(cell)
                for cell in map(cells.__getitem__, rows)
            )
            places = [distinct.setdefault(shortened(each, LONGEST_FIELD), len(distinct)) for each in told]
            fields[attribute_title(name)] = {"values": list(distinct), "rows": _packed(places, "<i4")}
    return fields


def _legend(colouring: Colouring, points: np.ndarray) -> dict[str, Any]:
    """Each entry has its name and its groups, which are numbered from 0 for the grey rest."""
    sizes = np.bincount(colouring.groups[points] + 1, minlength=len(colouring.sizes))
    if colouring.scale is None:
        named = len(colouring.names)
        entries = [(colouring.name(group), [group + 1]) for group in range(named)]
    else:
        named, entries = STEPS, []
        for steps in np.array_split(np.arange(STEPS), RANGES):
            if len(members := np.intersect1d(colouring.members(steps[0]), points)):
                ends = members[np.argsort(colouring.scale.numbers[members])[[0, -1]]]
                entries.append((" to ".join(dict.fromkeys(map(colouring.about, ends))), (steps + 1).tolist()))
    if entries:
        rest = colouring.rest if colouring.keyed is None else "none"
        entries.append((rest, [0, *range(named + 1, len(sizes))]))
    counts = [int(sizes[groups].sum()) for _, groups in entries]
    listed = [[*entry, count] for entry, count in zip(entries, counts, strict=True) if count]
    return {"title": colouring.title, "entries": listed}


def _region(region: Region, place: np.ndarray, theme: Theme) -> list[Any]:
    return [shortened(region.name, LONGEST_NAME), *place.round(1).tolist(), name_ink(region.colour, theme)]


def _packed(numbers: Any, dtype: str) -> str:
    return base64.b64encode(np.asarray(numbers, dtype).tobytes()).decode()
