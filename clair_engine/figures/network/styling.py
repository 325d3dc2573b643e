"""Turning a network, and what is known about it, into a scene."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

import clair_engine as clair
from clair_engine.figures.appearance import USUAL, Appearance
from clair_engine.figures.colouring import MOST_GROUPS, Area, Colouring
from clair_engine.figures.network.scene import MOST_EDGES, Scene

MOST_AREAS, SMALLEST_AREA = 40, 3
KEYED_TOPICS = 10  # in the legend, if there are many; the others are named on the drawing


def scene_of(
    network: clair.Network,
    positions: np.ndarray,
    colouring: Colouring | None = None,
    names: Sequence[str] | None = None,
    appearance: Appearance = USUAL,
    **style: Any,
) -> Scene:
    """A scene with the edges that matter most first, in case not all can be drawn."""
    order: slice | np.ndarray = slice(None)
    if network.weights is not None and (np.diff(network.weights) > 0).any():
        order = np.argsort(-network.weights, kind="stable")
    elif network.weights is None and network.edge_count > MOST_EDGES:
        order = np.random.default_rng(0).permutation(network.edge_count)
    colouring = colouring or Colouring(np.zeros(network.node_count, dtype=int))
    forced = appearance.labelled.items()
    return Scene(
        positions,
        network.names if names is None else names,
        network.sources[order],
        network.targets[order],
        replace(colouring, modes=network.modes, appearance=appearance),
        None if network.weights is None else network.weights[order],
        network.directed,
        forced={network.numbers[id]: bool(wanted) for id, wanted in forced if id in network.numbers},
        **style,
    )


def colour_groups(
    membership: np.ndarray, names: Sequence[str], title: str, areas: Sequence[Area] = ()
) -> Colouring:
    """Colour the largest of groups that are numbered by size. Lone nodes stay grey."""
    sizes = np.bincount(membership)
    several = int(np.count_nonzero(sizes > 1))
    shown = several if several <= 12 else 10
    rest = "unlinked" if shown == several else f"{len(sizes) - shown:,} smaller, pale or grey"
    pale = np.where(
        sizes[membership] >= max(5, len(membership) / 500), MOST_GROUPS + (membership + 5) % 10, -1
    )
    return Colouring(
        np.where(membership < shown, membership, pale), names[:shown], title, rest=rest, areas=areas
    )


def group_names(groups: clair.Communities) -> list[str]:
    """A name for each community: its terms, or else its best-linked node."""
    if groups.names is not None:
        return list(groups.names)
    return [f"around {hub}" for hub in groups.group_table()["hub"]]


def community_areas(found: clair.Communities) -> list[Area]:
    """Those that are large enough to be seen, if their texts have given them names."""
    smallest = max(SMALLEST_AREA, len(found.membership) / 500)
    return [
        Area(name, np.flatnonzero(found.membership == number))
        for number, name in enumerate((found.names or ())[:MOST_AREAS])
        if found.sizes[number] >= smallest
    ]


def colour_topics(network: clair.Network, topics: clair.Topics) -> Colouring:
    """In the topics' own colours. The nodes of hidden topics stay grey."""
    from clair_engine.topics.uses import shown_topics

    numbers = shown_topics(topics, network.nodes)
    present = np.unique(numbers[numbers >= 0])
    groups = np.where(numbers >= 0, np.searchsorted(present, numbers), -1)
    shown = [topics[number] for number in present.tolist()]
    keyed = len(shown) if len(shown) <= KEYED_TOPICS + 2 else KEYED_TOPICS
    return Colouring(
        groups,
        [topic.name for topic in shown],
        "Topic",
        rest="none" if keyed == len(shown) else f"and {len(shown) - keyed:,} more",
        keyed=keyed,
        own=[topic.colour for topic in shown],
        areas=[
            Area(each.name, np.flatnonzero(groups == n))
            for n, each in enumerate(shown)
            if not each.leftover and np.count_nonzero(groups == n) >= SMALLEST_AREA
        ],
    )


def sizes_of(numbers: Sequence[Any] | np.ndarray) -> np.ndarray | None:
    """From 0 to 1, so that area rather than width follows the number; None if all are alike."""
    numbers = np.array(numbers, dtype=float)
    known = numbers[np.isfinite(numbers)]
    if not len(known) or np.ptp(known) <= 1e-9 * np.abs(known).max():
        return None
    shares = np.where(np.isfinite(numbers), (numbers - known.min()) / np.ptp(known), 0)
    return (np.sqrt(shares + 0.04) - 0.2) / (np.sqrt(1.04) - 0.2)
