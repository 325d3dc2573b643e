"""The columns that an item's documents or nodes can have, and the results that they come from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import clair_engine as clair
from clair_engine.parts.names import COMPUTED, OF_TEXTS, computed_name, own_name, score_name
from clair_engine.table import heading
from clair_gui.state.subject import Subject, centralities
from clair_gui.state.workspace import Unavailable

ONLY_IF_PICKED = ("map_x", "map_y", "x", "y", "component")  # the others are shown once they are known


@dataclass(frozen=True)
class Computed:
    title: str
    meaning: str
    source: str  # the kind of result that gives it, or the name of a centrality
    usual: bool = True

    @property
    def is_centrality(self) -> bool:
        return self.source in centralities()


class PickedColumns:
    """The computed columns of a table of documents or nodes: those picked, and the usual ones if known.

    Only a column that the user has picked starts any work.
    """

    def __init__(self, owner: Subject, rows: clair.Corpus | clair.Network) -> None:
        self._owner = owner
        self._slot = "document columns" if isinstance(rows, clair.Corpus) else "node columns"
        picks = owner.chosen(self._slot).get("picks")
        self.picks: dict[str, bool] = picks if isinstance(picks, dict) else {}  # of any column, by name
        self.offered = computed_columns(owner, rows)
        self.ready: list[str] = []
        self.missing: dict[str, Unavailable] = {}  # those that were picked but are not there
        results: dict[str, clair.Value] = {}
        for name, column in self.offered.items():
            if not self.picks.get(name, column.usual):
                continue
            source, find = column.source, result_of if name in self.picks else _result_at_hand
            try:
                if source not in results:
                    results[source] = find(owner, source)
                self.ready.append(name)
            except Unavailable as reason:
                if name in self.picks:
                    self.missing[name] = reason.with_traceback(None)
        self.results = list(results.values())
        self.titles = {name: each.title for name, each in self.offered.items()}
        self.meanings = {name: each.meaning for name, each in self.offered.items()}

    def pick(self, name: str, wanted: bool) -> None:
        description = "Show Column" if wanted else "Hide Column"
        self._owner.choose(self._slot, description, picks=self.picks | {name: wanted})


def rows_of(owner: Subject) -> clair.Corpus | clair.Network:
    """The corpus that an item is, or else its network."""
    return owner.value if isinstance(owner.value, clair.Corpus) else owner.network()


def is_of_documents(owner: Subject) -> bool:
    return isinstance(owner.value, clair.Corpus) or owner.are_documents(owner.network())


def field_names(rows: clair.Corpus | clair.Network) -> list[str]:
    """The names of the columns of a corpus's fields, or of a network's attributes."""
    if isinstance(rows, clair.Corpus):
        return [
            own_name(str(name), ("id", "title", "label", "url"), "metadata") for name in rows.typed_fields
        ]
    return [own_name(name, ("id", "label"), "attribute") for name in rows.node_attributes]


def computed_columns(owner: Subject, rows: clair.Corpus | clair.Network) -> dict[str, Computed]:
    """By name, the columns that results could add to an item's documents or nodes. No work is started."""
    texts = is_of_documents(owner)
    directed = isinstance(rows, clair.Network) and rows.directed
    columns = {
        name: Computed(heading(name), meaning, source, name not in ONLY_IF_PICKED)
        for name, (source, meaning) in COMPUTED.items()
        if texts or source not in OF_TEXTS
    }
    for name, measure in centralities().items():
        if directed or not measure.needs_direction:
            title = measure.title if score_name(name) == name else f"{measure.title} centrality"
            columns[score_name(name)] = Computed(title, measure.meaning, name, usual=name != "degree")
    own = field_names(rows)
    if isinstance(rows, clair.Corpus):  # in a table of documents, few would expect these
        columns["degree"] = replace(columns["degree"], usual=False)
    elif texts:
        columns |= {name: replace(columns[name], usual=False) for name in ("words", "strength")}
    return {
        (free := computed_name(name, own)): each if free == name else replace(each, title=heading(free))
        for name, each in columns.items()
    }


def results_for(owner: Subject, names: Iterable[str]) -> list[clair.Value]:
    """The results that some columns need, each once. Those that are not ready are started."""
    offered = computed_columns(owner, rows_of(owner))
    sources = dict.fromkeys(offered[name].source for name in names if name in offered)
    return [result_of(owner, source) for source in sources]


def result_of(owner: Subject, source: str) -> clair.Value:
    makers = {
        "index": owner.index,
        "topics": owner.topics,
        "clusters": lambda: _clusters(owner),
        "network": owner.network,
        "communities": owner.communities,
        "layout": owner.layout,
    }
    return makers[source]() if source in makers else owner.centrality(source)


def _result_at_hand(owner: Subject, source: str) -> clair.Value:
    """As `result_of`, but no work is started."""
    if source in centralities() and owner.graph.held(source) is None:  # which is quicker to tell
        raise Unavailable("This has not been worked out yet.")
    with owner.workspace.only_looking():
        return result_of(owner, source)


def _clusters(owner: Subject) -> clair.Clustering:
    """Those that the Clusters view last found for this index, since it has the options."""
    text = owner.text
    index, held = text.index(), text.held("clusters", clair.Clustering)
    if held is None or index.recipe not in held.recipe.inputs:
        find = owner.workspace.button("Find Clusters", "Models/Clusters")
        raise Unavailable("These documents have not been clustered yet.", find)
    return held
