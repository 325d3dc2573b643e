"""Node-link JSON, as D3, NetworkX, Cytoscape, VOSviewer, vis.js and Graphology write it."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from clair_engine.network.formats import cells
from clair_engine.network.formats.columns import Columns
from clair_engine.network.formats.entry import NetworkFormat
from clair_engine.network.listing import Listing, shown, to_number
from clair_engine.network.modes import adopt_modes
from clair_engine.network.network import Network, text_ids
from clair_engine.table import plain

MAX_DEPTH = 50
_OPENING = re.compile(
    r'\A\s*\{\s*"(nodes|directed|multigraph|elements|format_version)"\s*:\s*([\[{]|true|false|"1)'
    r'|(?<!\\)"(links|edges)"\s*:\s*\[\s*\{[^\[\]]{0,2000}?"(source|source_id|from)"\s*:'
    r'|(?<!\\)"network"\s*:\s*\{\s*"items"|(?<!\\)"elements"\s*:\s*\{\s*"nodes"'
)
# A list of edges, as a command prints it. Pairs of sentences are called source and target too.
_NAME = r'(\d+|"[^" ]*( [^" ]+){0,5}(?<![.!?])")'
_EDGES = re.compile(rf'\[\s*\{{\s*"source": {_NAME},\s*"target": {_NAME}\s*[,}}]')
_ENDS = [("source", "target"), ("source_id", "target_id"), ("from", "to"), ("Source", "Target")]
_IDS = ("id", "key", "Id", "name", "label")
_UNWRAPPED = ("data", "attributes", "position", "metadata")
_CREATOR = {"creator": "Clair"}

Record = dict[str, Any]


def read_json(text: str, listing: Listing, _: Columns) -> None:
    try:  # the hook lets other threads run during a long parse
        top = json.loads(text, object_hook=lambda record: record)
    except json.JSONDecodeError as error:
        raise listing.error(f"this is not well-formed JSON ({error.msg})", error.lineno) from None
    except (RecursionError, ValueError):
        raise listing.error("its JSON is nested too deeply, or holds too long a number") from None
    graph = _graph(top, listing)
    own = graph.get("graph") == _CREATOR
    nodes, edges = (
        [each if own else _flat(each, listing) for each in listing.tracked(_records(graph, names, listing))]
        for names in (("nodes", "items", "vertices"), ("links", "edges"))
    )
    if isinstance(graph.get("directed"), bool):
        listing.directed = graph["directed"]
    elif isinstance(options := graph.get("options"), dict) and options.get("type") in (
        "directed",
        "undirected",
    ):
        listing.directed = options["type"] == "directed"
    listing.likely_directed = True
    if "items" in graph:
        listing.suggested = False, "as VOSviewer's links have none"
        edges = [{"weight" if key == "strength" else key: value for key, value in e.items()} for e in edges]
    _add_nodes(nodes, listing)
    _add_edges(edges + _adjacent(graph, listing), listing)
    if not own:
        adopt_modes(listing)


def _graph(top: Any, listing: Listing) -> Record:
    """The object that lists the nodes and the edges, wherever a program puts it."""
    for _ in range(3):
        if isinstance(top, list) and top and all(isinstance(each, dict) for each in top):
            if any("nodes" in each for each in top):
                if top[1:]:
                    listing.notes.append("The file holds several graphs; only the first was read.")
                top = top[0]
                continue
            edges, nodes = list[Record](), list[Record]()
            for each in listing.tracked(top):
                (edges if _ends(_flat(each, listing)) else nodes).append(each)
            top = {"nodes": nodes, "edges": edges} if edges else None
        if not isinstance(top, dict):
            break
        if top.keys() & {"nodes", "links", "edges"}:
            return top
        top = next(
            (top[key] for key in ("elements", "network", "graph", "graphs", "data") if key in top), None
        )
    raise listing.error("this JSON has no lists of nodes and links, so it is not a network")


def _records(graph: Record, names: Sequence[str], listing: Listing) -> list[Record]:
    name = next((name for name in names if name in graph), None)
    items = graph[name] if name else []
    if isinstance(items, dict) and all(isinstance(each, dict) for each in items.values()):
        return [{"id": id, **each} for id, each in items.items()]
    if not isinstance(items, list):
        raise listing.error(f"its {name} are not a list")
    bare = ("source", "target", "weight")
    if "edges" in names:
        items = [dict(zip(bare, each, strict=False)) if isinstance(each, list) else each for each in items]
    return [each if isinstance(each, dict) else {"id": each} for each in items]


def _flat(record: Record, listing: Listing, depth: int = 0) -> Record:
    """Nested keys are joined by points, but for the wrappers that hold a record's own fields."""
    if depth > MAX_DEPTH:
        raise listing.error(f"its JSON is nested more than {MAX_DEPTH} levels deep")
    flat: Record = {}
    for key, value in record.items():
        if not isinstance(value, dict) or any(key in ends for ends in _ENDS):
            flat[key] = value
            continue
        inner = _flat(value, listing, depth + 1)
        if key == "position" and (y := to_number(inner.get("y"))) is not None:
            inner["y"] = -y  # Cytoscape's y runs down
        flat |= inner if key in _UNWRAPPED else {f"{key}.{name}": each for name, each in inner.items()}
    return flat


