"""Nodes as people name them, and numbers given per node: a selection, a mapping or a file."""

import csv
import difflib
import math
import os
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import numpy as np

from clair_engine.errors import FileError, NotFoundError, OptionError
from clair_engine.files import PathLike, explained
from clair_engine.network.network import Network, Node
from clair_engine.text.decoding import read_text

NodeValues = Mapping[Node, float] | Collection[Node] | PathLike

MAX_FILE_BYTES = 200_000_000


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
    """The line, node number and value of each row. Rows before the first may be a title or header."""
    with explained(path):
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise FileError(path, f"a file of node values may have at most {MAX_FILE_BYTES:,} bytes")
    started = False
    for line, row in enumerate(read_text(path).split("\n"), 1):
        if not row.strip(" \t,;|") or (row.startswith("sep=") and line == 1):
            continue
        readings = list(_readings(row.strip().rstrip(",;")))
        known = [(node, value) for node, value in readings if find.matches(node)]
        try:
            if known or (readings and not row.lstrip().startswith(("#", "%"))):
                node, value = (known or readings)[0]
                if not 0 <= value < math.inf:
                    raise OptionError(f"the value must be a finite number, 0 or more, not {value:g}")
                yield line, find(node), value
                started = True
            elif row.lstrip().startswith(("#", "%")):
                continue
            elif started or find.matches(row.replace(",", " ").replace(";", " ").split()[0]):
                raise OptionError("a node and then a number were expected")
        except (OptionError, NotFoundError) as error:
            raise FileError(path, str(error), line) from error
    if not started:
        raise FileError(path, "there is no line with a node and then a number")


def _readings(row: str) -> Iterator[tuple[str, float]]:
    """Each way to read a row as a node and a number."""
    for separator in "\t;|, ":
        try:
            cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True))
            if len(cells) > 1:
                node = " ".join(cells[:-1]) if separator == " " else cells[0]
                yield node.strip(), float(cells[-1].replace(",", "."))
        except (ValueError, csv.Error):
            continue
