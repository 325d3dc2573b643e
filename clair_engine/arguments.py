"""Checking a public function's arguments against its annotations, so that a slip is explained."""

import functools
import inspect
import os
import reprlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from numbers import Integral, Real
from types import NoneType
from typing import Any, NamedTuple, ParamSpec, TypeVar, get_origin

import numpy as np

from clair_engine.access import check_argument
from clair_engine.conversions import converter
from clair_engine.errors import OptionError, check_whole, warn_unused
from clair_engine.options import alternatives, split_annotation, takes_paths

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class _Kind(NamedTuple):
    """What an annotation asks for in words, and the classes that will do."""

    words: str
    classes: Any


_KINDS: dict[Any, _Kind] = {
    NoneType: _Kind("", NoneType),
    bool: _Kind("True or False", bool),
    int: _Kind("a whole number", Integral),
    float: _Kind("a number", Real),
    str: _Kind("text", str),
    os.PathLike: _Kind("a path", os.PathLike),
    Callable: _Kind("a function", Callable),
    Mapping: _Kind("a dictionary", Mapping),
    Hashable: _Kind("an id", Hashable),
}
_MAKERS = {
    "Corpus": "read_corpus or Corpus.from_texts",
    "Index": "build_index",
    "Network": "read_network or Network.from_networkx",
    "Similarities": "cosine_similarities or edge_similarities",
    "FeatureVectors": "document_features or FeatureVectors.from_matrix",
}


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Refuse an argument of the wrong kind with an OptionError, and one that its `Option` does not allow.

    What a collection holds is not looked at. A whole number may be written 3.0, a generator
    may stand for a list, and `conversions` has more of the kind.

    >>> @checked
    ... def double(size: int) -> int:
    ...     return 2 * size
    >>> double("3")
    Traceback (most recent call last):
    clair_engine.errors.OptionError: size must be a whole number, not '3'.
    """
    fit = fitting(function)

    @functools.wraps(function)
    def checking(*args: Any, **kwargs: Any) -> Result:
        placed, named = fit(*args, **kwargs)
        return function(*placed, **named)

    return checking


def fitting(function: Callable[..., Any]) -> Callable[..., tuple[list[Any], dict[str, Any]]]:
    """What checks a call's arguments, and gives them as the function is to get them."""
    parameters = inspect.signature(function).parameters
    annotations = {name: split_annotation(each.annotation) for name, each in parameters.items()}
    kinds = {name: _kinds(annotation) for name, (annotation, _) in annotations.items()}
    # What is reused only saves work, so nothing is made for it.
    converters = {name: converter(name, each) for name, (each, _) in annotations.items() if name != "reuse"}
    options = {name: option for name, (_, option) in annotations.items() if option is not None}
    dependent = {name: option.goes_with for name, option in options.items() if option.goes_with}
    defaults = {name: each.default for name, each in parameters.items()}
    paths = {name for name, (annotation, _) in annotations.items() if takes_paths(annotation)}
    positional = [name for name, each in parameters.items() if each.kind == each.POSITIONAL_OR_KEYWORD]

    def accepted(name: str, argument: Any, progress: Any) -> Any:
        if name in converters and not isinstance(argument, str | int | float | None):
            argument = converters[name](argument, progress if callable(progress) else None)
        argument = _fitted(name, argument, kinds.get(name, []))
        if name in paths:
            check_argument(argument)
        if name in options:
            options[name].check(name, argument)
        return argument

    def fit(*args: Any, **kwargs: Any) -> tuple[list[Any], dict[str, Any]]:
        progress = kwargs.get("progress")
        placed = [accepted(name, each, progress) for name, each in zip(positional, args, strict=False)]
        named = {name: accepted(name, each, progress) for name, each in kwargs.items()}
        if dependent:
            _check_used(dependent, defaults, dict(zip(positional, placed, strict=False)) | named)
        return [*placed, *args[len(placed) :]], named

    return fit


def _check_used(dependent: Mapping[str, Any], defaults: Mapping[str, Any], given: dict[str, Any]) -> None:
    for name, (other, suitable) in dependent.items():
        chosen = given.get(other, defaults[other])
        counts = chosen in suitable if suitable else chosen is not None
        if not counts and given.get(name, defaults[name]) != defaults[name]:
            cause = f"when {other} is {chosen!r}" if suitable else f"without {other}"
            warn_unused(f"{name} has no effect {cause}.")


def strings(name: str, given: str | Iterable[str] | None) -> list[str]:
    """One string or several as a list, refusing whatever else is among them."""
    found = [given] if isinstance(given, str) else [] if given is None else list(given)
    for number, each in enumerate(found, 1):
        if not isinstance(each, str):
            raise OptionError(f"{name} must hold only text, but item {number} is {reprlib.repr(each)}.")
    return found


def random_numbers(seed: int) -> np.random.Generator:
    check_whole("seed", seed, 0)
    return np.random.default_rng(seed)


def _kinds(annotation: Any) -> list[_Kind]:
    """The kinds that an annotation allows; none if it allows anything, or is only a name."""
    kinds = []
    for alternative in alternatives(annotation):
        base = get_origin(alternative) or alternative
        if not isinstance(base, type) or base in (Any, inspect.Parameter.empty):
            return []
        if base in _KINDS:
            kinds.append(_KINDS[base])
        elif base.__module__ == "collections.abc":
            kinds.append(_Kind("a list", Iterable))
        else:
            kinds.append(_Kind(f"{'an' if base.__name__[0] in 'AEIOU' else 'a'} {base.__name__}", base))
    return kinds


def _fitted(name: str, argument: Any, kinds: list[_Kind]) -> Any:
    if not kinds:
        return argument
    if isinstance(argument, np.generic):
        argument = argument.item()
    if any(isinstance(argument, kind.classes) for kind in kinds):
        return list(argument) if isinstance(argument, Iterator) else argument
    if _KINDS[bool] in kinds and isinstance(argument, int | None):
        return bool(argument)
    if _KINDS[int] in kinds and isinstance(argument, float) and argument.is_integer():
        return int(argument)
    wanted = [kind.words for kind in kinds if kind.words]
    maker = _MAKERS.get(wanted[0].split()[-1])
    hint = f" Make one with {maker}." if maker else ""
    raise OptionError(f"{name} must be {' or '.join(wanted)}, not {reprlib.repr(argument)}.{hint}")
