"""What the colours, sizes and labels of a network stand for, given some results about it."""

from collections.abc import Sequence
from typing import Any, TypeVar

import clair_engine as clair
from clair_engine.corpus.corpus import Corpus
from clair_engine.corpus.fields.column import FieldColumn
from clair_engine.errors import OptionError, check_choice
from clair_engine.figures.colouring import (
    Colouring,
    colour_column,
    colour_field,
    colour_numbers,
    document_field,
)
from clair_engine.figures.network.styling import (
    colour_groups,
    colour_topics,
    community_areas,
    group_names,
    sizes_of,
)
from clair_engine.network.communities.communities import Communities
from clair_engine.network.measures.centrality import MEASURES
from clair_engine.network.measures.scores import Centrality
from clair_engine.network.network import Network
from clair_engine.parts.names import ATTRIBUTE, attribute_title
from clair_engine.progress import Progress
from clair_engine.table import as_text
from clair_engine.textnet.documents import better_titles
from clair_engine.textnet.fields.networks import fields_behind
from clair_engine.value import Value

V = TypeVar("V")
GROUPINGS = ("community", "topic", "component", "clusters")


def settled(network: Network, colour: str | None, size: str | None) -> tuple[str, str]:
    """The two choices with their defaults filled in, and with every attribute marked as one."""
    counts_documents = is_of_terms(network) or fields_behind(network.recipe) is not None
    usual_size = "documents" if counts_documents and "documents" in network.node_attributes else "degree"

    def marked(option: str, choice: str, own: Sequence[str]) -> str:
        name = choice.removeprefix(ATTRIBUTE)
        if not choice or choice in own:
            return choice
        if name == "label" and name not in network.node_attributes and "class" in network.node_attributes:
            name = "class"  # which is what the labels of documents are called in their network
        check_choice(option, name, [*network.node_attributes, *(own if name == choice else ())])
        return ATTRIBUTE + name

    return (
        marked("colour", "community" if colour is None else colour, [*GROUPINGS, *MEASURES]),
        marked("size", usual_size if size is None else size, list(MEASURES)),
    )


def with_missing(
    network: Network, results: Sequence[Value], colour: str, size: str, progress: Progress = None
) -> list[Value]:
    """The results, and those that the choices need besides, worked out as the window would."""
    found, index = list(results), _first(results, clair.Index)
    if colour == "community" and _groups(results, network, components=False) is None:
        groups = clair.communities(network, progress=progress)
        if is_of_terms(network):
            groups = clair.name_term_communities(groups)
        elif index is not None:
            groups = clair.name_like_topics(index, groups, progress=progress)
        found.append(groups)
    if colour == "component" and _groups(results, network, components=True) is None:
        found.append(clair.components(network))
    for measure in {colour: 0, size: 0}.keys() & MEASURES.keys():
        if _scores(results, network, measure) is None:
            options: dict[str, Any] = {"samples": "auto"} if "samples" in MEASURES[measure].takes else {}
            found.append(clair.centrality(network, measure, progress=progress, **options))
    return found


def style_of(
    network: Network,
    results: Sequence[Value],
    colour: str,
    size: str,
    label: str | None = None,
    progress: Progress = None,
) -> dict[str, Any]:
    """Options for `scene_of`, from choices that are `settled` and all the results that they need."""
    corpus, sizes, size_title = corpus_of(network, results), None, ""
    if size.startswith(ATTRIBUTE):
        size_title = size.removeprefix(ATTRIBUTE)
        sizes = sizes_of(_field(network, results, size_title)[0].numbers)
    elif (scores := _scores(results, network, size)) is not None:
        sizes, size_title = sizes_of(scores.scores), MEASURES[size].title
    return {
        "colouring": _colouring(network, results, colour),
        "sizes": sizes,
        "size_title": size_title,
        "names": _names(network, corpus, label, progress),
        "words": is_of_terms(network),
        "items": corpus is None and fields_behind(network.recipe) is not None,
    }


def is_of_terms(network: Network) -> bool:
    return any(step.function == "term_map" for step in network.recipe.lineage())


def corpus_of(network: Network, results: Sequence[Value]) -> Corpus | None:
    """The first among the results, or behind one, whose documents the nodes are."""
    first = None if is_of_terms(network) else next(iter(network.nodes), None)
    corpora = (each if isinstance(each, Corpus) else getattr(each, "corpus", None) for each in results)
    return next((each for each in corpora if each and isinstance(first, str) and first in each), None)


def _colouring(network: Network, results: Sequence[Value], choice: str) -> Colouring | None:
    if choice.startswith(ATTRIBUTE):
        name = choice.removeprefix(ATTRIBUTE)
        field, origin = _field(network, results, name)
        return colour_field(field, attribute_title(name), origin)
    if choice in ("community", "component") and (groups := _groups(results, network, choice == "component")):
        names = group_names(groups) if choice == "community" else [f"{size:,} nodes" for size in groups.sizes]
        return colour_groups(groups.membership, names, choice.title(), community_areas(groups))
    if choice == "topic":
        return colour_topics(network, _needed(results, clair.Topics, "find_topics"))
    if choice == "clusters":
        labels = _needed(results, clair.Clustering, "cluster").labels
        return colour_column([labels.get(node) for node in network.nodes], "Cluster")  # type: ignore[call-overload]
    scores = _scores(results, network, choice)
    return None if scores is None else colour_numbers(scores.scores.astype(float), MEASURES[choice].title)


def _field(network: Network, results: Sequence[Value], name: str) -> tuple[FieldColumn, FieldColumn | None]:
    """An attribute, and the same in the largest corpus or network among the results. That says its type."""
    sources = [each for each in results if isinstance(each, Network) and each is not network]
    origins = [
        FieldColumn(name, each.node_attributes[name]) for each in sources if name in each.node_attributes
    ]
    if (own := corpus_of(network, results)) is not None:
        corpora = [own, *(each for each in results if isinstance(each, Corpus))]
        origins[:0] = filter(
            None, (document_field(each, None if name == "class" else name) for each in corpora)
        )
    origin = max(origins, key=lambda each: len(each.values), default=None)
    return FieldColumn(name, network.node_attributes[name], origin.type if origin else None), origin


def _names(network: Network, corpus: Corpus | None, label: str | None, progress: Progress) -> Sequence[str]:
    """Unless another label is chosen, words from the text stand for a title that is only a file's number."""
    if label:
        columns = {"id": network.nodes, **network.node_attributes}
        check_choice("label", label, columns)
        return list(map(as_text, columns[label]))
    if corpus is None:
        return network.names
    titles: dict[Any, str] = better_titles(corpus, progress)
    return tuple(map(titles.get, network.nodes, network.names))


def _groups(results: Sequence[Value], network: Network, components: bool) -> Communities | None:
    found = (each for each in results if isinstance(each, Communities))
    return _fitting(
        next((each for each in found if each.method.endswith("components") == components), None), network
    )


def _scores(results: Sequence[Value], network: Network, measure: str) -> Centrality | None:
    found = (each for each in results if isinstance(each, Centrality) and each.measure == measure)
    return _fitting(next(found, None), network)


def _fitting(result: Any, network: Network) -> Any:
    if result is not None and result.network.nodes != network.nodes:
        raise OptionError(f"{result!r} is about other nodes than this network's.")
    return result


def _first(results: Sequence[Value], kind: type[V]) -> V | None:
    return next((each for each in results if isinstance(each, kind)), None)


def _needed(results: Sequence[Value], kind: type[V], maker: str) -> V:
    if (found := _first(results, kind)) is None:
        raise OptionError(f"This colour needs the result of {maker} among the results.")
    return found
