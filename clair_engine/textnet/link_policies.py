"""Seven ways to invent links between the documents of a collection."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Any, NamedTuple

from clair_engine.arguments import random_numbers
from clair_engine.corpus.corpus import Corpus, Link
from clair_engine.errors import OptionError, check_range, check_whole
from clair_engine.index.build import build_index
from clair_engine.index.index import Index
from clair_engine.network.generators import random_network
from clair_engine.network.network import Network
from clair_engine.options import Option, Seed
from clair_engine.progress import Progress, stage, track
from clair_engine.textnet import link_models
from clair_engine.textnet.link_models import Arc
from clair_engine.value import operation

LINKS_PER_DOCUMENT = 4
MAX_LINKS = 5_000_000
MAX_COMPARED = 50_000  # documents, for the policies that weigh every pair


class Policy(NamedTuple):
    label: str
    draw: Callable[..., Iterator[Arc]]
    defaults: dict[str, float | None]  # of its options besides `links`; None is worked out from `links`
    by_content: bool = True  # `draw` takes an index and random numbers; or else a count and a seed
    weighs_terms: bool = False


def _erdos_renyi(
    count: int, links: int, seed: int, progress: Progress, probability: float | None
) -> Iterator[Arc]:
    chance = min(1, links / (count * (count - 1))) if probability is None else probability
    network = random_network("gnp", count, probability=chance, seed=seed, progress=stage(progress, 0.0, 0.5))
    return _arcs(network, True, stage(progress, 0.5, 1.0))


def _by_neighbours(
    model: str,
    both_ways: bool,
    count: int,
    links: int,
    seed: int,
    progress: Progress,
    neighbours: int | None,
    probability: float = 0,
) -> Iterator[Arc]:
    ways = 2 if both_ways else 1
    most = (count - 1) // ways
    neighbours = min(round(links / count / ways), most) if neighbours is None else neighbours
    check_whole("neighbours", neighbours, 0, most)
    first = stage(progress, 0.0, 0.5)
    own: dict[str, Any] = {"rewiring": probability} if model == "watts-strogatz" else {}
    network = random_network(model, count, links=neighbours, **own, seed=seed, progress=first)
    return _arcs(network, both_ways, stage(progress, 0.5, 1.0))


def _arcs(network: Network, both_ways: bool, progress: Progress) -> Iterator[Arc]:
    for edge in track(range(network.edge_count), progress, "Linking"):
        source, target = int(network.sources[edge]), int(network.targets[edge])
        yield source, target, ""
        if both_ways:
            yield target, source, ""


_RADEV = {"steepness": 1.0, "threshold": None, "reserve": 1.0}
POLICIES = {
    "erdos-renyi": Policy("Erdős–Rényi: at random", _erdos_renyi, {"probability": None}, by_content=False),
    "watts-strogatz": Policy(
        "Watts–Strogatz: a small world",
        partial(_by_neighbours, "watts-strogatz", True),
        {"neighbours": None, "probability": 0.1},
        by_content=False,
    ),
    "barabasi-albert": Policy(
        "Barabási–Albert: by degree",
        partial(_by_neighbours, "barabasi-albert", False),
        {"neighbours": None},
        by_content=False,
    ),
    "menczer-macro": Policy(
        "Menczer macro: by cosine", link_models.menczer_macro, {"steepness": 30.0, "threshold": None}
    ),
    "radev-micro": Policy("Radev micro: by shared terms", link_models.radev_micro, _RADEV, weighs_terms=True),
    "menczer-mixed": Policy("Mixture: degree and Menczer", link_models.menczer_mixed, {"mix": 0.5}),
    "radev-mixed": Policy(
        "Mixture: degree and Radev", link_models.radev_mixed, {"mix": 0.5, **_RADEV}, weighs_terms=True
    ),
}
_LABELS = {name: policy.label for name, policy in POLICIES.items()}


def link_policies() -> dict[str, dict[str, float | None]]:
    """Each policy of `link_documents`, with its options.

    Returns
    -------
    dict[str, dict[str, float | None]]
        For each policy, the default of each option; None if it follows from `links`.

    Examples
    --------
    >>> link_policies()["menczer-mixed"]
    {'mix': 0.5}
    """
    return {name: dict(policy.defaults) for name, policy in POLICIES.items()}


@operation
def link_documents(
    corpus: Corpus | Index,
    policy: Annotated[str, Option("Link policy", choices=_LABELS)] = "erdos-renyi",
    *,
    links: Annotated[int | None, Option("Links", low=0, high=MAX_LINKS, unset="Auto")] = None,
    probability: Annotated[float | None, Option("Probability", low=0, high=1, unset="Auto")] = None,
    neighbours: Annotated[int | None, Option("Neighbours", low=0, high=1_000_000, unset="Auto")] = None,
    steepness: Annotated[float | None, Option("Steepness", low=0, high=1e6)] = None,
    threshold: Annotated[float | None, Option("Threshold", low=-1e6, high=1e6, unset="Auto")] = None,
    reserve: Annotated[float | None, Option("Reserve", low=0, high=1e6)] = None,
    mix: Annotated[float | None, Option("Share by content", low=0, high=1)] = None,
    term_weights: Mapping[str, float] | None = None,
    seed: Seed = 0,
    progress: Progress = None,
) -> Corpus:
    """The same documents with invented links in place of their own; `hyperlink_network` shows them.

    With σ(x) = 1 / (1 + exp(−steepness · (x − threshold))):

    - "erdos-renyi": each pair is linked both ways with `probability`.
    - "watts-strogatz": each links both ways to its next `neighbours` on a ring, rewired with `probability`.
    - "barabasi-albert": each links to `neighbours` earlier ones, chosen in proportion to degree.
    - "menczer-macro": each pair is linked both ways with probability σ(cosine).
    - "radev-micro": with v = tf · weight (`term_weights`, or the IDF), each shared term, by falling
      v in the target, anchors a link with probability σ(v_source + v_target), until these
      probabilities have used up `reserve`.
    - "menczer-mixed", "radev-mixed": in random order, after a clique of q = 2·round(links / N), each
      links to earlier ones: with probability `mix` by content (links · cos / Σ cos, or as
      "radev-micro"), and otherwise in q rounds by degree, which gives up to twice `links`.

    Parameters
    ----------
    corpus
        The documents, or their index.
    policy
        How documents choose whom to link to.
    links
        About how many links to make, unless a probability, neighbours or a threshold says otherwise; by
        default four for each document.
    probability
        The chance of each link (Erdős–Rényi), or of each being rewired (Watts–Strogatz).
    neighbours
        How many others each document links to (Watts–Strogatz, Barabási–Albert).
    steepness
        How sharply the chance of a link rises at the threshold (Menczer macro, Radev).
    threshold
        The likeness at which a link has an even chance (Menczer macro, Radev).
    reserve
        How much probability a pair of documents may spend on links (Radev).
    mix
        The share of documents that link by content, not by degree (the mixtures).
    term_weights
        The weight of each word in Radev's policies; by default its IDF.
    seed
        The same seed makes the same random choices.
    progress
        Called with the fraction done and a message.

    Returns
    -------
    Corpus
        The documents with their new links.

    Examples
    --------
    >>> linked = link_documents(Corpus.from_texts(["a", "b", "c"]), probability=1)
    >>> [link.target for link in linked[0].links]
    ['2', '3']
    """
    chosen = POLICIES[policy]
    offered: dict[str, Any] = {"probability": probability, "neighbours": neighbours, "steepness": steepness}
    offered |= {"threshold": threshold, "reserve": reserve, "mix": mix, "term_weights": term_weights}
    given = {name: option for name, option in offered.items() if option is not None}
    if unused := set(given).difference(chosen.defaults, ["term_weights"] if chosen.weighs_terms else []):
        raise OptionError(
            f"The {policy} policy takes links, {', '.join(chosen.defaults)}; not {min(unused)}."
        )
    documents = corpus.corpus if isinstance(corpus, Index) else corpus
    if len(documents) < 2:
        raise OptionError("Links need at least two documents.")
    links = LINKS_PER_DOCUMENT * len(documents) if links is None else links
    check_whole("links", links, 0, MAX_LINKS)

    options, drawing = chosen.defaults | given, stage(progress, 0.2, 0.9)
    if chosen.by_content:
        check_range(f"The number of documents for {policy}", len(documents), 2, MAX_COMPARED)
        index = (
            corpus if isinstance(corpus, Index) else build_index(corpus, progress=stage(progress, 0.0, 0.2))
        )
        arcs = chosen.draw(index, links, random_numbers(seed), drawing, **options)
    else:
        arcs = chosen.draw(len(documents), links, seed, drawing, **options)
    leaving: list[list[tuple[int, str]]] = [[] for _ in documents]
    for count, (source, target, anchor) in enumerate(arcs):
        if count == MAX_LINKS:
            raise OptionError(
                f"These settings make more than {MAX_LINKS:,} links, which is too many to hold."
            )
        leaving[source].append((target, anchor))
    linked = (
        dataclasses.replace(
            document, html=None, links=tuple(Link(documents.ids[n], text) for n, text in sorted(own))
        )
        for document, own in zip(track(documents, stage(progress, 0.9, 1.0), "Linking"), leaving, strict=True)
    )
    whole = corpus if isinstance(corpus, Corpus) else corpus.corpus
    return Corpus(tuple(linked), field_types=whole.field_types, label_name=whole.label_name)
