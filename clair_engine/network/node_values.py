"""Nodes as people name them, and numbers given per node: a selection, a mapping or a file."""

import csv
import difflib
import math
import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from clair_engine.errors import FileError, NotFoundError, OptionError
from clair_engine.files import PathLike, explained
from clair_engine.network.network import Network, Node
from clair_engine.text.decoding import read_text

NodeValues = Mapping[Node, float] | Collection[Node] | PathLike

MAX_FILE_BYTES = 200_000_000
HEADINGS = ("node", "id", "name", "label", "word", "term")  # which may be nodes too, in a network of words


class NodeFinder:
    """Finds a node by its id, or else by its id or label as typed, in any letter case."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._typed: list[dict[str, list[int]]] = []

    def matches(self, node: Node) -> list[int]:
        if node in self.network.numbers:
            return [self.network.numbers[node]]
        if not self._typed:
            ids, labels = list(map(str, self.network.nodes)), self.network.names
            for names in ids, labels, map(str.casefold, ids), map(str.casefold, labels):
                self._typed.append({})
                for number, name in enumerate(names):
                    self._typed[-1].setdefault(name, []).append(number)
        keys = 2 * [str(node)] + 2 * [str(node).casefold()]
        return next((found[key] for found, key in zip(self._typed, keys, strict=True) if key in found), [])

    def __call__(self, node: Node) -> int:
        found = self.matches(node)
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(repr(self.network.nodes[number]) for number in found[:5])
            raise OptionError(f"{len(found):,} nodes are called {node!r}. Give an id, such as {ids}.")
        near = difflib.get_close_matches(str(node)[:100], self.network.names[:5000], n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise NotFoundError(f"The network has no node {node!r}.{hint}")


def node_values(network: Network, given: NodeValues, name: str) -> np.ndarray:
    """A weight per node, from a mapping, a file of `node value` lines, or nodes that each weigh 1."""
    find = NodeFinder(network)
    values = np.zeros(network.node_count)
    if isinstance(given, str | os.PathLike):
        lines: dict[int, int] = {}
        for line, number, value in _read(given, find):
            if lines.setdefault(number, line) != line:
                raise FileError(given, f"this node already has a value, on line {lines[number]}", line)
            values[number] = value
    else:
        for node, value in (given if isinstance(given, Mapping) else dict.fromkeys(given, 1.0)).items():
            if not isinstance(value, int | float | np.number) or not 0 <= value < math.inf:
                raise OptionError(f"The {name} of {node!r} must be a number, 0 or more, not {value!r}.")
            values[find(node)] = value
    if not values.any():
        raise OptionError(f"The {name} must give some node a value above 0.")
    return values


def _read(path: PathLike, find: NodeFinder) -> Iterator[tuple[int, int, float]]:
    """The line, node number and value of each row below any title and header."""
    with explained(path):
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise FileError(path, f"a file of node values may have at most {MAX_FILE_BYTES:,} bytes")
    started = False
    strays: list[tuple[list[str], int]] = []
    for line, row in enumerate(read_text(path).split("\n"), 1):
        if not (row := row.strip().strip(",;|").strip()):
            continue
        readings = list(_readings(row))
        known = next((cells for cells in readings if find.matches(cells[0])), None)
        if known and (started or known[0].casefold() not in HEADINGS or _number(known[-1]) is not None):
            if strays:
                break
            yield line, *_parsed(known, find, path, line)
            started = True
        elif not row.startswith(("#", "%", "```")):
            numbered = next((cells for cells in readings if _number(cells[-1]) is not None), None)
            if started:
                _parsed(numbered or [row], find, path, line)
            # Above a header such a row is a title that ends in a number; otherwise its node is unknown.
            strays = [*strays, (numbered, line)] if numbered else []
    for cells, line in strays:
        _parsed(cells, find, path, line)
    if not started:
        raise FileError(path, "there is no line with a node and then a number")


def _parsed(cells: list[str], find: NodeFinder, path: PathLike, line: int) -> tuple[int, float]:
    if len(cells) < 2 or (value := _number(cells[-1])) is None:
        raise FileError(path, "a node and then a number were expected", line)
    try:
        node = find(cells[0])
    except (OptionError, NotFoundError) as error:
        raise FileError(path, str(error), line) from error
    if any(_number(cell) is not None and cell != find.network.names[node] for cell in cells[1:-1]):
        raise FileError(path, "this node has several numbers; keep only the one to use", line)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", cells[-1]):
        raise FileError(
            path, f"the comma in {cells[-1]} may mark decimals or thousands; write it without", line
        )
    if not 0 <= value < math.inf:
        raise FileError(path, f"the value must be a finite number, 0 or more, not {cells[-1]}", line)
    return node, value


def _readings(row: str) -> Iterator[list[str]]:
    """Each way to cut a row into cells. Between spaces, all but the last word name the node."""
    for separator in "\t;|, ":
        if separator in row:
            with suppress(csv.Error):
                cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True))
                cells = [" ".join(cells[:-1]), cells[-1]] if separator == " " else cells
                yield [cell.strip() for cell in cells]


def _number(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
