"""Turning topics into the scene of a map. All of it is slow enough to run in jobs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import clair_engine as clair
from clair_engine.errors import check_choice
from clair_engine.figures.appearance import Appearance
from clair_engine.figures.colouring import Colouring, colour_field, document_field, of_rows
from clair_engine.figures.map import raster
from clair_engine.figures.map.scene import MapScene
from clair_engine.figures.regions import Region, regions_of
from clair_engine.figures.theme import LIGHT, toned
from clair_engine.parts.names import FIELD, column_title
from clair_engine.progress import Progress
from clair_engine.table import as_text, heading, shortened
from clair_engine.topics.titles import title_and_snippet, title_of

BY_TOPIC, BY_LABEL = "topic", "label"
NEUTRAL = "#808080"
FEW = 5  # selected points are ringed; with more, the rest of the map fades
# Changes of hue and lightness.
_TINTS = (0, 0), (0.04, -0.13), (-0.04, 0.1), (-0.05, -0.13), (0.05, 0.12), (0, -0.2), (0.08, 0)


@dataclass(frozen=True, eq=False)
class Division:
    """The sub-topics of some topics. A topic that is of one piece has none."""

    subtopics: clair.Topics
    homes: list[int]  # the topic of each
    parents: dict[int, int]  # the same, but only for those that are a proper part of it
    sizes: np.ndarray
    regions: list[Region]


def sizes_of(topics: clair.Topics) -> np.ndarray:
    """In passages, as the map has them."""
    return np.bincount(topics.passage_topics + 1, minlength=len(topics) + 1)[1:]


def divided(topics: clair.Topics, progress: Progress = None) -> Division:
    finer = topics.subtopics(progress=progress)
    numbers, firsts = np.unique(finer.passage_topics, return_index=True)
    homes = topics.passage_topics[firsts[numbers >= 0]].tolist()
    children = Counter(homes)
    parents = {part: home for part, home in enumerate(homes) if children[home] > 1}
    names = [name if part in parents else "" for part, name in enumerate(finer.names)]
    regions = regions_of(finer.positions, finer.passage_topics, names, [NEUTRAL] * len(names))
    return Division(finer, homes, parents, sizes_of(finer), regions)


def scene_of(
    topics: clair.Topics, colour: str | None = None, label: str | None = None, origins: Sequence[object] = ()
) -> MapScene:
    """The two choices are as in `Appearance`. Categories keep the colours of a corpus among the `origins`."""
    groups, positions = topics.passage_topics, np.ascontiguousarray(topics.positions, np.float64)
    shown = np.flatnonzero(
        np.isin(groups, [number for number, topic in enumerate(topics) if not topic.hidden])
    )
    if colour in (None, BY_TOPIC):
        colouring = Colouring(groups, topics.names, "Topic", own=[each.colour for each in topics], keyed=0)
    else:
        colouring = _by_column(topics, colour, origins) if colour else Colouring(np.zeros_like(groups))
    names = ["" if topic.hidden else topic.name for topic in topics]
    placed = positions[groups >= 0]
    raster.compile_for(positions, shown, colouring.groups)
    return MapScene(
        positions,
        np.array([placed.min(axis=0), placed.max(axis=0)]),
        shown,
        colouring,
        _titles(topics, label),
        partial(_about, topics),
        regions_of(positions, groups, names, [NEUTRAL] * len(names)),
    )


def with_subtopics(scene: MapScene, topics: clair.Topics, division: Division) -> MapScene:
    """This is quick. Their colours come with `dressed`."""
    shown, parents = {region.group for region in scene.regions}, division.parents
    parts = [replace(each, within=parents[each.group]) for each in division.regions]
    is_by_topic = scene.colouring.groups is topics.passage_topics
    tints = Colouring(division.subtopics.passage_topics) if is_by_topic else None
    subregions = [each for each in parts if each.within in shown]
    return replace(scene, subregions=subregions, tints=tints, homes=division.homes)


def dressed(scene: MapScene, topics: clair.Topics, appearance: Appearance) -> MapScene:
    """This is quick too. Names have the colour of their topic, and the dots of sub-topics shades of it."""
    colouring, by_topic = scene.colouring.wearing(appearance), scene.colouring.keyed == 0
    inks: dict[int, str] = defaultdict(
        lambda: NEUTRAL
    )  # the scene may be of the topics before their last change
    inks |= {topic: colouring.colour(topic, LIGHT) for topic in range(len(colouring.names)) if by_topic}
    ranks: Counter[int] = Counter()
    shades = []
    for home in scene.homes:
        shades.append(_tint(inks[home], ranks[home]))
        ranks[home] += 1
    names, wishes = appearance.names if by_topic else {}, appearance.labelled.items()
    return replace(
        scene,
        colouring=colouring,
        regions=[
            replace(it, name=names.get(it.name, it.name), colour=inks[it.group]) for it in scene.regions
        ],
        subregions=[replace(each, colour=inks[each.within or 0]) for each in scene.subregions],
        tints=scene.tints and replace(scene.tints, own=shades),
        forced={int(point): bool(wish) for id, wish in wishes for point in points_of(topics, [id])[:1]},
    )


def lit(
    scene: MapScene,
    topics: clair.Topics,
    selected: np.ndarray | None,
    kept: np.ndarray | None,
    fading: bool = False,
) -> MapScene:
    """With some points selected, among those that a filter has kept. Many, or `fading`, fade the rest."""
    visible = np.array([*(not topic.hidden for topic in topics), False])
    points = np.zeros(0, np.int64) if selected is None else selected[visible[topics.passage_topics[selected]]]
    bright = points if len(points) > FEW or (fading and len(points)) else None
    if kept is not None:
        kept = kept[visible[topics.passage_topics[kept]]]
        bright = kept if bright is None else np.intersect1d(bright, kept)
    return replace(
        scene,
        lit=bright,
        lit_regions=() if bright is None else _main_topics(topics, bright),
        marked=points if len(points) <= FEW else points[:0],
    )


def points_of(topics: clair.Topics, ids: Iterable[Hashable]) -> np.ndarray:
    """The passages of those among the ids that are documents."""
    corpus = topics.corpus
    documents = [corpus.position(id) for id in ids if isinstance(id, str) and id in corpus]
    return np.flatnonzero(np.isin(topics.owners, documents))


def colourings(corpus: clair.Corpus) -> dict[str, str]:
    """What the dots can be coloured by, each with its title."""
    labels = {BY_LABEL: column_title(corpus, "label")} if len({each.label for each in corpus}) > 1 else {}
    varied = (
        name for name, each in corpus.typed_fields.items() if each.kind != "text" and len(each.distinct) > 1
    )
    fields = {f"{FIELD}{name}": heading(str(name)) for name in varied}
    titles = {BY_TOPIC: "Topic", **labels, **fields}
    return {name: shortened(title, 20) for name, title in titles.items()}  # a survey's are whole questions


def _tint(colour: str, rank: int) -> str:
    turn, change = _TINTS[rank % len(_TINTS)]
    return toned(colour, turn, lambda lightness: min(max(lightness + change, 0.25), 0.72), 0.85)


def _main_topics(topics: clair.Topics, points: np.ndarray) -> set[int]:
    """Those that have a fair part of the points, or of which the points are a fair part."""
    counts = np.bincount(topics.passage_topics[points], minlength=len(topics))
    return set(np.flatnonzero((counts > 0.05 * len(points)) | (counts > 0.5 * sizes_of(topics))).tolist())


def _by_column(topics: clair.Topics, colour: str, origins: Sequence[object]) -> Colouring:
    """A passage has its document's colour. Dots are too small for shapes."""
    corpus, name = topics.corpus, None if colour == BY_LABEL else colour.removeprefix(FIELD)
    if (field := document_field(corpus, name)) is None:
        check_choice("colour", name, [BY_TOPIC, BY_LABEL, *corpus.typed_fields])
    wholes = (document_field(each, name) for each in origins if isinstance(each, clair.Corpus))
    title = column_title(corpus, "label") if name is None else heading(name)
    assert field is not None
    return replace(of_rows(colour_field(field, title, next(wholes, None)), topics.owners), shaped=False)


def _titles(topics: clair.Topics, label: str | None) -> Callable[[int], str]:
    if not label:
        return partial(title_of, topics)
    corpus = topics.corpus
    check_choice("label", label, ["id", BY_LABEL, *corpus.typed_fields])

    def title(point: int) -> str:
        document = corpus.documents[topics.owners[point]]
        return as_text(
            getattr(document, label) if label in ("id", BY_LABEL) else document.metadata.get(label)
        )

    return title


def _about(topics: clair.Topics, point: int) -> str:
    topic, label = topics[topics.passage_topics[point]], topics.corpus.documents[topics.owners[point]].label
    place = " · ".join(filter(None, [topic.name, label]))[:200]
    return "\n".join([*filter(None, title_and_snippet(topics, point, 280)), "", place])