def _ends(record: Record) -> tuple[str, str] | None:
    return next((ends for ends in _ENDS if ends[0] in record and ends[1] in record), None)


def _value(value: Any, listing: Listing, depth: int = 0) -> Any:
    if depth > MAX_DEPTH:
        raise listing.error(f"its JSON is nested more than {MAX_DEPTH} levels deep")
    if isinstance(value, list | dict):
        items = value.items() if isinstance(value, dict) else value
        return tuple(
            _value(list(each) if isinstance(each, tuple) else each, listing, depth + 1) for each in items
        )
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _add_nodes(nodes: list[Record], listing: Listing) -> None:
    key = next((key for key in _IDS if all(key in node for node in nodes)), None)
    if key in ("name", "label") and len({str(node[key]) for node in nodes}) < len(nodes):
        key = None
    for place, node in enumerate(listing.tracked(nodes)):
        attributes = {name: _value(each, listing) for name, each in node.items()}
        listing.declare(str(attributes.pop(key) if key else place), attributes, None)


def _adjacent(graph: Record, listing: Listing) -> list[Record]:
    """The edges of NetworkX's adjacency_data, which lists an undirected one at both its ends."""
    lists = graph.get("adjacency")
    if not isinstance(lists, list):
        return []
    return [
        {"source": id, "target": each.pop("id", None), **each}
        for id, neighbours in zip(listing.numbers, lists, strict=False)
        for each in _records({"adjacency": neighbours}, ("adjacency",), listing)
    ]


def _add_edges(edges: list[Record], listing: Listing) -> None:
    pairs = []
    for number, edge in enumerate(listing.tracked(edges), 1):
        if (keys := _ends(edge)) is None:
            raise listing.error(f"link {number:,} lacks its source or its target")
        ends = [edge.pop(key) for key in keys]
        # Once D3 has drawn a network, its links hold whole nodes.
        ends = [
            next((end[k] for k in _IDS if k in end), None) if isinstance(end, dict) else end for end in ends
        ]
        pairs.append([_value(end, listing) for end in ends])
    count, named = len(listing.numbers), {end for pair in pairs for end in pair}
    unknown = [end for end in named if str(end) not in listing.numbers]
    by_place = bool(unknown) and all(type(end) is int and 0 <= end < count for end in named)
    if None in named or (unknown and count and not by_place):
        raise listing.error(
            f"a link ends at {shown(min(map(str, unknown or [None])))}, which is not among the nodes"
        )
    for pair, edge in zip(pairs, listing.tracked(edges), strict=True):
        source, target = pair if by_place else (listing.node(str(end)) for end in pair)
        listing.edge(source, target, {name: _value(each, listing) for name, each in edge.items()}, None)


def write_json(network: Network) -> Iterator[str]:
    """As NetworkX's node_link_data. The edges are under "links", where D3 looks for them."""
    ids = text_ids(network)
    of_nodes: dict[str, Sequence[Any]] = {"id": ids}
    if network.labels is not None or "name" in map(str.lower, network.node_attributes):
        of_nodes["label"] = network.names
    if network.positions is not None:
        of_nodes["x"], of_nodes["y"] = network.positions.T.tolist()
    of_nodes |= cells.id_types(network) | cells.clear_of(network.node_attributes, {"id", "label", "x", "y"})
    of_edges: dict[str, Sequence[Any]] = {
        "source": [ids[node] for node in network.sources.tolist()],
        "target": [ids[node] for node in network.targets.tolist()],
    }
    taken = {"source", "target", "weight"}
    if network.weights is None:
        taken.add("value")  # it would be read as the weight
    else:
        of_edges["weight"] = network.weights.tolist()
    of_edges |= cells.clear_of(network.edge_attributes, taken)
    yield json.dumps({"directed": network.directed, "multigraph": False, "graph": _CREATOR})[:-1] + ","
    yield '"nodes": ['
    yield from _lines(of_nodes, network.node_count)
    yield '],\n"links": ['
    yield from _lines(of_edges, network.edge_count)
    yield "]}"


def _lines(columns: Mapping[str, Sequence[Any]], count: int) -> Iterator[str]:
    for row in range(count):
        values = {name: plain(column[row]) for name, column in columns.items() if column[row] is not None}
        # JSON has no word for a number that is not finite.
        record = {name: v for name, v in values.items() if not isinstance(v, float) or math.isfinite(v)}
        yield f"  {json.dumps(record, default=str)}{',' if row + 1 < count else ''}"


def _is_node_link(opening: str) -> bool:
    if _EDGES.match(opening):
        return True
    one_per_line = re.search(r"\}[ \r]*\n\{", opening)
    return opening.lstrip().startswith("{") and not one_per_line and bool(_OPENING.search(opening))


FORMAT = NetworkFormat(
    name="json",
    title="Node-link JSON",
    suffixes=(".json", ".cyjs"),
    order=80,
    recognises=_is_node_link,
    read=read_json,
    write=write_json,
    restore=cells.restored,
)
