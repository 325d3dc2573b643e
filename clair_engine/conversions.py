"""Arguments that stand for what a function takes: a Corpus for its Index, a Series for a dictionary."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args, get_origin

import numpy as np

import clair_engine as clair
from clair_engine.errors import OptionError
from clair_engine.frames import by_index, cells_of, is_frame, is_series, is_sparse, records_of
from clair_engine.options import alternatives
from clair_engine.progress import Progress, stage


def converter(name: str, annotation: Any) -> Callable[[Any, Progress], Any]:
    """What turns an argument into something that the annotation allows, or else leaves it as it is."""
    allowed = {get_origin(each) or each: get_args(each) for each in alternatives(annotation)}
    classes = {getattr(each, "__name__", "") for each in allowed}
    lists = [inner for each, inner in allowed.items() if _is_list(each)]

    def convert(argument: Any, progress: Progress) -> Any:
        if is_series(argument) and (lists or Mapping in allowed):
            return _from_series(name, argument, allowed.get(Mapping), bool(lists))
        if is_frame(argument) and not classes & {"Corpus", "Index", "Network", "Similarities"}:
            return _from_frame(name, argument, allowed, lists)
        if classes & {"Corpus", "Index"} and (is_frame(argument) or is_series(argument)):
            argument = clair.Corpus.from_pandas(argument)
        elif classes & {"Network", "Similarities"} and is_frame(argument):
            argument = clair.Network.from_pandas(argument)
        elif classes & {"Network", "Similarities"} and is_sparse(argument):
            argument = clair.Network.from_matrix(argument)
        if "Index" in classes and "Corpus" not in classes and isinstance(argument, clair.Corpus):
            return clair.build_index(argument, progress=stage(progress, 0.0, 0.0))
        if "Similarities" in classes and isinstance(argument, clair.Network):
            return clair.edge_similarities(argument)
        return argument

    return convert


def _is_list(kind: Any) -> bool:
    is_abstract = getattr(kind, "__module__", "") == "collections.abc"
    return kind is list or (is_abstract and issubclass(kind, Iterable) and kind is not Mapping)


def _from_series(name: str, series: Any, mapping: tuple[Any, ...] | None, may_be_list: bool) -> Any:
    """Where a list would do too, it is a dictionary only if its index and its values suit one."""
    cells = cells_of(series)
    if mapping is None:
        return cells
    keys, values = mapping
    if keys is str:
        suits = all(isinstance(key, str) for key in series.index)
    else:
        suits = values is float and all(isinstance(cell, int | float | None) for cell in cells)
    return by_index(name, series.index, cells) if suits or not may_be_list else cells


def _from_frame(name: str, frame: Any, allowed: Mapping[Any, Any], lists: list[tuple[Any, ...]]) -> Any:
    """Its rows, in the form that is wanted. Left as it is, it would pass for the names of its columns."""
    item = (allowed.get(Mapping) or next(iter(lists), ()) or (None,))[-1]
    shape = get_origin(item)
    if shape is Mapping or shape is tuple or _is_list(shape):
        is_listing = shape is Mapping and Mapping not in allowed
        records = records_of(frame if is_listing else frame.reset_index(drop=True))
        rows = records if shape is Mapping else [tuple(each.values()) for each in records]
        return by_index(name, frame.index, rows) if Mapping in allowed else rows
    if lists or Mapping in allowed or str in allowed:
        raise OptionError(
            f"{name} cannot be a whole DataFrame. Give one column, or read it with Corpus.from_pandas "
            "or Network.from_pandas."
        )
    return frame.to_numpy() if np.ndarray in allowed else frame
