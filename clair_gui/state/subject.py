"""The item in view, and the chain of results that the panes share: index, similarities, network..."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

import clair_engine as clair
from clair_engine.options import options_of
from clair_engine.progress import Progress
from clair_gui.state.history import State
from clair_gui.state.topics import current_topics, ready_topics
from clair_gui.state.workspace import Inapplicable, Pending, Unavailable, Workspace

if TYPE_CHECKING:
    from clair_engine.network.measures.centrality import Measure

T = TypeVar("T")
V = TypeVar("V", bound="clair.Value")

_EDITS = {"add_documents", "drop_duplicates", "relabel_documents"}
_OF_THE_NETWORK = {"network", "statistics", "communities"}
_TOKEN_RULES = {"stem", "stop_words", "keep_numbers", "keep_punctuation", "word_rules"}


class Subject:
    """An item's results by slot. Whatever is not ready raises `Unavailable`; see `Workspace`."""

    def __init__(self, workspace: Workspace, name: str | None = None) -> None:
        self.workspace = workspace
        self.name = name or workspace.state.current or ""
        self.value: clair.Value | None = workspace.state.items.get(self.name)

    def item(self, kind: type[V]) -> V:
        """The item's value, for a view that needs one of this kind."""
        if not isinstance(self.value, kind):
            raise Inapplicable(f"This view is for another kind of item than {self.name}.")
        return self.value

    def saved(self, slot: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """The result of an engine operation. It is saved with the project."""
        return self.workspace.saved(f"{self.name}/{slot}", function, *args, **kwargs)

    def cached(self, slot: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        """The result of any function of values and plain data. It is remembered but not saved."""
        return self.workspace.cached(f"{self.name}/{slot}", function, *args, **kwargs)

    def current(self, slot: str, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T | None:
        """The saved result if it answers this call, or else None. Nothing is computed."""
        return self.workspace.current(f"{self.name}/{slot}", function, *args, **kwargs)

    @overload
    def held(self, slot: str) -> clair.Value | None: ...
    @overload
    def held(self, slot: str, kind: type[V]) -> V | None: ...
    def held(self, slot: str, kind: type[clair.Value] | None = None) -> clair.Value | None:
        """What a slot last held, up to date or not; None if it is empty or holds another kind."""
        held = self.workspace.state.items.get(f"{self.name}/{slot}")
        return held if kind is None or isinstance(held, kind) else None

    def replace(self, slot: str, value: clair.Value, description: str) -> None:
        self.workspace.replace(f"{self.name}/{slot}", value, description)

    def _chooser(self, slot: str) -> Subject:
        """A corpus has one index and one network, whichever of the things made from it is in view."""
        if slot in ("index", "topics") and self.has_text:
            return self.text
        return self.graph if slot in _OF_THE_NETWORK and self.has_text else self

    def choices_name(self, slot: str) -> str:
        """The name under which a slot's options are kept."""
        return f"{self._chooser(slot).name}/{slot}"

    def chosen(self, slot: str, function: Callable[..., Any] | None = None) -> dict[str, Any]:
        """The options that the user has set for a slot; if a function is given, only those it takes."""
        options = self.workspace.state.options(self.choices_name(slot))
        taken = options if function is None else inspect.signature(function).parameters
        return {name: option for name, option in options.items() if name in taken}

    def choose(self, slot: str, description: str, **options: Any) -> None:
        self.workspace.choose(self.choices_name(slot), description, **options)

    # Text

    @property
    def text(self) -> TextSubject:
        """The corpus that this item is, or was made from."""
        name = corpus_behind(self.workspace.state, self.name)
        if name is None:
            add = self.workspace.button("Add a Folder of Texts…", "add_folder")
            raise Inapplicable(f"This tab is for texts, and {self.name} has none.", add)
        return TextSubject(self.workspace, name)

    @property
    def has_text(self) -> bool:
        return corpus_behind(self.workspace.state, self.name) is not None

    def corpus(self) -> clair.Corpus:
        return self.text.value

    def index(self) -> clair.Index:
        text = self.text
        options = text.chosen("index", clair.build_index) | {"reuse": text.held("index")}
        if text.chosen("index").get("language") == "english":  # in an older project, nothing else says so
            options.setdefault("stop_words", "english")
        lender = Subject(self.workspace, str(text.chosen("index").get("idf_corpus") or text.name))
        if lender.name != text.name and isinstance(lender.value, clair.Corpus):
            # Indexed by this corpus's rules, so that the two agree on what a term is.
            rules = {name: options[name] for name in options.keys() & _TOKEN_RULES}
            options["idf_from"] = text.saved("index for IDF", clair.build_index, lender.value, **rules)
        # An option that the user has reset must not come back from the reused index.
        usual = {name: each.default for name, each in options_of(clair.build_index).items()}
        return text.saved("index", clair.build_index, text.value, **usual | options)

    def language(self) -> str:
        """The one chosen under Terms, or else the one that the index last found."""
        index = self.text.held("index", clair.Index)
        return str(self.chosen("index").get("language") or (index.language if index else "english"))

    def sentence_language(self) -> str:
        """The one chosen under Terms, or else the engine's word for detecting it."""
        return str(self.chosen("index").get("language") or "auto")

    def topics(self) -> clair.Topics:
        """The corpus's topics with the user's changes, unless this item is itself a set of topics."""
        return self.value if isinstance(self.value, clair.Topics) else current_topics(self.text)

    def topics_if_found(self) -> clair.Topics | None:
        """The same if they are ready, or else None. No work is started."""
        if isinstance(self.value, clair.Topics):
            return self.value
        return ready_topics(self.text) if self.has_text else None

    def selected_documents(self) -> list[str]:
        corpus = self.corpus()
        return [id for id in self.workspace.selection.ids if isinstance(id, str) and id in corpus]

    # Networks

    @property
    def is_network(self) -> bool:
        return isinstance(self.value, clair.Network | clair.Similarities | clair.WordGrowth)

    @property
    def graph(self) -> Subject:
        """The item whose network is shown: this one, or else the corpus behind it."""
        if isinstance(self.value, clair.Corpus) or self.is_network:
            return self
        if not self.has_text:
            raise Inapplicable(f"This tab is for networks, and {self.name} has none.")
        return self.text

    def similarities(self) -> clair.Similarities | None:
        """The pairs that the threshold applies to; None if the network has no weights."""
        graph = self.graph
        if isinstance(graph.value, clair.Similarities):
            return graph.value
        if isinstance(graph.value, clair.WordGrowth):
            return graph.saved("similarities", graph.value.similarities)
        if isinstance(graph.value, clair.Network):
            weights = graph.value.weights
            if weights is None or not len(weights) or weights.min() == weights.max():
                return None
            return graph.saved("similarities", clair.edge_similarities, graph.value)
        floor, meaning = graph.chosen("network").get("floor"), graph.chosen("network").get("meaning") is True
        try:
            options = {"meaning": meaning, "approximate": self.is_approximate()}
            return graph.saved("similarities", clair.cosine_similarities, self.index(), floor, **options)
        except Unavailable as reason:
            if meaning and not isinstance(reason, Pending):
                reason.buttons += (("Compare by Words Only", lambda: self.set_meaning(False)),)
            if floor is not None and not isinstance(reason, Pending):  # the threshold was set too low
                reason.buttons += (("Reset the Threshold", self._reset_threshold),)
            raise

    def can_approximate(self) -> bool:
        """Whether the network is of a corpus too large to compare all pairs in a few seconds."""
        from clair_engine.textnet.approximate_pairs import APPROXIMATE_ABOVE

        return isinstance(self.graph.value, clair.Corpus) and len(self.graph.value) > APPROXIMATE_ABOVE

    def is_approximate(self) -> bool:
        """Unless the user has asked for exact cosines, or the project came with some."""
        held = self.graph.held("similarities", clair.Similarities)
        came_exact = held is not None and held.recall is None and held.recipe in self.workspace.state.opened
        return self.can_approximate() and not self.graph.chosen("network").get("exact", came_exact)

    def set_exact(self, exact: bool) -> None:
        self.graph.choose("network", "Change Exact", exact=exact)

    def threshold(self, pairs: clair.Similarities) -> float:
        graph, held = self.graph, self.graph.held("network")
        earlier = held.recipe.arguments if held is not None and pairs.recipe in held.recipe.inputs else {}
        chosen = graph.chosen("network").get("threshold", earlier.get("threshold"))
        if isinstance(chosen, int | float):
            return max(chosen, pairs.floor)
        if isinstance(graph.value, clair.Network):
            return pairs.floor
        return graph.cached("threshold", pairs.suggested_threshold)

    def set_threshold(self, threshold: float) -> None:
        """Below the floor of a corpus's cosines, they are computed again down to the threshold."""
        pairs = self.graph.held("similarities", clair.Similarities)
        lower = {"floor": threshold} if pairs is not None and threshold < pairs.floor else {}
        self.graph.choose("network", "Change Threshold", threshold=threshold, **lower)

    def set_meaning(self, meaning: bool) -> None:
        """The two kinds of cosine have different scales, so the threshold is chosen afresh."""
        self.graph.choose("network", "Change Use Meaning", meaning=meaning, threshold=None, floor=None)

    def _reset_threshold(self) -> None:
        self.graph.choose("network", "Reset Threshold", threshold=None, floor=None)

    def network(self) -> clair.Network:
        graph = self.graph
        if isinstance(graph.value, clair.Network) and "threshold" not in graph.chosen("network"):
            return graph.value
        if (pairs := self.similarities()) is None:
            return graph.item(clair.Network)
        threshold = self.threshold(pairs)
        network = graph.current("network", pairs.network, threshold)
        if network is None:
            network = pairs.network(threshold)  # only a prefix of the pairs, so instant
            self.workspace.keep(f"{graph.name}/network", network)
        return network

    def layout(self) -> clair.Layout:
        """Where the nodes are. They keep their places when only the threshold changes."""
        network, held = self.network(), self.graph.held("layout", clair.Layout)
        if held is not None and held.nodes == network.nodes and by_meaning(held) == by_meaning(network):
            return held
        return self.graph.saved(
            "layout", clair.layout, network, "force" if network.positions is None else "stored"
        )

    def pin(self, places: Mapping[int, tuple[float, float]]) -> None:
        """Put some nodes, given by number, where the user has dragged them."""
        if (layout := self.graph.held("layout", clair.Layout)) is not None:
            moved = layout.moved({layout.nodes[node]: place for node, place in places.items()})
            self.graph.replace("layout", moved, "Move Nodes")

    def statistics(self) -> clair.NetworkStatistics:
        options = {"samples": "auto"} | self.graph.chosen("statistics", clair.network_statistics)
        return self.graph.saved("statistics", clair.network_statistics, self.network(), **options)

    def centrality(self, measure: str, **options: Any) -> clair.Centrality:
        """With options it has a slot of its own, so that it does not displace the drawing's sizes."""
        slot = f"{measure} (varied)" if options else measure
        if "samples" in centralities()[measure].takes:
            options = {"samples": "auto"} | options
        return self.graph.saved(slot, clair.centrality, self.network(), measure, **options)

    def communities(self) -> clair.Communities:
        """With names, from their distinctive terms, if the nodes are documents or have some."""
        graph, network = self.graph, self.network()
        options = graph.chosen("communities", clair.communities)
        found = graph.saved("communities", clair.communities, network, **options)
        if self.are_terms(network):
            return graph.saved("named communities", clair.name_term_communities, found)
        if not self.are_documents(network) and not self.are_items(network):
            return found
        slot, index = "named communities", self.index()
        older = graph.current(slot, clair.name_communities, index, found)  # as earlier projects have them
        return older or graph.saved(slot, clair.name_like_topics, index, found)

    def node_names(self, network: clair.Network) -> Sequence[str]:
        """With words from the text in place of a title that is only a file's number."""
        if not self.are_documents(network):
            return network.names
        titles = self.text.cached("better titles", _better_titles, self.corpus())
        return tuple(map(titles.get, network.nodes, network.names))

    def are_documents(self, network: clair.Network) -> bool:
        return bool(network.nodes) and self.is_document(network.nodes[0]) and not self.are_terms(network)

    def are_terms(self, network: clair.Network) -> bool:
        """Whether it is a map of terms, or was made from one."""
        return any(step.function == "term_map" for step in network.recipe.lineage())

    def are_items(self, network: clair.Network) -> bool:
        """Whether the nodes are the items of a field of the corpus, such as authors or cited works."""
        if not self.has_text or self.are_documents(network):
            return False
        from clair_engine.textnet.fields.networks import fields_behind

        return fields_behind(network.recipe) is not None

    def is_document(self, id: Hashable) -> bool:
        return isinstance(id, str) and self.has_text and id in self.corpus()


def centralities() -> Mapping[str, Measure]:
    """The engine's entries, imported late so that the window starts without the compiler."""
    from clair_engine.network.measures.centrality import MEASURES

    return MEASURES


def by_meaning(value: clair.Value) -> bool:
    """Whether a network, or what was made from it, links documents by meaning."""
    linking = ("cosine_similarities", "nearest_neighbours")
    return any(step.function in linking and step.arguments.get("meaning") for step in value.recipe.lineage())


def _better_titles(corpus: clair.Corpus, progress: Progress = None) -> dict[Any, str]:
    from clair_engine.textnet.documents import better_titles

    return better_titles(corpus, progress)


class TextSubject(Subject):
    """A subject that is known to be a corpus."""

    value: clair.Corpus


def corpus_behind(state: State, name: str) -> str | None:
    """The name of the corpus that an item is, or that it was most directly made from."""
    value = state.items.get(name)
    if value is None:
        return None
    if isinstance(value, clair.Corpus):
        return name
    versions: dict[clair.Recipe, str] = {}
    for each in state.names:
        if isinstance(state.items[each], clair.Corpus):
            versions[recipe := state.items[each].recipe] = each
            while recipe.function in _EDITS and recipe.inputs:  # what it was before it was edited
                versions.setdefault(recipe := recipe.inputs[0], each)
    return next((versions[step] for step in reversed(value.recipe.lineage()) if step in versions), None)
